// The values that an official reader gets wrong in a chunk, however it is written. A write and `check` warn of them.
import {
  type Batch,
  type BytesColumn,
  type Column,
  type Field,
  getColumn,
  readInt64,
  words,
} from '../column/index.js';
import { BACKSLASH, CR, DAY_SECONDS, LF, QUOTE } from '../text/index.js';
import type { FileType } from './codec.js';
import { GREGORIAN_START_DAY } from './java-time.js';

const CPP = 'the official C++ reader';
const SPARK = 'the official Spark reader';

const PROBLEMS = {
  quote: `${CPP} and ${SPARK} escape quotes in CSV differently, so one of them misreads`,
  backslash: `${SPARK} takes a backslash in quoted CSV for an escape and ${CPP} does not, so one of them misreads`,
  lineBreak: `${SPARK} splits a CSV row at a line break within a value`,
  empty: `${SPARK} reads an empty text in CSV as null`,
  loneNull: `a null text in a CSV chunk of one column is a blank line, which ${CPP} and ${SPARK} skip`,
  lastSecond: `${SPARK} fails on an ORC timestamp within the last second of 1969`,
  skippedDay: `${SPARK} moves the days from 5 to 14 October 1582 in ORC`,
};

type Problem = keyof typeof PROBLEMS;

/** Java's calendar lacks this many days before the start of the Gregorian one. */
const SKIPPED_DAYS = 10;

/** Looks through the rows of a chunk, and keeps the first column that has each problem. */
export class MisreadValues {
  readonly #columns = new Map<Problem, string>();

  /** `fields` are all the columns of the file. */
  constructor(
    private readonly fileType: FileType,
    private readonly fields: readonly Field[],
  ) {}

  add(batch: Batch): void {
    for (const { name } of this.fields.filter((field) => batch.columns.has(field.name))) {
      for (const problem of this.#problemsOf(getColumn(batch, name)))
        if (!this.#columns.has(problem)) this.#columns.set(problem, name);
    }
  }

  /** Only the file's bytes show whether a backslash is within quotes. They are read if there is one. */
  async found(bytes: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<Misreading[]> {
    if (this.#columns.has('backslash') && !(await hasQuotedEscape(bytes))) this.#columns.delete('backslash');
    return [...this.#columns].map(([problem, column]) => ({ problem: PROBLEMS[problem], column }));
  }

  #problemsOf(column: Column): Iterable<Problem> {
    if (this.fileType === 'orc') return calendarProblems(column);
    return this.fileType === 'csv' && 'bytes' in column ? textProblems(column, this.fields.length === 1) : [];
  }
}

/** The problems of a chunk's rows, which were encoded as `bytes`. Without those, a backslash is taken to be bare. */
export function findMisreadings(
  { fileType, fields, batches }: { fileType: FileType; fields: readonly Field[]; batches: readonly Batch[] },
  bytes?: Uint8Array,
): Promise<Misreading[]> {
  const values = new MisreadValues(fileType, fields);
  for (const batch of batches) values.add(batch);
  return values.found(bytes ? [bytes] : []);
}

export interface Misreading {
  readonly problem: string;
  readonly column: string;
}

function textProblems({ bytes, offsets, valid, length }: BytesColumn, isAlone: boolean): Set<Problem> {
  const problems = new Set<Problem>();
  for (let row = 0; row < length; row++) {
    const end = offsets[row + 1];
    if (valid?.[row] === 0) {
      if (isAlone) problems.add('loneNull');
      continue;
    }
    if (offsets[row] === end) problems.add('empty');
    for (let at = offsets[row]; at < end; at++) {
      const byte = bytes[at];
      if (byte === BACKSLASH) problems.add('backslash');
      else if (byte > QUOTE) continue;
      else if (byte === QUOTE) problems.add('quote');
      else if (byte === LF || byte === CR) problems.add('lineBreak');
    }
  }
  return problems;
}

/** Spark keeps a backslash that comes before anything but a quote or another backslash. */
async function hasQuotedEscape(blocks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<boolean> {
  let [isQuoted, previous] = [false, 0];
  for await (const block of blocks) {
    for (const byte of block) {
      if (isQuoted && previous === BACKSLASH && (byte === QUOTE || byte === BACKSLASH)) return true;
      if (byte === QUOTE) isQuoted = !isQuoted;
      previous = byte;
    }
  }
  return false;
}

function calendarProblems(column: Column): Set<Problem> {
  if (column.kind === 'list') return calendarProblems(column.items);
  const problems = new Set<Problem>();
  if (column.kind !== 'date' && column.kind !== 'timestamp') return problems;
  const pairs = column.kind === 'timestamp' ? words(column.values) : undefined;
  for (let row = 0; row < column.length; row++) {
    const value = pairs ? readInt64(pairs, row) : Number(column.values[row]);
    if (value >= 0 || column.valid?.[row] === 0) continue;
    if (pairs && value > -1000) problems.add('lastSecond');
    const day = pairs ? value / (1000 * DAY_SECONDS) : value;
    if (day < GREGORIAN_START_DAY && day >= GREGORIAN_START_DAY - SKIPPED_DAYS) problems.add('skippedDay');
  }
  return problems;
}

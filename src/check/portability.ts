// Warns of chunks that the official readers would misread. info/portability.ts does the same for the YAML.
import type { OpenedFile } from '../codec/index.js';
import { type Batch, type BytesColumn, getColumn } from '../column/index.js';
import { quote } from '../errors.js';
import { type ChunkSet, type PropertyField, VERTEX_INDEX } from '../info/index.js';
import { CR, LF, QUOTE, textAt } from '../text/index.js';
import type { Findings } from './findings.js';

export const CPP = 'the official C++ reader';
export const SPARK = 'the official Spark reader';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MOMENT = /^\d{4}-\d\d-\d\d[T ]\d\d/;

/** Compares a chunk's own columns with those of the definition. */
export function noteColumns(findings: Findings, chunkSet: ChunkSet, table: OpenedFile, file: string): void {
  const { kind, fileFields } = chunkSet;
  const stored = table.columns.map(({ name }) => name);
  const defined = fileFields.map(({ name }) => name);
  const isById = kind === 'adjacency list' || kind === 'offsets';

  if (kind === 'vertex group' && !stored.includes(VERTEX_INDEX))
    findings.note(`${CPP} takes the wrong columns from chunks without ${VERTEX_INDEX}`, file);
  if (stored.some((name) => !defined.includes(name)))
    findings.note(`${CPP} fails on chunks with a column that the YAML lacks`, file);
  const places = stored.map((name) => defined.indexOf(name)).filter((at) => at >= 0);
  if (kind !== 'edge group' && places.some((at, i) => at < places[i - 1]))
    findings.note(`${CPP} confuses columns that are not in the YAML's order`, file);
  if (kind === 'offsets' && (table.segments?.length ?? 0) > 1)
    findings.note(`${CPP} misreads offsets that are split over row groups or stripes`, file);

  for (const { name, type, fileType } of table.columns) {
    const field: PropertyField | undefined = fileFields[defined.indexOf(name)];
    if (!field || field.untyped || type === field.type) continue;
    const problem = isById
      ? `${CPP} misreads ids and offsets that are not int64`
      : `${SPARK} does not give the YAML's type for a column that is stored as another`;
    findings.note(problem, `${file} (${quote(name)} is ${type ?? fileType}, not ${field.type})`);
  }
}

/** Finds the values that do not survive the official readers' parsing of CSV. */
export function noteValues(
  findings: Findings,
  chunkSet: ChunkSet,
  batches: readonly Batch[],
  file: string,
): void {
  if (chunkSet.fileType !== 'csv') return;
  for (const { name, type } of chunkSet.fields) {
    if (type !== 'string') continue;
    const columns = batches.map((batch) => getColumn(batch, name) as BytesColumn);
    const note = (problem: string) => findings.note(problem, `${file} (${quote(name)})`);
    const holds = (byte: number) => columns.some(({ bytes }) => bytes.includes(byte));
    if (holds(QUOTE)) note(`${CPP} and ${SPARK} escape quotes in CSV differently, so one of them misreads`);
    if (holds(LF) || holds(CR)) note(`${SPARK} splits a CSV row at a line break within a value`);
    if (columns.some(({ valid }) => valid?.includes(0))) note(`${CPP} reads a null text in CSV as empty`);
    if (isRespelled(columns)) note(`${CPP} respells text in CSV that looks like numbers or timestamps`);
  }
}

/** The C++ reader guesses a type from all of a column's values, and then casts back to text. */
function isRespelled(columns: readonly BytesColumn[]): boolean {
  let [areNumbers, areMoments, changes] = [true, true, false];
  for (const column of columns) {
    for (let row = 0; row < column.length; row++) {
      const text = textAt(column, row);
      if (!text) continue;
      areNumbers &&= NUMBER.test(text);
      areMoments &&= MOMENT.test(text);
      if (!areNumbers && !areMoments) return false;
      changes ||= areMoments
        ? text.includes('T')
        : !/^(0|-?[1-9]\d{0,17})$/.test(text) && String(+text) !== text;
    }
  }
  return changes;
}

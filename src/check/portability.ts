// Warns of chunks that the official readers would misread. info/portability.ts does the same for the YAML.
import type { OpenedFile } from '../codec/index.js';
import { type Batch, type BytesColumn, getColumn } from '../column/index.js';
import { quote } from '../errors.js';
import { type ChunkSet, type PropertyField, VERTEX_INDEX } from '../info/index.js';
import { textAt } from '../text/index.js';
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

/** Finds the texts that do not survive the C++ reader's guessing of types in CSV. */
export class TextNotes {
  readonly #columns: Map<string, TextTraits>;

  constructor({ fileType, fields }: ChunkSet) {
    const texts = fields.filter(({ type }) => fileType === 'csv' && type === 'string');
    this.#columns = new Map(texts.map(({ name }) => [name, new TextTraits()]));
  }

  add(batch: Batch): void {
    for (const [name, traits] of this.#columns) traits.add(getColumn(batch, name) as BytesColumn);
  }

  report(findings: Findings, file: string): void {
    for (const [name, { hasNull, isRespelled }] of this.#columns) {
      const note = (problem: string) => findings.note(problem, `${file} (${quote(name)})`);
      if (hasNull) note(`${CPP} reads a null text in CSV as empty`);
      if (isRespelled) note(`${CPP} respells text in CSV that looks like numbers or timestamps`);
    }
  }
}

class TextTraits {
  hasNull = false;
  #areNumbers = true;
  #areMoments = true;
  #changes = false;

  /** The C++ reader guesses a type from all of a column's values, and then casts back to text. */
  get isRespelled(): boolean {
    return this.#changes && (this.#areNumbers || this.#areMoments);
  }

  add(column: BytesColumn): void {
    this.hasNull ||= column.valid?.includes(0) ?? false;
    for (let row = 0; row < column.length && (this.#areNumbers || this.#areMoments); row++) {
      const text = textAt(column, row);
      if (!text) continue;
      this.#areNumbers &&= NUMBER.test(text);
      this.#areMoments &&= MOMENT.test(text);
      this.#changes ||= this.#areMoments
        ? text.includes('T')
        : !/^(0|-?[1-9]\d{0,17})$/.test(text) && String(+text) !== text;
    }
  }
}

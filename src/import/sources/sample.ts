// The first rows of a table, as text. They are the evidence for what its names leave open.

import { type Column, type DataType, getColumn } from '../../column/index.js';
import { columnOfValues, joinKeys } from '../../convert/index.js';
import type { Source } from '../../formats/index.js';
import { force } from '../../runtime/index.js';
import { textAt } from '../../text/index.js';

export const SAMPLED_ROWS = 10_000;

/** The cells of each column, row by row. There is one row more than `SAMPLED_ROWS` if the table goes on. */
export type FirstRows = readonly (readonly (string | null)[])[];

export function readFirstRows(source: Source, positions: readonly number[]): Promise<FirstRows> {
  const columns = positions.map((at) => ({ at, name: `#${at}`, type: 'string', stated: true }) as const);
  async function* pieces() {
    for await (const piece of source.read(columns).pieces()) {
      const batch = await force(piece);
      yield columns.map(({ name }) => getColumn(batch, name));
    }
  }
  return firstRowsOf(pieces(), positions.length);
}

export async function firstRowsOf(pieces: AsyncIterable<Column[]>, width: number): Promise<FirstRows> {
  const cells = Array.from({ length: width }, (): (string | null)[] => []);
  for await (const columns of pieces) {
    for (const [at, column] of columns.entries())
      for (let row = 0; row < column.length && cells[at].length <= SAMPLED_ROWS; row++)
        cells[at].push(textAt(column, row));
    if (cells.every(({ length }) => length > SAMPLED_ROWS)) break;
  }
  return cells;
}

/** What the first rows show of one column. */
export class ColumnSample {
  /** Numbers are in their shortest spelling, so that `2.0` compares equal to `2`. */
  readonly cells: readonly (string | null)[];
  readonly values: ReadonlySet<string>;

  constructor(
    cells: readonly (string | null)[],
    readonly type: DataType,
  ) {
    const isReal = type === 'double' || type === 'float';
    this.cells = isReal ? cells.map((cell) => cell && String(Number(cell.replace(',', '.')))) : cells;
    this.values = new Set(this.cells.filter((cell): cell is string => Boolean(cell)));
  }

  /** Whether the table has no other rows. */
  get isComplete(): boolean {
    return this.cells.length <= SAMPLED_ROWS;
  }

  get isUnique(): boolean {
    return this.values.size === this.cells.length;
  }

  get isInteger(): boolean {
    return this.every((value) => /^-?\d+$/.test(value));
  }

  /** Fractions, flags, dates and lists are seldom keys. */
  get suitsKey(): boolean {
    return this.type === 'string' ? this.values.size > 0 : this.isInteger;
  }

  /** It is false for a column without values. */
  every(holds: (value: string) => boolean): boolean {
    return this.values.size > 0 && [...this.values].every(holds);
  }

  /** How many of these values the column has. */
  count(values: Iterable<string>): number {
    return [...values].filter((value) => this.values.has(value)).length;
  }

  overlaps(other: ColumnSample): boolean {
    return this.count(other.values) > 0;
  }
}

/** The first keys that these columns make together. */
export function joinedSample(parts: readonly ColumnSample[]): ColumnSample {
  const keys = joinKeys(parts.map(({ cells }) => columnOfValues(cells, 'string')));
  return new ColumnSample(
    parts[0].cells.map((_, row) => textAt(keys, row)),
    'string',
  );
}

import type { Field } from '../../column/index.js';
import {
  type BadRow,
  type Batch,
  type Column,
  getColumn,
  isNull,
  rowsWhere,
  type SourceBatch,
  takeBatch,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { type ErrorCode, type ErrorPlace, locate } from '../../errors.js';
import { textAt } from '../../text/index.js';

/** How many bad rows of each code to describe when only an error message needs them. */
const DESCRIBED_ROWS = 5;

/** The rows that a sieve held back. */
export interface Faults {
  readonly rows: readonly BadRow[];
  /** How many more there were, by code. */
  readonly undescribed: Readonly<Partial<Record<ErrorCode, number>>>;
}

/** Sorts the rows of one piece into good and bad, so that a bad row can be reported or set aside. */
export class Sieve {
  readonly #bad = new Map<number, { code: ErrorCode; reason: string; column: string }>();

  constructor(readonly source: SourceBatch) {}

  /** A row keeps the first fault that is found in it. */
  reject(row: number, code: ErrorCode, reason: string, column: string): void {
    if (!this.#bad.has(row)) this.#bad.set(row, { code, reason, column });
  }

  /** The source's column in the field's type, rejecting the rows that do not fit. */
  cast({ name, type, nullable }: Field, isKey = false): Column {
    try {
      const original = getColumn(this.source, name);
      const column = castColumn(original, type, (row, reason) =>
        this.reject(row, 'INVALID_VALUE', reason, name),
      );
      if (isKey) this.rejectNulls(original, 'NULL_KEY', 'the key is null', name);
      else if (nullable === false)
        this.rejectNulls(original, 'INVALID_VALUE', 'the property is not nullable', name);
      return column;
    } catch (error) {
      throw locate(error, { file: this.source.file, column: name });
    }
  }

  rejectNulls({ valid }: Column, code: ErrorCode, reason: string, column: string): void {
    for (let row = valid?.indexOf(0) ?? -1; valid && row >= 0; row = valid.indexOf(0, row + 1)) {
      this.reject(row, code, reason, column);
    }
  }

  /** The good rows of `batch`, which is row for row the source's, still knowing where each came from. */
  keep(batch: Batch): SourceBatch {
    const { file, lines, rows } = this.source;
    if (this.#bad.size === 0) return { ...batch, file, lines, rows };
    const mask = new Uint8Array(batch.length).fill(1);
    for (const row of this.#bad.keys()) mask[row] = 0;
    const kept = rowsWhere(mask);
    const renumber = (numbers: SourceBatch['lines']) =>
      numbers === undefined ? undefined : Float64Array.from(kept, (row) => numberAt(numbers, row));
    return { ...takeBatch(batch, kept), file, lines: renumber(lines), rows: renumber(rows) };
  }

  /** The bad rows in input order, those that the source could not decode included. */
  faults(describeAll: boolean): Faults {
    const rows = [...(this.source.badRows ?? [])];
    const counts: Partial<Record<ErrorCode, number>> = {};
    const undescribed: Partial<Record<ErrorCode, number>> = {};
    for (const [row, fault] of [...this.#bad].sort(([one], [other]) => one - other)) {
      const count = (counts[fault.code] ?? 0) + 1;
      counts[fault.code] = count;
      if (describeAll || count <= DESCRIBED_ROWS)
        rows.push({ ...fault, ...this.#describe(row, fault.column) });
      else undescribed[fault.code] = count - DESCRIBED_ROWS;
    }
    const position = ({ line, row }: BadRow) => line ?? row ?? 0;
    return { rows: rows.sort((one, other) => position(one) - position(other)), undescribed };
  }

  #describe(row: number, name: string): ErrorPlace & Pick<BadRow, 'cells'> {
    const { file, lines, rows, columns } = this.source;
    const column = getColumn(this.source, name);
    return {
      file,
      ...(lines !== undefined
        ? { line: numberAt(lines, row) }
        : rows !== undefined && { row: numberAt(rows, row) }),
      value: isNull(column, row) ? undefined : (textAt(column, row) ?? undefined),
      cells: [...columns.values()].map((one) => textAt(one, row)),
    };
  }
}

function numberAt(numbers: number | Float64Array, row: number): number {
  return typeof numbers === 'number' ? numbers + row : numbers[row];
}

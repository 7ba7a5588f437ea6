import {
  type BadRow,
  type Batch,
  type Column,
  concatColumns,
  type DataType,
  type Field,
  getColumn,
  type Int32Column,
  int32Column,
  numberAt,
  PIECE_ROWS,
  rowsWhere,
  type SourceBatch,
  takeSourceRows,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { type ErrorCode, type ErrorPlace, locate } from '../../errors.js';
import type { BucketedKeys } from '../../index/index.js';
import {
  asKeys,
  bucketKeysAs,
  checkEndIds,
  checkFoundEnds,
  findEnds,
  findNullKeys,
  type KeyTable,
  lookupKeys,
  UNKNOWN_KEY,
} from '../../index/index.js';
import { DST_INDEX, SRC_INDEX } from '../../info/index.js';
import { discard } from '../../runtime/index.js';
import { textAt } from '../../text/index.js';
import { NOT_NULLABLE } from '../write-rules.js';

/** How many bad rows of each code to describe when only an error message needs them. */
const DESCRIBED_ROWS = 5;

const UNKNOWN_ID = 'the vertex with this id is not in the graph';

/** Ids are sorted as 32-bit integers. */
export const MAX_VERTICES = 2 ** 31 - 1;

/** For each id in the caller's column, the vertex's id in the archive plus one, or zero if it has none. */
export type IdTranslation = Int32Array;

/**
 * How a column names vertices: by keys to look up in `table`, by keys whose ids are at the place `found` among a
 * piece's `foundIds`, or by ids, which are below `count` or in `translation`.
 */
export type VertexLookup = { readonly column: string } & (
  | { readonly table: KeyTable }
  | { readonly found: number }
  | { readonly count: number; readonly translation?: IdTranslation }
);

/** The ends of edges that have their ids already. */
export const RESOLVED_ENDS = {
  src: { column: SRC_INDEX, count: MAX_VERTICES },
  dst: { column: DST_INDEX, count: MAX_VERTICES },
};

/** The bad rows of one piece. */
export interface RowFaults {
  readonly rows: readonly BadRow[];
  /** How many more there were, by code. */
  readonly undescribed: Readonly<Partial<Record<ErrorCode, number>>>;
}

/** Notes the bad rows of one piece, so that they can be reported with their places and left out. */
export class RowChecker {
  readonly #bad = new Map<number, { code: ErrorCode; reason: string; column: string }>();

  constructor(readonly source: SourceBatch) {}

  /** A row keeps the first fault that is found in it. */
  reject(row: number, code: ErrorCode, reason: string, column: string): void {
    if (!this.#bad.has(row)) this.#bad.set(row, { code, reason, column });
  }

  isRejected(row: number): boolean {
    return this.#bad.size > 0 && this.#bad.has(row);
  }

  /** Rejects the rows that are null in a column of keys or ids. */
  rejectNulls(column: string): void {
    this.#inColumn(column, (keys) => findNullKeys(keys, this.rejectIn(column)));
  }

  /** Rejects a row whose key, or else whose id, names no vertex. */
  rejectUnknown(row: number, { column, key }: { column: string; key?: string }): void {
    this.reject(row, 'MISSING_ENDPOINT', key === undefined ? UNKNOWN_ID : UNKNOWN_KEY, column);
  }

  /** `reject` for the rows of one column. */
  rejectIn(column: string): (row: number, code: ErrorCode, reason: string) => void {
    return (row, code, reason) => this.reject(row, code, reason, column);
  }

  /** The source's column in the field's type. The rows that do not fit are rejected. */
  cast({ name, type, nullable }: Field, isKey = false): Column {
    const reject = this.rejectIn(name);
    return this.#inColumn(name, (original) => {
      const column = castColumn(original, type, (row, reason) => reject(row, 'INVALID_VALUE', reason));
      if (isKey) findNullKeys(original, reject);
      else if (nullable === false)
        findNullKeys(original, (row) => reject(row, 'INVALID_VALUE', NOT_NULLABLE));
      return column;
    });
  }

  /** `endIds` of both ends. Keys of one table are looked up together if one sweep can take them all. */
  bothEndIds(src: VertexLookup, dst: VertexLookup): Column[] {
    const { length } = this.source;
    const table = 'table' in src && 'table' in dst && src.table.slots === dst.table.slots && src.table;
    if (!table || table.dense || length > PIECE_ROWS / 2) return [this.endIds(src), this.endIds(dst)];
    const columns = [src.column, dst.column];
    const keys = concatColumns(columns.map((name) => this.#inColumn(name, (one) => asKeys(table.type, one))));
    const ids = lookupKeys(table, keys);
    discard(keys);
    return columns.map((name, at) => {
      const found = ids.subarray(at * length, (at + 1) * length);
      return int32Column(checkFoundEnds(found, getColumn(this.source, name), this.rejectIn(name)));
    });
  }

  /** The ids of the vertices that a column names. The rows that name none are rejected. */
  endIds(lookup: VertexLookup): Column {
    const reject = this.rejectIn(lookup.column);
    if ('table' in lookup)
      return int32Column(this.#inColumn(lookup.column, (keys) => findEnds(lookup.table, keys, reject)));
    if ('found' in lookup) {
      const ids = this.source.foundIds?.[lookup.found] as Int32Array;
      return int32Column(this.#inColumn(lookup.column, (keys) => checkFoundEnds(ids, keys, reject)));
    }
    const { values } = this.cast({ name: lookup.column, type: 'int32' }, true) as Int32Column;
    const { count, translation } = lookup;
    if (!translation) {
      checkEndIds(values, count, reject);
      return int32Column(values);
    }
    const ids = values.map((id) => (translation[id] ?? 0) - 1);
    checkEndIds(ids, count, (row, code) => reject(row, code, UNKNOWN_ID));
    return int32Column(ids);
  }

  /** A column's values, ready to be looked for among spilled keys of this type. */
  bucketed(column: string, type: DataType): BucketedKeys {
    return this.#inColumn(column, (values) => bucketKeysAs(type, asKeys(type, values)));
  }

  /** The good rows of `batch`, with their places in the input. Its rows must line up with the source's. */
  keep(batch: Batch): SourceBatch {
    const { file, lines, rows } = this.source;
    if (this.#bad.size === 0) return { ...batch, file, lines, rows };
    const mask = new Uint8Array(batch.length).fill(1);
    for (const row of this.#bad.keys()) mask[row] = 0;
    return takeSourceRows({ ...batch, file, lines, rows }, rowsWhere(mask));
  }

  /** The bad rows in input order, including those that the source could not decode. */
  faults(describeAll: boolean): RowFaults {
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

  #inColumn<Result>(name: string, use: (column: Column) => Result): Result {
    try {
      return use(getColumn(this.source, name));
    } catch (error) {
      throw locate(error, { file: this.source.file, column: name });
    }
  }

  #describe(row: number, name: string): ErrorPlace & Pick<BadRow, 'cells'> {
    const { file, lines, rows, columns } = this.source;
    return {
      file,
      ...(lines !== undefined
        ? { line: numberAt(lines, row) }
        : rows !== undefined && { row: numberAt(rows, row) }),
      value: textAt(getColumn(this.source, name), row) ?? undefined,
      cells: [...columns.values()].map((one) => textAt(one, row)),
    };
  }
}

import type { Table } from 'apache-arrow';
import {
  type Batch,
  batchOf,
  type Column,
  type Int64Column,
  int64Column,
  isNull,
  PIECE_ROWS,
  sequence,
  words,
} from '../column/index.js';
import { toTable } from '../convert/arrow/to-arrow.js';
import { castColumn, columnOfValues, inColumn } from '../convert/index.js';
import { GraphArError } from '../errors.js';
import { PRIMARY, VERTEX_INDEX } from '../info/index.js';
import { KeyFaultLog } from './faults.js';
import { KeyIndex } from './key-index.js';
import { lookupKeys } from './key-table.js';
import { addVertexKeys } from './resolver.js';
import { keyTypeOf, placeInSlice, slicesOf } from './tables.js';

/** The internal ids of one vertex type, by primary key. `IndexGenerator` makes it. */
export class VertexIndexMapping {
  readonly #index: KeyIndex;

  private constructor(index: KeyIndex) {
    this.#index = index;
  }

  /** @internal */
  static of(index: KeyIndex): VertexIndexMapping {
    return new VertexIndexMapping(index);
  }

  /** @internal */
  get index(): KeyIndex {
    return this.#index;
  }

  /** The number of vertices. Their ids are 0 to `size - 1`. */
  get size(): number {
    return this.#index.size;
  }

  /** The id of the vertex with this key, or undefined if there is none. Pass a key past 2^53 as a bigint. */
  get(key: number | bigint | string | Date): number | undefined {
    if (!(key instanceof Date || ['number', 'bigint', 'string'].includes(typeof key))) {
      const reason = `a key is a number, a bigint, a string or a Date, not ${key === null ? key : typeof key}`;
      throw new GraphArError('INVALID_ARGUMENT', reason);
    }
    if (Number.isInteger(key) && !Number.isSafeInteger(key)) {
      const reason = 'a number this large may have been rounded; pass the key as a bigint';
      throw new GraphArError('INVALID_ARGUMENT', reason, { value: String(key) });
    }
    try {
      const [id] = lookupKeys(this.#index.table, columnOfValues([key], this.#index.type));
      return id < 0 ? undefined : id;
    } catch (error) {
      // No vertex has a key that the keys' type cannot hold.
      if (error instanceof GraphArError && error.code === 'INVALID_VALUE') return undefined;
      throw error;
    }
  }

  /** A row for each vertex, in the order of the ids: `_graphArVertexIndex` (int64) and `_graphArPrimary`. */
  toTable(): Table {
    const batches: Batch[] = [];
    for (let start = 0; start < this.size; start += PIECE_ROWS) {
      const keys = this.#index.keys(start, Math.min(this.size, start + PIECE_ROWS));
      const ids = int64Column(sequence(start, keys.length));
      batches.push(batchOf(keys.length, Object.entries<Column>({ [VERTEX_INDEX]: ids, [PRIMARY]: keys })));
    }
    return toTable(batches, [
      { name: VERTEX_INDEX, type: 'int64', nullable: false },
      { name: PRIMARY, type: this.#index.type, nullable: false },
    ]);
  }
}

/** An index in which each row's key has the row's number for its id. */
export function indexRows(table: Table, name: string, subject: string): KeyIndex {
  const index = new KeyIndex(keyTypeOf(table, name));
  const faults = new KeyFaultLog(subject);
  index.reserve(table.numRows);
  for (const { firstRow, column } of slicesOf(table, name)) {
    const keys = inColumn(name, firstRow, () => castColumn(column, index.type));
    addVertexKeys(index, keys, (row, code) =>
      faults.add(code, () => placeInSlice({ firstRow, column: keys }, row, name)),
    );
  }
  faults.throwIfAny();
  return index;
}

/** The ids that a mapping in a table states, which need not be its row numbers. */
export function statedIds(table: Table): BigInt64Array {
  const ids = new BigInt64Array(table.numRows);
  for (const { firstRow, column } of slicesOf(table, VERTEX_INDEX)) {
    const { values } = inColumn(VERTEX_INDEX, firstRow, () => castColumn(column, 'int64')) as Int64Column;
    const pairs = words(values);
    for (let row = 0; row < values.length; row++) {
      if (pairs[2 * row + 1] >= 0 && !isNull(column, row)) continue;
      const place = placeInSlice({ firstRow, column }, row, VERTEX_INDEX);
      throw new GraphArError('INVALID_VALUE', 'an id in a mapping cannot be null or negative', place);
    }
    ids.set(values, firstRow);
  }
  return ids;
}

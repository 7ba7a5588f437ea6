// The work on one piece of input that needs no other piece, and so runs on any thread.

import type { Field, Piece } from '../../column/index.js';
import {
  type Batch,
  batchOf,
  type Column,
  getColumn,
  type Int32Column,
  int32Column,
  type SourceBatch,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { locate } from '../../errors.js';
import { type KeyTable, lookupKeys } from '../../index/index.js';
import { DST_INDEX, SRC_INDEX, sortColumns } from '../../info/index.js';
import { defineTask, force } from '../../runtime/index.js';
import { groupBatch } from '../sort/buckets.js';
import { labelFlags } from './labels.js';
import { type Faults, Sieve } from './sieve.js';

/** Ids are sorted as 32-bit integers. */
export const MAX_VERTICES = 2 ** 31 - 1;

/** How a column of an edge table names vertices: by keys to look up, or by ids below `count`. */
export type Lookup = { readonly column: string } & (
  | { readonly table: KeyTable }
  | { readonly count: number }
);

interface Rows {
  readonly piece: Piece;
  readonly fields: readonly Field[];
  readonly describeAll: boolean;
}

/** Decodes a piece and casts it. `keys` may not be null. */
export const prepareRows = defineTask(
  'prepareRows',
  async (input: Rows & { keys: readonly string[]; labels: readonly string[] }) => {
    const sieve = new Sieve(await force(input.piece));
    const columns = input.fields.map(
      (field) => [field.name, sieve.cast(field, input.keys.includes(field.name))] as const,
    );
    const batch: SourceBatch = sieve.keep(
      batchOf(sieve.source.length, [...columns, ...labelFlags(sieve, input.labels)]),
    );
    return { batch, faults: sieve.faults(input.describeAll) };
  },
);

/** Decodes a piece, casts it, turns its endpoints into ids, and groups it once for each alignment. */
export const prepareEdges = defineTask(
  'prepareEdges',
  async (
    input: Rows & { src: Lookup; dst: Lookup; alignments: readonly ('src' | 'dst')[] },
  ): Promise<{ runs: Batch[]; faults: Faults }> => {
    const sieve = new Sieve(await force(input.piece));
    const properties = input.fields.map((field) => [field.name, sieve.cast(field)] as const);
    const ends = [
      [SRC_INDEX, findIds(sieve, input.src)] as const,
      [DST_INDEX, findIds(sieve, input.dst)] as const,
    ];
    const batch = sieve.keep(batchOf(sieve.source.length, [...ends, ...properties]));
    const runs = input.alignments.map((alignment) => groupBatch(batch, sortColumns(alignment)));
    return { runs, faults: sieve.faults(input.describeAll) };
  },
);

function findIds(sieve: Sieve, lookup: Lookup): Column {
  const { column } = lookup;
  if ('count' in lookup) {
    const ids = sieve.cast({ name: column, type: 'int32' }, true) as Int32Column;
    rejectOutside(
      sieve,
      ids.values,
      lookup.count,
      column,
      `the id is not among the ${lookup.count} vertices`,
    );
    return int32Column(ids.values);
  }
  try {
    const keys = getColumn(sieve.source, column);
    sieve.rejectNulls(keys, 'NULL_KEY', 'the key is null', column);
    // A value that the key's type cannot hold comes out null, and so matches no vertex.
    const ids = lookupKeys(
      lookup.table,
      castColumn(keys, lookup.table.type, () => {}),
    );
    rejectOutside(sieve, ids, MAX_VERTICES, column, 'no vertex has this key');
    return int32Column(ids);
  } catch (error) {
    throw locate(error, { file: sieve.source.file, column });
  }
}

function rejectOutside(sieve: Sieve, ids: Int32Array, count: number, column: string, reason: string): void {
  for (let row = 0; row < ids.length; row++) {
    if (ids[row] < 0 || ids[row] >= count) sieve.reject(row, 'MISSING_ENDPOINT', reason, column);
  }
}

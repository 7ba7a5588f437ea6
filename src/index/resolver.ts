// The rules for keys, which every caller shares. These functions find the faults; the caller decides what follows.
import { type Column, concatColumns, type DataType, isNull, takeColumn } from '../column/index.js';
import { castColumn } from '../convert/index.js';
import type { KeyIndex } from './key-index.js';
import { type KeyTable, lookupKeys } from './key-table.js';

export type KeyFaultCode = 'NULL_KEY' | 'DUPLICATE_KEY' | 'MISSING_ENDPOINT';

/** Hears of each row whose key is at fault, in row order. */
export type OnKeyFault = (row: number, code: KeyFaultCode, reason: string) => void;

const NULL_REASON = 'the key is null';
export const REPEATED_KEY = 'an earlier vertex has this key';
export const UNKNOWN_KEY = 'no vertex has this key';

/** Gives the vertices the index's next ids, in row order. A row with a null or repeated key gets none. */
export function addVertexKeys(index: KeyIndex, keys: Column, onFault: OnKeyFault): void {
  let nextId = index.size;
  const ids = index.add(keys);
  for (let row = 0; row < ids.length; row++) {
    if (ids[row] === nextId) nextId++;
    else reportNotAdded(row, ids[row] < 0, onFault);
  }
}

export function reportNotAdded(row: number, isKeyNull: boolean, onFault: OnKeyFault): void {
  if (isKeyNull) onFault(row, 'NULL_KEY', NULL_REASON);
  else onFault(row, 'DUPLICATE_KEY', REPEATED_KEY);
}

/** A value that the key's type cannot hold becomes null, and so matches no vertex. */
export function asKeys(type: DataType, values: Column): Column {
  return castColumn(values, type, () => {});
}

/** The id of the vertex that each key names, or -1 for a null or unknown key. It may run on any thread. */
export function findEnds(table: KeyTable, keys: Column, onFault: OnKeyFault): Int32Array {
  return checkFoundEnds(lookupKeys(table, asKeys(table.type, keys)), keys, onFault);
}

/** Reports the keys for which no id was found, and gives the ids back. */
export function checkFoundEnds(ids: Int32Array, keys: Column, onFault: OnKeyFault): Int32Array {
  for (let row = ids.indexOf(-1); row >= 0; row = ids.indexOf(-1, row + 1)) {
    if (isNull(keys, row)) onFault(row, 'NULL_KEY', NULL_REASON);
    else onFault(row, 'MISSING_ENDPOINT', UNKNOWN_KEY);
  }
  return ids;
}

/** Checks ends that are given as ids, of a type with `count` vertices. */
export function checkEndIds(ids: Int32Array, count: number, onFault: OnKeyFault): void {
  const reason = `the id is not among the ${count} vertices`;
  for (let row = 0; row < ids.length; row++) {
    if (ids[row] < 0 || ids[row] >= count) onFault(row, 'MISSING_ENDPOINT', reason);
  }
}

export function findNullKeys({ valid }: Column, onFault: OnKeyFault): void {
  for (let row = valid?.indexOf(0) ?? -1; valid && row >= 0; row = valid.indexOf(0, row + 1)) {
    onFault(row, 'NULL_KEY', NULL_REASON);
  }
}

/**
 * The ids of one end of some edges, or of the source and the destination. An unknown key is added to its index.
 * The keys must have their index's type, and none may be null.
 */
export function findOrCreateEnds(
  ends: readonly { index: Pick<KeyIndex, 'add'>; keys: Column }[],
): Int32Array[] {
  const [src, dst] = ends;
  if (src.index !== dst?.index) return ends.map(({ index, keys }) => index.add(keys));

  return separate(src.index.add(alternate(src.keys, dst.keys)));
}

/** Each edge's source and then its destination. Ids that are given in this order do not depend on the batches. */
export function alternate(src: Column, dst: Column): Column {
  const order = new Int32Array(2 * src.length);
  for (let at = 0; at < order.length; at++) order[at] = (at >> 1) + (at & 1) * src.length;
  return takeColumn(concatColumns([src, dst]), order);
}

/** The ids of alternating ends, as those of the sources and those of the destinations. */
export function separate(alternating: Int32Array): Int32Array[] {
  const ids = [new Int32Array(alternating.length / 2), new Int32Array(alternating.length / 2)];
  for (let at = 0; at < alternating.length; at++) ids[at & 1][at >> 1] = alternating[at];
  return ids;
}

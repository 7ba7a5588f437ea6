import { type Column, type Field, getColumn, getInt64s, narrow } from '../column/index.js';
import { GraphArError } from '../errors.js';
import { KeyIndex } from '../index/index.js';
import { VERTEX_INDEX } from '../info/index.js';
import type { ChunkAddress, StoredVertices } from '../reader/table/index.js';
import { type Context, collect } from '../runtime/index.js';
import { textAt } from '../text/index.js';
import { type ComparedColumn, comparable, readChunks, type Sides, sharesFile } from './sides.js';

/** Which vertex of the first graph each vertex of the second is, by their keys. */
export interface VertexMatch extends Sides<StoredVertices> {
  /** By its id in the second graph, a vertex's id in the first. New vertices are numbered on from the last. */
  readonly oldIds: Int32Array;
  /** By id in the first graph, 1 for a vertex that the second lacks. */
  readonly isRemoved: Uint8Array;
  /** Whether every id that both graphs have means the same vertex in both. */
  readonly keepsIds: boolean;
  /** The chunks whose keys are one file in both versions, and so were not read. */
  readonly sameChunks: readonly ChunkAddress[];
  /** The other chunks of each side. */
  readonly otherChunks: { readonly before: ChunkAddress[]; readonly after: ChunkAddress[] };
}

/** Keys are unique, so a key in a chunk that differs cannot be in one that is the same. */
export async function matchVertices(
  context: Context,
  sides: Sides<StoredVertices>,
  key: ComparedColumn,
): Promise<VertexMatch> {
  const { before, after } = sides;
  const [oldChunks, newChunks] = await Promise.all(
    [before, after].map((one) => (one ? collect(one.chunks()) : [])),
  );
  const sameChunks = newChunks.filter(
    (address) => oldChunks[address.chunk]?.rows === address.rows && sharesFile(sides, key.name, address),
  );
  const same = new Set(sameChunks.map(({ chunk }) => chunk));
  const others = (chunks: ChunkAddress[]) => chunks.filter(({ chunk }) => !same.has(chunk));
  const otherChunks = { before: others(oldChunks), after: others(newChunks) };
  const [oldCount, newCount] = [(await before?.count()) ?? 0, (await after?.count()) ?? 0];

  const index = new KeyIndex(key.type, {
    maxBytes: context.residentLimit,
    place: { file: (before ?? after)?.info.title },
  });
  const idOfKey = new Int32Array(oldCount);
  const isRemoved = new Uint8Array(oldCount);
  for await (const { ids, keys, refuse } of keysWithIds(context, before, key, otherChunks.before)) {
    const first = index.size;
    for (const [row, number] of index.add(keys).entries()) {
      if (number !== first + row) throw refuse(row);
      idOfKey[number] = ids[row];
      isRemoved[ids[row]] = 1;
    }
  }

  const oldKeys = index.size;
  const oldIds = new Int32Array(newCount).map((_, id) => id);
  let added = 0;
  for await (const { ids, keys, refuse } of keysWithIds(context, after, key, otherChunks.after)) {
    for (const [row, number] of index.add(keys).entries()) {
      const isNew = number === oldKeys + added;
      if (!isNew && !(number >= 0 && number < oldKeys && isRemoved[idOfKey[number]])) throw refuse(row);
      if (!isNew) isRemoved[idOfKey[number]] = 0;
      oldIds[ids[row]] = isNew ? oldCount + added++ : idOfKey[number];
    }
  }
  const keepsIds = oldIds.subarray(0, oldCount).every((old, id) => old === id);
  return { ...sides, oldIds, isRemoved, keepsIds, sameChunks, otherChunks };
}

async function* keysWithIds(
  context: Context,
  stored: StoredVertices | undefined,
  key: ComparedColumn,
  chunks: readonly ChunkAddress[],
) {
  if (!stored) return;
  for await (const batch of readChunks(context, stored, [VERTEX_INDEX, key.name], chunks)) {
    const ids = narrow(getInt64s(batch, VERTEX_INDEX)) as Int32Array;
    const refuse = (row: number) => badKey(stored, key, getColumn(batch, key.name), row, ids[row]);
    yield { ids, keys: comparable(batch, key), refuse };
  }
}

function badKey(
  stored: StoredVertices,
  { name }: Field,
  keys: Column,
  row: number,
  id: number,
): GraphArError {
  const value = textAt(keys, row) ?? undefined;
  const place = { file: stored.files.display(stored.chunkSetOf(name).folder), row: id, column: name, value };
  const outcome = 'so the graphs cannot be compared by keys';
  return value === undefined
    ? new GraphArError('NULL_KEY', `the key is null, ${outcome}`, place)
    : new GraphArError('DUPLICATE_KEY', `an earlier vertex has this key, ${outcome}`, place);
}

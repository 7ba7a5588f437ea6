import type { Batch } from '../column/index.js';
import { type Column, type Field, getColumn, getInt64s, narrow } from '../column/index.js';
import { GraphArError } from '../errors.js';
import { canHold, KeyIndex, SpilledKeys } from '../index/index.js';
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

  const title = (before ?? after)?.info.title;
  context.checkResident(5 * (oldCount + newCount), `${oldCount} and ${newCount} vertices need`, {
    file: title,
  });
  const index = new Numbering(context, key, Math.max(...Object.values(otherChunks).map(countRows)));
  const idOfKey = new Int32Array(oldCount);
  const isRemoved = new Uint8Array(oldCount);
  let oldKeys = 0;
  for await (const { ids, numbers, refuse } of index.number(before, otherChunks.before)) {
    for (const [row, number] of numbers.entries()) {
      if (number !== oldKeys++) throw refuse(row);
      idOfKey[number] = ids[row];
      isRemoved[ids[row]] = 1;
    }
  }

  const oldIds = new Int32Array(newCount).map((_, id) => id);
  let added = 0;
  for await (const { ids, numbers, refuse } of index.number(after, otherChunks.after)) {
    for (const [row, number] of numbers.entries()) {
      const isNew = number === oldKeys + added;
      if (!isNew && !(number >= 0 && number < oldKeys && isRemoved[idOfKey[number]])) throw refuse(row);
      if (!isNew) isRemoved[idOfKey[number]] = 0;
      oldIds[ids[row]] = isNew ? oldCount + added++ : idOfKey[number];
    }
  }
  const keepsIds = oldIds.subarray(0, oldCount).every((old, id) => old === id);
  return { ...sides, oldIds, isRemoved, keepsIds, sameChunks, otherChunks };
}

function countRows(chunks: readonly ChunkAddress[]): number {
  return chunks.reduce((sum, { rows }) => sum + rows, 0);
}

/** Numbers keys in the order of their first appearance. They spill if `count` of them would not fit. */
class Numbering {
  #index: KeyIndex | SpilledKeys;

  constructor(
    private readonly context: Context,
    private readonly key: ComparedColumn,
    private readonly count: number,
  ) {
    this.#index = new KeyIndex(key.type);
  }

  async *number(stored: StoredVertices | undefined, chunks: readonly ChunkAddress[]) {
    if (!stored) return;
    const { context, key } = this;
    for await (const [batch, numbers] of this.#add(
      readChunks(context, stored, [VERTEX_INDEX, key.name], chunks),
    )) {
      const ids = narrow(getInt64s(batch, VERTEX_INDEX)) as Int32Array;
      const refuse = (row: number) => badKey(stored, key, getColumn(batch, key.name), row, ids[row]);
      yield { ids, numbers, refuse };
    }
  }

  async *#add(batches: AsyncGenerator<Batch>): AsyncGenerator<[Batch, Int32Array]> {
    const { context, key, count } = this;
    for await (const batch of batches) {
      const [index, keys] = [this.#index, comparable(batch, key)];
      if (index instanceof KeyIndex && canHold(index, Math.max(count, index.size), keys, context.keyLimit)) {
        yield [batch, index.add(keys)];
        continue;
      }
      const spilled = index instanceof KeyIndex ? await SpilledKeys.of(context, index) : index;
      this.#index = spilled;
      yield* spilled.number(prepend(batch, batches), (one) => comparable(one, key));
    }
  }
}

async function* prepend<Item>(first: Item, rest: AsyncIterable<Item>): AsyncGenerator<Item> {
  yield first;
  yield* rest;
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

// A task gets a copy of its input, except for the buffers that the caller hands over to that one task. The
// caller loses those at once, even if the task then runs inline, so a mistake shows on the smallest input.
// What a task was given is freed when it ends, unless its result uses it.
import {
  arrayClassOf,
  isArrayBuffer,
  isShared,
  isTypedArray,
  mapLeaves,
  type TypedArray,
  totalLength,
} from './plain-data.js';
import { platform } from './platform.js';

/** The buffers of those arrays within plain data that have a buffer to themselves. */
export function buffersOf(data: unknown): ArrayBufferLike[] {
  const buffers: ArrayBufferLike[] = [];
  mapLeaves(data, (leaf) => {
    if (isTypedArray(leaf) && leaf.byteLength === leaf.buffer.byteLength) buffers.push(leaf.buffer);
  });
  return buffers;
}

/** The buffers under all arrays within plain data, for a caller who knows that nothing else uses them. */
export function buffersWithin(data: unknown): ArrayBufferLike[] {
  const buffers = new Set<ArrayBufferLike>();
  mapLeaves(data, (leaf) => isTypedArray(leaf) && buffers.add(leaf.buffer));
  return [...buffers];
}

/** The bytes that plain data keeps alive, which is more than it uses if its arrays are views. */
export function heldBytes(data: unknown): number {
  return totalLength(buffersWithin(data));
}

/**
 * Takes the `owned` buffers that `data` uses away from the caller, whose arrays over them become unusable. Gives
 * the same data over the moved buffers, and those buffers.
 */
export function takeOver<Data>(
  data: Data,
  owned: readonly ArrayBufferLike[],
): { data: Data; moved: ReadonlySet<ArrayBufferLike> } {
  const given = new Set(owned);
  // An array forgets its place when its buffer moves, so all places are noted first.
  const places = new Map<TypedArray, [offset: number, length: number]>();
  mapLeaves(data, (leaf) => {
    if (isTypedArray(leaf) && given.has(leaf.buffer) && isMovable(leaf))
      places.set(leaf, [leaf.byteOffset, leaf.length]);
  });
  if (places.size === 0) return { data, moved: new Set() };

  const before = [...new Set([...places.keys()].map(({ buffer }) => buffer as ArrayBuffer))];
  const after = structuredClone(before, { transfer: before });
  const successors = new Map<ArrayBufferLike, ArrayBuffer>(before.map((buffer, at) => [buffer, after[at]]));
  const rebuild = (leaf: unknown) => {
    const place = isTypedArray(leaf) && places.get(leaf);
    if (!place) return leaf;
    return new (arrayClassOf(leaf))(successors.get(leaf.buffer) as ArrayBuffer, ...place);
  };
  return { data: mapLeaves(data, rebuild) as Data, moved: new Set(after) };
}

/**
 * Gives back the buffers within plain data and those under its arrays, except any that `kept` uses. They become
 * unusable. Left to the garbage collector, large buffers would pile up and set off full collections.
 */
export function free(data: unknown, kept?: unknown): void {
  const buffers = new Set<ArrayBuffer>();
  mapLeaves(data, (leaf) => {
    if (isArrayBuffer(leaf) && leaf.byteLength > 0) buffers.add(leaf);
    else if (isTypedArray(leaf) && isMovable(leaf)) buffers.add(leaf.buffer as ArrayBuffer);
  });
  if (buffers.size > 0)
    mapLeaves(kept, (leaf) => isTypedArray(leaf) && buffers.delete(leaf.buffer as ArrayBuffer));
  if (buffers.size > 0) platform.free?.([...buffers]);
}

/** What the task that this worker runs has discarded. Other threads have no such list. */
let discarded: unknown[] | undefined;

/**
 * Has a task's working data freed when the task ends, unless its result uses it. This happens only on a worker,
 * since elsewhere the arrays may be the caller's own.
 */
export function discard(data: unknown): void {
  // A small array may be a constant.
  if (discarded) mapLeaves(data, (leaf) => isTypedArray(leaf) && isLarge(leaf) && discarded?.push(leaf));
}

/** Runs a worker's task, and then frees its input and what it discarded. */
export async function freeingAfter<Output>(input: unknown, run: () => Promise<Output>): Promise<Output> {
  discarded = [input];
  try {
    const output = await run();
    free(discarded, output);
    return output;
  } finally {
    discarded = undefined;
  }
}

export function isLarge({ byteLength }: TypedArray): boolean {
  return byteLength >= 16_384;
}

/** An empty buffer may be a constant, and a shared one needs no moving. */
function isMovable(array: TypedArray): boolean {
  return array.buffer.byteLength > 0 && !isShared(array);
}

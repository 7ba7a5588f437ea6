export type TypedArray = Uint8Array | Int32Array | BigInt64Array | Float32Array | Float64Array;

/** A copy of nested arrays, maps and plain objects, with everything else passed through `replace`. */
export function mapLeaves(value: unknown, replace: (leaf: unknown) => unknown): unknown {
  if (typeof value !== 'function' && (typeof value !== 'object' || value === null)) return value;
  if (ArrayBuffer.isView(value)) return replace(value);
  // Every task's data passes through here several times, so it uses loops, which are cheaper than callbacks.
  if (Array.isArray(value)) {
    const items = [];
    for (const item of value) items.push(mapLeaves(item, replace));
    return items;
  }
  // These tests also hold for values from another realm, as `instanceof` would not.
  if (classOf(value) === 'Map') {
    const entries = new Map<unknown, unknown>();
    for (const [key, item] of value as Map<unknown, unknown>) entries.set(key, mapLeaves(item, replace));
    return entries;
  }
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null || Object.getPrototypeOf(prototype) !== null) return replace(value);
  const fields: Record<string, unknown> = { ...value };
  for (const key of Object.keys(fields)) fields[key] = mapLeaves(fields[key], replace);
  return fields;
}

export function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && !(value instanceof DataView);
}

/** The name of a built-in class, such as `Uint8Array` for a Buffer. */
function classOf(value: object): string | undefined {
  return (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
}

export function isArrayBuffer(value: unknown): value is ArrayBuffer {
  return typeof value === 'object' && value !== null && classOf(value) === 'ArrayBuffer';
}

export function isShared({ buffer }: TypedArray): boolean {
  return classOf(buffer) === 'SharedArrayBuffer';
}

export type ArrayClass = new (buffer: ArrayBufferLike, offset: number, length: number) => TypedArray;

/** This realm's class for an array like the given one. A Buffer counts as a Uint8Array. */
export function arrayClassOf(array: TypedArray): ArrayClass {
  return globalThis[array[Symbol.toStringTag]];
}

/** Plain data from another realm as this realm's, over the same memory, so that `instanceof` works on it. */
export function inThisRealm(data: unknown): unknown {
  return mapLeaves(data, (leaf) =>
    isTypedArray(leaf) ? new (arrayClassOf(leaf))(leaf.buffer, leaf.byteOffset, leaf.length) : leaf,
  );
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function totalLength(parts: readonly { byteLength: number }[]): number {
  return parts.reduce((sum, part) => sum + part.byteLength, 0);
}

/** The parts end to end, by default in memory of their own. */
export function joinBytes(
  parts: readonly Uint8Array[],
  into: Uint8Array = new Uint8Array(totalLength(parts)),
): Uint8Array {
  let at = 0;
  for (const part of parts) {
    into.set(part, at);
    at += part.length;
  }
  return into;
}

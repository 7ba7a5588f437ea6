const KEPT_BYTES = 8 * 2 ** 20;

let kept = new Uint8Array(0);

/**
 * Memory that is reused, since allocating costs more than copying. It holds old content, and is only valid
 * until the next call or `await`.
 */
export function scratch(length: number): Uint8Array {
  if (length > KEPT_BYTES) return new Uint8Array(length);
  if (length > kept.length) kept = new Uint8Array(Math.min(KEPT_BYTES, 2 * length));
  return kept.subarray(0, length);
}

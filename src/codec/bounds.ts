// The least and greatest values that Parquet and ORC record.
import { continuesCharacter, decodeText, encodeText } from '../text/index.js';

/** Text is its UTF-8 bytes. */
export type Bound = number | bigint | Uint8Array;

export function isLess(a: Bound | undefined, b: Bound | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  if (typeof a !== 'object' || typeof b !== 'object') return a < b || (Object.is(a, -0) && Object.is(b, 0));
  const differs = a.findIndex((byte, i) => byte !== b[i]);
  return differs < 0 ? a.length < b.length : a[differs] < b[differs];
}

/** Text of at most `limit` bytes that sorts no later than `min`, which is itself the result if it is that short. */
export function shortMin(min: Uint8Array, limit: number): Uint8Array {
  if (min.length <= limit) return min;
  let end = limit;
  while (continuesCharacter(min[end])) end--;
  return min.subarray(0, end);
}

/** Text of about `limit` bytes that sorts after `max`; or `max` itself, if it is short or there is no such text. */
export function shortMax(max: Uint8Array, limit: number): Uint8Array {
  if (max.length <= limit) return max;
  const prefix = shortMin(max, limit);
  const points = Array.from(
    decodeText(prefix, 0, prefix.length),
    (letter) => letter.codePointAt(0) as number,
  );
  const last = points.findLastIndex((point) => point !== 0xd7ff && point !== 0x10ffff);
  return last < 0 ? max : encodeText(String.fromCodePoint(...points.slice(0, last), points[last] + 1));
}

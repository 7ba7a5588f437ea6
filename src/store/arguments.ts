import { locate } from '../errors.js';
import { COUNT, checkValue, type Rule, wholeFrom } from '../runtime/index.js';
import { displayLocation, isHttp } from './location.js';
import type { ByteRange } from './store.js';

// `instanceof` would refuse an array from another realm, such as a test runner's sandbox.
const BYTES: Rule = [
  'a Uint8Array',
  (bytes) => ArrayBuffer.isView(bytes) && (bytes as Uint8Array).BYTES_PER_ELEMENT === 1,
];

export function checkRange(range: ByteRange | undefined, location: string): void {
  if (range === undefined) return;
  checkArgument(range.start, COUNT, 'the start of a range of bytes', location);
  checkArgument(range.end, wholeFrom(range.start), 'the end of a range of bytes', location);
}

export function checkBytes(bytes: Uint8Array, location: string): void {
  checkArgument(bytes, BYTES, "a file's content", location);
}

export function isHttpUrl(value: unknown): boolean {
  return isHttp(String(value)) && URL.canParse(String(value));
}

function checkArgument(value: unknown, rule: Rule, what: string, location: string): void {
  try {
    checkValue(value, rule, what);
  } catch (error) {
    throw locate(error, { file: displayLocation(location) });
  }
}

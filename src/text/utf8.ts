import type { BytesColumn } from '../column/index.js';

const encoder = new TextEncoder();
// A byte-order mark at the start of a value is part of the value.
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export const NOT_UTF8 = 'not valid UTF-8';

export function encodeText(text: string): Uint8Array {
  return encoder.encode(text);
}

/** The text of a byte range; bytes that are not UTF-8 become U+FFFD. */
export function decodeText(bytes: Uint8Array, start: number, end: number): string {
  if (end - start > 24) return decoder.decode(bytes.subarray(start, end));
  let text = '';
  for (let at = start; at < end; at++) {
    if (bytes[at] > 0x7f) return decoder.decode(bytes.subarray(start, end));
    text += String.fromCharCode(bytes[at]);
  }
  return text;
}

export function isUtf8(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; ) {
    const lead = bytes[at++];
    if (lead < 0x80) continue;
    const trailing = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    if (lead < 0xc2 || lead > 0xf4 || at + trailing > end) return false;
    // The second byte rules out overlong forms, surrogates and code points past U+10FFFF.
    const least = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    const most = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    if (bytes[at] < least || bytes[at] > most) return false;
    for (const last = at + trailing; at < last; at++) if ((bytes[at] & 0xc0) !== 0x80) return false;
  }
  return true;
}

export function continuesCharacter(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** A string column if every value is UTF-8. Otherwise it stays binary, so that a cast can name the row. */
export function asText(column: BytesColumn): BytesColumn {
  const { bytes, offsets } = column;
  let isText = isUtf8(bytes, 0, bytes.length);
  for (let row = 1; isText && row < column.length; row++) isText = !continuesCharacter(bytes[offsets[row]]);
  return isText ? { ...column, kind: 'string' } : column;
}

export function skipByteOrderMark(bytes: Uint8Array): Uint8Array {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

/** Whether the byte range is exactly `word`. */
export function spells(bytes: Uint8Array, start: number, end: number, word: Uint8Array): boolean {
  if (end - start !== word.length) return false;
  for (let i = 0; i < word.length; i++) if (bytes[start + i] !== word[i]) return false;
  return true;
}

import type { BytesColumn } from '../../column/index.js';
import { textColumn } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { decimalText } from '../../text/index.js';
import { ByteReader } from './bytes.js';
import { MAX_DECIMAL_DIGITS } from './limits.js';

export const MAX_DECIMAL_BYTES = Math.ceil((MAX_DECIMAL_DIGITS * Math.log2(10) + 1) / 7);

/** Exact text, with at least `leastScale` digits after the point: writers may drop trailing zeros. */
export function decodeDecimals(stream: Uint8Array, scales: Int32Array, leastScale: number): BytesColumn {
  const input = new ByteReader(stream);
  return textColumn(scales, (row) => {
    const scale = Math.max(scales[row], leastScale);
    if (scale > MAX_DECIMAL_DIGITS || scales[row] < -MAX_DECIMAL_DIGITS) throw tooManyDigits();
    const zigzagged = readUnbounded(input);
    const unscaled = (zigzagged >> 1n) ^ -(zigzagged & 1n);
    return decimalText(unscaled * 10n ** BigInt(scale - scales[row]), scale);
  });
}

function readUnbounded(input: ByteReader): bigint {
  let value = 0n;
  for (let count = 0; count < MAX_DECIMAL_BYTES; count++) {
    const byte = input.byte();
    value |= BigInt(byte & 0x7f) << BigInt(7 * count);
    if (byte < 0x80) return value;
  }
  throw tooManyDigits();
}

function tooManyDigits(): GraphArError {
  return new GraphArError('LIMIT_EXCEEDED', `an ORC decimal has over ${MAX_DECIMAL_DIGITS} digits`);
}

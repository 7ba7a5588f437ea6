import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteWriter } from '../../src/codec/orc/bytes.js';
import { decodeIntegers } from '../../src/codec/orc/rle/decode-integers.js';
import { encodeIntegers } from '../../src/codec/orc/rle/encode-integers.js';
import { codedWidth, WIDTHS } from '../../src/codec/orc/rle/widths.js';

/** The specification, a bit at a time. It gives the values of the runs before the first damaged one. */
function decodePlainly(stream, { version, signed }) {
  let position = 0;
  const need = (condition) => {
    if (!condition) throw new RangeError('damaged');
  };
  const bits = (width) => {
    need(position + width <= 8 * stream.length);
    let value = 0n;
    for (const end = position + width; position < end; position++) {
      value = 2n * value + BigInt((stream[position >> 3] >> (7 - (position & 7))) & 1);
    }
    return value;
  };
  const small = (width) => Number(bits(width));
  const packed = (width, length) => {
    const values = Array.from({ length }, () => bits(width));
    position = 8 * Math.ceil(position / 8);
    return values;
  };
  const unzigzag = (value) => (value >> 1n) ^ -(value & 1n);
  const plain = (value) => (signed ? unzigzag(value) : value);
  const varint = () => {
    for (let value = 0n, shift = 0n; ; shift += 7n) {
      need(shift < 64n);
      const more = small(1);
      value |= bits(7) << shift;
      if (!more) return BigInt.asUintN(64, value);
    }
  };
  const steps = (length, first, step) => Array.from({ length }, (_, i) => first + BigInt(i) * step);

  const runV1 = () => {
    const header = small(8);
    if (header >= 128) return Array.from({ length: 256 - header }, () => plain(varint()));
    const step = BigInt.asIntN(8, bits(8));
    return steps(header + 3, plain(varint()), step);
  };
  const runV2 = () => {
    const kind = small(2);
    if (kind === 0) {
      const width = 8 * (small(3) + 1);
      return steps(small(3) + 3, plain(bits(width)), 0n);
    }
    const [code, length] = [small(5), small(9) + 1];
    const width = WIDTHS[code];
    if (kind === 1) return packed(width, length).map(plain);
    if (kind === 3) {
      const [first, step] = [plain(varint()), unzigzag(varint())];
      if (code === 0) return steps(length, first, step);
      need(length >= 2);
      const values = [first, first + step];
      for (const size of packed(width, length - 2)) values.push(values.at(-1) + (step < 0n ? -size : size));
      return values;
    }
    const [baseBytes, patchWidth, gapWidth, patches] = [
      small(3) + 1,
      WIDTHS[small(5)],
      small(3) + 1,
      small(5),
    ];
    need(patchWidth + gapWidth <= 64);
    const base = (small(1) ? -1n : 1n) * bits(8 * baseBytes - 1);
    const values = packed(width, length);
    let index = 0;
    for (const entry of packed(codedWidth(patchWidth + gapWidth), patches)) {
      index += Number(entry >> BigInt(patchWidth));
      need(index < length);
      values[index] |= BigInt.asUintN(patchWidth, entry) << BigInt(width);
    }
    return values.map((value) => value + base);
  };

  const values = [];
  try {
    for (;;) values.push(...(version === 1 ? runV1() : runV2()));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return BigInt64Array.from(values);
}

const same = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));

test('any bytes decode as the specification says, and fail at the first damaged run', () => {
  const formats = fc.record({ version: fc.constantFrom(1, 2), signed: fc.boolean() });
  // Small bytes make short runs, of which more fit.
  const bytes = fc.array(fc.oneof(fc.nat(255), fc.nat(9)), { maxLength: 400, size: 'max' });
  let decoded = 0;
  fc.assert(
    fc.property(bytes, formats, (list, format) => {
      const stream = Uint8Array.from(list);
      const values = decodePlainly(stream, format);
      decoded += values.length;
      expect(same(decodeIntegers(stream, values.length, format), values)).toBe(true);
      expect(() => decodeIntegers(stream, values.length + 1, format)).toThrow(/stream|integer|run|patch/);
    }),
    { seed: 16, numRuns: 1000 },
  );
  expect(decoded).toBeGreaterThan(50_000);
});

test('a stream longer than the window of the kernel loses nothing at its edges', () => {
  const values = BigInt64Array.from(
    { length: 70_001 },
    (_, row) => BigInt(row) ** BigInt(row % 1000 < 700 ? 7 : 1),
  );
  const output = new ByteWriter();
  encodeIntegers(new Int32Array(values.buffer), true, output);
  const stream = output.bytes.subarray(0, output.length);
  expect(stream.length).toBeGreaterThan(2 ** 18);
  expect(same(decodeIntegers(stream, values.length, { version: 2, signed: true }), values)).toBe(true);
});

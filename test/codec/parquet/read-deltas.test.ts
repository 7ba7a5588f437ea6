import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readDeltas } from '../../../src/codec/parquet/delta.js';

/** DELTA_BINARY_PACKED as the specification has it, in 64 bits and with blocks of any shape. */
function pack(values, blockValues, miniblocks) {
  const bytes = [];
  const varint = (value) => {
    let rest = BigInt(value);
    for (; rest >= 128n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
    bytes.push(Number(rest));
  };
  const zigzag = (value) => varint(value < 0n ? -2n * value - 1n : 2n * value);
  for (const size of [blockValues, miniblocks, values.length]) varint(size);
  zigzag(values[0]);
  const deltas = values.slice(1).map((value, at) => value - values[at]);
  const size = blockValues / miniblocks;
  for (let start = 0; start < deltas.length; start += blockValues) {
    const block = deltas.slice(start, start + blockValues);
    const [least] = BigInt64Array.from(block).sort();
    zigzag(least);
    const parts = Array.from({ length: miniblocks }, (_, at) =>
      block.slice(at * size, (at + 1) * size).map((delta) => delta - least),
    );
    // The width of a miniblock without values may be anything.
    const widths = parts.map((part) =>
      Math.max(part.length ? 0 : 255, ...part.map((bits) => (bits ? bits.toString(2).length : 0))),
    );
    bytes.push(...widths);
    for (const [at, part] of parts.filter(({ length }) => length > 0).entries()) {
      const packed = part.reduceRight((all, bits) => (all << BigInt(widths[at])) | bits, 0n);
      for (let byte = 0; byte < (size * widths[at]) / 8; byte++)
        bytes.push(Number((packed >> BigInt(8 * byte)) & 255n));
    }
  }
  return Uint8Array.from(bytes);
}

function read(page, length) {
  const [wide, narrow] = [new BigInt64Array(length), new Int32Array(length)].map((values) =>
    readDeltas(page, values) ? Array.from(values, BigInt) : undefined,
  );
  expect(narrow).toEqual(wide);
  return wide;
}

test('ids of every width are read; other values are read right or not at all', () => {
  const columns = fc
    .tuple(fc.integer({ min: 0, max: 34 }), fc.constantFrom(0n, 0n, -1n, 2n ** 31n - 9n, 2n ** 32n))
    .chain(([bits, base]) =>
      fc.array(fc.bigInt({ min: base, max: base + 2n ** BigInt(bits) - 1n }), {
        minLength: 1,
        maxLength: 300,
        size: 'max',
      }),
    );
  fc.assert(
    fc.property(columns, fc.constantFrom([128, 4], [256, 4], [128, 1]), (values, shape) => {
      const found = read(pack(values, ...shape), values.length);
      if (found || values.every((value) => value >= 0n && value < 2n ** 29n)) expect(found).toEqual(values);
    }),
    { seed: 1, numRuns: 400 },
  );
});

test('a page that is cut short, or has another count, is not read', () => {
  const values = Array.from({ length: 200 }, (_, at) => BigInt((at * at) % 977));
  const page = pack(values, 128, 4);
  for (let length = 0; length < page.length; length++)
    expect(read(page.subarray(0, length), 200)).toBeUndefined();
  expect([read(page, 199), read(page, 201), read(page, 200)]).toEqual([undefined, undefined, values]);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withKernels } from '../../src/kernels/heap.js';

/** DELTA_BINARY_PACKED as the specification has it, in 64 bits and with blocks of any shape. */
function pack(values, blockValues, miniblocks, unusedWidth = 255) {
  const bytes = [];
  const varint = (value) => {
    let rest = BigInt(value);
    for (; rest >= 128n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
    bytes.push(Number(rest));
  };
  const zigzag = (value) => varint(value < 0n ? -2n * value - 1n : 2n * value);
  for (const size of [blockValues, miniblocks, values.length]) varint(size);
  zigzag(values[0]);
  const deltas = values.slice(1).map((value, at) => BigInt.asIntN(64, value - values[at]));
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
      Math.max(part.length ? 0 : unusedWidth, ...part.map((bits) => (bits ? bits.toString(2).length : 0))),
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

/** The values, or the kernel's result if that is not 0. */
function unpack(page, count, Values = BigInt64Array) {
  return withKernels((kernels, heap) => {
    const size = Values.BYTES_PER_ELEMENT;
    const [input, output] = [heap.put(page), heap.reserve(size * count)];
    const result = kernels.unpackDeltas(input, input + page.length, count, output, size);
    return result || Array.from(new Values(heap.buffer, output, count), BigInt);
  });
}

const columns = (maxBits, bases) =>
  fc.tuple(fc.integer({ min: 0, max: maxBits }), fc.constantFrom(...bases)).chain(([bits, base]) => {
    const value = fc
      .bigInt({ min: 0n, max: 2n ** BigInt(bits) - 1n })
      .map((rest) => BigInt.asIntN(64, base + rest));
    return fc.array(value, { minLength: 1, maxLength: 300, size: 'max' });
  });

test('values of every width are unpacked, and said to be too wide for int32 exactly when they are', () => {
  const shapes = fc.constantFrom([128, 4], [256, 4], [128, 1]);
  const any = columns(64, [0n, 0n, -1n, -(2n ** 31n), 2n ** 31n - 9n, 2n ** 32n]);
  fc.assert(
    fc.property(any, shapes, fc.nat(), (values, shape, seed) => {
      const [page, first] = [pack(values, ...shape), values.slice(0, 1 + (seed % values.length))];
      expect(unpack(page, values.length)).toEqual(values);
      const fits = first.every((value) => value === BigInt.asIntN(32, value));
      expect(unpack(page, first.length, Int32Array)).toEqual(fits ? first : 1);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('ids are packed as the specification packs them', () => {
  fc.assert(
    fc.property(columns(31, [0n]), (values) => {
      const page = withKernels((kernels, heap) => {
        const [input, output] = [
          heap.put(Int32Array.from(values, Number)),
          heap.reserve(5 * values.length + 600),
        ];
        return heap.bytes.slice(output, kernels.packDeltas(input, values.length, output));
      });
      expect(page).toEqual(pack(values, 128, 4, 0));
    }),
    { seed: 2, numRuns: 200 },
  );
});

test('a page that is cut short, has too few values or a bad shape is refused', () => {
  const values = Array.from({ length: 193 }, (_, at) => BigInt((at * at) % 977));
  const page = pack(values, 128, 4);
  for (let length = 0; length < page.length; length++) expect(unpack(page.subarray(0, length), 193)).toBe(-1);
  expect([unpack(page, 194), unpack(page, 193)]).toEqual([-1, values]);
  for (const miniblocks of [0, 3, 8]) expect(unpack(page.with(2, miniblocks), 193)).toBe(-1);
});

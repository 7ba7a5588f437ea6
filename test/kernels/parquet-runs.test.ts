import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withKernels } from '../../src/kernels/heap.js';

/** The specification, a bit at a time. It gives up to `count` values, and fewer if the bytes end. */
function unpackPlainly(bytes, width, count) {
  const values = [];
  let position = 0;
  const bits = (length) => {
    if (position + length > 8 * bytes.length) throw new RangeError('ends');
    let value = 0;
    for (let bit = 0; bit < length; bit++, position++)
      value += ((bytes[position >> 3] >> (position & 7)) & 1) * 2 ** bit;
    return value;
  };
  const varint = () => bits(7) + (bits(1) ? 128 * varint() : 0);
  try {
    while (values.length < count) {
      const header = varint();
      const repeated = header % 2 === 0 ? bits(8 * Math.ceil(width / 8)) : undefined;
      const length = repeated === undefined ? 4 * (header - 1) : header / 2;
      for (let i = 0; i < length && values.length < count; i++) values.push(repeated ?? bits(width));
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return values;
}

const arrayOf = (width) => (width <= 2 ? Uint8Array : Uint32Array);

test('any bytes unpack as the specification says, or fail', () => {
  const bytes = fc.array(fc.oneof(fc.nat(255), fc.nat(9)), { maxLength: 60, size: 'max' });
  const outcomes = new Set();
  fc.assert(
    fc.property(bytes, fc.nat(31), fc.nat(100), fc.nat(3), (list, width, count, spare) => {
      const [Values, limit] = [arrayOf(width), Math.max(1, 2 ** width - (spare === 0 ? 1 : 0))];
      const found = withKernels((kernels, heap) => {
        const [input, output] = [heap.put(Uint8Array.from(list)), heap.reserve(4 * count)];
        const size = Values.BYTES_PER_ELEMENT;
        const fault = kernels.unpackRuns(input, input + list.length, width, limit, count, output, size);
        outcomes.add(fault);
        return fault || [...new Values(heap.buffer, output, count)];
      });
      const values = unpackPlainly(list, width, count);
      expect(found).toEqual(
        values.length < count ? -1 : values.some((value) => value >= limit) ? -2 : values,
      );
    }),
    { seed: 3, numRuns: 1000 },
  );
  expect(outcomes).toEqual(new Set([0, -1, -2]));
});

test('packed runs mean their values, and do not depend on what lies around them', () => {
  const runs = fc.array(fc.tuple(fc.nat(), fc.constantFrom(1, 1, 1, 2, 7, 8, 9, 33)), {
    minLength: 1,
    maxLength: 40,
  });
  fc.assert(
    fc.property(runs, fc.constantFrom(1, 1, 2, 3, 8, 11, 16, 31), (list, width) => {
      const values = arrayOf(width).from(
        list.flatMap(([value, length]) => Array(length).fill(value % 2 ** width)),
      );
      const [one, other] = [0, 255].map((filler) =>
        withKernels((kernels, heap) => {
          const room = (values.BYTES_PER_ELEMENT + 1) * values.length + 48;
          const [input, output] = [heap.put(values), heap.reserve(room)];
          heap.bytes.fill(filler, input + values.byteLength, output + room);
          const end = kernels.packRuns(input, values.length, values.BYTES_PER_ELEMENT, width, output);
          expect(end - output).toBeLessThanOrEqual(room);
          return heap.bytes.slice(output, end);
        }),
      );
      expect(one).toEqual(other);
      expect(unpackPlainly(one, width, values.length)).toEqual([...values]);
    }),
    { seed: 4, numRuns: 300 },
  );
});

test('levels are counted up to the last one and no further', () => {
  const levels = Uint8Array.from({ length: 70 }, (_, at) => (at % 7 === 0 ? 1 : 3));
  for (let count = 0; count < 50; count++) {
    const found = withKernels((kernels, heap) => kernels.countLevel(heap.put(levels), count, 3));
    expect(found).toBe(count - Math.ceil(count / 7));
  }
});

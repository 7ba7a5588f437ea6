import { expect, test } from 'vitest';
import { SLACK_BYTES, withKernels } from '../../src/kernels/heap.js';

test('reserved room is aligned, has slack after it, and keeps its bytes when the heap grows', () => {
  withKernels((_, heap) => {
    const first = heap.put(Int16Array.of(7, 8, 9).subarray(1));
    const second = heap.reserve(heap.bytes.length);
    expect([first % 16, second % 16]).toEqual([0, 0]);
    expect(second - first).toBeGreaterThanOrEqual(4 + SLACK_BYTES);
    const copy = new Int16Array(3);
    heap.take(first, 4, copy, 2);
    expect([...copy]).toEqual([0, 8, 9]);
  });
});

test('room is freed however the call ends, and a nested call leaves its caller alone', () => {
  const reserve = () => withKernels((_, heap) => heap.reserve(100));
  const before = reserve();
  expect(() =>
    withKernels((_, heap) => {
      expect(heap.reserve(100)).toBeLessThan(reserve());
      throw new Error('stopped');
    }),
  ).toThrow('stopped');
  expect(reserve()).toBe(before);
});

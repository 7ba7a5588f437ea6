import { getHeapStatistics } from 'node:v8';
import { expect, onTestFinished, test, vi } from 'vitest';

vi.mock('node:v8', () => ({ getHeapStatistics: vi.fn(() => ({ external_memory: 0, used_heap_size: 0 })) }));

test.each([
  ['Node', {}, 1],
  ['Bun', { bun: '1.5.0' }, 0],
])("the heap's size is asked for only where that is cheap: %s", async (_, versions, calls) => {
  const stub = vi.spyOn(process, 'versions', 'get').mockReturnValue({ ...process.versions, ...versions });
  onTestFinished(() => stub.mockRestore());
  vi.resetModules();
  vi.mocked(getHeapStatistics).mockClear();
  const { limitGarbage } = await import('../../src/runtime/garbage.js');
  await limitGarbage(2 ** 20);
  expect(getHeapStatistics).toHaveBeenCalledTimes(calls);
});

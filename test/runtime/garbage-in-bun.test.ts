import { expect, onTestFinished, test, vi } from 'vitest';
import { limitGarbage } from '../../src/runtime/garbage.js';
import { platform } from '../../src/runtime/platform.js';

test.each([
  ['Node', {}, true],
  ['Bun', { bun: '1.5.0' }, false],
])("the heap's size is asked for only where that is cheap: %s", async (_, versions, isAsked) => {
  const usage = vi.spyOn(platform.heap, 'usage');
  vi.spyOn(process, 'versions', 'get').mockReturnValue({ ...process.versions, ...versions });
  onTestFinished(() => vi.restoreAllMocks());
  await limitGarbage(2 ** 40);
  expect(usage.mock.calls.length > 0).toBe(isAsked);
});

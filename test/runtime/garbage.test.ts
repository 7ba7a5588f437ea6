import { expect, it } from 'vitest';
import { limitGarbage } from '../../src/runtime/garbage.js';
import { platform } from '../../src/runtime/platform.js';

const MB = 2 ** 20;

it('frees dead buffers past the allowance, without a flag for the process', async () => {
  const buffers = () => platform.heap?.usage().buffers ?? Number.NaN;
  await limitGarbage(0);
  const held = [new Uint8Array(400 * MB)];
  await limitGarbage(Number.POSITIVE_INFINITY);
  const before = buffers();
  held.pop();
  await limitGarbage(8 * MB);
  expect(globalThis.gc).toBeUndefined();
  expect(before - buffers()).toBeGreaterThan(390 * MB);
});

import { setImmediate } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Pipe } from '../../src/runtime/pipe.js';

test('giving up a pipe whose reader failed at the end leaves no rejection unhandled', async () => {
  const onUnhandled = vi.fn();
  process.on('unhandledRejection', onUnhandled);
  onTestFinished(() => void process.off('unhandledRejection', onUnhandled));
  const pipe = new Pipe(async (items) => {
    for await (const _ of items);
    throw new Error('the disk is full');
  });
  await pipe.send({});
  await expect(pipe.end()).rejects.toThrow('the disk is full');
  await pipe.fail(new Error('given up'));
  await setImmediate();
  expect(onUnhandled).not.toHaveBeenCalled();
});

import { MessageChannel } from 'node:worker_threads';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Channel, pack } from '../../src/runtime/channel.js';
import { withContext } from '../../src/runtime/context.js';
import { buffersOf, discard, free, takeOver } from '../../src/runtime/ownership.js';
import { serveTasks } from '../../src/runtime/serve.js';
import { defineTask } from '../../src/runtime/task.js';

describe('a buffer that is handed over', () => {
  test('leaves the caller, and keeps every view in its place', () => {
    const whole = Int32Array.of(1, 2, 3, 4);
    const given = {
      list: [whole.subarray(1, 3)],
      map: new Map([['bytes', Buffer.from(whole.buffer, 12, 1)]]),
    };
    const { data, moved } = takeOver(given, [whole.buffer, whole.buffer]);
    expect(data).toEqual({ list: [Int32Array.of(2, 3)], map: new Map([['bytes', Uint8Array.of(4)]]) });
    expect([whole.length, moved.size, moved.has(data.list[0].buffer)]).toEqual([0, 1, true]);
  });

  test('stays if it is not named, not used, empty or shared', () => {
    const [unnamed, unused, empty] = [new Int32Array(2), new Int32Array(2), new Int32Array(0)];
    const shared = new Int32Array(new SharedArrayBuffer(8));
    const { moved } = takeOver([unnamed, empty, shared], [unused.buffer, empty.buffer, shared.buffer]);
    expect([moved.size, unnamed.length, unused.length, empty.slice().length]).toEqual([0, 2, 2, 0]);
  });

  test('leaves the caller even when the task runs inline', async () => {
    const values = Int32Array.of(5, 6);
    const last = defineTask('last', (input) => input.at(-1));
    const result = await withContext({ threads: 1 }, ({ workers }) =>
      workers.run(last, values, 8, [values.buffer]),
    );
    expect([result, values.length]).toEqual([6, 0]);
  });
});

test('freeing spares what is kept, empty or shared', () => {
  const [unused, used, empty] = [new Int32Array(4), new Int32Array(4), new Int32Array(0)];
  const shared = new Int32Array(new SharedArrayBuffer(8));
  free({ views: [unused.subarray(1), unused], used, empty, shared }, [used.subarray(3)]);
  expect([unused, used, empty.slice(), shared].map(({ length }) => length)).toEqual([0, 4, 0, 2]);
});

test('an inline task loses what it was handed, but not what it was lent or gives back', async () => {
  const input = { lent: new Int32Array(2), handed: new Int32Array(2), returned: new Int32Array(2) };
  let seen = input;
  const task = defineTask('keep', (given) => {
    seen = given;
    return given.returned.subarray(1);
  });
  const owned = [input.handed.buffer, input.returned.buffer];
  const result = await withContext({ threads: 1 }, ({ workers }) => workers.run(task, input, 8, owned));
  expect([seen.lent.length, seen.handed.length, result.length]).toEqual([2, 0, 1]);
});

test('only an array that fills its buffer offers it', () => {
  const [whole, part] = [new Int32Array(4), new Int32Array(4).subarray(1)];
  const buffers = buffersOf({ whole, nested: [part] });
  expect([buffers.length, buffers[0] === whole.buffer]).toEqual([1, true]);
});

test('an array that is not handed over is copied without the rest of its buffer', () => {
  const part = Buffer.from('abcdef').subarray(1, 3);
  const { value, transfer } = pack({ part });
  const received = structuredClone(value, { transfer });
  expect([received.part.buffer.byteLength, String.fromCharCode(...received.part), `${part}`]).toEqual([
    2,
    'bc',
    'bc',
  ]);
});

describe("a worker's result", () => {
  /** Runs a task behind a real message port, and gives what arrives. */
  function resultOf(run) {
    const { port1, port2 } = new MessageChannel();
    onTestFinished(() => port1.close());
    serveTasks(port2, new Map());
    const channel = new Channel((message, transfer) => port1.postMessage(message, transfer));
    port1.on('message', (message) => channel.receive(message));
    return channel.call(pack({ task: defineTask('result', run) }));
  }

  test('keeps what the task discarded but gave back, and the rest is freed only on a worker', async () => {
    const [working, returned, small] = [new Int32Array(10_000), new Int32Array(10_000), new Int32Array(2)];
    discard(working);
    await resultOf(() => 0);
    expect(working.length).toBe(10_000);
    const result = await resultOf(() => {
      discard({ working, returned, small });
      return returned;
    });
    expect([working.length, result.length, small.length]).toEqual([0, 10_000, 2]);
  });

  test('comes before the next task starts, even if its own task waits or fails', async () => {
    const { port1, port2 } = new MessageChannel();
    onTestFinished(() => port1.close());
    serveTasks(port2, new Map());
    const channel = new Channel((message, transfer) => port1.postMessage(message, transfer));
    port1.on('message', (message) => channel.receive(message));
    const steps = [];
    const task = defineTask('inTurn', async (name) => {
      steps.push(`${name} starts`);
      await new Promise((resolve) => setTimeout(resolve, 5));
      steps.push(`${name} ends`);
      if (name === 'a') throw new Error('a failed');
    });
    const results = await Promise.allSettled(['a', 'b'].map((input) => channel.call(pack({ task, input }))));
    expect(results.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
    expect(steps).toEqual(['a starts', 'a ends', 'b starts', 'b ends']);
  });

  test('moves a large array, with every other view of it intact', async () => {
    const large = new Int32Array(10_000).fill(7);
    const [head, whole, tail] = await resultOf(() => [large.subarray(0, 2), large, large.subarray(9999)]);
    expect([[...head], whole.length, [...tail], large.length]).toEqual([[7, 7], 10_000, [7], 0]);
  });

  test('leaves the worker a constant, a buffer that it uses a part of, and shared memory', async () => {
    const [constant, scratch] = [Int32Array.of(1), new Uint8Array(2 ** 20)];
    const shared = new Uint8Array(new SharedArrayBuffer(2 ** 16));
    const result = await resultOf(() => [constant, scratch.subarray(0, 2 ** 16), shared]);
    result[2][0] = 9;
    expect([constant.length, scratch.length, result[1].length, shared[0]]).toEqual([1, 2 ** 20, 2 ** 16, 9]);
  });
});

import { createServer } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { RecordBatchReader, RecordBatchStreamWriter, tableFromJSON } from 'apache-arrow';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  appendFiles,
  appendGraph,
  EdgeWriter,
  GraphInfo,
  GraphWriter,
  importGraph,
  MemoryStore,
  VertexWriter,
} from '../../src/graphar.js';
import { quiet } from '../support/graphs.js';

const ROW = { id: 7, _graphArSrcIndex: 0, _graphArDstIndex: 0 };
const BATCH = tableFromJSON([ROW]).batches[0];
const ABORTED = { code: 'ABORTED' };

/** Each stream gives the items, and calls `onIdle` when it is asked for more, which never come. */
const STREAMS = {
  'an async generator': async function* (items, onIdle) {
    yield* items;
    await new Promise(onIdle);
  },
  'an iterator without return': (items, onIdle) => ({
    [Symbol.asyncIterator]: () => ({
      next: async () => (items.length > 0 ? { value: items.shift() } : new Promise(onIdle)),
    }),
  }),
  'a Node stream': (items, onIdle) =>
    new Readable({
      objectMode: true,
      highWaterMark: 0,
      read() {
        if (items.length > 0) this.push(items.shift());
        else onIdle();
      },
    }),
  'a web stream': (items, onIdle, cancel) =>
    new ReadableStream(
      { pull: (queue) => (items.length > 0 ? queue.enqueue(items.shift()) : onIdle()), cancel },
      { highWaterMark: 0 },
    ),
};

const CALLS = {
  'GraphWriter.write': (data, options) => new GraphWriter().putVertexData('v', data).write('new', options),
  appendGraph: (data, options) => appendGraph('g', new GraphWriter().putVertexData('v', data), options),
  VertexWriter: (data, options, { vertices }) =>
    new VertexWriter('g', vertices[0], data, { ...options, overwrite: true }).writeVertexProperties(),
  getVertexNum: (data, options, { vertices }) =>
    new VertexWriter('g', vertices[0], data, options).getVertexNum(),
  EdgeWriter: (data, options, { edges }) =>
    new EdgeWriter('g', edges[0], 'ordered_by_source', 1, data, { ...options, overwrite: true }).writeEdges(),
};

async function setUp() {
  const store = new MemoryStore();
  await new GraphWriter()
    .putVertexData('v', [{ id: 1 }])
    .putEdgeData(['v', 'e', 'v'], [{ from: 1, to: 1 }])
    .write('g', { ...quiet, store, vertexChunkSize: 4 });
  const controller = new AbortController();
  const files = async () => (await store.list('', { recursive: true })).sort();
  return {
    info: await GraphInfo.load('g/graph.graph.yml', { store }),
    options: { ...quiet, store, signal: controller.signal },
    abortSoon: () => void setTimeout(() => controller.abort()),
    files,
    before: await files(),
  };
}

describe.each(Object.keys(CALLS))('an abort ends %s and leaves no lock or file', (call) => {
  describe.each(Object.keys(STREAMS))('while %s is idle', (stream) => {
    test.each([
      ['before its first row', []],
      ['while the types of objects are inferred', [ROW]],
      ['after a record batch', [BATCH]],
    ])('%s', async (_, items) => {
      const { info, options, abortSoon, files, before } = await setUp();
      const data = STREAMS[stream]([...items], abortSoon);
      await expect(CALLS[call](data, options, info)).rejects.toMatchObject(ABORTED);
      expect(before).toContain('g/graph.graph.yml');
      expect(await files()).toEqual(before);
    });
  });
});

test('an abort destroys an idle Node stream, and cancels an idle web stream', async () => {
  const [first, second] = [await setUp(), await setUp()];
  const node = STREAMS['a Node stream']([BATCH], first.abortSoon);
  await expect(CALLS.appendGraph(node, first.options)).rejects.toMatchObject(ABORTED);
  let cancels = 0;
  const web = STREAMS['a web stream']([BATCH], second.abortSoon, () => void cancels++);
  await expect(CALLS.appendGraph(web, second.options)).rejects.toMatchObject(ABORTED);
  expect([node.destroyed, cancels]).toEqual([true, 1]);
});

test("an abort ends a write from Arrow's reader of an idle IPC stream", async () => {
  const { options, abortSoon, files, before } = await setUp();
  const bytes = new PassThrough();
  // The last eight bytes would end the stream.
  bytes.write(RecordBatchStreamWriter.writeAll([BATCH]).toUint8Array(true).slice(0, -8));
  const reader = await RecordBatchReader.from(bytes);
  const write = CALLS['GraphWriter.write'](reader, options);
  abortSoon();
  await expect(write).rejects.toMatchObject(ABORTED);
  expect(await files()).toEqual(before);
});

test('an abort ends a write that waits for its turn, and the next one still waits for the first', async () => {
  const { info, options, abortSoon } = await setUp();
  const unsignalled = { ...options, signal: undefined };
  const slow = new PassThrough({ objectMode: true });
  const first = CALLS.VertexWriter(slow, unsignalled, info);
  const second = CALLS.VertexWriter([{ id: 2 }], options, info);
  abortSoon();
  await expect(second).rejects.toMatchObject(ABORTED);
  const third = CALLS.VertexWriter([{ id: 3 }], unsignalled, info);
  await new Promise((resolve) => setTimeout(resolve));
  slow.end({ id: 4 });
  await expect(Promise.all([first, third])).resolves.toEqual([undefined, undefined]);
});

test.each([
  ['importGraph', (file, options) => importGraph({ vertices: [file] }, 'new', options)],
  ['appendFiles', (file, options) => appendFiles('g', { vertices: [file] }, options)],
])('an abort ends %s while a server sends no more of the file', async (_, call) => {
  const { options, abortSoon, files, before } = await setUp();
  const server = createServer((request, response) => {
    response.writeHead(200, { 'content-length': 100 });
    if (request.method === 'HEAD') return response.end();
    response.write('id\n5\n', abortSoon);
  });
  onTestFinished(() => server.close().closeAllConnections());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const file = `http://127.0.0.1:${server.address().port}/v.csv`;
  const { store, ...rest } = options;
  await expect(call(file, { ...rest, destStore: store })).rejects.toMatchObject(ABORTED);
  expect(await files()).toEqual(before);
});

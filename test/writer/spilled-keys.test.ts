// Keys that outgrow the budget give the same archive and the same reports as keys in memory.

import { tableFromArrays, tableFromJSON } from 'apache-arrow';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findHashes } from '../../src/archive/key-file.js';
import { KeyFileBuilder } from '../../src/archive/key-file-builder.js';
import { bytesSource } from '../../src/codec/codec.js';
import { appendGraph, checkGraph, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { SpilledKeys } from '../../src/index/spilled-keys.js';
import { collect } from '../../src/runtime/concurrency.js';
import { withContext } from '../../src/runtime/context.js';
import { joinBytes } from '../../src/runtime/plain-data.js';
import { Folder } from '../../src/store/folder.js';
import { filesOf, quiet } from '../support/graphs.js';
import { WAYS } from '../support/threads.js';

function watchSearches() {
  const spy = vi.spyOn(SpilledKeys.prototype, 'search');
  onTestFinished(() => spy.mockRestore());
  return spy;
}

const number = fc.nat(150);
const batches = <Row>(row: fc.Arbitrary<Row>) =>
  fc.array(fc.array(row, { minLength: 1, maxLength: 30, size: 'max' }), { minLength: 1, maxLength: 4 });

const inputs = fc.record({
  spell: fc.constantFrom(
    (n) => n,
    (n) => BigInt(n) << 33n,
    (n) => `key ${'é'.repeat(n % 7)}${n}`,
  ),
  vertices: batches(number),
  others: batches(number),
  edges: batches(fc.tuple(number, number)),
  isUnique: fc.boolean(),
  dstType: fc.constantFrom('v', 'w'),
  onMissingEndpoint: fc.constantFrom('error', 'skip', 'create'),
  setsAside: fc.boolean(),
  // Under the larger budgets, the first batches fit and the later ones do not.
  memory: fc.constantFrom('1KB', '4KB', '12KB'),
});

async function outcomeOf(input, resources) {
  const { spell, isUnique, dstType, onMissingEndpoint, setsAside } = input;
  const keyed = (lists) => {
    const seen = new Set();
    const kept = lists.map((keys) => keys.filter((key) => !isUnique || (!seen.has(key) && seen.add(key))));
    return kept.filter(({ length }) => length).map((keys) => keys.map((key, n) => ({ id: spell(key), n })));
  };
  async function* stream(lists) {
    for (const rows of lists) yield* tableFromJSON(rows).batches;
  }
  const edges = input.edges.map((pairs) =>
    pairs.map(([from, to], n) => ({ from: spell(from), to: spell(to), n })),
  );
  const [store, badRows] = [new MemoryStore(), [] as unknown[]];
  const onBadRow = setsAside ? (row) => void badRows.push(row) : undefined;
  const options = { store, onMissingEndpoint, onBadRow, ...quiet, ...resources };
  const layout = { fileType: 'csv', vertexChunkSize: 64 };
  const writer = new GraphWriter()
    .putVertexData('v', stream(keyed(input.vertices)))
    .putVertexData('w', stream(keyed(input.others)))
    .putEdgeData(['v', 'e', dstType], stream(edges));
  const stored = [200, 201, 7].map((key, n) => ({ id: spell(key), n }));
  if (input.appends)
    await new GraphWriter().putVertexData('v', stream([stored])).write('g', { store, ...layout });
  const writing = input.appends
    ? appendGraph('g', writer, options)
    : writer.write('g', { ...options, ...layout });
  const report = await writing.catch(({ code, message }) => ({ code, message }));
  const files = Object.entries(await filesOf(new Folder('g', store)));
  return { report, badRows, files: files.filter(([path]) => !path.startsWith('_graphar')) };
}

test.each(WAYS)('spilled keys give the same files, errors and bad rows, $way', async ({ share, run }) => {
  const searches = watchSearches();
  const outcomes = new Set();
  const property = fc.asyncProperty(inputs, async (input) => {
    const expected = await outcomeOf(input, { threads: 1 });
    expect(await run((options) => outcomeOf(input, { ...options, memory: input.memory }))).toEqual(expected);
    outcomes.add(expected.report.code);
  });
  await fc.assert(property, { seed: 16, numRuns: 80 * share });
  expect(searches.mock.calls.length).toBeGreaterThan(40 * share);
  if (share === 1) expect(outcomes).toEqual(new Set([undefined, 'DUPLICATE_KEY', 'MISSING_ENDPOINT']));
});

test('an append whose keys spill on the way gives the same files and bad rows', async () => {
  const property = fc.asyncProperty(inputs, async (input) => {
    const expected = await outcomeOf({ ...input, appends: true }, { threads: 1 });
    expect(await outcomeOf({ ...input, appends: true }, { threads: 1, memory: input.memory })).toEqual(
      expected,
    );
    expect([undefined, 'DUPLICATE_KEY', 'MISSING_ENDPOINT']).toContain(expected.report.code);
  });
  const searches = watchSearches();
  await fc.assert(property, { seed: 17, numRuns: 25 });
  expect(searches).toHaveBeenCalled();
});

test('a check finds repeats among spilled keys, and compares the key file', async () => {
  const store = new MemoryStore();
  const id = Int32Array.from({ length: 20_000 }, (_, row) => 100_000 + row);
  const writer = new GraphWriter().putVertexData('v', tableFromArrays({ id }));
  await writer.write('g', { store, fileType: 'csv', vertexChunkSize: 8000, memory: '64KB' });
  const searches = watchSearches();
  expect((await checkGraph('g', { store, memory: '64KB' })).faults).toEqual([]);
  expect(searches).toHaveBeenCalled();

  const path = (await store.list('g', { recursive: true })).find((name) => name.endsWith('chunk2'));
  const text = Buffer.from(await store.read(`g/${path}`)).toString();
  await store.write(`g/${path}`, Buffer.from(text.replace('119999', '100001')));
  const { faults } = await checkGraph('g', { store, verifyChecksums: false, memory: '64KB' });
  expect(faults).toMatchObject([{ code: 'DUPLICATE_KEY', row: 3999, value: '100001' }, { code: 'CORRUPT' }]);
  expect(faults).toEqual((await checkGraph('g', { store, verifyChecksums: false })).faults);
});

test('a key file that is made in several spilled partitions finds its keys', async () => {
  const hashes = new Int32Array(700_000).map((_, id) => Math.imul(id >> 1, 0x9e3779b1) >>> 1);
  const blocks = await withContext({ memory: '1MB', threads: 2 }, async (context) => {
    const builder = new KeyFileBuilder(context);
    for (const part of [hashes.subarray(0, 1001), hashes.subarray(1001)]) await builder.add(part);
    return collect(builder.blocks());
  });
  expect(blocks.length).toBeGreaterThan(2);
  const ids = Array.from({ length: 20_000 }, (_, at) => 34 * at);
  const wanted = Int32Array.from(ids, (id) => hashes[id]);
  const found = await findHashes(bytesSource(joinBytes(blocks)), hashes.length, wanted);
  expect(found?.sort()).toEqual(Int32Array.from(ids.flatMap((id) => [id, id + 1])));
});

// A chunk that is larger than a segment is encoded and stored in parts.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blockCrcs, RunningChecksums } from '../../src/archive/block-checksums.js';
import { FILE_TYPES } from '../../src/codec/codec.js';
import {
  checkGraph,
  GraphChanges,
  GraphTransformer,
  GraphWriter,
  MemoryStore,
  updateGraph,
} from '../../src/graphar.js';
import { quiet } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';
import { onThreads } from '../support/threads.js';

const ROWS = Array.from({ length: 1800 }, (_, id) => ({ id, text: `${id} `.padEnd(10_000, 'abc') }));

/** A store as the first release knew them, which takes only whole files. */
function wholeFileStore(inner = new MemoryStore()) {
  const names = ['read', 'stat', 'list', 'write', 'move', 'remove'];
  return Object.fromEntries(names.map((name) => [name, inner[name].bind(inner)]));
}

function write(folder, options, rows: unknown = ROWS) {
  return new GraphWriter()
    .putVertexData('v', rows)
    .write(folder, { compression: 'none', ...quiet, ...options });
}

function chunksIn(folder) {
  return readdirSync(join(folder, 'vertex'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('chunk0'))
    .map((path) => `vertex/${path}`);
}

test.each(FILE_TYPES)(
  'a large %s chunk has the same bytes in any store, and true checksums',
  async (fileType) => {
    const [folder, store] = [tempFolder(), wholeFileStore()];
    await onThreads((options) => write(folder, { fileType, ...options }));
    await write('g', { fileType, store, threads: 1, memory: '1MB' });
    const { files } = JSON.parse(readFileSync(join(folder, '_graphar/checksums.json'), 'utf8'));
    let size = 0;
    for (const path of chunksIn(folder)) {
      const bytes = readFileSync(join(folder, path));
      expect(bytes.equals(await store.read(`g/${path}`))).toBe(true);
      expect(files[path]).toEqual([bytes.length, crc32(bytes)]);
      size += bytes.length;
    }
    expect(size).toBeGreaterThan(18e6);
    expect(await checkGraph(folder)).toMatchObject({ faults: [], vertices: { v: ROWS.length } });
  },
);

test('a transform copies a large chunk as it is', async () => {
  const [from, to] = [tempFolder(), tempFolder()];
  await write(from, {});
  await GraphTransformer.relayout(from, to, { name: 'copy' });
  for (const path of chunksIn(from))
    expect(readFileSync(join(to, path)).equals(readFileSync(join(from, path)))).toBe(true);
});

test('an update of the last row of a large chunk gives the chunk that a new write would', async () => {
  const [updated, written] = [tempFolder(), tempFolder()];
  const last = { id: ROWS.length - 1, text: 'other' };
  await write(updated, {});
  await updateGraph(updated, new GraphChanges().upsertVertices('v', [last]), { compression: 'none' });
  await write(written, {}, ROWS.with(-1, last));
  for (const path of chunksIn(written))
    expect(readFileSync(join(updated, path)).equals(readFileSync(join(written, path)))).toBe(true);
});

test('a write that fails in the middle of a chunk gives its own error, and leaves nothing', async () => {
  const folder = tempFolder();
  const onProgress = ({ stage, rows }) => {
    if (stage === 'read' && rows === ROWS.length) throw new Error('enough');
  };
  await expect(write(join(folder, 'g'), { onProgress })).rejects.toThrow('enough');
  expect(readdirSync(folder, { recursive: true })).toEqual([]);
});

test('a store that fails in the middle of a chunk fails the write', async () => {
  const store = wholeFileStore();
  store.writeStream = async (_, blocks) => {
    for await (const block of blocks) if (block.length > 1000) throw new Error('no space left');
  };
  await expect(write('g', { store })).rejects.toMatchObject({
    code: 'IO',
    message: expect.stringMatching('no space left'),
  });
  expect(await store.list('g', { recursive: true })).toEqual([]);
});

test('checksums do not depend on how the bytes arrive', () => {
  const parts = fc.array(fc.oneof(fc.constantFrom(0, 1023, 1024, 2048), fc.nat(3000)), { maxLength: 8 });
  const property = fc.property(parts, (sizes) => {
    const whole = new Uint8Array(sizes.reduce((sum, size) => sum + size, 0)).map((_, at) => at % 251);
    const sums = new RunningChecksums(true);
    for (const size of sizes) sums.add(whole.subarray(sums.checksum[0], sums.checksum[0] + size));
    expect(sums.checksum).toEqual([whole.length, crc32(whole)]);
    expect(sums.blockCrcs).toEqual(blockCrcs(whole));
  });
  fc.assert(property, { seed: 16 });
});

// A chunk that is larger than a piece is fetched and decoded a part at a time, and still verified.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { batchBytes, getColumn } from '../../src/column/batch.js';
import { GraphWriter } from '../../src/graphar.js';
import { decodePieces, StoredGraph } from '../../src/reader/table/index.js';
import { collect } from '../../src/runtime/concurrency.js';
import { FileStore } from '../../src/store/file.js';
import { valuesOf } from '../support/columns.js';
import { tempFolder } from '../support/temp.js';

const [ROWS, MB] = [1800, 2 ** 20];
const textOf = (id) => `${id} "a"\n`.padEnd(10_000, 'x');

class WatchedStore extends FileStore {
  largestRead = 0;

  override async read(location, request) {
    const bytes = await super.read(location, request);
    this.largestRead = Math.max(this.largestRead, bytes?.length ?? 0);
    return bytes;
  }
}

async function write(options, text = textOf) {
  const folder = tempFolder();
  const rows = Array.from({ length: ROWS }, (_, id) => ({ id, text: text(id) }));
  await new GraphWriter()
    .putVertexData('v', rows)
    .write(folder, { name: 'g', threads: 1, onWarning() {}, ...options });
  return folder;
}

async function expectSmallParts(folder, { how = 'scan', largestBatch = 12 * MB, text = textOf } = {}) {
  const store = new WatchedStore();
  const vertices = (await StoredGraph.open(folder, { store })).vertices('v');
  const names = ['id', 'text'];
  const batches = await collect(
    how === 'scan' ? vertices.scan(names) : decodePieces(vertices.pieces(names), 1),
  );
  const [ids, texts] = names.map((name) => batches.flatMap((batch) => valuesOf(getColumn(batch, name))));
  expect(ids.map(Number)).toEqual([...Array(ROWS).keys()]);
  expect(texts.findIndex((found, id) => found !== text(id))).toBe(-1);
  expect(Math.max(...batches.map(batchBytes))).toBeLessThan(largestBatch);
  expect(store.largestRead).toBeLessThan(largestBatch);
}

test.each([
  ['parquet', 12 * MB],
  ['orc', 17 * MB],
  ['csv', 5 * MB],
  ['json', 5 * MB],
])('a chunk in %s', async (fileType, largestBatch) => {
  const folder = await write({ fileType, compression: /c$|t$/.test(fileType) ? 'none' : undefined });
  for (const how of ['scan', 'pieces']) await expectSmallParts(folder, { how, largestBatch });
});

test('a small file is cut by its size once decoded', async () => {
  const text = (id) => textOf(id % 2);
  await expectSmallParts(await write({}, text), { how: 'pieces', text });
});

describe.each([
  ['block checksums', []],
  ['the checksum of the whole file, as the first release wrote it', ['_graphar/versions', '_graphar/blocks']],
])('with %s', (_, removed) => {
  test('a sound chunk is read in parts, and a damaged one is refused', async () => {
    const folder = await write({ compression: 'none' });
    for (const path of removed) rmSync(join(folder, path), { recursive: true });
    const checksums = join(folder, '_graphar/checksums.json');
    const { format, files } = JSON.parse(readFileSync(checksums, 'utf8'));
    if (removed.length > 0) writeFileSync(checksums, JSON.stringify({ format, files }));
    await expectSmallParts(folder);

    const chunk = join(
      folder,
      Object.keys(files).find((path) => files[path][0] > 16 * MB),
    );
    writeFileSync(chunk, readFileSync(chunk).fill('y', 15 * MB, 15 * MB + 1));
    await expect(expectSmallParts(folder)).rejects.toThrow('its checksum is wrong');
  });
});

test("another writer's chunk is read in parts, and a bad line far into it is named", async () => {
  const folder = await write({ fileType: 'csv' });
  const { files } = JSON.parse(readFileSync(join(folder, '_graphar/checksums.json'), 'utf8'));
  rmSync(join(folder, '_graphar'), { recursive: true });
  await expectSmallParts(folder);
  const chunk = join(
    folder,
    Object.keys(files).find((path) => files[path][0] > 16 * MB),
  );
  writeFileSync(chunk, readFileSync(chunk, 'latin1').replace('"1500 ', 'spare,"1500 '));
  await expect(expectSmallParts(folder)).rejects.toMatchObject({ code: 'CORRUPT', line: 3002 });
});

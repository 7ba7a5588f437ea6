import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compress } from 'lz4js';
import { expect, test } from 'vitest';
import { importGraph } from '../../src/graphar.js';
import { quiet, readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';

// The CommonJS build has a registry of its own, so this codec does not replace the library's.
const arrow = createRequire(import.meta.url)('apache-arrow');
arrow.compressionRegistry.set(arrow.CompressionType.LZ4_FRAME, { encode: compress });

const ids = BigInt64Array.from({ length: 1000 }, (_, id) => BigInt(id));
const LZ4_MAGIC = Buffer.from('04224d18', 'hex');

/** Imports the ids, with `statedSize` in front of their compressed buffer if it is given. */
async function imported(statedSize) {
  const bytes = Buffer.from(
    arrow.tableToIPC(arrow.makeTable({ id: ids }), 'file', arrow.CompressionType.LZ4_FRAME),
  );
  if (statedSize) bytes.writeBigInt64LE(statedSize, bytes.indexOf(LZ4_MAGIC) - 8);
  const folder = tempFolder();
  writeFileSync(join(folder, 'v.arrow'), bytes);
  await importGraph({ vertices: [join(folder, 'v.arrow')] }, join(folder, 'out'), quiet);
  return (await readGraph(join(folder, 'out'))).vertices.v.map(({ id }) => id);
}

test.each([
  ['as Arrow JS states it', undefined],
  ['as the format asks', 8000n],
])('an LZ4 buffer is read whole with its size %s', async (_, statedSize) => {
  expect(await imported(statedSize)).toEqual([...ids]);
});

test('an LZ4 buffer that is longer than it states is not cut short', async () => {
  await expect(imported(7992n)).rejects.toThrow('unpacks to more than its stated size');
});

test('an LZ4 buffer that is shorter than it states is not filled up', async () => {
  await expect(imported(8008n)).rejects.toThrow('unpacks to less than its stated size');
});

test("a program's own codec is not used for an import, and is its own again afterwards", async () => {
  const { compressionRegistry, CompressionType } = await import('apache-arrow');
  const own = { decode: () => new Uint8Array(8000) };
  compressionRegistry.set(CompressionType.LZ4_FRAME, own);
  expect(await imported()).toEqual([...ids]);
  expect(compressionRegistry.get(CompressionType.LZ4_FRAME)).toBe(own);
});

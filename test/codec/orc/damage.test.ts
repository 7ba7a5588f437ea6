import { deflateSync } from 'fflate';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { loadCompress, unpacker } from '../../../src/codec/orc/blocks.js';
import { loadDecompress } from '../../../src/codec/orc/decompressors.js';
import { COMPRESSION_KINDS, FOOTER, POSTSCRIPT } from '../../../src/codec/orc/messages.js';
import { decodeMessage, encodeMessage } from '../../../src/codec/orc/protobuf.js';
import { checkShapes, fuzz, mutateBinary } from '../../support/fuzz.js';
import { COMPRESSIONS, everyType, open, readAll, write } from './files.js';

async function readEverything(bytes) {
  const file = await open(bytes);
  const names = file.columns.filter(({ type }) => type).map(({ name }) => name);
  for (const batch of await file.read(names)) checkShapes(batch);
  for (const segment of file.segments) for (const name of names) segment.statistics(name);
}

/** An uncompressed file with its footer and postscript changed. */
async function rewritten(change) {
  const bytes = await write({ a: ['list<int64>', [[1n], [2n, 3n]]] }, { compression: 'none' });
  const footerEnd = bytes.length - 1 - bytes.at(-1);
  const postscript = decodeMessage(POSTSCRIPT, bytes.subarray(footerEnd, -1));
  const footerStart = footerEnd - postscript.footerLength;
  const footer = decodeMessage(FOOTER, bytes.subarray(footerStart, footerEnd));
  const overrides = {};
  change(footer, overrides);
  const newFooter = encodeMessage(FOOTER, footer);
  const end = encodeMessage(POSTSCRIPT, { ...postscript, footerLength: newFooter.length, ...overrides });
  return Buffer.concat([bytes.subarray(0, footerStart), newFooter, end, Uint8Array.of(end.length)]);
}

test('a mutated file reads as sound columns or fails with a GraphArError', { timeout: 900_000 }, async () => {
  const whole = everyType(330);
  const specs = [whole, ...Object.entries(whole).map((entry) => Object.fromEntries([entry]))];
  const files = await Promise.all(
    specs.flatMap((spec) => COMPRESSIONS.map((compression) => write(spec, { compression }))),
  );
  const refused = await fuzz(600, (below) => readEverything(mutateBinary(files[below(files.length)], below)));
  expect(refused).toBeGreaterThan(1 / 4);
});

test.each(COMPRESSIONS)('every truncation of a file is refused (%s)', async (compression) => {
  const bytes = await write({ a: ['string', ['x', null, 'yz']] }, { compression });
  for (let length = 0; length < bytes.length; length++) {
    await expect(readAll(bytes.subarray(0, length)), `${length} bytes`).rejects.toMatchObject({
      code: 'CORRUPT',
    });
  }
});

test.each([
  ['rows past the limit', (footer) => claimRows(footer, 2 ** 40), 'LIMIT_EXCEEDED', 'the limit is'],
  ['rows that the streams cannot hold', (footer) => claimRows(footer, 2 ** 27), 'CORRUPT', 'too short'],
  ['row counts at odds', (footer) => Object.assign(footer, { rows: 3 }), 'CORRUPT', 'counts 3'],
  [
    'a stripe past the end',
    ({ stripes }) => Object.assign(stripes[0], { dataLength: 1e12 }),
    'CORRUPT',
    'outside',
  ],
  ['a list of itself', ({ types }) => Object.assign(types[1], { subtypes: [1] }), 'CORRUPT', 'tree'],
  ['a huge footer', (_, end) => Object.assign(end, { footerLength: 1e12 }), 'CORRUPT', 'longer than'],
  [
    'huge blocks',
    (_, end) => Object.assign(end, { compression: 5, blockSize: 1e10 }),
    'CORRUPT',
    'block size',
  ],
  ['a later version', (_, end) => Object.assign(end, { version: [2, 0] }), 'UNSUPPORTED', 'version 2.0'],
  [
    'an encrypted column',
    (footer) => Object.assign(footer, { encryption: { variants: [{ root: 1 }] } }),
    'UNSUPPORTED',
    'encrypted',
  ],
])('refuses %s', async (_, change, code, reason) => {
  await expect(readAll(await rewritten(change))).rejects.toMatchObject({
    code,
    reason: expect.stringContaining(reason),
  });
});

function claimRows(footer, rows) {
  footer.rows = footer.stripes[0].rows = rows;
}

describe('a block is bounded by the block size', () => {
  const zeros = new Uint8Array(1000);
  test.each([
    ['zstd', async () => (await loadCompress('zstd'))(zeros)],
    // A frame that does not state its size, with one block that repeats a byte 1,000 times.
    ['zstd', () => Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0, 0x43, 0x1f, 0, 0)],
    ['zlib', () => deflateSync(zeros)],
    ['snappy', async () => (await loadCompress('snappy'))(zeros)],
    ['lz4', () => Uint8Array.of(0x1f, 0, 1, 0, 255, 255, 255, 210, 0x50, 0, 0, 0, 0, 0)],
  ])('%s, case %#', async (kind, make) => {
    const block = await make();
    const stored = Uint8Array.of(2 * block.length, 0, 0, ...block);
    const decompress = await loadDecompress(COMPRESSION_KINDS.indexOf(kind));
    expect(unpacker(decompress, 1000)(stored, 1)).toEqual(zeros);
    expect(() => unpacker(decompress, 999)(stored, 1)).toThrow('does not decompress');
  });
});

test.each([
  ['snappy', 'a literal whose length wraps to step back', [10, 0xfc, 0xfa, 0xff, 0xff, 0xff, 0, 0]],
  ['snappy', 'fewer bytes than it states', [10, 0, 7]],
  ['lz4', 'a match from before its start', [0x10, 7, 2, 0, 0x10, 7]],
  ['zlib', 'no end', [...deflateSync(Uint8Array.of(1, 2, 3, 4, 5, 6)).subarray(0, 4)]],
])('refuses a %s block with %s', async (kind, _, block) => {
  const unpack = unpacker(await loadDecompress(COMPRESSION_KINDS.indexOf(kind)), 1000);
  expect(() => unpack(Uint8Array.of(2 * block.length, 0, 0, ...block), 1)).toThrow('does not decompress');
});

test("without Node's zlib, as in a browser, a block is inflated within the same bounds", async () => {
  const lookup = vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  onTestFinished(() => lookup.mockRestore());
  const decompress = await loadDecompress(COMPRESSION_KINDS.indexOf('zlib'));
  expect(lookup).toHaveBeenCalledWith('node:zlib');
  const content = Uint8Array.from({ length: 1000 }, (_, at) => at % 7);
  const block = deflateSync(content);
  expect(decompress(block, 1000)).toEqual(content);
  expect(decompress(block, 999)).toBeUndefined();
  expect(() => decompress(block.subarray(0, -4), 1000)).toThrow();
});

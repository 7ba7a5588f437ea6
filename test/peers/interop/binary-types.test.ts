import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { bytesSource } from '../../../src/codec/codec.js';
import { codec } from '../../../src/codec/parquet/codec.js';
import { footerOf } from '../../../src/codec/parquet/footer.js';
import { PAGE_HEADER } from '../../../src/codec/parquet/metadata.js';
import { ThriftReader } from '../../../src/codec/parquet/thrift.js';
import { importGraph, inferSchema } from '../../../src/graphar.js';
import { readAll } from '../../formats/source/support.js';
import { batch, columnsOf } from '../../support/columns.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { digestsOf } from './digests.js';
import { missing, python } from './tools.js';

const SCRIPT = fileURLToPath(new URL('binary_types.py', import.meta.url));
const REFUSED = { struct: /struct/i, map: /map/i, bytes: /UTF-8/, matrix: /tensor/, month: /pandas.period/ };

describeUnless(missing, 'binary files from pyarrow, Polars and pandas', () => {
  let folder = '';
  const named = (prefix) => readdirSync(folder).filter((name) => name.startsWith(prefix));
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'binary-types-'));
    execFileSync(python, [SCRIPT, folder]);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  /** The first vertex, after checking that the dry run foretold the types of the import. */
  async function firstVertex(name, choices) {
    const [files, out] = [{ vertices: [{ type: 'v', path: join(folder, name) }], ...choices }, tempFolder()];
    const { schema } = await importGraph(files, out, quiet);
    expect(await inferSchema(files, quiet)).toEqual(schema);
    return (await readGraph(out)).vertices.v[0];
  }

  describe.each(['types.arrow', 'types.parquet'])('%s', (name) => {
    test('every type keeps its meaning', async () => {
      expect(await firstVertex(name, { ignore: Object.keys(REFUSED) })).toEqual({
        id: 1n,
        seconds: 'PT90S',
        millis: 'PT0S',
        micros: 'PT10S',
        nanos: '-PT1.500000001S',
        laps: ['PT0.09S', null],
        uuid: 'f0f1f2f3-f4f5-f6f7-f8f9-fafbfcfdfeff',
        json: '{}',
        flag: true,
        vector: [1, 2, 3, 4],
        huge: '18446744073709551615',
        fine: '1970-01-01T00:00:00.001001Z',
      });
    });

    test('a stated type takes the values as they are stored', async () => {
      const types = { month: 'int64', matrix: 'list<int32>', flag: 'int32' };
      const stored = await firstVertex(name, { ignore: ['struct', 'map', 'bytes'], types });
      expect(stored).toMatchObject({ month: 600n, matrix: [1, 2, 3, 4], flag: 2 });
    });
  });

  test.each(['types.arrow', 'types.parquet', 'types.orc'])(
    'in %s, a dry run refuses what the import does',
    async (name) => {
      const path = join(folder, name);
      const refused = Object.keys(REFUSED).slice(0, name === 'types.orc' ? 3 : undefined);
      for (const column of refused) {
        const files = { vertices: [path], ignore: refused.filter((other) => other !== column) };
        const error = { code: 'UNSUPPORTED', column, reason: expect.stringMatching(REFUSED[column]) };
        await expect(inferSchema(files, quiet)).rejects.toMatchObject(error);
        await expect(importGraph(files, tempFolder(), quiet)).rejects.toMatchObject(error);
      }
    },
  );

  test("Polars' wide integers and durations are their exact text, or a duration's ticks if asked for", async () => {
    expect(await firstVertex('polars.parquet')).toEqual({
      id: 1n,
      signed: String(-(2n ** 100n)),
      unsigned: String(2n ** 127n + 65n),
      span: 'PT86400.000005S',
    });
    expect((await firstVertex('polars.parquet', { types: { span: 'int64' } })).span).toBe(86_400_000_005n);
  });

  test("Polars' Arrow files and streams give one table in every compression", async () => {
    const rows = Array.from({ length: 300_000 }, (_, row) => row);
    const expected = digestsOf([
      batch({
        id: ['int64', rows.map((row) => BigInt(row * 7919))],
        name: ['string', rows.map((row) => (row % 5 === 0 ? null : 'é'.repeat(row % 11) + row))],
        kind: ['string', rows.map((row) => `kind ${row % 3}`)],
      }),
    ]);
    expect(named('frame.')).toHaveLength(6);
    for (const name of named('frame.')) {
      expect(digestsOf((await readAll(join(folder, name))).batches), name).toEqual(expected);
    }
  });

  test("a flipped bit in one of Polars' LZ4 blocks is noticed", async () => {
    const [bytes, path] = [readFileSync(join(folder, 'frame.lz4.file')), join(tempFolder(), 'v.arrow')];
    bytes[bytes.length >> 1] ^= 1;
    writeFileSync(path, bytes);
    await expect(readAll(path)).rejects.toMatchObject({
      code: 'CORRUPT',
      reason: expect.stringMatching(/checksum/),
    });
  });

  test('a flipped bit in any Parquet page fails the reads that need the page', async () => {
    expect(named('crc.')).toHaveLength(8);
    const read = async (bytes, column, range) =>
      columnsOf(await (await codec.open(bytesSource(bytes))).read([column], range));
    for (const name of named('crc.')) {
      const bytes = readFileSync(join(folder, name));
      expect((await read(bytes, 'id', { start: 1500, end: 1501 })).id).toEqual([1500n]);
      expect((await read(bytes, 'tag')).tag[2999]).toBe('tag 3');
      const pages = pagesOf(bytes);
      expect(pages).toHaveLength(7);
      for (const { column, firstRow, end } of pages) {
        const damaged = Buffer.from(bytes);
        damaged[end - 1] ^= 1;
        for (const range of [undefined, { start: firstRow, end: firstRow + 1 }]) {
          const error = { code: 'CORRUPT', column, reason: expect.stringContaining('CRC') };
          await expect(read(damaged, column, range), name).rejects.toMatchObject(error);
        }
      }
    }
  });
});

/** Each page of a file's first row group, with the position after its last byte. */
function pagesOf(bytes) {
  return footerOf(bytes).rowGroups[0].columns.flatMap(({ metadata }) => {
    const [reader, pages] = [new ThriftReader(bytes), []];
    reader.position = metadata.dictionaryOffset ?? metadata.dataOffset;
    for (let firstRow = 0; firstRow < metadata.valueCount; ) {
      const { compressedSize, data, dataV2 } = reader.read(PAGE_HEADER);
      reader.position += compressedSize;
      pages.push({ column: metadata.path[0], firstRow, end: reader.position });
      firstRow += (data ?? dataV2)?.valueCount ?? 0;
    }
    return pages;
  });
}

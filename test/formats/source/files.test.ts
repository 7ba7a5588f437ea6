import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openSource } from '../../../src/formats/open-source.js';
import { Context } from '../../../src/runtime/context.js';
import { MemoryStore } from '../../../src/store/memory.js';
import { sendFile, serve } from '../../store/server.js';
import { askAll, batchesOf, fileWith, folderWith, readAll, readText } from './support.js';

describe('parts', () => {
  const parts = {
    'a [1]/part-10.csv': gzipSync('Name;ID\nc;3\n'),
    'a [1]/part-2.csv': 'id,name\n2,b\n',
    'a [1]/part-1.csv': 'id,name\n1,a\n',
    'a [1]/part-0.csv': '',
    'a [1]/_SUCCESS': 'done',
    'a [1]/.part-1.csv.crc': 'crc',
    'a [1]/_temporary/part-3.csv': 'id,name\n9,z\n',
    'b/header.csv': 'id,name\n',
    'b/rows.csv': '4,d\n',
  };

  test.each([
    ['a [1]', [1n, 2n, 3n]],
    ['a*/part-*.csv', [1n, 2n, 3n]],
    ['**/part-?.csv', [1n, 2n]],
    ['a*/part-{2,10}.csv', [2n, 3n]],
    ['a*/part-[!1].csv', [2n]],
    ['b', [4n]],
  ])('%s', async (pattern, ids) => {
    const { columns } = await readAll(join(folderWith(parts), pattern));
    expect(columns).toEqual({ id: ids, name: ids.map((id) => ' abcd'[id]) });
  });

  test('in any store', async () => {
    const store = new MemoryStore();
    for (const [name, content] of Object.entries(parts)) await store.write(name, Buffer.from(content));
    for (const location of ['a [1]', '*/part-*']) {
      expect((await readAll(location, { store })).columns.id).toEqual([1n, 2n, 3n]);
    }
  });

  test.each([
    ['id,name,age\n2,b,3\n', 'age'],
    ['id,title\n2,b\n', 'name'],
    ['key,title\n2,b\n', 'id'],
  ])('with other columns are refused: %j', async (content, column) => {
    const folder = folderWith({ '1.csv': 'id,name\n1,a\n', '2.csv': content });
    await expect(readAll(folder)).rejects.toMatchObject({
      code: 'SCHEMA_MISMATCH',
      file: join(folder, '2.csv'),
      column,
    });
  });

  test.each(['none.csv', '*.tsv'])('%s is not found', async (name) => {
    await expect(readAll(join(folderWith(parts), name))).rejects.toMatchObject({ code: 'NOT_FOUND' });
  });
});

describe('a file of several blocks', () => {
  const text = `"${'w'.repeat(2000)}\n""${'w'.repeat(2000)}"`;
  const rows = Array.from({ length: 2200 }, (_, id) => `${id},${text}\n`);
  const content = Buffer.from(`\ufeff# notes\nid,text\n${rows.join('')}7\n`);
  const overHttp = async () =>
    `${(await serve((request, response) => sendFile(request, response, content))).origin}/a.csv`;
  const members = () =>
    [content.subarray(0, 5001), content.subarray(5001)].map((part) => gzipSync(part, { level: 1 }));

  test.each([
    ['on disk', () => fileWith(content)],
    ['in two gzip members', () => fileWith(Buffer.concat(members()))],
    ['over HTTP', overHttp],
  ])('keeps its lines %s', async (_, place) => {
    const { batches, columns, lines, badRows } = await readAll(await place());
    expect(batches.length).toBe(2);
    expect(columns.id).toEqual(rows.map((_, id) => BigInt(id)));
    expect(lines).toEqual(rows.map((_, id) => 3 + 2 * id));
    expect(badRows).toMatchObject([{ line: 4403, reason: expect.stringContaining('has 1 field, not 2') }]);
  });
});

test('a file that changes while it is read is refused', async () => {
  const path = fileWith('id\n1\n');
  const source = await openSource([path], {}, new Context({ threads: 1 }));
  appendFileSync(path, '2\n');
  await expect(batchesOf(source.read(await askAll(source)))).rejects.toThrow(/changed while/);
});

test('a signal stops the reading', async () => {
  const controller = new AbortController();
  const source = await openSource(
    [fileWith('id\n1\n')],
    {},
    new Context({ threads: 1, signal: controller.signal }),
  );
  controller.abort();
  await expect(batchesOf(source.read(await askAll(source)))).rejects.toMatchObject({ code: 'ABORTED' });
});

const zipped = gzipSync('id\n1\n');
const repeated = (byte, mebibytes) =>
  Buffer.concat(Array(mebibytes).fill(gzipSync(Buffer.alloc(2 ** 20, byte))));

test.each([
  ['an empty file', () => '', 'INVALID_VALUE', /empty/],
  ['gzip that is cut off', () => zipped.subarray(0, -6), 'CORRUPT', /gzip/],
  [
    'gzip with a wrong checksum',
    () => zipped.map((byte, at) => (at === zipped.length - 6 ? ~byte : byte)),
    'CORRUPT',
    /gzip/,
  ],
  ['a workbook that is cut off', () => 'PK\x03\x04rest', 'CORRUPT', /workbook/],
  ['xz', () => Buffer.from('\xfd7zXZ\0', 'latin1'), 'UNSUPPORTED', /xz/],
  ['GML', () => 'Creator "a tool"\nVersion 1\ngraph\n[\n  node [ id 0 ]\n]\n', 'UNSUPPORTED', /GML/],
  ['Pajek', () => '*Vertices 2\n*Edges\n1 2\n', 'UNSUPPORTED', /Pajek/],
  ['a web page', () => '<!DOCTYPE html>', 'UNSUPPORTED', /web page/],
  [
    'other bytes',
    () => Buffer.from([0x89, 0x50, 0, 0, 0xff, 1, 2, 3, 4, 5, 6, 7]),
    'UNSUPPORTED',
    /not text/,
  ],
  ['too many columns', () => `${'a,'.repeat(20_000)}\n`, 'LIMIT_EXCEEDED', /16384 columns/],
  ['too deep a value', () => `{"a":${'['.repeat(200)}}\n`, 'LIMIT_EXCEEDED', /128/],
  ['an endless line', () => repeated('a', 130), 'LIMIT_EXCEEDED', /128 MiB/],
  ['endless empty lines', () => repeated('\n', 300), 'AMBIGUOUS_INPUT', /no table/],
])('%s is refused', async (_, content, code, reason) => {
  const file = fileWith(content());
  await expect(readAll(file)).rejects.toMatchObject({ code, file, reason: expect.stringMatching(reason) });
});

test('gzip that unpacks past all reason is refused', async () => {
  const file = fileWith(Buffer.concat([zipped, ...Array(300).fill(gzipSync(Buffer.alloc(2 ** 20, '1\n')))]));
  const source = await openSource([file], {}, new Context({ threads: 1 }));
  const drain = async () => {
    for await (const _ of source.read([]).pieces());
  };
  await expect(drain()).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', file });
});

test.each([
  { delimiter: '' },
  { delimiter: '"' },
  { quote: '«' },
  { encoding: 'klingon' },
  { skipLines: -1 },
  { dateFormat: 'MM/DD' },
  { dateFormat: 'DD/MM/YYYY HH:mm' },
  { thousands: ',', decimalComma: true },
  { listSeparator: ';;' },
])('%j is a bad call', async (options) => {
  await expect(readText('id\n1\n', options)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

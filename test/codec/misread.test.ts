// test/peers/official shows what the official Spark reader makes of each of these values.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { bytesSource } from '../../src/codec/codec.js';
import { codec as csv } from '../../src/codec/csv/codec.js';
import { checkGraph, GraphChanges, updateGraph } from '../../src/graphar.js';
import { batch, columnsOf } from '../support/columns.js';
import { graphOfValues, writePlainGraph } from '../support/plain-graphs.js';
import { tempFolder } from '../support/temp.js';

const CHUNK = 'vertex/node/scalars/chunk0';

const day = (text) => Date.parse(text) / 86_400_000;
const ofSpark = (warnings) => warnings.filter((message) => message.includes('Spark'));

async function write(fileType, type, values, chunkSize = values.length) {
  const [folder, warnings, graph] = [tempFolder(), [], graphOfValues(type, values)];
  graph.vertices[0].chunkSize = chunkSize;
  await writePlainGraph(folder, graph, { fileType, onWarning: (message) => warnings.push(message) });
  return { folder, warnings };
}

test.each([
  ['csv', 'string', ['a"', 'b"'], 'escape quotes'],
  ['csv', 'string', ['a', 'a,\\'], 'backslash'],
  ['csv', 'string', ['a', ''], 'empty text'],
  ['csv', 'string', ['a', 'a\rb'], 'line break'],
  ['csv', 'string', ['a\\', 'a\\\\b', 'a,\\b', null]],
  ['orc', 'timestamp', [0n, -999n], 'last second of 1969'],
  ['orc', 'timestamp', [0n, -1000n, null, BigInt(Date.parse('1582-10-15'))]],
  ['orc', 'timestamp', [0n, BigInt(Date.parse('1582-10-15') - 1)], 'October 1582'],
  ['orc', 'list<date>', [[0], [day('1582-10-05')]], 'October 1582'],
  ['orc', 'date', [-1, day('1582-10-04'), day('1582-10-15')]],
  ['orc', 'string', ['"', '', '\n']],
  ['parquet', 'timestamp', [-1n]],
])(
  'the write and check warn once, or not at all: %s of %s, %#',
  async (fileType, type, values, ...problems) => {
    const { folder, warnings } = await write(fileType, type, values, 1);
    const expected = problems.map((problem) => expect.stringMatching(`${problem}.*chunk\\d \\("value"\\)`));
    expect(ofSpark(warnings)).toEqual(expected);
    expect(ofSpark((await checkGraph(folder)).warnings)).toEqual(expected);
  },
);

test('a dry run warns too', async () => {
  const [{ folder }, warnings] = [await write('csv', 'string', ['a']), []];
  const changes = new GraphChanges().upsertVertices('node', [{ key: 0n, value: 'a\nb' }]);
  await updateGraph(folder, changes, { dryRun: true, onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('line break')]);
});

test('a text is bare only where Spark needs that, and check warns if another writer quoted it', async () => {
  const { folder } = await write('csv', 'string', ['a\\', 'a\\b', 'c']);
  const text = readFileSync(join(folder, CHUNK), 'utf8');
  expect(text.split('\n').slice(1)).toEqual(['0,0,a\\', '1,1,"a\\b"', '2,2,"c"', '']);
  writeFileSync(join(folder, CHUNK), text.replace('a\\\n', '"a\\"\n'));
  rmSync(join(folder, '_graphar'), { recursive: true });
  expect((await checkGraph(folder)).warnings).toEqual([expect.stringContaining('backslash')]);
});

test('any text with backslashes reads back from CSV', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a"\\\\, #\né\ufeff'), maxLength: 4 });
  const readsBack = async (values) => {
    const fields = [{ name: 'a', type: 'string' as const }];
    const file = await csv.open(
      bytesSource(await csv.encode([batch({ a: ['string', values] })], fields, {})),
      fields,
    );
    expect(columnsOf(await file.read(['a']))).toEqual({ a: values });
  };
  const texts = fc.array(fc.option(text), { minLength: 1, maxLength: 4 });
  await fc.assert(fc.asyncProperty(texts, readsBack), { seed: 1, numRuns: 300 });
});

test.each([
  [
    'csv',
    'string',
    ['a\\', 'a\\\\b', 'a,"b"'],
    'read_csv($1, all_varchar = true)',
    ['a\\', 'a\\\\b', 'a,"b"'],
  ],
  [
    'parquet',
    'date',
    ['1500-03-01', '1582-10-10'].map(day),
    'read_parquet($1)',
    ['1500-03-01', '1582-10-10'],
  ],
])('DuckDB does not mind what our %s does for Spark', async (fileType, type, values, from, texts) => {
  const { folder } = await write(fileType, type, values);
  const instance = await DuckDBInstance.create();
  onTestFinished(() => instance.closeSync());
  const connection = await instance.connect();
  const result = await connection.runAndReadAll(`SELECT value::VARCHAR FROM ${from}`, [join(folder, CHUNK)]);
  expect(result.getRows().flat()).toEqual(texts);
});

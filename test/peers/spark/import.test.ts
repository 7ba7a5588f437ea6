import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadCodec } from '../../../src/codec/load.js';
import {
  importConfig as importConfigLocally,
  importGraph as importLocally,
} from '../../../src/import/import-graph.js';
import { SparkSession } from '../../../src/spark/connect/session.js';
import { importConfig, importGraph } from '../../../src/spark.js';
import { batch } from '../../support/columns.js';
import { quiet } from '../../support/graphs.js';
import { describeWithData } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { expectGarcheck, expectSameArchive } from './archives.js';
import { executorPids } from './cluster.js';
import { describeOnSpark } from './suite.js';

const range = (length) => Array.from({ length }, (_, index) => index);

function writeFiles(files) {
  const root = tempFolder();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}

describeOnSpark('imports on Spark', (spark) => {
  /** A connection string for a session in which Spark compiles queries, and cuts even a small file into blocks. */
  async function withSmallBlocks() {
    const url = `${spark.url}/;session_id=${crypto.randomUUID()}`;
    const session = await SparkSession.connect(url);
    onTestFinished(() => session.close());
    await session.setConfig({
      'spark.sql.codegen.wholeStage': true,
      'spark.sql.codegen.factoryMode': 'FALLBACK',
      'spark.sql.files.openCostInBytes': 1,
      'spark.sql.adaptive.coalescePartitions.enabled': false,
    });
    return url;
  }

  async function expectAsLocal(files, options, sparkOptions = {}) {
    const [root, all] = [tempFolder(), { name: 'g', ...quiet, ...options }];
    const report = await importGraph(files, `${root}/spark`, { ...all, spark: spark.url, ...sparkOptions });
    expect(report).toEqual(await importLocally(files, `${root}/local`, all));
    await expectSameArchive(`${root}/spark`, `${root}/local`);
    expectGarcheck(`${root}/spark/g.graph.yml`, `${root}/local/g.graph.yml`);
    return { report, graphFile: `${root}/spark/g.graph.yml` };
  }

  describeWithData('AIR_ROUTES_DATA', 'air-routes', (data) => {
    test('has its types told apart as they are locally', async () => {
      const files = { vertices: [`${data}/nodes.csv`], edges: [`${data}/edges.csv`] };
      const { report } = await expectAsLocal(files, {
        vertexChunkSize: 320,
        adjLists: ['unordered_by_source'],
      });
      expect(report.vertices).toEqual({ version: 1, airport: 3504, country: 237, continent: 7 });
      expect(Object.values(report.edges)).toEqual([50_637, 3504, 3504]);
    });
  });

  test("what tools write: partitions, repeated headers, R's tables, short rows, inf, DIMACS", async () => {
    const part = (id, cost) => `'id','cost','note'\n${id},${cost},'a, b'\n'id','cost','note'\n${id + 1},2\n`;
    const parquet = await (await loadCodec('parquet')).encode(
      [batch({ src: ['int64', [1n]], dst: ['int64', [2n]] })],
      ['src', 'dst'].map((name) => ({ name, type: 'int64' })),
      {},
    );
    const root = writeFiles({
      'v/town=a%2Fb/day=2024-01-31/0.csv': part(1, 'inf'),
      'v/town=c/day=__HIVE_DEFAULT_PARTITION__/0.csv': part(3, '1'),
      'p/year=2023/0.parquet': parquet,
      'p/year=2024/0.parquet': parquet,
      'r.txt': '"from" "to" "w"\n"1" 1 2 NA\n"2" 2 3 5\n',
      'd.gr': 'c roads\np sp 4 2\na 1 2 7\nc more\na 3 4 8\n',
      'n.txt': "1 2 {'w': 1}\n",
    });
    const edges = (...names) => names.map((name) => ({ path: join(root, name), edgeType: name[0] }));
    const vertices = [{ path: join(root, 'v'), padShortRows: true, quote: "'" }];
    const { report } = await expectAsLocal({ vertices, edges: edges('p', 'r.txt', 'd.gr') }, {});
    expect([report.vertices, Object.values(report.edges)]).toEqual([{ v: 4 }, [2, 2, 2]]);
    const refused = importGraph({ edges: edges('n.txt') }, tempFolder(), { spark: spark.url });
    await expect(refused).rejects.toThrow(/Spark cannot read.*NetworkX/);
  });

  test('files as people have them: parts, line breaks in quotes, late types, JSON Lines, Parquet', async () => {
    const person = (id) =>
      `${id},"name ""${id}""${id % 9 === 0 ? '\r\n\n#,' : ''}",${id % 7},${['a;b', 'b', ''][id % 3]}\r\n`;
    const knows = (n) =>
      `{"from":${n % 50},"to":${(n * 7) % 60},"note":"${'x'.repeat(200)}\\"\\u00e9","tags":[${n},null]}\n`;
    const fields = [
      { name: 'code', type: 'string' },
      { name: 'seen', type: 'timestamp' },
    ];
    const places = batch({ code: ['string', ['007', '']], seen: ['timestamp', [-1234567n, null]] });
    const root = writeFiles({
      'person/part-2.csv': `\uFEFFid,name,score,:LABEL\r\n${range(50).map(person).join('')}\r\n,,,\r\n`,
      'person/part-10 +%.csv.gz': gzipSync('name,id,:LABEL,score\n"",50,c,\\N\n5" disk,51,, 2.5 \n,52,a,""'),
      'place.parquet': await (await loadCodec('parquet')).encode([places], fields),
      // The last line is past those from which types are first guessed.
      'knows.jsonl': `${range(1300).map(knows).join('')}\n{"to":1,"from":2,"tags":[1.50],"late":{"a":[1.0]}}\n{"from":null,"to":1}`,
    });
    const files = {
      vertices: [`${root}/person`, `${root}/place.parquet`],
      edges: [{ srcType: 'person', dstType: 'person', path: `${root}/knows.jsonl` }],
    };
    const options = { onMissingEndpoint: 'skip', adjLists: ['unordered_by_dest'] };
    const { report } = await expectAsLocal(files, options);
    expect([report.vertices, report.skippedEdges]).toEqual([{ person: 53, place: 2 }, 152]);
    expect(report.schema.edges[0].properties).toContainEqual({ name: 'tags', type: 'list<double>' });
  });

  test('types are inferred as they are locally, from values past the first rows', async () => {
    const instant = (zone) => `2020-01-02T03:04:05${zone}`;
    const cases = [
      ...['', 'Z', 'z', '+00', '+00:00'].map((zone) => ['timestamp', instant('Z'), instant(zone)]),
      ...['+0000', '-00', '-00:00', '+00:00:00', '+00:30', '+01', '-05:00', 'UTC', '.0001Z'].map((zone) => [
        'string',
        instant('Z'),
        instant(zone),
      ]),
      ['timestamp', '2020-01-02', '2020-01-02 03:04'],
      ['date', '2020-02-29', '-000001-03-04'],
      ['string', '2020-02-29', '2021-02-29'],
      ['bool', 'true', 'FALSE'],
      ['string', 'true', '1'],
      ['int64', '1', '9223372036854775807'],
      ...['007', '+1', '9223372036854775808', '1e400'].map((text) => ['string', '1', text]),
      ...['-0', '2.0', '1e3', 'NaN', 'nan'].map((text) => ['double', '1', text]),
      ['string', '1', '0.5', '9007199254740993'],
      ['string', '0.5', '0.123456789012345678901'],
      ...['1.0000000000000001e-1', '.10000000000000001', '0.010000000000000001e1'].map((text) => [
        'string',
        text,
        'word',
      ]),
      ['string', '0.10000000000000001', '1,5'],
    ];
    // Each value has a row to itself, so that no example of another column brings it along.
    const rows = cases.flatMap(([, ...texts], at) =>
      texts.map((text) => cases.map((_, column) => (column === at ? text : ''))),
    );
    const filler = range(30).map(() => ['x'.repeat(10_000), ...cases.map(() => '')]);
    const lines = [
      ['note', ...cases.map((_, at) => `c${at}`)],
      ...filler,
      ...rows.map((row) => ['x', ...row]),
    ];
    const root = writeFiles({
      'v.tsv': lines.map((line, id) => `${id || 'id'}\t${line.join('\t')}\n`).join(''),
    });

    const files = { vertices: [`${root}/v.tsv`] };
    const { schema } = await importGraph(files, `${root}/out`, { spark: spark.url, dryRun: true, ...quiet });
    const types = schema.vertices[0].properties.slice(2).map(({ type }) => type);
    expect(cases.map(([, ...texts], at) => [types[at], ...texts])).toEqual(cases);
    expect(schema).toEqual((await importLocally(files, `${root}/out`, quiet)).schema);
  });

  test('keys, ends and typed values are chosen and read as they are locally', async () => {
    const root = writeFiles({
      'v.csv': 'size,code\n1,101.0\n1,1.02e2\n',
      'e.csv': 'weight,Target,Source,Type\n0.5,101,102.0,Undirected\n',
      'late.csv': `a,b\n${'100,100.0\n'.repeat(40_000)}100,0.5\n`,
      'typed.csv': '~id,on:Bool,tags:String[]\na,1,x\\;y;z\nb,true,\nc,,w\n',
    });
    const { report } = await expectAsLocal({ vertices: [`${root}/v.csv`], edges: [`${root}/e.csv`] });
    expect(report.schema).toMatchObject({
      vertices: [{ key: 'code' }],
      edges: [{ endpoints: ['Source', 'Target'], directed: false }],
    });
    await expectAsLocal({ edges: [`${root}/late.csv`] });
    await expectAsLocal({ vertices: [`${root}/typed.csv`] });
  });

  test("a query's ends are chosen from its first rows", async () => {
    const query = "SELECT 'x' AS sort, CAST(id AS DOUBLE) AS u, id + 1 AS v FROM range(3)";
    const { schema, vertices } = await importGraph({ edges: [{ query }] }, `${tempFolder()}/g`, {
      spark: spark.url,
    });
    expect([schema.edges[0].endpoints, vertices]).toEqual([['u', 'v'], { vertex: 4 }]);
  });

  test.each([
    ['_id,_labels,_start,_end,_type\n0,:Bug,,,\n', 'APOC'],
    [':ID,at:time{timezone:+02:00}\n0,10:30\n', 'time zone'],
  ])('the vertices %j are refused', async (text, words) => {
    const root = writeFiles({ 'v.csv': text });
    const refusal = { code: 'UNSUPPORTED', message: expect.stringContaining(words) };
    await expect(
      importGraph({ vertices: [`${root}/v.csv`] }, `${root}/g`, { spark: spark.url }),
    ).rejects.toMatchObject(refusal);
  });

  test('an edge list makes its vertices in order of first appearance', async () => {
    const lines = range(200).map((n) => `${(n * 37) % 101}${n % 2 ? '\t' : '  '}${(n * n) % 53}\n`);
    const root = writeFiles({ 'edges.txt': `# A "graph\n# from to\n${lines.join('')}# the end\n` });
    const { report } = await expectAsLocal(
      { edges: [`${root}/edges.txt`] },
      { adjLists: ['unordered_by_source'] },
      { spark: await withSmallBlocks() },
    );
    expect(report.createdVertices).toBe(101);
  });

  test('a config is followed, with labels and an edge type that has no rows', async () => {
    const root = writeFiles({ 'v.csv': 'k|:LABEL\n007|x\n# "a\n"0\n8"|\n', 'e.csv': 'a,b\n' });
    const vertex = {
      type: 'v',
      labels: ['x'],
      property_groups: [
        { file_type: 'json', properties: [{ name: 'id', data_type: 'string', is_primary: true }] },
      ],
      sources: [{ path: `${root}/v.csv`, delimiter: '|', comment: '#', columns: { k: 'id' } }],
    };
    const edge = {
      ...{ edge_type: 'e', src_type: 'v', src_prop: 'id', dst_type: 'v', dst_prop: 'id' },
      sources: [{ path: `${root}/e.csv`, columns: { a: 'id', b: 'id' } }],
    };
    const config = {
      graphar: { path: `${root}/local`, name: 'g' },
      import_schema: { vertices: [vertex], edges: [edge] },
    };
    writeFileSync(`${root}/import.yml`, JSON.stringify(config));
    const report = await importConfig(`${root}/import.yml`, {
      out: `${root}/spark`,
      spark: spark.url,
      ...quiet,
    });
    expect(report).toEqual(await importConfigLocally(`${root}/import.yml`, quiet));
    expect([report.vertices, report.edges]).toEqual([{ v: 2 }, { 'v:e:v': 0 }]);
    await expectSameArchive(`${root}/spark`, `${root}/local`);
  });

  test.each([
    [
      'DUPLICATE_KEY',
      `id,n\n1,"a\n""\nb"\n2,\n\n${range(7)
        .map((n) => `${1 + (n % 2)},x\n`)
        .join('')}`,
    ],
    ['NULL_KEY', 'id,n\n1,a\n,b\n1,c\n,d\n'],
    ['INVALID_VALUE', 'id,n\n1,a\n,b\n2.5,c\n3\n'],
    ['MISSING_ENDPOINT', 'id,n\n1,a\n'],
  ])('%s is reported as it is locally', async (code, vertices) => {
    const root = writeFiles({ 'v.csv': vertices, 'e.csv': 'src,dst\n1,1\n1,2\n3,4\n' });
    const files = { vertices: [`${root}/v.csv`], edges: [`${root}/e.csv`], types: { id: 'int32' } };
    const { message, count } = await importLocally(files, `${root}/out`).catch((error) => error);
    const url = code === 'DUPLICATE_KEY' ? await withSmallBlocks() : spark.url;
    const error = await importGraph(files, `${root}/out`, { spark: url }).catch((thrown) => thrown);
    expect([error.code, error.message, error.count]).toEqual([code, message, count]);
    expect(existsSync(`${root}/out`)).toBe(false);
  });

  describeWithData('GAR_TEST_DATA', 'ldbc_sample', (data) => {
    test('comes out the same though an executor is killed in mid-job', async () => {
      const files = {
        vertices: [`${data}/ldbc_sample/person_0_0.csv`],
        edges: [`${data}/ldbc_sample/person_knows_person_0_0.csv`],
      };
      const [victim, other] = executorPids(spark.pid);
      const kill = vi.fn().mockImplementationOnce(() => process.kill(victim, 'SIGKILL'));
      // By then, the executor holds shuffled edges, which Spark must make again.
      const onProgress = ({ stage, fraction }) => stage === 'sort' && fraction > 0 && kill();
      const sparkOptions = { spark: await withSmallBlocks(), onProgress };
      const { graphFile } = await expectAsLocal(
        files,
        { vertexChunkSize: 80, edgeChunkSize: 400 },
        sparkOptions,
      );
      expectGarcheck(graphFile, `${data}/ldbc_sample/parquet/ldbc_sample.graph.yml`);
      await vi.waitUntil(() => executorPids(spark.pid).length === 2, { timeout: 180_000, interval: 500 });
      expect(executorPids(spark.pid)).toContain(other);
      expect(executorPids(spark.pid)).not.toContain(victim);
    });
  });
});

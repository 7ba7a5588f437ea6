// What the views must do in every engine.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SCALAR_TYPES } from '../../src/column/types.js';
import { GraphInfo } from '../../src/info/graph-info.js';
import { StoredGraph } from '../../src/reader/table/stored-graph.js';
import { edgeSelect } from '../../src/spark/archive/selects.js';
import { sqlViews } from '../../src/spark/views.js';
import { identifier } from '../../src/sql/expressions.js';
import { valuesOfType } from '../support/arbitraries.js';
import { describeWithData } from '../support/needs.js';
import { tempFolder } from '../support/temp.js';
import { group, vertexGraph, writeChunks, writeFiles } from './archive.js';

const VERTEX = '_graphArVertexIndex';
const [SRC, DST] = ['_graphArSrcIndex', '_graphArDstIndex'];

const range = (length) => Array.from({ length }, (_, index) => index);
const marked = (value) => (typeof value === 'string' ? `>${value}` : (value?.map?.(marked) ?? value));
const asLines = (rows) => rows.map((row) => row.join('|')).sort();
const readLines = (...path) =>
  readFileSync(join(...path), 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .sort();

const edgesByKey = (edge, from, to, key, properties) =>
  `SELECT a.${key}, b.${key}, ${properties} FROM ${edge} e
   JOIN ${from} a ON a.${VERTEX} = e.${SRC} JOIN ${to} b ON b.${VERTEX} = e.${DST}`;
const twoHops = (edge) => `SELECT count(*) FROM ${edge} a JOIN ${edge} b ON a.${DST} = b.${SRC}`;

function countTwoHops(pairs) {
  const degrees = new Map();
  for (const [from] of pairs) degrees.set(from, (degrees.get(from) ?? 0n) + 1n);
  return pairs.reduce((sum, [, to]) => sum + (degrees.get(to) ?? 0n), 0n);
}

/** `open` gives a function that runs SQL in a session whose time zone is not UTC, and gives rows as arrays. */
export function viewCases(dialect, open) {
  const isSpark = dialect === 'spark';
  const fileTypes = isSpark ? ['parquet', 'orc', 'csv', 'json'] : ['parquet', 'csv', 'json'];
  // Each query costs Spark seconds, so it gets only the cases in which its SQL differs from DuckDB's.
  const fileTypesOr = (...few) => (isSpark ? few : fileTypes);
  const testInDuckDb = isSpark ? () => {} : test;
  const name = (text) => identifier(text, dialect);
  const millis = isSpark ? 'unix_millis' : 'epoch_ms';

  async function define(graph) {
    const query = await open();
    for (const statement of await sqlViews(graph, { dialect, onWarning() {} })) await query(statement);
    return query;
  }

  async function expectLdbc(graph, sources) {
    const query = await define(graph);
    const knows = readLines(sources, 'person_knows_person_0_0.csv');
    const people = await query('SELECT id, firstName, lastName, gender FROM person');
    expect(asLines(people)).toEqual(readLines(sources, 'person_0_0.csv'));
    const edges = await query(edgesByKey('person_knows_person', 'person', 'person', 'id', 'creationDate'));
    expect(asLines(edges)).toEqual(knows);
    const paths = countTwoHops(knows.map((line) => line.split('|')));
    expect(await query(twoHops('person_knows_person'))).toEqual([[paths]]);
  }

  describeWithData('GAR_TEST_DATA', 'the official fixtures', (data) => {
    test.each(fileTypesOr())('ldbc_sample in %s has the rows that it was made from', (fileType) =>
      expectLdbc(
        join(data, 'ldbc_sample', fileType, fileType === 'json' ? '' : 'ldbc_sample.graph.yml'),
        join(data, 'ldbc_sample'),
      ),
    );

    describeWithData('GAR_TEST_DATA_2023', 'without the index column', (old) => {
      test.each(isSpark ? ['orc'] : ['parquet', 'csv'])('ldbc_sample in %s', (fileType) =>
        expectLdbc(join(old, 'ldbc_sample', fileType), join(data, 'ldbc_sample')),
      );
    });

    test('wall times are UTC', async () => {
      const query = await define(join(data, 'ldbc_sample/parquet/ldbc_sample_timestamp.graph.yml'));
      const [edge, column] = [name('person_knows-timestamp_person'), name('creationDate-timestamp')];
      const expected = readLines(data, 'ldbc_sample/person_knows_person_0_0.csv').map((line) =>
        line.replace(/[^|]*$/, Date.parse),
      );
      expect(
        asLines(await query(edgesByKey(edge, 'person', 'person', 'id', `${millis}(${column})`))),
      ).toEqual(expected.sort());
    });

    testInDuckDb('modern_graph, with an edgeless part', async () => {
      const query = await define(join(data, 'modern_graph'));
      for (const [edge, to] of [
        ['knows', 'person'],
        ['created', 'software'],
      ]) {
        const rows = await query(edgesByKey(`person_${edge}_${to}`, 'person', to, 'id', 'weight'));
        const expected = readLines(data, `modern_graph/original_dataset/${edge}.csv`);
        expect(asLines(rows)).toEqual(expected.map((line) => line.replace(/\.0$/, '')));
      }
    });

    testInDuckDb('nebula, with a stale prefix and nested groups', async () => {
      const query = await define(join(data, 'nebula'));
      const serves = await query(
        edgesByKey('player_serve_team', 'player', 'team', 'name', 'start_year, end_year'),
      );
      expect(serves).toContainEqual(['Tim Duncan', 'Spurs', 1997n, 2016n]);
      expect(serves).toContainEqual(['Yao Ming', 'Rockets', 2002n, 2011n]);
      const byDest = join(data, 'nebula/edge/player_follow_player/ordered_by_dest/adj_list/part0/chunk0');
      const pairs = await query(
        `SELECT ${SRC}, ${DST} FROM ${isSpark ? `parquet.${name(byDest)}` : `read_parquet('${byDest}')`}`,
      );
      expect(await query(twoHops('player_follow_player'))).toEqual([[countTwoHops(pairs)]]);
    });

    testInDuckDb('labels and lists from the C++ library', async () => {
      const graph = await GraphInfo.load(join(data, 'ldbc/parquet'));
      const query = await define(graph.with({ edges: [] }).removeVertexInfo('place'));
      const labels = await query(`SELECT ${name(':LABEL')}, count(*) FROM organisation GROUP BY 1`);
      expect(asLines(labels)).toEqual([
        'company,public|5',
        'company|1570',
        'university,public|5',
        'university|6375',
      ]);
      expect(await query('SELECT emails FROM person WHERE id = 1129')).toEqual([
        [['Carmen1129@gmail.com', 'Carmen1129@yahoo.com']],
      ]);
    });
  });

  test.each(fileTypesOr('orc'))(
    '%s: more than ten parts and chunks, some parts edgeless',
    async (fileType) => {
      const root = tempFolder();
      const sizes = [25, 0, 1, 2, 0, 0, 0, 0, 0, 0, 4, 3, 0];
      const edge = {
        srcType: 'v',
        edgeType: 'e',
        dstType: 'v',
        prefix: 'e',
        chunkSize: 2,
        srcChunkSize: 9,
        dstChunkSize: 1,
      };
      const graph = vertexGraph(root, 2, [group('n', fileType, { n: 'int32' })], {
        labels: ['odd', 'late'],
      }).addEdgeInfo({
        ...edge,
        adjLists: [{ type: 'unordered_by_dest', fileType, prefix: 'l' }],
        propertyGroups: [group('p', fileType, { place: 'string' })],
      });
      writeFiles(root, { 'v/vertex_count': 25, 'v/n/chunk13': 'stale', 'e/l/vertex_count': sizes.length });
      await writeChunks(`${root}/v/n`, fileType, 2, { n: ['int32', range(25)] });
      await writeChunks(`${root}/v/labels`, 'parquet', 2, {
        odd: ['bool', range(25).map((n) => n % 2)],
        late: ['bool', range(25).map((n) => n > 20)],
      });
      for (const [part, size] of sizes.entries()) {
        writeFiles(root, { [`e/l/edge_count${part}`]: size });
        const ends = {
          [SRC]: ['int64', range(size).map((n) => 24 - n)],
          [DST]: ['int64', range(size).fill(part)],
        };
        await writeChunks(`${root}/e/l/adj_list/part${part}`, fileType, 2, ends);
        await writeChunks(`${root}/e/l/p/part${part}`, fileType, 2, {
          place: ['string', range(size).map((n) => `${part}.${n}`)],
        });
      }

      const query = await define(graph);
      expect(await query('SELECT * FROM v ORDER BY 1')).toEqual(
        range(25).map((n) => [BigInt(n), n, [n % 2 && 'odd', n > 20 && 'late'].filter(Boolean)]),
      );
      const edges = sizes.flatMap((size, part) =>
        range(size).map((n) => [part, n >> 1, n % 2, 24 - n, part, `${part}.${n}`]),
      );
      const select = await edgeSelect((await StoredGraph.open(graph)).list(graph.edges[0]), dialect);
      expect(asLines(await query(select))).toEqual(asLines(edges));
      expect(asLines(await query('SELECT * FROM v_e_v'))).toEqual(asLines(edges.map((row) => row.slice(3))));
    },
  );

  test.each(fileTypes)('%s: our chunks of every type', async (fileType) => {
    const root = tempFolder();
    const scalars = SCALAR_TYPES.filter((type) => !isSpark || type !== 'time');
    const types = [...scalars, ...scalars.map((type) => `list<${type}>`)];
    const columns = Object.fromEntries(
      types.map((type) => [type, [type, fc.sample(valuesOfType(type), { seed: 11, numRuns: 120 })]]),
    );
    if (isSpark && fileType === 'orc') {
      // The last second of 1969 has no form that both Arrow and Java read; ours is Arrow's.
      const readable = (value) => value?.map?.(readable) ?? (value < 0n && value > -1000n ? -1001n : value);
      for (const type of ['timestamp', 'list<timestamp>']) columns[type][1] = readable(columns[type][1]);
    }
    const oddReals = [-0, Number.NaN, Infinity, -Infinity, -0];
    for (const type of ['float', 'double']) {
      columns[type][1].splice(0, oddReals.length, ...oddReals);
      columns[`list<${type}>`][1][0] = oddReals;
    }
    writeFiles(root, { 'v/vertex_count': 120 });
    await writeChunks(`${root}/v/all`, fileType, 50, columns);
    const query = await define(
      vertexGraph(root, 50, [group('all', fileType, Object.fromEntries(types.map((type) => [type, type])))]),
    );

    const asPlain = {
      // Both engines' JavaScript clients drop a byte order mark that begins a string.
      string: (value) => `'>' || ${value}`,
      date: (value) => (isSpark ? `unix_date(${value})` : `CAST(${value} - DATE '1970-01-01' AS INT)`),
      timestamp: (value) => `${millis}(${value})`,
      time: (value) => `CAST(epoch_ms(${value}) AS INT)`,
    };
    const plain = (type) => {
      const item = asPlain[/^list<(.*)>$/.exec(type)?.[1]]?.('x');
      if (!item) return asPlain[type]?.(name(type)) ?? name(type);
      return isSpark
        ? `transform(${name(type)}, x -> ${item})`
        : `list_transform(${name(type)}, lambda x: ${item})`;
    };
    const rows = await query(`SELECT ${types.map(plain).join(', ')} FROM v ORDER BY ${VERTEX}`);
    for (const [at, type] of types.entries())
      expect(
        rows.map((row) => row[at]),
        type,
      ).toEqual(columns[type][1].map(marked));
  });

  test.each(fileTypesOr('parquet', 'csv'))('%s: awkward names and paths', async (fileType) => {
    const root = join(tempFolder(), `a=1/$\{x} [b]*?{c,d}%20'"\`#é/part1/chunk2`);
    const names = [
      'a.b',
      fileType === 'orc' ? 'y"z\'' : 'x`y"z\'',
      `$\{env:PATH}`,
      '_metadata',
      'filename',
      'file_row_number',
      'file',
      'row_no',
      'c0',
      'v1',
      'a',
    ];
    writeFiles(root, { 'v/vertex_count': 2 });
    const columns = Object.fromEntries(names.map((each) => [each, ['string', [`${each}0`, `${each}1`]]]));
    await writeChunks(`${root}/v/_g[1]`, fileType, 1, columns);
    const type = `t.$\{env:PATH}\`"`;
    const types = Object.fromEntries(names.map((each) => [each, 'string']));
    const query = await define(vertexGraph(root, 1, [group('_g[1]', fileType, types)], { type }));
    expect(await query(`SELECT ${names.map(name).join(', ')} FROM ${name(type)} ORDER BY ${VERTEX}`)).toEqual(
      [0, 1].map((row) => names.map((each) => each + row)),
    );
  });

  test('CSV keeps lone nulls, line breaks and backslashes, whatever the order of its columns', async () => {
    const root = tempFolder();
    writeFiles(root, {
      'v/vertex_count': 6,
      'v/s/chunk0': '"s"\n\n""\n"a\r\n\n""b"",\\"\n\n',
      'v/s/chunk1': 's\n NA \n#007',
      'v/t/chunk0':
        '\uFEFFt,n\r\n2020-01-02 03:04:05.006,1\r\n2020-01-02T03:04:05.006+01:00,""\r\n-5,\r\n2020-01-02,4\r\n',
      'v/t/chunk1': 'n,t\r\n5,\r\n6,1970-01-01T00:00:01Z\r\n',
    });
    const query = await define(
      vertexGraph(root, 4, [
        group('s', 'csv', { s: 'string' }),
        group('t', 'csv', { n: 'int32', t: 'timestamp' }),
      ]),
    );
    expect(await query(`SELECT s, n, ${millis}(t) FROM v ORDER BY ${VERTEX}`)).toEqual([
      [null, 1, BigInt(Date.UTC(2020, 0, 2, 3, 4, 5, 6))],
      ['', null, BigInt(Date.UTC(2020, 0, 2, 2, 4, 5, 6))],
      ['a\r\n\n"b",\\', null, -5n],
      [null, 4, BigInt(Date.UTC(2020, 0, 2))],
      [' NA ', 5, null],
      ['#007', 6, 1000n],
    ]);
  });

  test('empty types keep their columns, and a type needs no property', async () => {
    const root = tempFolder();
    writeFiles(root, {
      'v/vertex_count': 0,
      'bare/vertex_count': 2,
      'e/ordered_by_source/vertex_count': 2,
      'e/ordered_by_source/edge_count0': 0,
    });
    const propertyGroups = [group('a', 'csv', { a: 'list<int32>' }), group('b', 'parquet', { b: 'date' })];
    const sizes = { chunkSize: 4, srcChunkSize: 4, dstChunkSize: 4 };
    const query = await define(
      vertexGraph(root, 4, propertyGroups, { labels: ['x'] })
        .addVertexInfo({ type: 'bare', prefix: 'bare', chunkSize: 4, labels: ['never written'] })
        .addEdgeInfo({
          srcType: 'bare',
          edgeType: 'e',
          dstType: 'v',
          prefix: 'e',
          ...sizes,
          adjLists: ['ordered_by_source'],
          propertyGroups,
        }),
    );
    expect(await query(`SELECT ${VERTEX}, a[1], year(b), ${name(':LABEL')} FROM v`)).toEqual([]);
    expect(await query(`SELECT ${SRC}, ${DST}, a[1], year(b) FROM bare_e_v`)).toEqual([]);
    expect(await query('SELECT * FROM bare ORDER BY 1')).toEqual([
      [0n, []],
      [1n, []],
    ]);
  });

  const damages = [
    [
      'rows in the wrong chunk',
      { 'v/a/chunk0': 'a\n1\n', 'v/a/chunk1': 'a\n2\n3\n' },
      /at odds with the counts/,
    ],
    ['a missing chunk', { 'v/a/chunk0': 'a\n1\n2\n' }, /a chunk is missing|No files found/],
    ['a missing column', { 'v/a/chunk0': 'b\n1\n2\n', 'v/a/chunk1': 'b\n3\n' }, /column.*"a"/],
    ['a value of another type', { 'v/a/chunk0': 'a\n1\n2\n', 'v/a/chunk1': 'a\nthree\n' }, /three/],
    ['a fraction in an integer column', { 'v/a/chunk0': 'a\n1\n2\n', 'v/a/chunk1': 'a\n2.5\n' }, /2\.5/],
    ['a value too many', { 'v/a/chunk0': 'a\n1\n2,2\n', 'v/a/chunk1': 'a\n3\n' }, /CSV/],
  ];
  test.each(isSpark ? [damages[0], damages[1], damages[5]] : damages)(
    'a query fails on %s',
    async (_, chunks, words) => {
      const root = tempFolder();
      writeFiles(root, { 'v/vertex_count': 3, ...chunks });
      const graph = vertexGraph(root, 2, [group('a', 'csv', { a: 'int32' })]);
      await expect(define(graph).then((query) => query('SELECT * FROM v'))).rejects.toThrow(words);
    },
  );
}

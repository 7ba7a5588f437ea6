import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { importGraph, inferSchema } from '../../src/import/import-graph.js';
import { localEngine } from '../../src/import/local-engine.js';
import { planFiles } from '../../src/import/plan/plan-files.js';
import { rowReader } from '../../src/import/rows/read-rows.js';
import { tableName } from '../../src/import/sources/names.js';
import { SourceSet } from '../../src/import/sources/source-set.js';
import { collect } from '../../src/runtime/concurrency.js';
import { Context } from '../../src/runtime/context.js';
import { platform } from '../../src/runtime/platform.js';
import { FileStore } from '../../src/store/file.js';
import { MemoryStore } from '../../src/store/memory.js';
import { readGraph } from '../support/graphs.js';
import { countThreadMessages } from '../support/threads.js';
import { badRowLog, folderWith, imported, OPTIONS, placed, typesOf } from './support.js';

const PEOPLE = { 'person.csv': 'id,name\n7,Ann\n8,Bo\n9,Cy\n', 'knows.csv': 'a,b,w\n7,8,0.5\n9,7,2\n' };
const BOTH = { vertices: ['person.csv'], edges: ['knows.csv'] };
/** More rows than inference samples. */
const MANY = 50_000;
const lines = (count, line) => Array.from({ length: count }, (_, row) => `${line(row)}\n`).join('');

describe('what is inferred', () => {
  test('types are named by their files; the first columns are the key and the ends', async () => {
    const { vertices, edges, info, report } = await imported(PEOPLE, BOTH);
    expect(vertices.person).toEqual([
      { id: 7n, name: 'Ann' },
      { id: 8n, name: 'Bo' },
      { id: 9n, name: 'Cy' },
    ]);
    expect(edges).toEqual({
      'person:knows:person': [
        { src: 0, dst: 1, w: 0.5 },
        { src: 2, dst: 0, w: 2 },
      ],
    });
    expect(info.vertices[0].getPrimaryKey()).toBe('id');
    expect(report.schema.edges[0]).toMatchObject({ endpoints: ['a', 'b'], directed: true });
  });

  test('in JSON, the order of keys decides neither the key nor the direction', async () => {
    const texts = {
      'v.jsonl': '{"name":"A","id":7}\n{"name":"B","id":8}\n',
      'e.jsonl': '{"w":1,"dst":8,"src":7}\n',
    };
    const { edges, info } = await imported(texts, { vertices: ['v.jsonl'], edges: ['e.jsonl'] });
    expect(info.vertices[0].getPrimaryKey()).toBe('id');
    expect(edges).toEqual({ 'v:e:v': [{ src: 0, dst: 1, w: 1n }] });
  });

  test.each([
    ['data/person_0_0.csv.gz', 'person'],
    ['data/person_*.csv', 'person'],
    ['person/part-00000.parquet', 'person'],
    ['person/*.orc', 'person'],
    ['C:\\data\\parts.csv', 'parts'],
    ['actors_header.csv', 'actors'],
    ['https://example.com/a/knows.tsv?token=1', 'knows'],
  ])('%s is the table %s', (path, name) => expect(tableName(path)).toBe(name));

  test('an edge list alone makes its vertices, in order of appearance', async () => {
    const { vertices, edges } = await imported(
      { 'web.txt': '# A graph\n# From\tTo\n5\t3\n3 9\n' },
      { edges: ['web.txt'] },
    );
    expect(vertices).toEqual({ vertex: [{ id: 5n }, { id: 3n }, { id: 9n }] });
    expect(edges['vertex:web:vertex']).toEqual([
      { src: 0, dst: 1 },
      { src: 1, dst: 2 },
    ]);
  });

  test("the ends' types come from the file's name, LDBC's header, or the keys", async () => {
    const texts = {
      'user.csv': 'id,n\nu1,a\n',
      'blog_post.csv': 'id,n\np1,b\n',
      'user_has_read_blog_post.csv': 'a,b\nu1,p1\n',
      'wrote.csv': 'User.id|Blog_post.id\nu1|p1\n',
      'link.csv': 'a,b\np1,u1\nu1,u1\n',
    };
    const names = Object.keys(texts);
    const { report } = await imported(texts, { vertices: names.slice(0, 2), edges: names.slice(2) });
    expect(report.edges).toEqual({
      'user:has_read:blog_post': 1,
      'user:wrote:blog_post': 1,
      'blog_post:link:user': 1,
      'user:link:user': 1,
    });
  });

  test('a key that two types have is not guessed at', async () => {
    const texts = { 'a.csv': 'id,n\n1,x\n', 'b.csv': 'id,n\n1,y\n', 'e.csv': 'from,to\n1,1\n' };
    await expect(imported(texts, { vertices: ['a.csv', 'b.csv'], edges: ['e.csv'] })).rejects.toMatchObject({
      code: 'AMBIGUOUS_INPUT',
      line: 2,
      value: '1',
      message: expect.stringContaining('SRC:EDGE:DST=FILE'),
    });
  });

  test('files of one type are joined by name, whatever the order, case and types of their columns', async () => {
    const texts = { 'a.csv': 'id,size,code\n1,2,1.50\n', 'b.csv': ' Code ,ID,Size,more\nx,2,0.5,true\n' };
    const { vertices } = await imported(texts, {
      vertices: ['a.csv', 'b.csv'].map((path) => ({ path, type: 't' })),
    });
    expect(vertices.t).toEqual([
      { id: 1n, size: 2, code: '1.50', more: null },
      { id: 2n, size: 0.5, code: 'x', more: true },
    ]);
  });

  test("pandas' row numbers are not the key, and a trailing delimiter makes no property", async () => {
    const { vertices, info } = await imported(
      { 't.csv': ',id,n,\n0,a,1,\n1,b,2,\n' },
      { vertices: ['t.csv'] },
    );
    expect(info.vertices[0].getPrimaryKey()).toBe('id');
    expect(vertices.t[1]).toEqual({ id: 'b', f0: 1n, n: 2n });
  });

  test('a column that is text for want of an option gets a warning, unless its type is stated', async () => {
    const texts = { 't.csv': 'id,day\n1,01/02/2024\n2,03/04/2024\n' };
    const warningsWith = async (types) => (await imported(texts, { vertices: ['t.csv'], types })).warnings;
    expect(await warningsWith({})).toEqual([expect.stringContaining('--date-format')]);
    expect(await warningsWith({ day: 'string' })).toEqual([]);
  });

  test('a repeated name keeps both columns', async () => {
    const { vertices, warnings } = await imported({ 't.csv': 'id,n,n\n1,a,b\n' }, { vertices: ['t.csv'] });
    expect(vertices.t).toEqual([{ id: 1n, n: 'a', _n: 'b' }]);
    expect(warnings).toEqual([expect.stringContaining('column 3 repeats the name "n"')]);
  });

  test('ends that are named so need not be first', async () => {
    const { vertices, warnings } = await imported(
      { 'e.csv': 'id,source,target\n1,2,3\n' },
      { edges: ['e.csv'] },
    );
    expect([vertices.vertex, warnings]).toEqual([[{ id: 2n }, { id: 3n }], []]);
  });

  test("LDBC's lists and labels are found, and prose is left whole", async () => {
    const text = 'id|:LABEL|mail|note\n1|a;b|x@a;y@b|yes; no\n2|b|z@c|so\n3|||\n';
    const { vertices } = await imported({ 'org_0_0.csv': text }, { vertices: ['org_0_0.csv'] });
    expect(vertices.org).toEqual([
      { id: 1n, mail: ['x@a', 'y@b'], note: 'yes; no', labels: ['a', 'b'] },
      { id: 2n, mail: ['z@c'], note: 'so', labels: ['b'] },
      { id: 3n, mail: null, note: null, labels: [] },
    ]);
  });

  test('a plain file goes to the write path as it is read', async () => {
    const at = folderWith(PEOPLE);
    const context = new Context({ threads: 1 });
    const sources = new SourceSet(context, localEngine(context, OPTIONS), OPTIONS);
    const plan = await planFiles(placed(at, BOTH), sources);
    const { edges } = plan;
    const [{ source, columns }] = edges[0].mappings;
    const [direct] = await collect(source.read(columns).pieces());
    expect((await collect(rowReader(context, plan)(edges[0]).pieces())).map(({ task }) => task.name)).toEqual(
      [direct.task.name],
    );
    expect(columns.map(({ type }) => type)).toEqual(['int64', 'int64', 'double']);
  });

  test('threads start for files of over 16 MB, and not for smaller ones', async () => {
    const cores = vi.spyOn(platform, 'cores').mockReturnValue(2);
    onTestFinished(() => cores.mockRestore());
    const messagesFor = async (rows) => {
      const at = folderWith({ 'v.csv': `id,note\n${lines(rows, (row) => `${row},${'x'.repeat(1000)}`)}` });
      const run = () => importGraph({ vertices: [at('v.csv')] }, at('out'), { memory: '1GB' });
      return (await countThreadMessages(run)).messages;
    };
    expect(await messagesFor(9000)).toBe(0);
    expect(await messagesFor(17_000)).toBeGreaterThan(0);
  });

  test('inferSchema writes nothing', async () => {
    const at = folderWith(PEOPLE);
    const { vertices } = await inferSchema(placed(at, BOTH), OPTIONS);
    expect(vertices).toMatchObject([{ type: 'person', key: 'id', sources: [{ file: at('person.csv') }] }]);
  });
});

describe('what is stated', () => {
  test('keys, ends, types and direction', async () => {
    const texts = { 'p.csv': 'zip,Code,tags\n007,a,1;2\n', 'e.csv': 'w,to,from\n1,a,a\n' };
    const { vertices, edges, info } = await imported(texts, {
      vertices: [{ path: 'p.csv', type: 'place' }],
      edges: [{ path: 'e.csv', edgeType: 'road' }],
      keys: { place: 'code' },
      endpoints: { road: ['from', 'to'] },
      types: { 'place.zip': 'int32', tags: 'list<int64>', w: 'float' },
      undirected: ['road'],
    });
    expect(vertices.place).toEqual([{ Code: 'a', zip: 7, tags: [1n, 2n] }]);
    expect(edges['place:road:place']).toEqual([{ src: 0, dst: 0, w: 1 }]);
    expect([info.edges[0].directed, typesOf(info.edges[0])]).toEqual([false, { w: 'float' }]);
  });

  test("columns can be left out, and an edge list's ends can be given a type", async () => {
    const files = { edges: ['knows.csv'], ignore: ['knows.w'], types: { a: 'string' } };
    const { vertices, info } = await imported(PEOPLE, files);
    expect([vertices.vertex[0], typesOf(info.edges[0])]).toEqual([{ id: '7' }, {}]);
  });

  test.each([
    [{ ignore: ['id'] }, 'INVALID_ARGUMENT', 'no property "id"'],
    [{ keys: { persn: 'id' } }, 'INVALID_ARGUMENT', 'did you mean "person"'],
    [{ keys: { person: 'nme' } }, 'SCHEMA_MISMATCH', 'did you mean "name"'],
    [{ types: { weight: 'float' } }, 'INVALID_ARGUMENT', 'no property "weight"'],
    [{ types: { w: 'dobule' } }, 'INVALID_ARGUMENT', 'did you mean "double"'],
    [{ undirected: ['likes'] }, 'INVALID_ARGUMENT', 'no edge type "likes"'],
    [{ key: 'id' }, 'INVALID_ARGUMENT', 'no option "key"'],
    [{ vertices: [], edges: [] }, 'INVALID_ARGUMENT', 'needs vertex files'],
    [
      { edges: [{ path: 'knows.csv', srcType: 'people' }] },
      'SCHEMA_MISMATCH',
      'no vertices of type "people"',
    ],
  ])('%j is refused', async (change, code, words) => {
    const message = expect.stringContaining(words);
    await expect(imported(PEOPLE, { ...BOTH, ...change })).rejects.toMatchObject({ code, message });
  });

  test('the graph and its input can be in different stores', async () => {
    const [store, sourceStore] = [new MemoryStore(), new MemoryStore()];
    await sourceStore.write('in/e.csv', Buffer.from('a,b\n1,2\n'));
    await importGraph({ edges: ['in/e.csv'] }, 'g', { ...OPTIONS, store, sourceStore });
    expect((await readGraph('g', { store })).edges).toEqual({ 'vertex:e:vertex': [{ src: 0, dst: 1 }] });
  });
});

describe('a surprise far down a file', () => {
  test('a key that turns out to be text keeps 7 and 007 apart', async () => {
    const texts = {
      'person.csv': `id,n\n${lines(MANY, (row) => `${row},1`)}007,1.5\n`,
      'knows.csv': 'a,b\n7,007\n',
    };
    const { vertices, edges } = await imported(texts, BOTH);
    expect([vertices.person[7], vertices.person[MANY]]).toEqual([
      { id: '7', n: 1 },
      { id: '007', n: 1.5 },
    ]);
    expect(edges['person:knows:person']).toEqual([{ src: 7, dst: MANY }]);
  });

  const LATE_END = { ...PEOPLE, 'knows.csv': `a,b\n${lines(MANY, () => '1000007,1000007')}007,8\n` };
  LATE_END['person.csv'] += '1000007,Di\n';

  test('an end 007 is not the vertex 7', async () => {
    const place = { code: 'MISSING_ENDPOINT', line: MANY + 2, column: 'a', value: '007' };
    await expect(imported(LATE_END, BOTH)).rejects.toMatchObject(place);
  });

  test('an end that creates a vertex widens the key', async () => {
    const at = folderWith(LATE_END);
    const { schema, vertices } = await importGraph(placed(at, BOTH), at('out'), {
      ...OPTIONS,
      onMissingEndpoint: 'create',
    });
    expect([schema.vertices[0].properties[0].type, vertices]).toEqual(['string', { person: 5 }]);
  });

  test('a column that starts empty gets the type of its values, and a late JSON key is a property', async () => {
    const at = folderWith({
      'a.csv': `id,n\n${lines(MANY, (row) => `${row},`)}-1,5\n`,
      'b.jsonl': `${lines(MANY, (row) => `{"id":${row}}`)}{"id":-1,"late":true}\n`,
    });
    const { schema } = await importGraph(placed(at, { vertices: ['a.csv', 'b.jsonl'] }), at('out'), OPTIONS);
    expect(schema.vertices.map(({ properties }) => properties[1])).toEqual([
      { name: 'n', type: 'int64' },
      { name: 'late', type: 'bool' },
    ]);
  });

  test('a bad row is still reported once', async () => {
    const at = folderWith({ 't.csv': `id,n\n1,1\n${lines(MANY, (row) => `${row},1`)}-1,x\n` });
    const { rows, onBadRow } = badRowLog();
    await importGraph({ vertices: [at('t.csv')] }, at('out'), { ...OPTIONS, onBadRow });
    expect(rows).toEqual([[4, 'id', 'DUPLICATE_KEY']]);
  });
});

describe('an interrupted import', () => {
  class CountingStore extends FileStore {
    chunks = 0;
    write(location, ...rest) {
      if (/chunk\d+$/.test(decodeURIComponent(location))) this.chunks++;
      return super.write(location, ...rest);
    }
  }
  async function interrupted() {
    const at = folderWith({ ...PEOPLE, 'likes.csv': 'a,b\n8,9\n' });
    const files = placed(at, { ...BOTH, edges: ['knows.csv', 'likes.csv'] });
    const run = async (options) => {
      const store = new CountingStore();
      await importGraph(files, at('out'), { ...OPTIONS, store, ...options });
      return store.chunks;
    };
    const stop = new AbortController();
    const onProgress = ({ subject }) => subject === 'person:likes:person' && stop.abort();
    await expect(run({ signal: stop.signal, onProgress })).rejects.toMatchObject({ code: 'ABORTED' });
    expect(existsSync(at('out/graph.graph.yml'))).toBe(false);
    return { at, run };
  }

  test('keeps its finished work', async () => {
    const { at, run } = await interrupted();
    const resumed = await run();
    const graph = await readGraph(at('out'));
    expect(resumed).toBeLessThan(await run({ overwrite: true }));
    expect(graph).toEqual(await readGraph(at('out')));
  });

  test('starts again if a file has changed', async () => {
    const { at, run } = await interrupted();
    writeFileSync(at('knows.csv'), `${readFileSync(at('knows.csv'))}8,8,1\n`);
    await run();
    expect((await readGraph(at('out'))).edges['person:knows:person']).toHaveLength(3);
  });
});

import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { EdgeInfo } from '../../src/info/edge-info.js';
import { GraphInfo } from '../../src/info/graph-info.js';
import { VertexInfo } from '../../src/info/vertex-info.js';
import { MemoryStore } from '../../src/store/memory.js';
import { describeWithData } from '../support/needs.js';
import { tempFolder } from '../support/temp.js';
import { edge, failure, PERSON, storeOf, vertex } from './support.js';

const COUNT = 'vertex/person/vertex_count';
const graphFile = (prefix, entry = 'p.yml') => `name: g\nprefix: "${prefix}"\nvertices:\n  - ${entry}\n`;

async function load(location, store) {
  const warnings = [];
  const graph = await GraphInfo.load(location, { store, onWarning: (text) => warnings.push(text) });
  return { graph, prefix: graph.prefix, warnings };
}

describe('save', () => {
  const graph = new GraphInfo({ name: 'g', vertices: [vertex('a')], edges: [edge('a:e:b')] });

  test('writes files that load again, from the file, its folder or a URL', async () => {
    const folder = join(tempFolder(), 'a b');
    await graph.save(folder);
    expect(readdirSync(folder).sort()).toEqual(['a.vertex.yml', 'a_e_b.edge.yml', 'g.graph.yml']);
    const location = join(folder, 'g.graph.yml');
    expect(readFileSync(location, 'utf8')).toBe(graph.dump());
    for (const given of [location, folder, `${folder}/`, pathToFileURL(location)]) {
      const loaded = await GraphInfo.loadGraphInfo(given);
      expect(loaded).toMatchObject({ prefix: folder, location, store: undefined, files: { length: 3 } });
      expect(loaded.edges).toMatchObject([
        { chunkSize: 7, srcChunkSize: 3, dstChunkSize: 5, directed: true },
      ]);
      expect(loaded.with({ name: 'h' }).location).toBeUndefined();
    }
  });

  test('overwrites nothing unless asked', async () => {
    const store = new MemoryStore();
    await graph.save('x/g.graph.yml', { store });
    await graph.save('x/same-types.graph.yml', { store });
    const changed = graph.with({ vertices: [vertex('new'), vertex('a', { chunkSize: 9 })] });
    expect(await failure(() => graph.save('x', { store }))).toMatchObject({ code: 'ALREADY_EXISTS' });
    expect(await failure(() => changed.save('x/h.yml', { store }))).toMatchObject({ file: 'x/a.vertex.yml' });
    expect(await store.list('x')).toHaveLength(4);
    await changed.save('x', { store, overwrite: true });
    expect((await VertexInfo.load('x/a.vertex.yml', { store })).chunkSize).toBe(9);
  });

  test.each(['data', '/data', 'meta/g/data'])('keeps the way to data in %s', async (prefix) => {
    const store = new MemoryStore();
    await graph.with({ prefix, store }).save('meta/g', { store });
    expect((await load('meta/g', store)).prefix).toBe(prefix);
  });

  test('of one type', async () => {
    const store = new MemoryStore();
    await graph.edges[0].save('e.yml', { store });
    expect(await EdgeInfo.loadEdgeInfo('e.yml', { store })).toEqual(graph.edges[0]);
  });
});

describe('load', () => {
  test.each([
    ['', [], '/g', undefined],
    ['./', [], '/g', undefined],
    ['../out', ['/g'], '/out', undefined],
    ['/data/', ['/data'], '/data', undefined],
    ['file:/data/', ['/data'], '/data', undefined],
    ['/not/yet/', [], '/not/yet', undefined],
    ['/stale/', ['/g'], '/g', /no data was found/],
    ['g/', ['/g'], '/g', /no data was found/],
    ['/original', ['/g', '/original'], '/original', /remove this line/],
  ])('the prefix %j, with data in %j, is %s', async (stated, holders, prefix, warning) => {
    const data = Object.fromEntries(holders.map((folder) => [`${folder}/${COUNT}`, '']));
    const store = await storeOf({ '/g/g.graph.yml': graphFile(stated), '/g/p.yml': PERSON, ...data });
    const warnings = warning ? [expect.stringMatching(warning)] : [];
    expect(await load('/g', store)).toMatchObject({ prefix, warnings });
  });

  test('a prefix of a scheme that has no store gives way to the data beside the file', async () => {
    const folder = tempFolder();
    writeFileSync(join(folder, 'g.graph.yaml'), graphFile('hdfs://cluster/g/'));
    writeFileSync(join(folder, 'p.yml'), PERSON);
    mkdirSync(join(folder, 'vertex/person'), { recursive: true });
    writeFileSync(join(folder, COUNT), '');
    expect(await load(folder)).toMatchObject({ prefix: folder, warnings: { length: 1 } });
  });

  test('finds a type file in a subfolder, or else under the prefix', async () => {
    for (const home of ['/g', '/data']) {
      const store = await storeOf({
        '/g/g.yml': graphFile('/data', 'types/p.yml'),
        [`${home}/types/p.yml`]: PERSON,
      });
      expect((await load('/g/g.yml', store)).graph.files).toEqual(['/g/g.yml', `${home}/types/p.yml`]);
    }
  });

  test.each([
    [{}, '/g', 'NOT_FOUND', /no graph file/],
    [{}, '/g/g.graph.yml', 'NOT_FOUND', /no such file/],
    [
      { '/g/a.graph.yml': '', '/g/b.graph.yaml': '' },
      '/g',
      'AMBIGUOUS_INPUT',
      /"a.graph.yml", "b.graph.yaml"/,
    ],
    [{ '/g/a.graph.yml': '# nothing' }, '/g', 'INVALID_INFO', /empty/],
    [{ '/p.yml': PERSON }, '/p.yml', 'INVALID_INFO', /give the graph file/],
    [{ '/g.yml': 'vertexes: [p.yml]\nname: g' }, '/g.yml', 'INVALID_INFO', /did you mean "vertices"/],
    [{ '/g.yml': 'vertices: p.yml' }, '/g.yml', 'INVALID_INFO', /must be a list/],
    [{ '/g.yml': graphFile('/d') }, '/g.yml', 'NOT_FOUND', /line 4: .*\/p.yml or \/d\/p.yml/],
    [
      { '/g.yml': 'vertices: [a, b]', '/a': PERSON, '/b': PERSON },
      '/g.yml',
      'INVALID_INFO',
      /^\/g.yml: .*twice/,
    ],
  ])('mistake %# is an error that names its cause', async (files, location, code, message) => {
    const error = await failure(async () => load(location, await storeOf(files)));
    expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  });

  test('stops when it is aborted', async () => {
    const options = { store: new MemoryStore(), signal: AbortSignal.abort() };
    expect((await failure(() => GraphInfo.load('g', options))).code).toBe('ABORTED');
  });
});

describe('a remote graph file', () => {
  async function serve(files) {
    const requests = [];
    const server = createServer((request, response) => {
      requests.push(request.url);
      const content = files[decodeURIComponent(request.url.split('?')[0])];
      response
        .writeHead(content === undefined ? 404 : 200, { 'content-length': content?.length ?? 0 })
        .end(content);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => server.close().closeAllConnections());
    return { origin: `http://127.0.0.1:${server.address().port}`, requests };
  }

  test("is found by its folder's name, or else must be named", async () => {
    const { origin } = await serve({ '/g/g.graph.yml': 'name: g' });
    expect((await load(new URL('/g/', origin))).prefix).toBe(`${origin}/g`);
    expect((await failure(() => load(`${origin}/h`))).message).toMatch(/"h.graph.yml".*cannot list/);
  });

  test('may lead elsewhere on its server, with the query that the caller gave', async () => {
    const files = { '/a b/p.yml': PERSON };
    const { origin } = await serve(files);
    files['/g/g.yml'] = graphFile(`${origin}/a%20b/?token=theirs`);
    expect((await load(`${origin}/g/g.yml?token=mine`)).prefix).toBe(`${origin}/a%20b?token=mine`);
  });

  test('never leads to this machine or another server', async () => {
    const local = tempFolder();
    writeFileSync(join(local, 'p.yml'), PERSON);
    const other = await serve({ '/p.yml': PERSON, [`/${COUNT}`]: '12345678' });
    for (const place of [local, pathToFileURL(local).href, other.origin]) {
      const { origin } = await serve({
        '/entry/g.yml': graphFile('', `${place}/p.yml`),
        '/types/g.yml': graphFile(place),
        '/empty/g.yml': graphFile(place),
        '/empty/p.yml': PERSON,
        '/moved/g.yml': graphFile(place),
        '/moved/p.yml': PERSON,
        [`/moved/${COUNT}`]: '12345678',
      });
      expect((await failure(() => load(`${origin}/entry/g.yml`))).message).toMatch(/not followed/);
      expect((await failure(() => load(`${origin}/types/g.yml`))).code).toBe('NOT_FOUND');
      expect((await failure(() => load(`${origin}/empty/g.yml`))).message).toMatch(/not followed/);
      expect(await load(`${origin}/moved/g.yml`)).toMatchObject({
        prefix: `${origin}/moved`,
        warnings: { length: 1 },
      });
    }
    expect(other.requests).toEqual([]);
  });
});

for (const variable of ['GAR_TEST_DATA', 'GAR_TEST_DATA_2023']) {
  describeWithData(variable, `the official files of ${variable}`, (folder) => {
    const filesOf = (kind) =>
      readdirSync(folder, { recursive: true })
        .filter((path) => new RegExp(`\\.${kind}\\.ya?ml$`).test(path))
        .map((path) => join(folder, path));

    test.each([
      ['vertex', VertexInfo],
      ['edge', EdgeInfo],
    ])('every %s file loads without a warning, and its dump means the same', async (kind, Info) => {
      expect(filesOf(kind).length).toBeGreaterThan(3);
      for (const file of filesOf(kind)) {
        const info = await Info.load(file, { onWarning: expect.unreachable });
        expect(await Info.load('dump', { store: await storeOf({ dump: info.dump() }) })).toEqual(info);
      }
    });

    test('every graph file loads, and its paths lead to the files of the official writers', async () => {
      const paths = [];
      for (const file of filesOf('graph')) {
        const { graph } = await load(file);
        const stored = [...graph.vertices, ...graph.edges].filter((type) =>
          existsSync(join(graph.prefix, type.prefix)),
        );
        paths.push(...stored.flatMap((type) => type.ownedPaths()).map(([path]) => join(graph.prefix, path)));
      }
      expect(paths.length).toBeGreaterThan(50);
      const isInEmptyPart = (path) =>
        path.includes('/part0/') && readFileSync(join(path, '../../../edge_count0')).readBigInt64LE() === 0n;
      expect(paths.filter((path) => !existsSync(path) && !isInEmptyPart(path))).toEqual([]);
    });
  });
}

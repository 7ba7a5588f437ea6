import { once } from 'node:events';
import fs from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { GraphWriter } from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { sendFile, serve } from '../store/server.js';
import { graphar } from '../support/cli.js';
import { readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';
import { view } from '../support/viewer.js';

const COUNT = 'vertex/v/vertex_count';
const GRAPH = {
  vertices: { v: [{ id: 'a' }, { id: 'b' }, { id: 'c' }] },
  edges: { 'v:e:v': [{ src: 0, dst: 2, n: 5n }] },
};

async function archive(folder = join(tempFolder(), 'g'), type = 'v') {
  await new GraphWriter()
    .putVertexData(type, GRAPH.vertices.v)
    .putEdgeData([type, 'e', type], [{ from: 'a', to: 'c', n: 5n }])
    .write(folder, { name: 'g', fileType: 'csv', vertexChunkSize: 2, overwrite: true });
  return folder;
}

/** Unlike `fetch`, it sends the path and the host as they are. */
async function send(url, path, options = {}) {
  const [response] = await once(request(url, { path, ...options }).end(), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

async function dataSizes(folder) {
  const paths = await new Folder(folder).list('', { recursive: true });
  return paths
    .filter((path) => !path.endsWith('.yml') && !path.startsWith('_graphar/versions/'))
    .map((path) => [path, fs.statSync(join(folder, path)).size]);
}

const servedGraph = (url) => readGraph(`${url}archive/view.graph.yml`);
const servedSizes = async (url) => JSON.parse((await send(url, '/files')).body).sort();

test('serves the page and the archive on loopback, until it is interrupted', async () => {
  const folder = await archive();
  const { url, stop } = await view(folder);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await send(url, '/')).toMatchObject({
    status: 200,
    body: expect.stringContaining('<title>graphar view</title>'),
    headers: { 'content-security-policy': expect.stringContaining("default-src 'self'") },
  });
  expect(await servedGraph(url)).toEqual(GRAPH);
  expect(await servedSizes(url)).toEqual(await dataSizes(folder));
  expect(await stop()).toBe(0);
});

test('answers requests for ranges', async () => {
  const { url } = await view(await archive());
  for (const [range, method, status, contentRange, body] of [
    ['bytes=0-1', 'GET', 206, 'bytes 0-1/8', '\x03\0'],
    ['bytes=6-99', 'GET', 206, 'bytes 6-7/8', '\0\0'],
    ['bytes=0-', 'HEAD', 206, 'bytes 0-7/8', ''],
    ['bytes=8-', 'GET', 416, 'bytes */8', ''],
    ['bytes=3-1', 'GET', 200, undefined, '\x03'.padEnd(8, '\0')],
  ]) {
    const answer = await send(url, `/archive/${COUNT}`, { method, headers: { range } });
    expect([answer.status, answer.headers['content-range'], answer.body]).toEqual([
      status,
      contentRange,
      body,
    ]);
  }
});

test("serves no file but the archive's own, to no host but its own, and takes no writes", async () => {
  const folder = await archive();
  for (const path of ['../chunk0', 'notes.txt', 'vertex/v/notes.txt', 'vertex/chunk0', '_graphar/notes.txt'])
    fs.writeFileSync(join(folder, path), 'private');
  const { url } = await view(folder);
  for (const path of [
    '/notes.txt',
    '/archive/',
    '/archive/notes.txt',
    '/archive/vertex/chunk0',
    '/archive/vertex/v/notes.txt',
    '/archive/_graphar/notes.txt',
    '/archive/../chunk0',
    '/archive/vertex/v/id/../../../../chunk0',
    '/archive/vertex/v/id/..%2f..%2f..%2f..%2fchunk0',
    '/archive/vertex/v/id/..%5c..%5c..%5c..%5cchunk0',
    `/archive/${join(folder, '../chunk0')}`,
    `/archive/${COUNT}%00`,
    '/archive/%',
    '/../cli/main.js',
    '/assets/../../../package.json',
  ])
    expect([path, (await send(url, path)).status]).toEqual([path, 404]);

  const statusWith = async (options) => (await send(url, `/archive/${COUNT}`, options)).status;
  for (const host of ['example.com', 'localhost.example.com', 'example.com:80@127.0.0.1'])
    expect(await statusWith({ headers: { host } })).toBe(403);
  expect(await statusWith({ headers: { host: 'localhost:9000' } })).toBe(200);
  expect(await statusWith({ method: 'PUT' })).toBe(405);
});

test('follows a link to the archive, but none that leaves it', async () => {
  const folder = await archive();
  const chunks = join(folder, 'vertex/v/id');
  fs.writeFileSync(join(folder, 'notes.txt'), 'private');
  fs.symlinkSync(join(folder, 'notes.txt'), join(chunks, 'chunk7'));
  fs.mkdirSync(join(folder, '../outside'));
  fs.writeFileSync(join(folder, '../outside/chunk0'), 'private');
  fs.symlinkSync(join(folder, '../outside'), join(chunks, 'part0'));
  fs.symlinkSync(folder, join(folder, '../link'));
  const { url } = await view(join(folder, '../link'));
  expect(await servedGraph(url)).toEqual(GRAPH);
  for (const path of ['chunk7', 'part0/chunk0'])
    expect(await send(url, `/archive/vertex/v/id/${path}`)).toMatchObject({
      status: 500,
      body: expect.stringContaining(`${path}: the viewer does not follow a link that leaves the archive`),
    });
});

test('serves a graph whose data is at an absolute prefix', async () => {
  const [data, home] = [await archive(), tempFolder()];
  for (const name of fs.readdirSync(data).filter((name) => name.endsWith('.yml')))
    fs.renameSync(join(data, name), join(home, name));
  fs.appendFileSync(join(home, 'g.graph.yml'), `prefix: ${JSON.stringify(data)}\n`);
  expect(await servedGraph((await view(home)).url)).toEqual(GRAPH);
});

test("serves a graph at a URL, and keeps the URL's token from the page", async () => {
  const folder = await archive();
  const { origin } = await serve((request, response) => {
    const [path, query] = request.url.split('?');
    // As a bucket does, it forbids what it does not have.
    if (query !== 'token=secret' || !fs.existsSync(folder + path)) return response.writeHead(403).end();
    sendFile(request, response, fs.readFileSync(folder + path));
  });
  const { url } = await view(`${origin}/g.graph.yml?token=secret`);
  expect(await servedGraph(url)).toEqual(GRAPH);
  expect(await servedSizes(url)).toEqual(await dataSizes(folder));
  expect(JSON.parse((await send(url, '/open')).body)).toEqual({
    id: expect.any(String),
    location: origin,
    version: 1,
    withoutDirection: [],
    warnings: [],
  });
});

test('a page that is loaded again gets the graph as it is now', async () => {
  const folder = await archive();
  const { url } = await view(folder);
  await archive(folder, 'w');
  await send(url, '/open');
  expect((await servedGraph(url)).vertices).toEqual({ w: GRAPH.vertices.v });
});

test('refuses a missing graph, a bad port and a port in use', async () => {
  const folder = await archive();
  const { port } = new URL((await serve(() => {})).origin);
  for (const [args, status, message] of [
    [[tempFolder()], 1, 'there is no graph file'],
    [[folder, '--port', '65536'], 2, 'from 0 to 65535'],
    [[folder, '--port', port], 1, `port ${port} is in use`],
  ])
    expect(graphar(['view', ...args], { timeout: 60_000 })).toMatchObject({
      status,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
});

test('gives each file an entity tag that changes with it', async () => {
  const folder = await archive();
  const { url } = await view(folder);
  const tag = async () => (await send(url, `/archive/${COUNT}`)).headers.etag;
  const first = await tag();
  expect([first, await tag()]).toEqual([expect.stringMatching(/^"[\w-]+"$/), first]);
  fs.utimesSync(join(folder, COUNT), 1, 1);
  expect(await tag()).not.toBe(first);
});

test('a type that has lost its count is damaged, not empty, and the log still opens', async () => {
  const folder = await archive();
  fs.rmSync(join(folder, COUNT));
  expect(graphar(['show', folder])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`${COUNT}: the file is missing`),
  });
  expect(JSON.parse(graphar(['log', folder, '--json']).stdout)).toMatchObject([
    { version: 1, edges: { 'v:e:v': 1 } },
  ]);
});

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request as forward } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import {
  GraphChanges,
  GraphTransformer,
  GraphWriter,
  importGraph,
  recoverGraph,
  updateGraph,
} from '../../../src/graphar.js';
import { mapAll } from '../../../src/runtime/concurrency.js';
import { Folder } from '../../../src/store/folder.js';
import { serve } from '../../store/server.js';
import { CLI, graphar } from '../../support/cli.js';
import { filesOf, readGraph } from '../../support/graphs.js';
import { tempFolder } from '../../support/temp.js';
import { view } from '../../support/viewer.js';

const PEOPLE = [
  { id: 2n ** 63n - 1n, name: 'Zoë, "Z"' },
  { id: 7n, name: null },
  { id: -1n, name: '' },
];
const KNOWS = [
  { from: PEOPLE[0].id, to: -1n, weight: 0.1 },
  { from: -1n, to: 7n, weight: null },
];
const GRAPH = {
  vertices: { person: PEOPLE },
  edges: {
    'person:knows:person': [
      { src: 0, dst: 2, weight: 0.1 },
      { src: 2, dst: 1, weight: null },
    ],
  },
};
const OLD_GRAPH = { vertices: { person: [{ id: 1n }], place: [{ id: 2n }] }, edges: {} };

function write(location) {
  return new GraphWriter()
    .putVertexData('person', PEOPLE)
    .putEdgeData(['person', 'knows', 'person'], KNOWS)
    .write(location, { name: 'g', vertexChunkSize: 2 });
}

function csvFolder() {
  const folder = tempFolder();
  writeFileSync(join(folder, 'people.csv'), 'id,name\n9223372036854775807,"Zoë, ""Z"""\n7,\n-1,""\n');
  writeFileSync(join(folder, 'knows.csv'), 'from,to,weight\n9223372036854775807,-1,0.1\n-1,7,\n');
  return folder;
}

export function testArchives(s3) {
  test('an update leaves the same files on S3 as on a disk, and its batch runs once', async () => {
    const changes = new GraphChanges()
      .deleteVertices('person', [PEOPLE[0].id])
      .upsertVertices('person', [{ id: 7n, name: 'Seven' }])
      .upsertEdges(['person', 'knows', 'person'], [{ from: -1n, to: 7n, weight: 2.5 }]);
    const [remote, local] = [`${await s3.newBucket()}/g`, tempFolder()];
    for (const location of [remote, local]) {
      await write(location);
      const update = () => updateGraph(location, changes, { batch: 'b', onWarning() {} });
      expect([(await update()).outcome, (await update()).outcome]).toEqual(['committed', 'repeated']);
    }
    expect(await readGraph(remote)).toEqual({
      vertices: { person: [PEOPLE[2], { id: 7n, name: 'Seven' }] },
      edges: { 'person:knows:person': [{ src: 0, dst: 1, weight: 2.5 }] },
    });
    expect(await filesOf(new Folder(remote))).toEqual(await filesOf(new Folder(local)));
  });

  /** Runs a command through a proxy, and kills it once S3 has taken its change number `last`. */
  async function runUntil(last, args) {
    let changes = 0;
    const { origin } = await serve((request, response) => {
      const { method, headers, url } = request;
      const number = ['GET', 'HEAD'].includes(method) ? 0 : ++changes;
      if (number > last) return;
      const relay = (answer) =>
        number === last
          ? answer.resume() && child.kill('SIGKILL')
          : answer.pipe(response.writeHead(answer.statusCode, answer.headers));
      const relayed = forward(s3.options.endpoint, { method, headers, path: url }, relay);
      underWay.push(once(relayed, 'close').catch(() => {}));
      request.on('error', () => relayed.destroy()).pipe(relayed);
    });
    const underWay = [];
    const child = spawn(process.execPath, [CLI, ...args], {
      env: { ...process.env, AWS_ENDPOINT_URL: origin },
    });
    const [[status], stderr] = await Promise.all([once(child, 'close'), text(child.stderr)]);
    await Promise.all(underWay);
    return { status, stderr, changes };
  }

  test('the library imports to S3 the bytes that it writes to files, and transforms them back', async () => {
    const [remote, local, back] = [`${await s3.newBucket()}/a b+ü`, tempFolder(), tempFolder()];
    const input = csvFolder();
    const files = {
      vertices: [{ type: 'person', path: join(input, 'people.csv') }],
      edges: [{ srcType: 'person', edgeType: 'knows', dstType: 'person', path: join(input, 'knows.csv') }],
    };
    for (const out of [remote, local]) await importGraph(files, out, { name: 'g', vertexChunkSize: 2 });
    expect(await filesOf(new Folder(remote))).toEqual(await filesOf(new Folder(local)));
    await GraphTransformer.relayout(remote, back, { fileType: 'orc', adjLists: ['ordered_by_dest'] });
    expect(await readGraph(back)).toEqual(GRAPH);
    await expect(write(remote)).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
  });

  test('the command line imports to S3, checks and views it there, and transforms it to files', async () => {
    const [remote, cwd] = [`${await s3.newBucket()}/g`, csvFolder()];
    for (const args of [
      [
        'import',
        '--vertices',
        'person=people.csv',
        '--edges',
        'person:knows:person=knows.csv',
        '--out',
        remote,
      ],
      ['check', remote],
      ['transform', remote, '--out', 'back', '--format', 'orc', '--vertex-chunk-size', '2'],
    ])
      expect(graphar(args, { cwd })).toMatchObject({ status: 0, stderr: '' });
    expect(await readGraph(join(cwd, 'back'))).toEqual(GRAPH);
    expect(await readGraph(`${(await view(remote)).url}archive/view.graph.yml`)).toEqual(GRAPH);
  });

  test('a server that refuses If-None-Match is written by one who says that they are the only writer', async () => {
    const { origin } = await serve((request, response) => {
      const { method, headers, url } = request;
      const relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
      if (headers['if-none-match']) response.writeHead(501).end('<Error><Code>NotImplemented</Code></Error>');
      else request.pipe(forward(s3.options.endpoint, { method, headers, path: url }, relay));
    });
    const [remote, cwd] = [`${await s3.newBucket()}/g`, csvFolder()];
    const env = { ...process.env, AWS_ENDPOINT_URL: origin };
    const run = (words) => promisify(execFile)(process.execPath, [CLI, ...words.split(' ')], { cwd, env });
    const [people, knows] = ['--vertices person=people.csv', '--edges person:knows:person=knows.csv'];

    await expect(run(`import ${people} --out ${remote}`)).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/refuses If-None-Match.*--only-writer/),
    });
    expect(await filesOf(new Folder(remote))).toEqual({});
    for (const words of [
      `import ${people} ${knows} --out ${remote} --keep-versions 3`,
      `append ${remote} ${knows}`,
      `rollback ${remote} --to 1`,
      `prune ${remote} --keep 1`,
      `export ${remote} --out ${remote}-tables`,
    ])
      await run(`${words} --only-writer`);
    expect(await readGraph(remote, { at: 3 })).toEqual(GRAPH);
  });

  test('an overwrite that is killed leaves the old graph, the new one or advice, and can be completed', async () => {
    const source = tempFolder();
    await write(source);
    const overwrite = async (last) => {
      const remote = `${await s3.newBucket()}/g`;
      await new GraphWriter()
        .putVertexData('person', OLD_GRAPH.vertices.person)
        .putVertexData('place', OLD_GRAPH.vertices.place)
        .write(remote, { name: 'old' });
      await new Folder(remote).write('notes.txt', Buffer.from('not ours'));
      const args = ['transform', source, '--out', remote, '--overwrite', '--threads', '1'];
      const before = await filesOf(new Folder(remote));
      return { remote, args, before, ...(await runUntil(last, args)) };
    };
    const whole = await overwrite(Number.POSITIVE_INFINITY);
    const after = await filesOf(new Folder(whole.remote));
    expect(whole).toMatchObject({ status: 0, stderr: '' });
    expect([await readGraph(whole.remote), atob(after['notes.txt'])]).toEqual([GRAPH, 'not ours']);

    const seen = new Set();
    const rounds = [...[0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95].entries()];
    const killAndComplete = async ([round, share]) => {
      const { remote, args, before, status } = await overwrite(Math.ceil(share * whole.changes));
      expect(status).toBe(null);
      const found = await readGraph(remote).catch(({ code }) => code);
      expect([OLD_GRAPH, GRAPH]).toContainEqual(found);
      const outcome =
        round % 2 === 0
          ? await recoverGraph(remote)
          : (await runUntil(Number.POSITIVE_INFINITY, args)).status;
      expect(await filesOf(new Folder(remote))).toEqual(outcome === 'discarded' ? before : after);
      seen.add(outcome);
    };
    await mapAll(rounds, killAndComplete, { count: 3 });
    expect([...seen].sort()).toEqual([0, 'discarded', 'finished']);
  });
}

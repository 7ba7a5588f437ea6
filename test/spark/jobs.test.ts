// What needs no cluster: the refusals that come before a job starts, and a transform's dry run.
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { GraphInfo, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { checkWritable } from '../../src/spark/job/refusals.js';
import * as entry from '../../src/spark.js';
import { graphar } from '../support/cli.js';
import { quiet } from '../support/graphs.js';
import { tableOf } from '../support/random-graphs.js';
import { tempFolder } from '../support/temp.js';

const { GraphTransformer, importGraph } = entry;

async function writeSource(type = 'double') {
  const root = tempFolder();
  const writer = new GraphWriter();
  writer.putVertexData(
    'v',
    tableOf(
      [
        { name: 'id', type: 'int64' },
        { name: 'p', type },
      ],
      [{ id: 1, p: 2 }],
    ),
  );
  writer.putEdgeData(['v', 'e', 'v'], [{ src: 1, dst: 1 }]);
  await writer.write(`${root}/source`, quiet);
  return root;
}

/** A connection string for a port of ours that nothing listens on, so that any call to Spark fails with IO. */
async function noCluster() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return { spark: `sc://127.0.0.1:${port}`, ...quiet };
}

test('the entry exports these names', () => {
  expect(Object.keys(entry).sort()).toEqual(['GraphTransformer', 'importConfig', 'importGraph', 'sqlViews']);
});

describe('a transform', () => {
  test.each([
    ['time', { name: 'p', dataType: 'time' }, 'parquet', /no type for time/],
    ['double', { name: 'p', dataType: 'string' }, 'parquet', /cannot make a string of a double/],
  ])('of a %s to %o is refused', async (type, property, fileType, words) => {
    const root = await writeSource(type);
    const vertices = [{ type: 'v', chunkSize: 4, propertyGroups: [{ fileType, properties: [property] }] }];
    const dest = new GraphInfo({ name: 'g', prefix: `${root}/out`, vertices });
    const failure = GraphTransformer.transform(`${root}/source`, dest, await noCluster());
    await expect(failure).rejects.toMatchObject({
      code: 'UNSUPPORTED',
      column: 'p',
      message: expect.stringMatching(words),
    });
  });

  test('refuses a bad call, a store that Spark cannot reach, and a graph in its way', async () => {
    const [root, options] = [await writeSource(), await noCluster()];
    const codeOf = (out, all) =>
      GraphTransformer.relayout(`${root}/source`, out, all).catch(({ code }) => code);
    expect(await codeOf(`${root}/out`, {})).toBe('INVALID_ARGUMENT');
    expect(await codeOf(`${root}/out`, { ...options, dryrun: true })).toBe('INVALID_ARGUMENT');
    expect(await codeOf('out', { ...options, destStore: new MemoryStore() })).toBe('UNSUPPORTED');
    expect(await codeOf(`${root}/source`, { ...options, overwrite: true })).toBe('INVALID_ARGUMENT');
    expect(await codeOf(`${root}/out`, options)).toBe('IO');
    expect(existsSync(`${root}/out`)).toBe(false);
  });

  test('--dry-run prints the SQL, with paths quoted, and writes nothing', async () => {
    const [root, { spark }] = [await writeSource(), await noCluster()];
    const args = ['transform', `${root}/source`, '--out', `${root}/it's \`$\{x}`, '--dry-run'];
    const { status, stdout } = graphar([...args, '--adj-list', 'ordered_by_dest', '--spark', spark]);
    expect(status).toBe(0);
    expect(stdout).toContain('ORDER BY dst, src, piece, position');
    expect(stdout).toContain("/it\\'s `$\\u007bx}/");
    expect(stdout).not.toContain('${');
    expect(existsSync(args[3])).toBe(false);
    expect(graphar(args).status).toBe(2);
  });
});

test('ORC timestamps are refused where the executors are not in UTC', async () => {
  const propertyGroups = [{ fileType: 'orc', properties: [{ name: 'at', dataType: 'timestamp' }] }];
  const graph = new GraphInfo({ name: 'g', vertices: [{ type: 'v', chunkSize: 4, propertyGroups }] });
  const inZone = (zone) => checkWritable({ run: async () => [{ zone }] }, graph);
  await expect(inZone('Europe/London')).rejects.toMatchObject({ code: 'UNSUPPORTED', column: 'at' });
  await expect(inZone('Etc/UTC')).resolves.toBeUndefined();
});

describe('an import', () => {
  test.each([
    ['v.json', '[{"id":1}]', /kind of file/],
    ['v.csv', Buffer.from('\uFEFFid,name\n1,a\n', 'utf16le'), /UTF-8/],
    ['v.csv', gzipSync('id,name\n1,a\n'), /gzipped/],
    ['v.csv.gz.gz', gzipSync(gzipSync('id,name\n1,a\n')), /unpack it/],
    ['v.csv', 'id,day\n1,31/12/2020\n', /dates like DD\/MM\/YYYY/],
    ['_v.csv', 'id,name\n1,a\n', /begins with/],
    ['12:00.csv', 'id,name\n1,a\n', /colon/],
  ])('of %s, case %#, is refused', async (name, content, words) => {
    const file = `${tempFolder()}/${name}`;
    writeFileSync(file, content);
    const failure = importGraph({ vertices: [file] }, tempFolder(), await noCluster());
    await expect(failure).rejects.toMatchObject({
      code: 'UNSUPPORTED',
      file,
      message: expect.stringMatching(words),
    });
  });

  test('refuses to set rows aside, and an input that is two things', async () => {
    const options = await noCluster();
    const codeOf = (vertex, more) =>
      importGraph({ vertices: [vertex] }, tempFolder(), { ...options, ...more }).catch(({ code }) => code);
    expect(await codeOf({ table: 't' }, { onBadRow() {} })).toBe('UNSUPPORTED');
    expect(await codeOf({ table: 't', query: 'SELECT 1' })).toBe('INVALID_ARGUMENT');
    expect(await codeOf({ table: 't' })).toBe('IO');
  });
});

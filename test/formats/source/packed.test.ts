import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { openSource } from '../../../src/formats/open-source.js';
import { withContext } from '../../../src/runtime/context.js';
import { MemoryStore } from '../../../src/store/memory.js';
import { imported, pairsOf } from '../../import/support.js';
import { graphar } from '../../support/cli.js';
import { describeUnless } from '../../support/needs.js';
import { importedText } from '../graph-files/support.js';
import { fileWith, folderWith, readAll } from './support.js';

const zip = (files, options) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])),
      options,
    ),
  );
const TABLES = { 'person.csv': 'id,name\n1,ann\n2,bob\n', 'knows.csv': 'src,dst\n1,2\n' };

test('each member of a container can be a table, and names its type', async () => {
  const files = { vertices: ['data.zip/person.csv'], edges: ['data.zip/knows.csv'] };
  const graph = await imported({ 'data.zip': zip(TABLES) }, files);
  expect([Object.keys(graph.edges), pairsOf(graph)]).toEqual([['person:knows:person'], '1>2']);
  expect(graph.report.schema.vertices[0].sources[0].format).toBe('CSV, in a zip file');
});

test.each(['parts.zip', 'parts.zip/t', 'parts.zip/t/*/*.{csv,gz,zip}', '*.zip'])(
  '%s is a table in parts, as a folder is',
  async (path) => {
    const parts = {
      't/day=10/p.csv.gz': gzipSync('id\n3\n'),
      't/day=2/p.zip': zip({ 'inner.csv': 'id\n2\n' }),
      't/day=1/p.csv': 'id\n1\n',
      't/_SUCCESS': 'done',
    };
    const { columns } = await readAll(join(folderWith({ 'parts.zip': zip(parts) }), path));
    expect(columns).toEqual({ id: [1n, 2n, 3n], day: [1n, 2n, 10n] });
  },
);

test('a format that needs ranges is read from a container in any store', async () => {
  const store = new MemoryStore();
  const table = tableToIPC(tableFromArrays({ id: Int32Array.of(1, 2) }), 'file');
  await store.write('outer.zip', zip({ 'inner.zip': zip({ 't.arrow': table }) }));
  expect((await readAll('outer.zip/inner.zip/t.arrow', { store })).columns).toEqual({ id: [1, 2] });
});

test('a whole graph may be packed', async () => {
  const text = '{"nodes":[{"id":1}],"edges":[]}';
  for (const packed of [gzipSync(text), zip({ 'g.json': text })])
    expect((await importedText(packed)).rows).toEqual({ node: [{ id: 1n }] });
  await expect(importedText(zip({ a: text, b: text }))).rejects.toThrow('name one of them');
});

test("a member's name leads nowhere on disk", async () => {
  const folder = folderWith({ 'in/t.zip': zip({ '../escaped.csv': 'id\n1\n' }) });
  const names = await withContext({ tempDir: join(folder, 'in') }, async (context) => {
    const source = await openSource([join(folder, 'in/t.zip')], {}, context);
    expect(readdirSync(folder, { recursive: true }).sort()).toEqual(['in', join('in', 't.zip')]);
    return source.files.map(({ location }) => location);
  });
  expect(names).toEqual([join(folder, 'in/t.zip/escaped.csv')]);
});

/** A zip file of one member, with a field of its directory entry changed. */
function withField(at, value, width) {
  const bytes = zip({ 't.csv': 'id\n1\n' });
  bytes.writeUIntLE(value, bytes.indexOf('PK\x01\x02') + at, width);
  return bytes;
}
const nested = (depth) => (depth === 0 ? 'id\n1\n' : zip({ inner: nested(depth - 1) }));

test.each([
  ['different tables', () => zip(TABLES), 'SCHEMA_MISMATCH', /name each, as in .*t\.zip\/knows\.csv/],
  ['nothing', () => zip({}), 'NOT_FOUND', /holds no table/],
  ['namesakes', () => zip({ 'a.csv': 'id\n1\n', './a.csv': 'id\n2\n' }), 'AMBIGUOUS_INPUT', /two members/],
  ['an encrypted member', () => withField(8, 1, 2), 'UNSUPPORTED', /encrypted/],
  ['an unknown method', () => withField(10, 14, 2), 'UNSUPPORTED', /method 14/],
  ['a member that states a vast size', () => withField(24, 2 ** 31, 4), 'LIMIT_EXCEEDED', /500 times/],
  ['a member that is larger than it states', () => withField(24, 2, 4), 'CORRUPT', /stated size/],
  ['containers without end', () => nested(10), 'LIMIT_EXCEEDED', /8 layers/],
  ['an OpenDocument', () => zip({ mimetype: '', 'content.xml': '' }), 'UNSUPPORTED', /\.xlsx/],
])('a zip file with %s is refused', async (_, content, code, reason) => {
  const expected = { code, file: expect.stringContaining('t.zip'), reason: expect.stringMatching(reason) };
  await expect(readAll(fileWith(content(), 't.zip'))).rejects.toMatchObject(expected);
});

test('standard input is read once, and may hold several tables', () => {
  const args = 'import --vertices person=-/person.csv --edges knows=-/knows.csv --out g'.split(' ');
  const { stdout, stderr } = graphar(args, { input: gzipSync(zip(TABLES)), cwd: folderWith({}) });
  expect(stderr).toBe('');
  expect(stdout).toMatch(/\(standard input\)\/person\.csv.*person: 2 vertices\nperson:knows:person: 1 edge/s);
});

describeUnless(spawnSync('mkfifo').error && 'mkfifo is not installed', 'a named pipe', () => {
  function pipe() {
    const path = join(folderWith({}), 'pipe');
    spawnSync('mkfifo', [path]);
    return path;
  }

  test('is read when its writer comes', async () => {
    const path = pipe();
    const reading = readAll(path);
    const writer = spawn('sh', ['-c', 'printf "id\\n1\\n" > "$0"', path]);
    const [{ columns }] = await Promise.all([reading, once(writer, 'exit')]);
    expect(columns).toEqual({ id: [1n] });
  });

  test('without a writer does not outlast an abort', async () => {
    const waiting = withContext({ signal: AbortSignal.timeout(20) }, (context) =>
      openSource([pipe()], {}, context),
    );
    await expect(waiting).rejects.toMatchObject({ code: 'ABORTED' });
  });
});

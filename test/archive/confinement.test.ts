// An archive that someone sends must not make us write or remove outside it.
import { mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  appendGraph,
  GraphInfo,
  GraphWriter,
  MemoryStore,
  pruneVersions,
  recoverGraph,
  rollbackGraph,
} from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { filesOf, quiet, readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';
import { LAYOUT, writer } from './support.js';

const COMMITTED = '{"token":"t","renewed":1,"commit":{}}';
const MANIFEST = '_graphar/versions/2.json';

const store = new MemoryStore();
await writer(0, 3).write('g', { ...LAYOUT, store, keepVersions: 3, vertexChunkSize: 9, edgeChunkSize: 9 });
await appendGraph('g', writer(3, 1), { store });
const FILES = await filesOf(new Folder('g', store));

/** An archive `sent` with two versions, beside a folder `other` that is not its business. */
function setUp() {
  const home = tempFolder();
  const sent = join(home, 'sent');
  const put = (path, text) => {
    mkdirSync(dirname(join(sent, path)), { recursive: true });
    writeFileSync(join(sent, path), text);
  };
  const edit = (path, from, to) => put(path, readFileSync(join(sent, path), 'utf8').replace(from, to));
  const link = (path, target) => {
    mkdirSync(dirname(join(sent, path)), { recursive: true });
    symlinkSync(join(home, target), join(sent, path), 'junction');
  };
  const moveOut = (path) => {
    renameSync(join(sent, path), join(home, 'other/moved'));
    link(path, 'other/moved');
  };
  for (const [path, text] of Object.entries(FILES)) put(path, Buffer.from(text, 'base64'));
  for (const name of ['notes.txt', 'settings.yml']) put(`../other/${name}`, 'mine');
  return { home, sent, put, edit, link, moveOut };
}

const pending = ({ edit }) => edit(MANIFEST, '"operation"', '"stage":"s","operation"');
const TRAPS = {
  'a file on the shared stage that climbs': ({ put }) => {
    put('_graphar.lock', COMMITTED);
    put('_graphar.stage/files/%2E%2E/other/settings.yml', 'theirs');
  },
  'a removal on the shared stage that climbs': ({ put }) => {
    put('_graphar.lock', COMMITTED);
    put('_graphar.stage/removals', '["../other/notes.txt"]');
  },
  'a staged file that climbs': (archive) => {
    pending(archive);
    archive.put('_graphar/stage/s/files/%2E%2E/other/settings.yml', 'theirs');
  },
  'a staged removal that climbs': (archive) => {
    pending(archive);
    archive.put('_graphar/stage/s/removals', '["vertex/../../other/notes.txt"]');
  },
  'a staged file under a link': (archive) => {
    pending(archive);
    archive.link('door', 'other');
    archive.put('_graphar/stage/s/files/door/new/notes.txt', 'theirs');
  },
  'a manifest whose stage climbs': ({ edit }) =>
    edit(MANIFEST, '"operation"', '"stage":"../../../other","operation"'),
  'a manifest whose file climbs': ({ edit }) =>
    edit(MANIFEST, '"files":{', '"files":{"../other/":[["settings.yml",4,0,2,"d"]],'),
  'a stage that is a link': ({ link }) => link('_graphar/stage/s', 'other'),
  'a shared stage that is a link': ({ link }) => link('_graphar.stage', 'other'),
  'a history that holds a link': ({ link }) => link('_graphar/history/0', 'other'),
  'our own folder as a link': ({ moveOut }) => moveOut('_graphar'),
  'a folder of chunks that is a link': ({ moveOut }) => moveOut('vertex'),
  'a prefix that leads elsewhere': ({ edit }) => edit('graph.graph.yml', /^/, 'prefix: ../other/\n'),
  'a prefix that is a link': ({ edit, link }) => {
    link('data', 'other');
    edit('graph.graph.yml', /^/, 'prefix: data/\n');
  },
  'a type file that lies elsewhere': ({ home, sent, edit }) => {
    renameSync(join(sent, 'v.vertex.yml'), join(home, 'other/v.vertex.yml'));
    edit('graph.graph.yml', 'v.vertex.yml', '../other/v.vertex.yml');
  },
};

describe.each(Object.entries(TRAPS))('%s', (_, setTrap) => {
  test('leaves the folder beside it as it was', async () => {
    for (const write of [
      (sent) => recoverGraph(sent),
      (sent) => appendGraph(sent, writer(10, 2), quiet),
      (sent) => appendGraph(sent, new GraphWriter().putVertexData('v', [{ id: 0, age: 1 }]), quiet),
      (sent) => writer(10, 1).write(sent, { ...LAYOUT, overwrite: true }),
      (sent) => rollbackGraph(sent, 1, quiet),
      (sent) => pruneVersions(sent, { keep: 1, ...quiet }),
    ]) {
      const archive = setUp();
      setTrap(archive);
      const other = new Folder(join(archive.home, 'other'));
      const before = await filesOf(other);
      await write(archive.sent).catch((error) => expect(error.name).toBe('GraphArError'));
      expect(await filesOf(other), String(write)).toEqual(before);
    }
  });
});

test('a link that leads out is named, and the graph stays as it was', async () => {
  const { sent, moveOut } = setUp();
  moveOut('vertex');
  const before = await readGraph(sent);
  await expect(appendGraph(sent, writer(10, 1), quiet)).rejects.toThrow(/sent\/vertex\/v\/.*through a link/);
  expect([await readGraph(sent), await recoverGraph(sent)]).toEqual([before, 'nothing']);
});

test('an archive can be written through a link to it, and at a prefix that holds its data', async () => {
  const { home, sent } = setUp();
  symlinkSync(sent, join(home, 'alias'), 'junction');
  await appendGraph(join(home, 'alias'), writer(10, 1), quiet);
  await (await GraphInfo.load(sent)).save(join(home, 'definitions'), quiet);
  await appendGraph(join(home, 'definitions'), writer(20, 1).putVertexData('w', [{ id: 1 }]), quiet);
  const { vertices } = await readGraph(join(home, 'definitions'));
  expect([vertices.v.length, vertices.w.length]).toEqual([6, 1]);
});

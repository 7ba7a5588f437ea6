import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FILE_TYPES } from '../../../src/codec/codec.js';
import { ADJ_LIST_TYPES as adjLists } from '../../../src/info/adj-list.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { choices, Model, writeSmallGraph } from '../../support/update-model.js';
import { inLists, missing, official, pyarrow, python } from './peers.js';

const { GARCHECK = '' } = process.env;

const lacksPeers = missing || (!existsSync(GARCHECK) && 'GARCHECK does not name a file');

/** Makes random changes, has garcheck.py judge the archive, and gives what a peer reads of it. */
async function readUpdated(peer, seed, layout) {
  const choose = choices(seed);
  const file = await writeSmallGraph(tempFolder(), choose, { adjLists, ...layout });
  const model = await Model.open(file, choose, { threads: 1, keepVersions: 1 });
  for (const kind of ['append', 'append', 'update', 'merge', 'update', 'update']) await model.step(kind);
  execFileSync(python, [GARCHECK, '--strict', file], { encoding: 'utf8' });
  const types = {
    vertices: Object.entries(model.vertices).map(([type, { fields }]) => ({ type, fields })),
    edges: Object.values(model.edges).map(({ names, fields }) => ({ edgeType: names[1], fields })),
  };
  return { model, read: await peer.read(file, types, peer === official ? { ends_only: true } : {}) };
}

function mapRows(types, map) {
  return Object.fromEntries(Object.entries(types).map(([name, rows]) => [name, map(rows, name)]));
}

describeUnless(lacksPeers, 'a randomly updated archive satisfies garcheck.py', () => {
  test('and pyarrow finds the plain graph in its tiny chunks', async () => {
    const { model, read } = await readUpdated(pyarrow, 50, { fileTypes: ['parquet', 'orc'] });
    expect(read).toEqual(inLists(model.content, adjLists));
  });

  // The official reader fails on a part that fills its last chunk, and gives every edge the first one's values.
  // It shows no labels, and gives a null string as an empty one. In CSV it skips a null string that is alone in its row.
  test.each(FILE_TYPES.filter((fileType) => fileType !== 'csv'))(
    'and the official reader finds its vertices and ends: %s',
    async (fileType) => {
      const seed = 51 + FILE_TYPES.indexOf(fileType);
      const { model, read } = await readUpdated(official, seed, {
        fileTypes: [fileType],
        edgeChunkSize: 1000,
      });
      const valuesOf = (row, { fields }) =>
        Object.fromEntries(
          fields.map(({ name, type }) => [name, row[name] ?? (type === 'string' ? '' : null)]),
        );
      const endsOf = (edges) =>
        mapRows(edges, (lists) => mapRows(lists, (rows) => rows.map(({ src, dst }) => [src, dst])));
      const { vertices, edges } = inLists(model.content, adjLists);
      expect(read.vertices).toEqual(
        mapRows(vertices, (rows, name) => rows.map((row) => valuesOf(row, model.vertices[name]))),
      );
      expect(endsOf(read.edges)).toEqual(endsOf(edges));
    },
  );
});

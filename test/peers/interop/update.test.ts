import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FILE_TYPES } from '../../../src/codec/codec.js';
import { ADJ_LIST_TYPES as adjLists } from '../../../src/info/adj-list.js';
import { sortRows } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { choices, Model, writeSmallGraph } from '../../support/update-model.js';
import { inLists, missing, official, python } from './peers.js';

const { GARCHECK = '' } = process.env;

/** The official reader shows no labels, and gives a null string as an empty one. */
function asOfficial({ vertices, edges }, model) {
  const spell = (rows, { fields }) =>
    rows.map(({ labels: _, ...row }) => ({
      ...row,
      ...Object.fromEntries(
        fields.filter(({ type }) => type === 'string').map(({ name }) => [name, row[name] ?? '']),
      ),
    }));
  const each = (types, map) =>
    Object.fromEntries(Object.entries(types).map(([name, rows]) => [name, map(rows, name)]));
  return {
    vertices: each(vertices, (rows, name) => spell(rows, model.vertices[name])),
    edges: each(edges, (rows, name) => sortRows(spell(rows, model.edges[name]))),
  };
}

describeUnless(
  missing || (!existsSync(GARCHECK) && 'GARCHECK does not name a file'),
  'a randomly updated archive',
  () => {
    test.each(FILE_TYPES)(
      'satisfies garcheck.py, and the official reader finds the plain graph: %s',
      async (fileType) => {
        const choose = choices(FILE_TYPES.indexOf(fileType) + 50);
        const file = await writeSmallGraph(tempFolder(), choose, { fileTypes: [fileType], adjLists });
        const model = await Model.open(file, choose, { threads: 1, keepVersions: 1 });
        for (const kind of ['append', 'append', 'update', 'update', 'update', 'update'])
          await model.step(kind);

        execFileSync(python, [GARCHECK, '--strict', file], { encoding: 'utf8' });
        const types = {
          vertices: Object.entries(model.vertices).map(([type, { fields }]) => ({ type, fields })),
          edges: Object.values(model.edges).map(({ names, fields }) => ({ edgeType: names[1], fields })),
        };
        expect(await official.read(file, types)).toEqual(inLists(asOfficial(model.content, model), adjLists));
      },
    );
  },
);

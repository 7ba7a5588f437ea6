import { cpSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { appendFiles } from '../../src/import/append-files.js';
import { readGraph } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { folderWith, imported, OPTIONS, placed } from './support.js';

const BASE = { 'person.csv': 'id,zip\n007,01\n7,02\n', 'knows.csv': 'a,b,w\n007,7,0.5\n' };

async function appended(texts, files, options = {}, base = BASE) {
  const names = Object.keys(base);
  const { at } = await imported(base, { vertices: names.slice(0, 1), edges: names.slice(1) });
  await appendFiles(at('out'), placed(folderWith(texts), files), { ...OPTIONS, ...options });
  return readGraph(at('out'));
}

describe('appendFiles', () => {
  test("rows are read as the archive's types, and find their type by their columns", async () => {
    const texts = { 'new.csv': 'ZIP,Id\n3,8\n', 'links.csv': 'x,y,W\n8,7,1\n' };
    const { vertices, edges } = await appended(texts, { vertices: ['new.csv'], edges: ['links.csv'] });
    expect(vertices.person[2]).toEqual({ id: '8', zip: '3' });
    expect(edges['person:knows:person']).toEqual([
      { src: 0, dst: 1, w: 0.5 },
      { src: 2, dst: 1, w: 1 },
    ]);
  });

  test('new columns are a new group, by key or by internal id', async () => {
    for (const text of ['age,id\n30,7\n', '_graphArVertexIndex,age\n1,30\n']) {
      const { vertices } = await appended({ 'person.csv': text }, { vertices: ['person.csv'] });
      expect(vertices.person.map(({ age }) => age)).toEqual([null, 30n]);
    }
    const { edges } = await appended({ 'knows.csv': 'a,b,since\n007,7,x\n' }, { edges: ['knows.csv'] });
    expect(edges['person:knows:person']).toEqual([{ src: 0, dst: 1, w: 0.5, since: 'x' }]);
  });

  test('new types are named, and can come from edges', async () => {
    const texts = { 'c.csv': 'code\nOSL\n', 'person_in_city.csv': 'a,b\n7,OSL\n', 'e.csv': 'a,b\n7,5\n' };
    const files = {
      vertices: [{ path: 'c.csv', type: 'city' }],
      edges: ['person_in_city.csv', { path: 'e.csv', srcType: 'person', edgeType: 'has', dstType: 'tag' }],
    };
    const { vertices, edges } = await appended(texts, files, { onMissingEndpoint: 'create' });
    expect([vertices.city, vertices.tag]).toEqual([[{ code: 'OSL' }], [{ id: 5n }]]);
    expect([edges['person:in:city'], edges['person:has:tag']]).toEqual([
      [{ src: 1, dst: 0 }],
      [{ src: 1, dst: 0 }],
    ]);
  });

  test("typed files find the archive's vertices by their keys", async () => {
    const base = { 'n.csv': '~id,~label,n:int\n1,a,1\n2,b,\n', 'e.csv': '~from,~to,~label\n1,2,x\n' };
    const texts = { 'n.csv': '~id,~label,n:int\n3,b,\n4,a,4\n', 'e.csv': '~from,~to,~label\n1,3,x\n2,4,y\n' };
    const { edges } = await appended(texts, { vertices: ['n.csv'], edges: ['e.csv'] }, {}, base);
    expect(edges).toEqual({
      'a:x:b': [
        { src: 0, dst: 0 },
        { src: 0, dst: 1 },
      ],
      'b:y:a': [{ src: 0, dst: 1 }],
    });
  });

  test('edges can name vertices by another property', async () => {
    const { edges } = await appended(
      { 'knows.csv': 'a,b\n02,01\n' },
      { edges: ['knows.csv'], keys: { person: 'zip' } },
    );
    expect(edges['person:knows:person'][1]).toEqual({ src: 1, dst: 0, w: null });
  });

  test.each([
    ['other.csv', 'id,size\n1,2\n', 'vertices', 'AMBIGUOUS_INPUT'],
    ['other.csv', 'a,b,size\n7,7,2\n', 'edges', 'AMBIGUOUS_INPUT'],
    ['person.csv', 'zip\n05\n', 'vertices', 'SCHEMA_MISMATCH'],
    ['person.csv', 'id,:LABEL\n1,new\n', 'vertices', 'SCHEMA_MISMATCH'],
    ['person.csv', 'id,zip\n7,1\n', 'vertices', 'DUPLICATE_KEY'],
    ['knows.csv', 'a,b\n7,07\n', 'edges', 'MISSING_ENDPOINT'],
  ])('%s with %j is refused', (name, text, kind, code) =>
    expect(appended({ [name]: text }, { [kind]: [name] })).rejects.toMatchObject({ code }),
  );
});

describeWithData('GAR_TEST_DATA', "appending to another writer's archive", (data) => {
  test('keeps what was there', async () => {
    const at = folderWith({
      'person.csv': 'id,firstName\n1,New\n',
      'knows.csv': 'a,b,creationDate\n1,933,today\n',
    });
    cpSync(`${data}/ldbc_sample/orc`, at('g'), { recursive: true });
    const before = await readGraph(at('g'));
    await appendFiles(at('g'), placed(at, { vertices: ['person.csv'], edges: ['knows.csv'] }), OPTIONS);
    const { vertices, edges } = await readGraph(at('g'));
    expect(vertices.person).toEqual([
      ...before.vertices.person,
      { id: 1n, firstName: 'New', lastName: null, gender: null },
    ]);
    expect(edges['person:knows:person']).toEqual([
      ...before.edges['person:knows:person'],
      { src: 903, dst: 0, creationDate: 'today' },
    ]);
  });
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { importGraph } from '../../src/import/import-graph.js';
import { parseHeader } from '../../src/import/sources/header.js';
import { MemoryStore } from '../../src/store/memory.js';
import { readGraph } from '../support/graphs.js';
import { badRowLog, imported, OPTIONS, typesOf } from './support.js';

describe('a heading', () => {
  test.each([
    ['age:int', { name: 'age', type: 'int32' }],
    ['Age : LONG', { name: 'Age', type: 'int64' }],
    ['tags:string[]', { name: 'tags', type: 'list<string>' }],
    ['at:datetime{timezone:UTC}', { name: 'at', type: 'timestamp' }],
    ['where:point{crs:WGS-84}', { name: 'where', type: 'string' }],
    ['n:Int(set)[]', { name: 'n', type: 'list<int32>' }],
    ['dc\\:title:String(single)', { name: 'dc:title', type: 'string' }],
    ['dc:title', { name: 'dc:title', role: 'property' }],
    [
      'key:ID(Movie-ID){label:Film, id-type: long}',
      { name: 'key', role: 'id', space: 'Movie-ID', label: 'Film', type: 'int64' },
    ],
    ['who:start_id(P):int', { role: 'src', space: 'P' }],
    ['old:IGNORE', { role: 'ignored' }],
  ])('%s', (text, heading) => expect(parseHeader([text, ':END_ID'], 'f').headings[0]).toMatchObject(heading));

  test('is only a name in a plain header', () => {
    const { headings, isTyped } = parseHeader(['id', 'created:date', 'rdf:type', ':LABEL'], 'f');
    expect(isTyped).toBe(false);
    expect(headings.map(({ role, type }) => type ?? role)).toEqual([
      'property',
      'property',
      'property',
      'label',
    ]);
  });

  test.each([
    [['a:ID', 'b:ID']],
    [[':ID', 't:datetime{timezone:Europe/Atlantis}']],
    [[':ID', 'v:vector{dimensions:3}']],
  ])('%j is refused', (header) =>
    expect(() => parseHeader(header, 'f')).toThrow(
      expect.objectContaining({ code: 'UNSUPPORTED', file: 'f' }),
    ),
  );
});

describe('Neo4j', () => {
  test('the first label is the type, and the others are labels', async () => {
    const { vertices, edges } = await imported(
      {
        'n.csv':
          'key:ID,year:int,zip,old:IGNORE,:LABEL\nm1,1999,,x,Film\na1,,123,x,Actor\nm2,2003,,x,Film;Sequel\n',
        'r.csv': ':START_ID,roles:string[],:END_ID,:TYPE\na1,"A;B",m2,ACTED_IN\nm2,,m1,FOLLOWS\n',
      },
      { vertices: ['n.csv'], edges: ['r.csv'] },
    );
    expect(vertices).toEqual({
      Film: [
        { key: 'm1', year: 1999, labels: [] },
        { key: 'm2', year: 2003, labels: ['Sequel'] },
      ],
      Actor: [{ key: 'a1', zip: '123' }],
    });
    expect(edges).toEqual({
      'Actor:ACTED_IN:Film': [{ src: 0, dst: 1, roles: ['A', 'B'] }],
      'Film:FOLLOWS:Film': [{ src: 1, dst: 0 }],
    });
  });

  test('id spaces keep equal ids apart, and header files name the columns', async () => {
    const { vertices, edges } = await imported(
      {
        'h.csv': ':ID(Film-ID),id,:LABEL\n',
        'f.csv': '1,x,Film\n2,y,Old;Film\n',
        'p.csv': 'id:ID(Place){id-type:string},:LABEL\n2,City\n1,Country\n',
        'shot_in.csv': ':END_ID(Place),:START_ID(Film-ID)\n1,1\n',
      },
      { vertices: [{ path: ['h.csv', 'f.csv'] }, 'p.csv'], edges: ['shot_in.csv'] },
    );
    expect(vertices).toEqual({
      Film: [
        { _id: 1n, id: 'x', labels: [] },
        { _id: 2n, id: 'y', labels: ['Old'] },
      ],
      Place: [
        { id: '2', labels: ['City'] },
        { id: '1', labels: ['Country'] },
      ],
    });
    expect(edges).toEqual({ 'Film:shot_in:Place': [{ src: 0, dst: 1 }] });
  });

  test('an edge file among the vertices is refused', () =>
    expect(imported({ 'r.csv': ':START_ID,:END_ID\n1,2\n' }, { vertices: ['r.csv'] })).rejects.toThrow(
      '--edges',
    ));
});

describe('a file of several types', () => {
  const FILES = { vertices: ['n.csv'], edges: ['e.csv'] };
  const NODES = '~id,~label,n:int,born:date\n1,a,5,\n2,b,,2020-01-02T03:04:05Z\n';
  const EDGES = '~id,~from,~to,~label\n10,1,2,x\n11,2,9,y\n12,2,1,y\n';

  test('a missing end names its line and column', () =>
    expect(imported({ 'n.csv': NODES, 'e.csv': EDGES }, FILES)).rejects.toMatchObject({
      code: 'MISSING_ENDPOINT',
      line: 3,
      column: '~to',
      value: '9',
    }));

  test('it can be skipped', async () => {
    const { report, info } = await imported({ 'n.csv': NODES, 'e.csv': EDGES }, FILES, {
      onMissingEndpoint: 'skip',
    });
    expect(report).toMatchObject({ edges: { 'a:x:b': 1, 'b:y:a': 1 }, skippedEdges: 1 });
    expect(info.vertices.map(typesOf)).toEqual([
      { id: 'int64', n: 'int32' },
      { id: 'int64', born: 'timestamp' },
    ]);
  });

  test('or created, in a type of its own', async () => {
    const { vertices, edges } = await imported({ 'n.csv': NODES, 'e.csv': EDGES }, FILES, {
      onMissingEndpoint: 'create',
    });
    expect([vertices.vertex, edges['b:y:vertex']]).toEqual([[{ id: 9n }], [{ src: 0, dst: 0, id: 11n }]]);
  });

  test('each bad row is reported once, whichever type it is of', async () => {
    const { rows, onBadRow } = badRowLog();
    const nodes = `${NODES}3,b,,never\n4,a,5,,surplus\n5,c,x,\n2,b,,\n6,c,,\n`;
    const { report } = await imported({ 'n.csv': nodes, 'e.csv': `${EDGES}13,,1,y\n` }, FILES, { onBadRow });
    expect(rows.map(([line, , code]) => [line, code])).toEqual([
      [4, 'INVALID_VALUE'],
      [5, 'INVALID_VALUE'],
      [6, 'INVALID_VALUE'],
      [7, 'DUPLICATE_KEY'],
      [3, 'MISSING_ENDPOINT'],
      [5, 'NULL_KEY'],
    ]);
    expect(report).toMatchObject({ vertices: { a: 1, b: 1, c: 1 }, badRows: 6 });
  });

  test('a stated type turns the label column into labels', async () => {
    const { vertices } = await imported({ 'n.csv': NODES }, { vertices: [{ path: 'n.csv', type: 't' }] });
    expect(vertices.t.map(({ labels }) => labels)).toEqual([['a'], ['b']]);
  });

  test('every row ends up in its own type, with its own value', async () => {
    const value = fc.option(fc.integer());
    const nodes = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c'), value), { minLength: 1 });
    const links = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.constantFrom('x', 'y'), value), { minLength: 1 });
    const holds = async (nodeRows, linkRows) => {
      const store = new MemoryStore();
      const ends = linkRows.map(([from, to, ...rest]) => [
        from % nodeRows.length,
        to % nodeRows.length,
        ...rest,
      ]);
      const put = (name, header, rows) => store.write(name, Buffer.from([header, ...rows].join('\n')));
      await put(
        'n.csv',
        '~id,~label,v:int',
        nodeRows.map((row, id) => [id, ...row]),
      );
      await put('e.csv', '~from,~to,~label,v:int', ends);
      await importGraph(FILES, 'g', {
        ...OPTIONS,
        store,
        fileType: 'csv',
        vertexChunkSize: 3,
      });

      const { vertices, edges } = await readGraph('g', { store });
      const found = Object.entries(vertices).flatMap(([type, rows]) =>
        rows.map(({ id, v }) => `${[id, type, v]}`),
      );
      expect(found.sort()).toEqual(nodeRows.map((row, id) => `${[id, ...row]}`).sort());
      const linked = Object.entries(edges).flatMap(([name, rows]) => {
        const [from, type, to] = name.split(':');
        return rows.map(({ src, dst, v }) => `${[vertices[from][src].id, vertices[to][dst].id, type, v]}`);
      });
      expect(linked.sort()).toEqual(ends.map(String).sort());
    };
    await fc.assert(fc.asyncProperty(nodes, links, holds), { seed: 4, numRuns: 15 });
  });
});

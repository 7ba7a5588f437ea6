import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import Graph from 'graphology';
import { describe, expect, test } from 'vitest';
import { fuzz, mutateText } from '../../support/fuzz.js';
import { readText } from '../source/support.js';
import { graphml, importedFile, importedText } from './support.js';

const fixture = (name) => fileURLToPath(new URL(`../../fixtures/graph-files/${name}`, import.meta.url));
const key = (id, type, domain = 'node', inner = '') =>
  `<key id="${id}" for="${domain}" attr.name="${id}" attr.type="${type}">${inner}</key>`;
const node = (id, values = {}) =>
  `<node id="${id}">${Object.entries(values)
    .map(([name, text]) => `<data key="${name}">${text}</data>`)
    .join('')}</node>\n`;
const gexf = (body, head = '') => `<gexf><graph ${head}>${body}</graph></gexf>`;

describe('files of other programs', () => {
  test('TinkerPop', async () => {
    const { rows, types, warnings } = await importedFile(fixture('tinkerpop.graphml'));
    expect(rows).toEqual({
      person: [
        { id: 1n, age: 30, big: 9007199254740993n, name: 'Añn <&>', ok: true, score: Math.fround(0.1) },
        { id: 2n, name: 'Bob' },
      ],
      city: [
        { id: 3n, area: 454.5, name: 'Oslo' },
        { id: 4n, name: 'Alone' },
      ],
      'person:knows:person': [{ ends: '1>2', id: 10n, since: 2020 }],
      'person:livesIn:city': [
        { ends: '1>3', id: 11n },
        { ends: '2>3', id: 12n, share: 0.5 },
      ],
    });
    expect(types.person).toBe('id:int64 age:int32 big:int64 name:string ok:bool score:float');
    expect(warnings).toEqual([]);
  });

  test('APOC, which sorts the labels', async () => {
    const ann = { id: 'n0', name: 'Ann', born: '1990-02-01', label: 'own', labels: ['Person'] };
    expect((await importedFile(fixture('apoc.graphml'))).rows).toEqual({
      Actor: [{ ...ann, age: 30n, ok: true, tags: ['x', 'y'], marks: [1n, 2n] }],
      Person: [{ id: 'n1', name: 'Bob', score: 0.5 }],
      City: [{ id: 'n2', name: 'Oslo' }],
      node: [{ id: 'n3', name: 'plain' }],
      'Actor:KNOWS:Person': [{ ends: 'n0>n1', id: 'e0', since: 2020n }],
      'Person:LIVES_IN:City': [{ ends: 'n1>n2', id: 'e1' }],
    });
    const untyped = await importedFile(fixture('apoc-untyped.graphml'));
    expect(untyped.rows.Actor[0]).toMatchObject({ ...ann, age: '30', tags: '["x","y"]' });
  });

  test("Gephi's GEXF", async () => {
    const { rows, undirected } = await importedFile(fixture('gephi.gexf'));
    const drawn = { size: 4, x: 1.5, y: -2, r: 255, g: 0, b: 0 };
    expect(rows).toEqual({
      node: [
        { id: 'a', label: 'Ann', Age: 30, ok: true, tags: ['x', 'y, "z"'], marks: [1, 2], ...drawn },
        { id: 'b', label: 'Bob', Age: 7, tags: [] },
        { id: 'c', Age: 7 },
      ],
      'node:knows:node': [{ ends: 'a>b', id: 'e1', label: 'friends', weight: 2.5, since: 2020n }],
      'node:edge:node': [{ ends: 'b>b', id: 'e2' }],
    });
    expect(undirected).toEqual(['node:edge:node']);
  });

  test("Gephi's GraphML", async () => {
    const { rows, undirected } = await importedFile(fixture('gephi.graphml'));
    expect(rows.node[0]).toMatchObject({ id: 'a', label: 'Ann', Age: 30, ok: true, x: 1.5, r: 255 });
    expect(rows['node:knows:node']).toEqual([
      { ends: 'a>b', id: 'e1', 'Edge Label': 'friends', weight: 2.5, since: 2020n },
    ]);
    expect(undirected).toEqual(['node:edge:node']);
  });

  test.each([
    ['as it writes them', (data) => data],
    ['with the edges first', ({ edges, ...rest }) => ({ edges, ...rest })],
  ])("graphology's members %s", async (_, arrange) => {
    const graph = new Graph({ multi: true });
    graph.setAttribute('name', 'mine');
    graph.addNode(1, { id: 'own', key: 2, tags: ['a'] });
    graph.addNode('2');
    graph.addEdge(1, 2, { source: 'book' });
    graph.addUndirectedEdgeWithKey('k', 2, 2);
    const { rows, undirected, warnings } = await importedText(JSON.stringify(arrange(graph.export())));
    expect(rows).toEqual({
      node: [{ _id: '1', id: 'own', key: 2n, tags: ['a'] }, { _id: '2' }],
      'node:edge:node': [{ ends: '1>2', source: 'book' }],
      'node:edge_undirected:node': [{ ends: '2>2', id: 'k' }],
    });
    expect(undirected).toEqual(['node:edge_undirected:node']);
    expect(warnings.join()).toMatch(/the graph's "name".*with and without direction/);
  });
});

describe('GraphML', () => {
  test('defaults fill gaps, and a declared type widens if the values need it', async () => {
    const keys = key('c', 'string', 'all', '<default>red</default>') + key('n', 'int') + key('x', 'float');
    const body = `<edge source="7" target="007"/>${node(7, { c: '', n: ' 5000000000 ', x: '0.123456789012' })}${node('007', { n: '' })}`;
    expect((await importedText(graphml(body, keys))).rows).toEqual({
      node: [
        { id: '7', c: '', n: 5000000000n, x: 0.123456789012 },
        { id: '007', c: 'red' },
      ],
      'node:edge:node': [{ ends: '7>007', c: 'red' }],
    });
  });

  test('ids that a cast would join stay text', async () => {
    expect((await importedText(graphml(node(1) + node('1.0')))).types.node).toBe('id:string');
  });

  test('an undirected edge between two types has one type, whichever end comes first', async () => {
    const edges = '<edge source="a" target="b"/><edge source="c" target="a"/>';
    const nodes = node('a', { labelV: 'p' }) + node('b', { labelV: 'q' }) + node('c', { labelV: 'q' });
    const { rows } = await importedText(graphml(nodes + edges, '', 'undirected'));
    expect(rows['p:edge:q']).toEqual([{ ends: 'a>b' }, { ends: 'a>c' }]);
  });

  test('nested graphs, ports and markup are kept as far as they can be, with warnings', async () => {
    const drawn = '<y:ShapeNode><y:NodeLabel>Box <y:LabelModel/></y:NodeLabel></y:ShapeNode>';
    const body = `<node id="g"><data key="d">${drawn}</data><port name="p"/>
      <graph><data key="t">inner</data>${node('g::a', { t: '<![CDATA[<a>]]>&#233;' })}</graph></node>
      <edge source="g" target="g::a" sourceport="p"/>`;
    const { rows, warnings } = await importedText(
      graphml(body, '<key id="d" for="node" yfiles.type="nodegraphics"/>'),
    );
    expect(rows).toEqual({
      node: [
        { id: 'g::a', t: '<a>é', parent: 'g' },
        { id: 'g', label: 'Box' },
      ],
      'node:edge:node': [{ ends: 'g>g::a', sourceport: 'p' }],
    });
    expect(warnings.join()).toMatch(
      /nested graphs.*markup in "nodegraphics", the nodes' ports, the graph's "t"/,
    );
  });

  test.each([
    ['latin1', '<?xml version="1.0" encoding="ISO-8859-1"?>'],
    ['utf16le', '\ufeff<?xml version="1.0" encoding="UTF-16"?>'],
    ['utf8', '\ufeff<!DOCTYPE graphml SYSTEM "graphml.dtd"><!-- made by hand -->'],
  ])('is read in %s', async (encoding, head) => {
    const { rows } = await importedText(Buffer.from(head + graphml(node('é')), encoding));
    expect(rows).toEqual({ node: [{ id: 'é' }] });
  });

  test('a bad value is a bad row with its line', async () => {
    const bad = [];
    const text = graphml(node(1, { n: 'x' }) + node(2, { n: 2 }), key('n', 'long'));
    const { rows } = await importedText(text, { onBadRow: (row) => void bad.push(row) });
    expect(rows.node).toEqual([{ id: 2n, n: 2n }]);
    expect(bad).toMatchObject([{ line: 3, column: 'n', value: 'x' }]);
  });

  test('an end that is no node is created on request, or if there are no nodes', async () => {
    const edge = '<edge source="1" target="x"/>';
    const created = [{ id: '1' }, { id: 'x' }];
    expect((await importedText(graphml(node(1) + edge), { onMissingEndpoint: 'create' })).rows.node).toEqual(
      created,
    );
    expect((await importedText(graphml(edge))).rows.node).toEqual(created);
  });
});

test('GEXF keeps one span of time, parents, lists with bars and the default weight', async () => {
  const body = `<attributes class="node"><attribute id="0" title="label" type="liststring"/></attributes>
    <nodes><node id="1" label="A" start="2020-01-02"><attvalues><attvalue for="0" value="a|b"/></attvalues>
    <nodes><node id="2"><spells><spell end="2020-01-03"/></spells></node></nodes></node></nodes>
    <edges><edge source="1" target="2" weight="3"/><edge source="2" target="2"/></edges>`;
  const { rows, undirected } = await importedText(gexf(body, 'timeformat="date"'));
  expect(rows).toEqual({
    node: [
      { id: 2n, parent: '1', end: 18264 },
      { id: 1n, label: ['a', 'b'], _label: 'A', start: 18263 },
    ],
    'node:edge:node': [
      { ends: '2>2', weight: 1 },
      { ends: '1>2', weight: 3 },
    ],
  });
  expect(undirected).toEqual(['node:edge:node']);
});

describe('node-link JSON', () => {
  test("D3's links may name nodes by position or by name", async () => {
    const text = '{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":"a","value":2}]}';
    expect((await importedText(text)).rows).toEqual({
      node: [
        { id: 0n, name: 'a' },
        { id: 1n, name: 'b' },
      ],
      'node:edge:node': [{ ends: '1>0', value: 2n }],
    });
  });

  test('1.0 and 1 are one id', async () => {
    const { rows } = await importedText(
      '{"nodes":[{"id":1.0},{"id":2}],"edges":[{"source":1,"target":2.0}]}',
    );
    expect(rows).toEqual({ node: [{ id: 1n }, { id: 2n }], 'node:edge:node': [{ ends: '1>2' }] });
  });

  test('labels may be a list, or text with semicolons', async () => {
    const { rows } = await importedText('{"nodes":[{"id":1,":LABEL":["a","b"]},{"id":2,":LABEL":"b;c"}]}');
    expect(rows.node.map(({ labels }) => labels.join())).toEqual(['a,b', 'b,c']);
  });

  test('values keep their digits and kinds, and members may come in any order', async () => {
    const text = `{"links":[{"source":[0,1],"target":"x"}],"nodes":[
      {"id":[0, 1],"n":9007199254740993,"w":1,"on":"2020-01-01","o":{"a":1},"l":[1,null,2.5]},
      {"id":"x","w":NaN,"n":null}],"directed":false}`;
    const { rows, undirected } = await importedText(text);
    expect(rows.node).toEqual([
      { id: '[0,1]', n: 9007199254740993n, w: 1, on: '2020-01-01', o: '{"a":1}', l: [1, null, 2.5] },
      { id: 'x', w: Number.NaN },
    ]);
    expect(undirected).toEqual(['node:edge:node']);
  });

  test('a file of several blocks and batches spills, and keeps its lines', async () => {
    const note = '],"{\\'.repeat(200);
    const nodes = Array.from({ length: 3500 }, (_, id) => JSON.stringify({ id, labelV: `t${id % 2}`, note }));
    const text = (last) => `{"nodes":[\n${nodes.join(',\n')}],"edges":[{"source":0,"target":${last}}]}`;
    const { rows } = await importedText(text(3499), { memory: '8MB' });
    expect([rows.t0.length, rows.t1.at(-1)]).toEqual([1750, { id: 3499n, note }]);
    expect(rows['t0:edge:t1']).toEqual([{ ends: '0>3499' }]);
    await expect(importedText(text(3500))).rejects.toMatchObject({ code: 'MISSING_ENDPOINT', line: 3501 });
  });
});

const entity = (definition) =>
  `<!DOCTYPE graphml [<!ENTITY e ${definition}>]>${graphml(node(1, { t: '&e;' }))}`;

test.each([
  ['an entity', entity('"text"'), 'INVALID_VALUE', /never expanded/],
  ['an external entity', entity(`SYSTEM "${fixture('README.md')}"`), 'INVALID_VALUE', /never expanded/],
  ['deep XML', graphml('<a>'.repeat(200)), 'LIMIT_EXCEEDED', /128 levels/],
  ['deep JSON', `{"nodes":[{"a":${'['.repeat(200)}`, 'LIMIT_EXCEEDED', /128 levels/],
  ['XML that is cut off', graphml(node(1)).slice(0, -12), 'INVALID_VALUE', /malformed/],
  ['JSON that is cut off', '{"nodes":[{"id":1}', 'INVALID_VALUE', /cut off/],
  ['an attribute without a name', '{"nodes":[{"id":1,"":2}]}', 'INVALID_VALUE', /empty name/],
  ['a hyperedge', graphml('<hyperedge/>'), 'UNSUPPORTED', /hyperedge/],
  ['a locator', graphml('<locator/>'), 'UNSUPPORTED', /locator/],
  ['a second graph', graphml('</graph><graph>'), 'UNSUPPORTED', /second graph/],
  ['an edge without an end', graphml('<edge source="1"/>'), 'INVALID_VALUE', /lacks the attribute target/],
  ['an unknown end', graphml(`${node(1)}<edge source="1" target="2"/>`), 'MISSING_ENDPOINT', /no vertex/],
  ['one id in two types', graphml(node(1) + node(1, { labelV: 'b' })), 'DUPLICATE_KEY', /another type/],
  [
    'two values',
    graphml('<node id="1"><data key="a">1</data><data key="a">2</data></node>'),
    'INVALID_VALUE',
    /twice/,
  ],
  [
    'a dynamic attribute',
    gexf('<node id="1"><attvalue for="0" value="1" start="1"/></node>'),
    'UNSUPPORTED',
    /dynamic/,
  ],
  ['two spells', gexf('<node id="1"><spell end="1"/><spell start="2"/></node>'), 'UNSUPPORTED', /spells/],
  ['a broken schema', '{"graph":{"graphar":"{}"},"nodes":[]}', 'INVALID_VALUE', /remove it/],
  ['an empty graph', graphml(''), 'INVALID_VALUE', /no vertices/],
  ['JSON Lines', '{"id":1}\n{"id":2}\n', 'UNSUPPORTED', /not node-link/],
  ["NetworkX's adjacency data", '{"nodes":[],"adjacency":[]}', 'UNSUPPORTED', /not node-link/],
  ['a table', 'a,b\n1,2\n', 'UNSUPPORTED', /--vertices/],
])('%s is refused', async (_, text, code, reason) => {
  const expected = { code, file: expect.stringMatching(/graph$/), reason: expect.stringMatching(reason) };
  await expect(importedText(text)).rejects.toMatchObject(expected);
});

test('given as a table, a graph file names the flag', async () => {
  await expect(readText(readFileSync(fixture('gephi.gexf')))).rejects.toThrow('--graph');
});

test('a damaged file is read, or refused with a reason', async () => {
  const json =
    '{"graph":{},"nodes":[{"id":1,"l":[1]},{"id":"b"}],"links":[{"source":1,"target":"b","w":0.5}]}';
  const files = [
    Buffer.from(json),
    ...['apoc.graphml', 'gephi.gexf'].map((name) => readFileSync(fixture(name))),
  ];
  const refused = await fuzz(60, (below, run) => importedText(mutateText(files[run % 3], below)));
  expect(refused).toBeGreaterThan(0.3);
});

// Walks and ranks against NetworkX, and the icebug export in LadybugDB.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pageRank, shortestPath, traverse } from '../../../src/analysis.js';
import { exportGraph, GraphReader, GraphWriter, importGraph } from '../../../src/graphar.js';
import { graphar } from '../../support/cli.js';
import { quiet } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import { pythonWith } from '../../support/python.js';
import { tableOf } from '../../support/random-graphs.js';
import { tempFolder } from '../../support/temp.js';

const { python, missing } = pythonWith([
  'ladybug==0.22.0',
  'networkx==3.6.1',
  'numpy==2.4.6',
  'scipy==1.17.1',
]);
const { AIR_ROUTES_DATA, GAR_TEST_DATA } = process.env;
const lacksData = !(AIR_ROUTES_DATA && GAR_TEST_DATA) && 'AIR_ROUTES_DATA or GAR_TEST_DATA is not set';
const KNOWS = ['person', 'knows', 'person'];
const HOPS = 2;

function ask(peer, request) {
  const script = fileURLToPath(new URL('questions.py', import.meta.url));
  const options = { input: JSON.stringify(request), encoding: 'utf8', maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(python, [script, peer], options);
  // Ladybug only warns of a file that lacks the format's version.
  expect([status, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

const nodeOf = ({ type, key }) => `${type} ${key}`;

/** `arcs` are the edges as NetworkX is to follow them, each `[from, to, weight]`. They come from the input, not the archive. */
async function agreesWithNetworkx(source, edges, { vertices, arcs, weight, direction }) {
  const graph = await GraphReader.open(source, quiet);
  const vertex = fc.nat({ max: vertices.length - 1 }).map((at) => vertices[at]);
  const pairs = fc.sample(fc.noBias(fc.tuple(vertex, vertex)), { seed: 17, numRuns: 40 });
  const theirs = ask('networkx', {
    nodes: vertices.map(nodeOf),
    edges: arcs.map(([from, to, cost = 1]) => [nodeOf(from), nodeOf(to), cost]),
    pairs: pairs.map((pair) => pair.map(nodeOf)),
    hops: HOPS,
  });
  expect(theirs.hops.filter((hops) => hops > 1).length).toBeGreaterThan(5);
  for (const [at, [from, to]] of pairs.entries()) {
    const cost = async (weight) =>
      (await shortestPath(graph, edges, from, to, { direction, weight }))?.cost ?? null;
    expect([await cost(), await cost(weight)]).toEqual([theirs.hops[at], theirs.costs[at]]);
    const reached = [
      { ...from, hops: 0 },
      ...(await traverse(graph, edges, from, { direction, hops: HOPS })),
    ];
    expect(Object.fromEntries(reached.map((one) => [nodeOf(one), one.hops]))).toEqual(theirs.reached[at]);
  }
  for (const [ranks, options] of [[theirs.ranks], [theirs.weightedRanks, { weight }]]) {
    const { top } = await pageRank(graph, edges, { ...options, direction, top: vertices.length });
    expect(top).toHaveLength(vertices.length);
    expect(top.reduce((sum, one) => sum + Math.abs(one.score - ranks[nodeOf(one)]), 0)).toBeLessThan(1e-8);
  }
}

function readCsv(path, options) {
  return parse(readFileSync(path), { columns: true, ...options });
}

async function icebugOf(source, name = 'out') {
  const folder = join(tempFolder(), name);
  await exportGraph(source, folder, { format: 'icebug', ...quiet });
  return (...queries) => ask('ladybug', { folder, queries });
}

describeUnless(missing, 'seeded graphs', () => {
  test.each([1, 2, 3])('with three vertex types, walks and ranks are NetworkX’s: seed %d', async (seed) => {
    const counts = { a: 120, b: 60, c: 15 };
    const vertices = Object.entries(counts).flatMap(([type, length]) =>
      Array.from({ length }, (_, key) => ({ type, key })),
    );
    const writer = new GraphWriter();
    for (const type of Object.keys(counts))
      writer.putVertexData(
        type,
        vertices.filter((one) => one.type === type).map(({ key }) => ({ id: key })),
      );
    const edges = [
      { type: ['a', 'e', 'a'], directed: false },
      { type: ['a', 'e', 'b'] },
      { type: ['b', 'e', 'b'] },
      { type: ['c', 'e', 'b'], direction: 'in' },
      { type: ['c', 'f', 'a'], direction: 'both' },
    ];
    const arcs = edges.flatMap(({ type, directed = true, direction = directed ? 'out' : 'both' }, at) => {
      const row = fc.record({
        src: fc.nat(counts[type[0]] - 1),
        dst: fc.nat(counts[type[2]] - 1),
        w: fc.nat(9),
      });
      const rows = [
        ...fc.sample(fc.noBias(row), { seed: 10 * seed + at, numRuns: 70 }),
        { src: 0, dst: 0, w: 2 },
      ];
      writer.putEdgeData(type, rows, { directed });
      return rows.flatMap(({ src, dst, w }) => {
        const [from, to] = [
          { type: type[0], key: src },
          { type: type[2], key: dst },
        ];
        if (direction === 'both' && nodeOf(from) !== nodeOf(to))
          return [
            [from, to, w],
            [to, from, w],
          ];
        return [direction === 'in' ? [to, from, w] : [from, to, w]];
      });
    });
    const folder = tempFolder();
    const adjLists = [['ordered_by_source'], ['ordered_by_source', 'ordered_by_dest'], ['unordered_by_dest']][
      seed - 1
    ];
    await writer.write(folder, { ...quiet, adjLists, vertexChunkSize: 32, edgeChunkSize: 16 });
    const chosen = edges.map(({ type, direction }) => ({ type, direction }));
    await agreesWithNetworkx(folder, chosen, { vertices, arcs, weight: 'w' });
  });

  test.each(['ordered_by_source', 'unordered_by_dest'])(
    'Ladybug has every type of value and odd name, from %s',
    async (list) => {
      const odd = "a` INT64); DROP TABLE 'x'";
      const values = {
        [odd]: ['string', 'é"\n', 'é"\n'],
        _id: ['bool', true, true],
        rowid: ['int32', 7, 7],
        target: ['int64', 2n ** 40n, 2 ** 40],
        f: ['float', 0.5, 0.5],
        d: ['double', 0.1, 0.1],
        day: ['date', -1, '1969-12-31'],
        at: ['timestamp', 1500n, '1970-01-01T00:00:01.500000'],
        time: ['time', 61_000, '00:01:01.000'],
        list: ['list<int32>', [1, null], [1, null]],
      };
      const entries = Object.entries(values);
      const fields = entries.map(([name, [type]]) => ({ name, type }));
      const [full, empty] = [1, 3].map((at) =>
        Object.fromEntries(entries.map(([name, one]) => [name, one[at] ?? null])),
      );
      const keys = (...names) => names.map((name) => ({ name, type: 'string' }));
      const folder = tempFolder();
      await new GraphWriter()
        .putVertexData(
          'v',
          tableOf(
            [...keys('id'), ...fields],
            [
              { id: 'x', ...full },
              { id: 'y', ...empty },
            ],
          ),
        )
        .putVertexData(odd, [{ id: 'z', ':LABEL': ['red'] }])
        .putEdgeData(
          ['v', 'e', 'v'],
          tableOf(
            [...keys('src', 'dst'), ...fields],
            [
              { src: 'y', dst: 'x', ...full },
              { src: 'x', dst: 'x', ...empty },
            ],
          ),
        )
        .putEdgeData(['v', 'e', odd], [{ src: 'y', dst: 'z' }])
        .putEdgeData(['v', 'none', 'v'], tableOf(keys('src', 'dst'), []))
        .write(folder, { ...quiet, adjLists: [list], vertexChunkSize: 1 });
      const [filled, nulls] = [entries.map(([, [, , shown]]) => shown), entries.map(() => null)];
      const cypher = await icebugOf(folder, "it's \\ here");
      const [nodes, rels, across, none] = cypher(
        'MATCH (a:v) RETURN a.* ORDER BY a.id',
        'MATCH (a)-[e:v_e_v]->(b) RETURN a.id, b.id, e.* ORDER BY a.id',
        "MATCH (a:v)-[]->(b) WHERE b.id = 'z' RETURN a.id, b.`:LABEL`",
        'MATCH ()-[e:`none`]->() RETURN count(e)',
      );
      expect(nodes).toEqual([
        ['x', ...filled],
        ['y', ...nulls],
      ]);
      expect(rels).toEqual([
        ['x', 'x', ...nulls],
        ['y', 'x', ...filled],
      ]);
      expect([across, none]).toEqual([[['y', ['red']]], [[0]]]);
    },
  );

  test('Ladybug follows edges across several row groups', async () => {
    const [folder, count] = [tempFolder(), 300_000];
    const { tableFromArrays } = await import('apache-arrow');
    const id = Int32Array.from({ length: count }, (_, at) => at);
    await new GraphWriter()
      .putVertexData('v', tableFromArrays({ id }))
      .putEdgeData(
        ['v', 'e', 'v'],
        tableFromArrays({ src: id, dst: id.map((one) => (7 * one) % count), n: id }),
      )
      .write(folder, quiet);
    const query = 'MATCH (a:v {id: 299999})-[e]->(b) RETURN b.id, e.n';
    expect((await icebugOf(folder))(query)).toEqual([[[(7 * 299_999) % count, 299_999]]]);
  });
});

describeUnless(missing ?? lacksData, 'public graphs', () => {
  const ldbc = () => join(GAR_TEST_DATA, 'ldbc_sample/parquet/ldbc_sample.graph.yml');

  test('on air-routes, walks and ranks are NetworkX’s', async () => {
    const [folder, nodes, edges] = [
      tempFolder(),
      ...['nodes.csv', 'edges.csv'].map((name) => join(AIR_ROUTES_DATA, name)),
    ];
    await importGraph({ vertices: [{ path: nodes }], edges: [{ path: edges }] }, folder, quiet);
    const airport = (key) => ({ type: 'airport', key: Number(key) });
    const vertices = readCsv(nodes).flatMap((row) =>
      row['~label'] === 'airport' ? airport(row['~id']) : [],
    );
    const routes = readCsv(edges).filter((row) => row['~label'] === 'route');
    const arcs = routes.map((row) => [airport(row['~from']), airport(row['~to']), Number(row['dist:int'])]);
    await agreesWithNetworkx(folder, ['airport', 'route', 'airport'], { vertices, arcs, weight: 'dist' });
  });

  test('on ldbc_sample, walks and ranks are NetworkX’s', async () => {
    const rowsOf = (name) =>
      readCsv(join(GAR_TEST_DATA, 'ldbc_sample', name), { columns: false, delimiter: '|', from: 2 });
    const person = (key) => ({ type: 'person', key: Number(key) });
    const vertices = rowsOf('person_0_0.csv').map(([id]) => person(id));
    const arcs = rowsOf('person_knows_person_0_0.csv').flatMap(([src, dst]) => [
      [person(src), person(dst)],
      [person(dst), person(src)],
    ]);
    await agreesWithNetworkx(ldbc(), KNOWS, { vertices, arcs, direction: 'both' });
  });

  test('traverse, graphar sql and Ladybug find the same people within two hops', async () => {
    const walked = (await traverse(ldbc(), KNOWS, 933, { hops: 2, direction: 'out' })).map(({ key }) => key);
    walked.sort((one, other) => one - other);
    const query = `
      SELECT dst FROM person_knows_person WHERE src = 933 UNION
      SELECT b.dst FROM person_knows_person a JOIN person_knows_person b ON a.dst = b.src
      WHERE a.src = 933 AND b.dst <> 933 ORDER BY dst`;
    const selected = JSON.parse(graphar(['sql', ldbc(), query, '--json']).stdout).map(({ dst }) => dst);
    const [matched] = (await icebugOf(ldbc()))(
      'MATCH (a:person {id: 933})-[:knows*1..2]->(b) WHERE b.id <> 933 RETURN DISTINCT b.id ORDER BY b.id',
    );
    expect(walked.length).toBeGreaterThan(20);
    expect([selected, matched.flat()]).toEqual([walked, walked]);
  });
});

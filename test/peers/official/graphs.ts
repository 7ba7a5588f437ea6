// The harbours, without what Spark cannot hold in a file type.
import { HARBOURS } from '../../../gar-test-data/harbours.js';
import { contentOf, narrowed } from '../../support/plain-graphs.js';

/** Stand-ins for the values that are tested as faults. Spark's CSV writer also trims blanks. */
const STAND_INS = {
  orc: new Map([[-1n, -1001n]]),
  csv: new Map([
    ['The "Narrows", east', 'The Narrows, east'],
    ['Eider, "the old"', 'C:\\Eider\\'],
    ['', '\\\\host'],
    ['Two\nPiers', 'Two\\Piers, north'],
    [' back\\wash ', 'back\\wash'],
  ]),
};

export function harboursForSpark(fileType) {
  const hasLists = fileType === 'parquet' || fileType === 'orc';
  const graph = narrowed(
    HARBOURS,
    (type) => !/\btime\b/.test(type) && (hasLists || !type.startsWith('list')),
  );
  const standIn = ([name, value]) => [name, STAND_INS[fileType]?.get(value) ?? value];
  const replace = (table) => ({
    ...table,
    rows: table.rows.map((row) => Object.fromEntries(Object.entries(row).map(standIn))),
  });
  return { ...graph, vertices: graph.vertices.map(replace), edges: graph.edges.map(replace) };
}

/** The library's `GraphWriter` and transformer write no labels, and take seconds for each adjacency list. */
export function ferriesForSpark(fileType) {
  const { name, vertices, edges } = narrowed(harboursForSpark(fileType), () => true, { labels: false });
  return { name, vertices: vertices.slice(0, 1), edges: edges.slice(0, 1) };
}

/** What the peer's `read` must give. */
export function contentInLists(graph, adjLists) {
  const { vertices, edges } = contentOf(graph);
  const inLists = ([name, rows], at) => [
    name,
    Object.fromEntries((graph.edges[at].adjLists ?? adjLists).map((type) => [type, rows])),
  ];
  return { vertices, edges: Object.fromEntries(Object.entries(edges).map(inLists)) };
}

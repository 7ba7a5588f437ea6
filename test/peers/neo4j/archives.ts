// Archives in a form that does not depend on the order in which Neo4j gives its nodes.
import { edgeName } from '../../../src/info/fields.js';
import { StoredGraph } from '../../../src/reader/table/stored-graph.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { writePlainGraph } from '../../support/plain-graphs.js';
import { tempFolder } from '../../support/temp.js';

export function archiveOf(graph) {
  return writePlainGraph(tempFolder(), graph, { fileType: 'parquet', adjLists: ['unordered_by_source'] });
}

/** The sorted rows of each type, with the keys of an edge's ends in `src` and `dst`. */
export async function byKey(source) {
  const { info } = await StoredGraph.open(source, quiet);
  const { vertices, edges } = await readGraph(source);
  const keyOf = (type, id) => vertices[type][id][info.getVertexInfo(type).getPrimaryKey()];
  const keyed = info.edges.map((edge) => [
    edgeName(edge),
    edges[edgeName(edge)].map((row) => ({
      ...row,
      src: keyOf(edge.srcType, row.src),
      dst: keyOf(edge.dstType, row.dst),
    })),
  ]);
  const textOf = (row) =>
    String(
      Object.keys(row)
        .sort()
        .map((name) => row[name]),
    );
  const sorted = (rows) => rows.toSorted((a, b) => (textOf(a) < textOf(b) ? -1 : 1));
  return Object.fromEntries(
    [...Object.entries(vertices), ...keyed].map(([type, rows]) => [type, sorted(rows)]),
  );
}

/** The data type of each property of each type; a primary key's has a star. */
export async function typesOf(source) {
  const { info } = await StoredGraph.open(source, quiet);
  const describe = ({ name, dataType, isPrimary }) => [name, dataType + (isPrimary ? '*' : '')];
  return Object.fromEntries(
    [...info.vertices, ...info.edges].map(({ title, properties }) => [
      title,
      Object.fromEntries(properties.map(describe)),
    ]),
  );
}

export function withoutNullItems(graph) {
  const clean = ([name, value]) => [
    name,
    Array.isArray(value) ? value.filter((item) => item !== null) : value,
  ];
  const vertices = graph.vertices.map((vertex) => ({
    ...vertex,
    rows: vertex.rows.map((row) => Object.fromEntries(Object.entries(row).map(clean))),
  }));
  return { ...graph, vertices };
}

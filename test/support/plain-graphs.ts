// Graphs as plain values, in the form of gar-test-data/harbours.ts. The key of a vertex type is named `key`.
import { isListType } from '../../src/column/types.js';
import * as source from '../../src/graphar.js';
import { quiet, sortRows } from './graphs.js';
import { tableOf } from './random-graphs.js';

export function graphFileOf(folder, graph) {
  return `${folder}/${graph.name}.graph.yml`;
}

/** The graph with only the properties whose type passes `keeps`, and with labels only if asked. */
export function narrowed(graph, keeps, { labels = true } = {}) {
  const narrow = (table, others) => {
    const fields = table.fields.filter(({ type }) => keeps(type));
    const names = [...others, ...fields.map(({ name }) => name)];
    const rows = table.rows.map((row) => Object.fromEntries(names.map((name) => [name, row[name]])));
    return { ...table, fields, rows };
  };
  return {
    ...graph,
    vertices: graph.vertices.map((vertex) =>
      labels && vertex.labels.length > 0 ? narrow(vertex, ['labels']) : { ...narrow(vertex, []), labels: [] },
    ),
    edges: graph.edges.map((edge) => narrow(edge, ['src', 'dst'])),
  };
}

/** What `readGraph` must give. */
export function contentOf({ vertices, edges }) {
  return {
    vertices: Object.fromEntries(vertices.map(({ type, rows }) => [type, rows])),
    edges: Object.fromEntries(
      edges.map(({ srcType, edgeType, dstType, rows }) => [
        `${srcType}:${edgeType}:${dstType}`,
        sortRows(rows),
      ]),
    ),
  };
}

/** Saves the definition, with its lists in a group apart, and gives its graph file. An edge type may have its own `adjLists`. */
export async function savePlainDefinition(folder, graph, { fileType, adjLists, library = source }) {
  const groupsOf = ({ fields }) =>
    ['scalars/', 'lists/']
      .map((prefix) => ({
        prefix,
        fileType,
        properties: fields
          .filter(({ type }) => isListType(type) === (prefix === 'lists/'))
          .map(({ name, type }) => ({ name, dataType: type, isPrimary: name === 'key' })),
      }))
      .filter(({ properties }) => properties.length > 0);
  const vertices = graph.vertices.map((vertex) => {
    const { type, chunkSize, labels } = vertex;
    return { type, chunkSize, labels, propertyGroups: groupsOf(vertex) };
  });
  const edges = graph.edges.map((edge) => {
    const { srcType, edgeType, dstType, chunkSize } = edge;
    return {
      ...{ srcType, edgeType, dstType, chunkSize, directed: true },
      srcChunkSize: vertexOf(graph, srcType).chunkSize,
      dstChunkSize: vertexOf(graph, dstType).chunkSize,
      adjLists: (edge.adjLists ?? adjLists).map((type) => ({ type, fileType })),
      propertyGroups: groupsOf(edge),
    };
  });
  const file = graphFileOf(folder, graph);
  await new library.GraphInfo({ name: graph.name, vertices, edges }).save(file);
  return file;
}

/** Writes the archive, and gives its graph file. `library` may be a release's. */
export async function writePlainGraph(folder, graph, { fileType, adjLists, library = source, ...options }) {
  const writer = new library.GraphWriter();
  for (const { type, labels, fields, rows } of graph.vertices) {
    const label = labels.length > 0 ? [{ name: ':LABEL', type: 'list<string>' }] : [];
    const labelled = rows.map((row) => ({ ...row, ':LABEL': row.labels }));
    writer.putVertexData(type, tableOf([...fields, ...label], labelled));
  }
  for (const { srcType, edgeType, dstType, fields, rows } of graph.edges) {
    const [from, to] = [vertexOf(graph, srcType), vertexOf(graph, dstType)];
    const ends = [
      { name: 'src', type: from.fields[0].type },
      { name: 'dst', type: to.fields[0].type },
    ];
    const keyed = rows.map((row) => ({ ...row, src: from.rows[row.src].key, dst: to.rows[row.dst].key }));
    writer.putEdgeData([srcType, edgeType, dstType], tableOf([...ends, ...fields], keyed));
  }
  const file = await savePlainDefinition(folder, graph, { fileType, adjLists, library });
  await writer.write(file, { ...quiet, ...options });
  return file;
}

function vertexOf(graph, name) {
  return graph.vertices.find(({ type }) => type === name);
}

/** Vertices keyed by their ids, and edges, given as `[src, dst]`, that are numbered in the property `serial`. */
export function numberedGraph({ vertexCount, vertexChunkSize, edgeChunkSize, ends }) {
  const vertex = {
    type: 'node',
    chunkSize: vertexChunkSize,
    labels: [],
    fields: [{ name: 'key', type: 'int64' }],
    rows: Array.from({ length: vertexCount }, (_, id) => ({ key: BigInt(id) })),
  };
  const edge = {
    ...{ srcType: 'node', edgeType: 'link', dstType: 'node', chunkSize: edgeChunkSize },
    fields: [{ name: 'serial', type: 'int64' }],
    rows: ends.map(([src, dst], at) => ({ src, dst, serial: BigInt(at) })),
  };
  return { name: 'numbered', vertices: [vertex], edges: [edge] };
}

/** One chunk of vertices, with these values in the property `value`. */
export function graphOfValues(type, values) {
  const fields = [
    { name: 'key', type: 'int64' },
    { name: 'value', type },
  ];
  const rows = values.map((value, id) => ({ key: BigInt(id), value }));
  return {
    name: 'g',
    vertices: [{ type: 'node', chunkSize: values.length, labels: [], fields, rows }],
    edges: [],
  };
}

import fc from 'fast-check';
import { FILE_TYPES } from '../../src/codec/codec.js';
import { toTable } from '../../src/convert/arrow/to-arrow.js';
import { GraphInfo, GraphWriter } from '../../src/graphar.js';
import { ADJ_LIST_TYPES } from '../../src/info/adj-list.js';
import { dataTypes, valuesOfType } from './arbitraries.js';
import { batch } from './columns.js';
import { sortRows } from './graphs.js';

const KEYS = {
  int32: fc.integer(),
  int64: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  string: fc.string({ unit: 'binary', maxLength: 4 }),
};

const fields = fc
  .array(dataTypes, { maxLength: 3 })
  .map((types) => types.map((type, at) => ({ name: `p${at}`, type })));
const valuesOf = (some) =>
  fc.record(Object.fromEntries(some.map(({ name, type }) => [name, valuesOfType(type)])));

const vertexType = (type) =>
  fc
    .tuple(fc.constantFrom(...Object.keys(KEYS)), fields, fc.subarray(['red', 'blue']))
    .chain(([keyType, some, labels]) =>
      fc
        .uniqueArray(fc.tuple(KEYS[keyType], valuesOf(some), fc.subarray(labels)), {
          selector: ([key]) => key,
          maxLength: 14,
          size: 'max',
        })
        .map((rows) => ({
          type,
          labels,
          fields: [{ name: 'key', type: keyType }, ...some],
          rows: rows.map(([key, values, own]) => ({
            key,
            ...values,
            ...(labels.length > 0 && { labels: own }),
          })),
        })),
    );

const edgeType = (from, to) =>
  fields.chain((some) => {
    const end = ({ rows }) => fc.nat(Math.max(0, rows.length - 1));
    const maxLength = from.rows.length * to.rows.length > 0 ? 40 : 0;
    return fc.array(fc.tuple(end(from), end(to), valuesOf(some)), { maxLength, size: 'max' }).map((rows) => ({
      from,
      to,
      fields: some,
      rows: rows.map(([src, dst, values]) => ({ src, dst, ...values })),
    }));
  });

/** Two vertex types and two edge types, with values in the form that `readGraph` gives. */
export const graphs = fc
  .tuple(vertexType('a'), vertexType('b'))
  .chain(([a, b]) => fc.tuple(edgeType(a, a), edgeType(a, b)).map((edges) => ({ vertices: [a, b], edges })));

/** Choices from which `define` lays out any graph. */
export const layouts = fc.record({
  sizes: fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 4, maxLength: 4 }),
  fileTypes: fc.array(fc.constantFrom(...FILE_TYPES), { minLength: 3, maxLength: 3 }),
  lists: fc.shuffledSubarray([...ADJ_LIST_TYPES], { minLength: 1 }),
  cut: fc.nat(3),
});

export function define({ vertices, edges }, { sizes, fileTypes, lists, cut }, prefix, store) {
  const groups = (some) =>
    [some.slice(0, cut), some.slice(cut)]
      .map((part, at) => ({
        fileType: fileTypes[at],
        properties: part.map(({ name, type }) => ({ name, dataType: type, isPrimary: name === 'key' })),
      }))
      .filter(({ properties }) => properties.length > 0);
  const size = (vertex) => sizes[vertices.indexOf(vertex)];
  return new GraphInfo({
    name: 'g',
    prefix,
    store,
    vertices: vertices.map((one) => ({
      type: one.type,
      labels: one.labels,
      chunkSize: size(one),
      propertyGroups: groups(one.fields),
    })),
    edges: edges.map(({ from, to, fields: some }, at) => ({
      srcType: from.type,
      edgeType: 'e',
      dstType: to.type,
      chunkSize: sizes[2 + at],
      srcChunkSize: size(from),
      dstChunkSize: size(to),
      adjLists: lists.map((type) => ({ type, fileType: fileTypes[2] })),
      propertyGroups: groups(some),
    })),
  });
}

/** A writer with the graph's rows, or with those that `pick` chooses of each table. */
export function writerOf({ vertices, edges }, pick = (rows) => rows) {
  const writer = new GraphWriter();
  for (const vertex of vertices) {
    const label = vertex.labels.length > 0 ? [{ name: ':LABEL', type: 'list<string>' }] : [];
    const rows = pick(vertex.rows, vertex).map((row) => ({ ...row, ':LABEL': row.labels }));
    writer.putVertexData(vertex.type, tableOf([...vertex.fields, ...label], rows));
  }
  for (const edge of edges) {
    const { from, to } = edge;
    const ends = [
      { name: 'src', type: from.fields[0].type },
      { name: 'dst', type: to.fields[0].type },
    ];
    const rows = pick(edge.rows, edge).map((row) => ({
      ...row,
      src: from.rows[row.src].key,
      dst: to.rows[row.dst].key,
    }));
    writer.putEdgeData([from.type, 'e', to.type], tableOf([...ends, ...edge.fields], rows));
  }
  return writer;
}

/** What `readGraph` must give. */
export function contentOf({ vertices, edges }) {
  return {
    vertices: Object.fromEntries(vertices.map(({ type, rows }) => [type, rows])),
    edges: Object.fromEntries(
      edges.map(({ from, to, rows }) => [`${from.type}:e:${to.type}`, sortRows(rows)]),
    ),
  };
}

export function tableOf(some, rows) {
  const columns = some.map(({ name, type }) => [name, [type, rows.map((row) => row[name])]]);
  return toTable([batch(Object.fromEntries(columns))], some);
}

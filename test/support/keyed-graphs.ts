// Pairs of graphs over few keys and few values, so that they share vertices, edges and parallel edges.
import fc from 'fast-check';
import { GraphInfo } from '../../src/graphar.js';
import { dataTypes, valuesOfType } from './arbitraries.js';
import { quiet, readGraph } from './graphs.js';
import { define, writerOf } from './random-graphs.js';

const KEYS = {
  int32: (n) => n - 2,
  int64: (n) => BigInt(n) * 2n ** 59n,
  string: (n) => (n === 0 ? '' : `k,${n}`),
};

const columns = fc
  .array(
    dataTypes.chain((type) =>
      fc.tuple(fc.constant(type), fc.array(valuesOfType(type), { minLength: 2, maxLength: 2 })),
    ),
    { maxLength: 3 },
  )
  .map((some) => some.map(([type, pool], at) => ({ name: `p${at}`, type, pool })));
const mostOf = (items) => fc.oneof({ arbitrary: fc.constant(items), weight: 3 }, fc.subarray(items));
const valuesOf = (fields) =>
  fc.record(Object.fromEntries(fields.map(({ name, pool }) => [name, fc.constantFrom(...pool)])));

const vertexType = (type, keyType, all) =>
  fc.tuple(mostOf(all), mostOf(['red', 'blue'])).chain(([fields, labels]) =>
    fc
      .uniqueArray(fc.tuple(fc.nat(6), valuesOf(fields), fc.subarray(labels)), {
        selector: ([n]) => n,
        size: 'max',
        maxLength: 7,
      })
      .map((rows) => ({
        type,
        labels,
        fields: [{ name: 'key', type: keyType }, ...fields],
        rows: rows.map(([n, values, own]) => ({ key: KEYS[keyType](n), ...values, labels: own })),
      })),
  );

const edgeType = (from, to, all) =>
  mostOf(all).chain((fields) => {
    const end = ({ rows }) => fc.nat(Math.max(0, rows.length - 1));
    const maxLength = from.rows.length * to.rows.length > 0 ? 30 : 0;
    return fc
      .array(fc.tuple(end(from), end(to), valuesOf(fields)), { maxLength, size: 'max' })
      .map((rows) => ({
        from,
        to,
        fields,
        rows: rows.map(([src, dst, values]) => ({ src, dst, ...values })),
      }));
  });

/** Two graphs as `random-graphs` has them. Either may lack a property, a label, or the vertex type `b`. */
export const graphPairs = fc
  .tuple(fc.constantFrom(...Object.keys(KEYS)), fc.boolean(), columns, columns, columns)
  .chain(([keyType, directed, ...all]) => {
    const graph = fc
      .tuple(vertexType('a', keyType, all[0]), vertexType('b', 'string', all[1]), fc.nat(5))
      .chain(([a, b, hasB]) =>
        fc.tuple(edgeType(a, a, all[2]), edgeType(a, b, all[0])).map((edges) => ({
          directed,
          vertices: hasB ? [a, b] : [a],
          edges: hasB ? edges : [edges[0]],
        })),
      );
    return fc.tuple(graph, graph);
  });

export async function writeKeyedGraph(graph, layout, folder, options = {}) {
  const info = define(graph, layout, folder, options.store);
  const edges = info.edges.map((edge) => edge.with({ directed: graph.directed }));
  await info.with({ edges }).save(folder, { store: options.store, overwrite: true });
  await writerOf(graph).write(`${folder}/g.graph.yml`, { ...quiet, ...options });
}

/**
 * `{ vertices: { type: Map of key to text }, edges: { name: Map of ends to sorted texts } }`, with no trace of ids.
 * Nulls and empty types are left out, since they equal absent ones.
 */
export async function readByKeys(source, options = {}) {
  const { vertices, edges } = await readGraph(source, options);
  const info = await GraphInfo.load(source, { ...quiet, store: options.store });
  const keyed = { vertices: {}, edges: {} };
  for (const [type, rows] of Object.entries(vertices))
    if (rows.length > 0)
      keyed.vertices[type] = new Map(rows.map(({ key, ...rest }) => [textOf(key), [rowText(rest)]]));
  for (const [name, rows] of Object.entries(edges)) {
    const [srcType, edgeType, dstType] = name.split(':');
    const isSymmetric = srcType === dstType && !info.getEdgeInfo(srcType, edgeType, dstType).directed;
    for (const { src, dst, ...rest } of rows) {
      const ends = [vertices[srcType][src].key, vertices[dstType][dst].key].map(textOf);
      const pair = (isSymmetric ? ends.sort() : ends).join(' ');
      keyed.edges[name] ??= new Map();
      keyed.edges[name].set(pair, [...(keyed.edges[name].get(pair) ?? []), rowText(rest)].sort());
    }
  }
  return keyed;
}

/** The counts that a diff must give for two results of `readByKeys`, of one type. */
export function countDifferences(before = new Map(), after = new Map()) {
  const counts = { added: 0, changed: 0, removed: 0, unchanged: 0 };
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    const [gone, fresh] = [[...(before.get(key) ?? [])], []];
    for (const text of after.get(key) ?? []) {
      if (gone.includes(text)) counts.unchanged += gone.splice(gone.indexOf(text), 1).length;
      else fresh.push(text);
    }
    const changed = Math.min(gone.length, fresh.length);
    counts.changed += changed;
    counts.added += fresh.length - changed;
    counts.removed += gone.length - changed;
  }
  return counts;
}

function rowText({ labels = [], ...values }) {
  const present = Object.entries(values).filter(([, value]) => value !== null);
  return textOf([present.sort(([one], [other]) => (one < other ? -1 : 1)), labels.toSorted()]);
}

function textOf(value) {
  const spell = (leaf) => (Object.is(leaf, -0) ? '-0' : String(leaf));
  return JSON.stringify(value, (_, leaf) =>
    ['bigint', 'number'].includes(typeof leaf) ? spell(leaf) : leaf,
  );
}

// Whole graphs as plain values, to compare archives whatever their layout.
import { labelColumn } from '../../src/info/chunk-set.js';
import { edgeName } from '../../src/info/fields.js';
import { DST_INDEX, SRC_INDEX } from '../../src/info/names.js';
import { StoredGraph } from '../../src/reader/table/stored-graph.js';
import { collect } from '../../src/runtime/concurrency.js';
import { columnsOf } from './columns.js';

export const quiet = { onWarning: () => {} };

/**
 * `{ vertices: { type: rows by id }, edges: { 'SRC:EDGE:DST': sorted rows } }`. A vertex row has `labels` if
 * its type does; an edge row has the ids `src` and `dst`. All lists of an edge type must hold the same edges.
 */
export async function readGraph(source, options = {}) {
  const graph = await StoredGraph.open(source, { ...quiet, ...options });
  const [vertices, edges] = [{}, {}];
  for (const { type, properties, labels } of graph.info.vertices) {
    const names = properties.map(({ name }) => name);
    const rows = await readRows(graph.vertices(type), [...names, ...labels.map(labelColumn)]);
    vertices[type] = rows.map((row) => ({
      ...Object.fromEntries(names.map((name) => [name, row[name]])),
      ...(labels.length > 0 && { labels: labels.filter((label) => row[labelColumn(label)]) }),
    }));
  }
  for (const info of graph.info.edges) {
    const names = [SRC_INDEX, DST_INDEX, ...info.properties.map(({ name }) => name)];
    for (const { type } of info.adjLists) {
      const stored = await readRows(graph.list(info, type), names);
      const rows = sortRows(
        stored.map(({ [SRC_INDEX]: src, [DST_INDEX]: dst, ...rest }) => ({
          src: Number(src),
          dst: Number(dst),
          ...rest,
        })),
      );
      edges[edgeName(info)] ??= rows;
      if (textOf(rows) !== textOf(edges[edgeName(info)]))
        throw new Error(`${type} of ${info.title} holds other edges`);
    }
  }
  return { vertices, edges };
}

/** Edge rows in the order that `readGraph` gives them. */
export function sortRows(rows) {
  const keyed = rows.map((row) => [textOf(Object.entries(row).sort(([a], [b]) => (a < b ? -1 : 1))), row]);
  return keyed
    .sort(
      ([a, one], [b, other]) => one.src - other.src || one.dst - other.dst || (a < b ? -1 : a > b ? 1 : 0),
    )
    .map(([, row]) => row);
}

/** Every file under a folder of a store, as base64 by path. */
export async function filesOf(folder) {
  const paths = await folder.list('', { recursive: true });
  return Object.fromEntries(
    await Promise.all(
      paths.map(async (path) => [path, Buffer.from(await folder.require(path)).toString('base64')]),
    ),
  );
}

async function readRows(table, names) {
  const batches = await collect(table.scan(names));
  const columns = columnsOf(batches);
  const length = batches.reduce((sum, batch) => sum + batch.length, 0);
  return Array.from({ length }, (_, row) =>
    Object.fromEntries(names.map((name) => [name, columns[name][row]])),
  );
}

function textOf(value) {
  const spell = (leaf) => (Object.is(leaf, -0) ? '-0' : String(leaf));
  return JSON.stringify(value, (_, leaf) =>
    ['bigint', 'number'].includes(typeof leaf) ? spell(leaf) : leaf,
  );
}

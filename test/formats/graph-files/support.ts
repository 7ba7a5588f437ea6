import { importGraphFile } from '../../../src/import/whole-graph.js';
import { GraphInfo } from '../../../src/info/graph-info.js';
import { MemoryStore } from '../../../src/store/memory.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { fileWith } from '../source/support.js';

/**
 * Imports a file. Gives the rows of each type without their nulls, with an edge's keys in `ends`; the data types
 * of each type as `name:type`; and the undirected edge types.
 */
export async function importedFile(file, options = {}) {
  const [store, warnings] = [new MemoryStore(), []];
  const onWarning = (message) => warnings.push(message);
  await importGraphFile(file, 'g', { threads: 1, onWarning, destStore: store, ...options });
  const info = await GraphInfo.load('g', { ...quiet, store });
  const { vertices, edges } = await readGraph('g', { store });
  const keyOf = (type, id) => vertices[type][id][info.getVertexInfo(type).getPrimaryKey()];
  const filled = (row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));
  const typesOf = ({ properties }) => properties.map(({ name, dataType }) => `${name}:${dataType}`).join(' ');
  const graph = { rows: {}, types: {}, undirected: [], warnings };
  for (const type of info.vertices) {
    graph.rows[type.type] = vertices[type.type].map(filled);
    graph.types[type.type] = typesOf(type);
  }
  for (const type of info.edges) {
    const { srcType, edgeType, dstType } = type;
    const name = `${srcType}:${edgeType}:${dstType}`;
    const endsOf = (src, dst) => `${keyOf(srcType, src)}>${keyOf(dstType, dst)}`;
    graph.rows[name] = edges[name].map(({ src, dst, ...row }) => filled({ ends: endsOf(src, dst), ...row }));
    graph.types[name] = typesOf(type);
    if (!type.directed) graph.undirected.push(name);
  }
  return graph;
}

/** The name says nothing of the format. */
export function importedText(text, options) {
  return importedFile(fileWith(text, 'graph'), options);
}

export function graphml(body, keys = '', direction = 'directed') {
  return `<graphml>${keys}\n<graph edgedefault="${direction}">\n${body}</graph></graphml>`;
}

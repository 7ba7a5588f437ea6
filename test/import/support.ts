import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { importGraph } from '../../src/import/import-graph.js';
import { GraphInfo } from '../../src/info/graph-info.js';
import { quiet, readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';

export const OPTIONS = { ...quiet, threads: 1 };

/** Writes files into a new folder. Gives the function that makes paths in it. */
export function folderWith(texts) {
  const folder = tempFolder();
  for (const [name, text] of Object.entries(texts)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return (name) => join(folder, name);
}

/** `files` with its relative paths in that folder. */
export function placed(at, files) {
  const place = (file) =>
    typeof file === 'string' ? at(file) : { ...file, path: [file.path].flat().map(at) };
  return { ...files, vertices: files.vertices?.map(place), edges: files.edges?.map(place) };
}

/** Imports these texts, and reads the graph back. */
export async function imported(texts, files, options = {}) {
  const at = folderWith(texts);
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const report = await importGraph(placed(at, files), at('out'), { ...OPTIONS, onWarning, ...options });
  const info = await GraphInfo.load(at('out'), quiet);
  return { ...(await readGraph(at('out'))), report, info, warnings, at };
}

/** The data types of a vertex or edge type, by property. */
export function typesOf(info) {
  return Object.fromEntries(info.properties.map(({ name, dataType }) => [name, dataType]));
}

/** A hook for bad rows, and what it heard as `[line, column, code]`. */
export function badRowLog() {
  const rows = [];
  return { rows, onBadRow: ({ line, column, code }) => void rows.push([line, column, code]) };
}

/** The keys of each vertex type, and the edges of each edge type as `src>dst`, with their rows. */
export function byKeys({ vertices, edges, info }) {
  const keysOf = (type) => vertices[type].map((row) => String(row[info.getVertexInfo(type).getPrimaryKey()]));
  const keys = Object.fromEntries(Object.keys(vertices).map((type) => [type, keysOf(type)]));
  return {
    vertices: Object.entries(vertices).flatMap(([type, rows]) =>
      rows.map((row, id) => ({ type, key: keys[type][id], row })),
    ),
    edges: Object.entries(edges).flatMap(([name, rows]) => {
      const [src, type, dst] = name.split(':');
      return rows.map((row) => ({ type, key: `${keys[src][row.src]}>${keys[dst][row.dst]}`, row }));
    }),
  };
}

/** The edges of an imported graph as `src>dst`, sorted, with spaces between them. */
export function pairsOf(graph) {
  return byKeys(graph)
    .edges.map(({ key }) => key)
    .sort()
    .join(' ');
}

/** Imports `e.csv`, and `v.csv` if there is one. Rows have spaces between them. */
export function importedRows(edgeRows, vertexRows, files = {}, options = {}) {
  const texts = Object.entries({ 'e.csv': edgeRows, 'v.csv': vertexRows }).filter(([, rows]) => rows);
  return imported(
    Object.fromEntries(texts.map(([name, rows]) => [name, `${rows.replaceAll(' ', '\n')}\n`])),
    { vertices: vertexRows ? ['v.csv'] : [], edges: edgeRows ? ['e.csv'] : [], ...files },
    options,
  );
}

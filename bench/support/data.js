// The benchmarks' inputs. Each is made on first use, and kept under .cache/bench/.
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runCli } from './measure.js';
import { writeEdges, writeVertices } from './rmat.js';

/** The usual graph has 2^SCALE vertices and 16 times as many edges. */
export const SCALE = Number(process.env.BENCH_SCALE ?? 20);

const CACHE = fileURLToPath(new URL('../../.cache/bench/', import.meta.url));

/** The paths of a vertex and an edge CSV file. `times` multiplies the edges, and `copies` the vertices. */
export function usualCsv({ scale = SCALE, times = 1, copies = 1, stringKeys = false, hub = false } = {}) {
  const shape = { scale, copies, edges: times * 16 * 2 ** scale, keyPrefix: stringKeys ? 'v' : '', hub };
  const folder = `scale-${scale}/${stringKeys ? 'string' : 'int64'}-keys${copies > 1 ? `-${copies}x` : ''}`;
  return {
    vertices: cached(`${folder}/vertices.csv`, (path) => writeVertices(path, shape)),
    edges: cached(`${folder}/edges-${times}x${hub ? '-hub' : ''}.csv`, (path) => writeEdges(path, shape)),
    vertexCount: copies * 2 ** scale,
    edgeCount: shape.edges,
  };
}

/**
 * The folder of the usual graph's archive, with the default layout: the vertex type `v` (`id`, `name`, `age`)
 * and the edge type `v:e:v` (`weight`).
 */
export function usualGraph({ scale = SCALE } = {}) {
  const input = usualCsv({ scale });
  return cached(`scale-${scale}/archive`, (path) => runCli(importArguments(input, path)));
}

export function importArguments({ vertices, edges }, out) {
  return ['import', '--vertices', `v=${vertices}`, '--edges', `v:e:v=${edges}`, '--out', out];
}

/** The path of a file or folder that `make` writes unless it is there. A half-made one never gets the name. */
export function cached(name, make) {
  const path = join(CACHE, name);
  if (existsSync(path)) return path;
  const draft = `${path}.${process.pid}`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    make(draft);
    if (!existsSync(path)) renameSync(draft, path);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return path;
}

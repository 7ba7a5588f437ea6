import { openSource } from '../formats/index.js';
import type { Context } from '../runtime/index.js';
import { writeGraph, writeTables } from '../writer/index.js';
import type { ImportEngine } from './engine.js';
import type { ImportOptions } from './options.js';
import { findKinds } from './rows/find-kinds.js';
import { readRows } from './rows/read-rows.js';

/** Reads the rows on this machine, and hands them to the writer. */
export function localEngine(context: Context, options: ImportOptions): ImportEngine {
  return {
    open: openSource,
    findKinds: (query) => findKinds(context, query),
    write({ graph, ...plan }, destination, identity) {
      const vertices = plan.vertices.map((one, at) => ({
        info: graph.vertices[at],
        source: readRows(context, one),
      }));
      const edges = plan.edges.map((one, at) => ({
        info: graph.edges[at],
        source: readRows(context, one),
        src: one.src,
        dst: one.dst,
      }));
      return writeGraph(context, destination, { ...options, identity }, (job) =>
        writeTables(job, { vertices, edges }),
      );
    },
  };
}

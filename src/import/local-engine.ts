import { openSource } from '../formats/index.js';
import type { Context } from '../runtime/index.js';
import { writeImported } from '../transform/index.js';
import type { ImportEngine } from './engine.js';
import type { ImportOptions } from './options.js';
import { findKinds } from './rows/find-kinds.js';
import { holdsIntegers } from './rows/holds-integers.js';
import { rowReader } from './rows/read-rows.js';
import { readFirstRows } from './sources/sample.js';

/** Reads the rows on this machine, and hands them to the writer. */
export function localEngine(context: Context, options: ImportOptions): ImportEngine {
  return {
    isLocal: true,
    open: openSource,
    firstRows: readFirstRows,
    holdsIntegers: (source, column) => holdsIntegers(context, source, column),
    findKinds: (query) => findKinds(context, query),
    write(plan, destination, identity) {
      const read = rowReader(context, plan);
      return writeImported(context, destination, { ...options, identity }, (_, graph) => ({
        vertices: plan.vertices.map((one, at) => ({ info: graph.vertices[at], source: read(one) })),
        edges: plan.edges.map((one, at) => ({ ...one, info: graph.edges[at], source: read(one) })),
      }));
    },
  };
}

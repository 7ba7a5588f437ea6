import type { Format } from '../shared/format.js';
import { xmlRoot } from '../shared/graph-file/format.js';

/** GraphML, as NetworkX, igraph, Gephi, yEd, TinkerPop and APOC write it. */
export const graphml = {
  graphFile: {
    title: 'GraphML',
    start: xmlRoot('graphml'),
    load: async () => (await import('./read.js')).readGraphml,
  },
  output: { name: 'graphml', load: async () => (await import('./write.js')).planGraphml },
} as const satisfies Format;

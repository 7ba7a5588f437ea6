import type { Format } from '../shared/format.js';

/** DeepGNN's JSON, which has a node and its outgoing edges on each line. */
export const deepGnn = {
  graph: {
    name: 'deepgnn',
    inputs: [
      {
        name: 'nodes',
        flag: '--deepgnn',
        help: "DeepGNN's JSON, a node on each line",
        required: "DeepGNN's JSON",
      },
    ],
    load: async () => (await import('./read.js')).readDeepGnn,
  },
  output: { name: 'deepgnn', load: async () => (await import('./write.js')).planDeepGnn },
} as const satisfies Format;

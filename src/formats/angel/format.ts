import type { Format } from '../shared/format.js';
import { FEATURE_OPTIONS } from '../shared/learning/options.js';

/** The tables of edges, features and labels that PyTorch on Angel takes. */
export const angel = {
  graph: {
    name: 'angel',
    inputs: [
      { name: 'edges', flag: '--angel-edges', help: 'the edge table of PyTorch on Angel' },
      {
        name: 'weightedEdges',
        flag: '--angel-weighted-edges',
        help: 'the same, if its third field is a weight',
      },
      { name: 'features', flag: '--angel-features', help: 'its feature table, dense or sparse' },
      { name: 'labels', flag: '--angel-labels', help: 'its label table' },
    ],
    load: async () => (await import('./read.js')).readAngel,
  },
  output: {
    name: 'angel',
    options: FEATURE_OPTIONS,
    load: async () => (await import('./write.js')).planAngel,
  },
} as const satisfies Format;

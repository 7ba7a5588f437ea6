import { POSITIVE } from '../../runtime/index.js';
import type { Format } from '../shared/format.js';

/** The text that DeepGNN's converter takes. JSON, EdgeList and TSV are read, and JSON is written. */
export const deepGnn = {
  graph: {
    name: 'deepgnn',
    inputs: [
      {
        name: 'nodes',
        flag: '--deepgnn',
        help: "DeepGNN's JSON, EdgeList or TSV",
        required: "DeepGNN's JSON",
      },
    ],
    load: async () => (await import('./read.js')).readDeepGnn,
  },
  output: { name: 'deepgnn', load: async () => (await import('./write.js')).planDeepGnn },
} as const satisfies Format;

/** The partitions that DeepGNN's engine loads. */
export const deepGnnBinary = {
  output: {
    name: 'deepgnn-binary',
    options: {
      partitions: {
        rule: POSITIVE,
        flag: '--partitions <n>',
        help: 'for deepgnn-binary, how many partitions to make (default: 1)',
      },
    },
    load: async () => (await import('./binary/write.js')).planDeepGnnBinary,
  },
} as const satisfies Format;

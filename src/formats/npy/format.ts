import type { Format } from '../shared/format.js';
import { FEATURE_OPTIONS } from '../shared/learning/options.js';

/** NumPy arrays, in the shapes that PyG and DGL take. */
export const npy = {
  output: {
    name: 'npy',
    options: {
      ...FEATURE_OPTIONS,
      fill: {
        rule: ['a number', (fill) => typeof fill === 'number'],
        flag: '--fill <number>',
        help: 'for npy, what stands for a null feature, and pads short lists',
      },
    },
    load: async () => (await import('./write.js')).planNpy,
  },
} as const satisfies Format;

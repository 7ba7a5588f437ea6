import type { Format } from '../shared/format.js';
import { xmlRoot } from '../shared/graph-file/format.js';

/** Gephi's own format, in versions 1.1 to 1.3. */
export const gexf = {
  graphFile: {
    title: 'GEXF',
    start: xmlRoot('gexf'),
    load: async () => (await import('./read.js')).readGexf,
  },
} as const satisfies Format;

import type { Format } from '../shared/format.js';

/** What nebula-importer loads into NebulaGraph 3. The CSV that NebulaGraph exports is read as any other. */
export const nebula = {
  output: { name: 'nebula', load: async () => (await import('./write.js')).planNebula },
} as const satisfies Format;

import type { Format } from '../shared/format.js';

/** The Parquet files in compressed sparse rows, and the schema, that LadybugDB mounts as `icebug-disk`. */
export const icebug = {
  output: { name: 'icebug', compresses: true, load: async () => (await import('./write.js')).planIcebug },
} as const satisfies Format;

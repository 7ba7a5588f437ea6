import { defineConfig } from 'vitest/config';
import { embedded } from './build/embedded.js';

/** Suites that need more than Node; each has a folder under `test/peers/` and an `npm run test:<name>`. */
const PEER_SUITES = [
  'interop',
  'browser',
  'remote',
  'spark',
  'official',
  'neo4j',
  'postgres',
  'package',
  'release',
];

const plugins = [embedded()];

export default defineConfig({
  test: {
    // The default leaves a core idle, which on a small machine is half of it.
    maxWorkers: '100%',
    projects: [
      {
        plugins,
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: PEER_SUITES.map((name) => `test/peers/${name}/**`),
          // Loading and warming up the library anew for each file would take a third of the time.
          isolate: false,
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      ...PEER_SUITES.map((name) => ({
        plugins,
        test: {
          name,
          include: [`test/peers/${name}/**/*.test.ts`],
          ...(name === 'interop' && { globalSetup: 'test/peers/interop/setup.ts' }),
          // Its files share one cluster.
          ...(name === 'spark' && { globalSetup: 'test/peers/spark/setup.ts', fileParallelism: false }),
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      })),
    ],
  },
});

import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export default defineConfig({
  base: './',
  logLevel: 'warn',
  // These are the replacements that the `browser` field of package.json asks of a bundler.
  resolve: { alias: [{ find: /^(\..*\/(?:platform|resolve))\.js$/, replacement: '$1.browser.ts' }] },
  build: {
    outDir: pathOf('../dist/viewer'),
    emptyOutDir: true,
    // The content security policy allows no `data:` URL.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    // The WebAssembly of Parquet is one script of 2 MB.
    chunkSizeWarningLimit: 2500,
    modulePreload: false,
    // Vite's own way to bundle a worker would leave the worker's dependencies out of the list of licences.
    rolldownOptions: {
      input: { page: pathOf('index.html'), worker: pathOf('worker/main.ts') },
      treeshake: { moduleSideEffects: (id) => !id.startsWith(pathOf('../src/')) },
      checks: { bundlerTimings: false },
      output: { entryFileNames: '[name].js' },
    },
    license: { fileName: 'licenses.md' },
  },
});

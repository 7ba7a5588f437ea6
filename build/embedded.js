// The WebAssembly libraries as modules that hold their own bytes, so that any bundler carries them along.
// The files named embedded.d.ts in src/ declare what they export.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { compileKernels } from './kernels.js';

const pathOf = (file) => fileURLToPath(new URL(`../node_modules/${file}`, import.meta.url));
const packed = (file) =>
  `export const packed = '${gzipSync(readFileSync(pathOf(file))).toString('base64')}';`;

const MODULES = {
  'embedded:kernels': async () => `export const base64 = '${(await compileKernels()).toString('base64')}';`,

  'embedded:zstd'() {
    const from = (file) => JSON.stringify(pathOf(`@bokuweb/zstd-wasm/dist/common/${file}`));
    return `${packed('@bokuweb/zstd-wasm/dist/common/zstd.wasm')}
      export { Module, waitInitialized } from ${from('module.js')};
      export { compress } from ${from('simple/compress.js')};`;
  },

  // The zstd above cannot stream. This library's script never ends on a damaged frame, so only its module is used.
  'embedded:unzstd'() {
    const script = readFileSync(pathOf('zstddec/dist/zstddec-stream.mjs'), 'utf8');
    const wasm = Buffer.from(/^const wasm = "(.+)";$/m.exec(script)[1], 'base64');
    return `export const packed = '${gzipSync(wasm).toString('base64')}';`;
  },

  // The library's script keeps its one instance in variables. Within a function, each call gets a new one.
  'embedded:parquet'() {
    const script = readFileSync(pathOf('parquet-wasm/node/parquet_wasm.js'), 'utf8');
    const loading = /^const wasmPath = .*?new WebAssembly\.Instance/ms;
    if (!loading.test(script))
      throw new Error('parquet-wasm no longer loads its module as the build expects');
    return `${packed('parquet-wasm/node/parquet_wasm_bg.wasm')}
      export async function instantiate(wasmModule) {
        const exports = {};
        ${script.replace(loading, 'let wasmInstance = await WebAssembly.instantiate')}
        return exports;
      }`;
  },
};

/** A plugin for Rolldown, Vite and Vitest. */
export function embedded() {
  const made = new Map();
  return {
    name: 'embedded',
    resolveId: { filter: { id: /^embedded:/ }, handler: (id) => `\0${id}` },
    load: {
      filter: { id: /\0embedded:/ },
      handler(id) {
        if (!made.has(id)) made.set(id, MODULES[id.slice(1)]());
        return made.get(id);
      },
    },
  };
}

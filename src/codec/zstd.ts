import { failedToLoad } from '../errors.js';
import { compileWasm } from './compile-wasm.js';

export type Zstd = Pick<typeof import('embedded:zstd'), 'compress' | 'decompress'>;

let zstd: Promise<Zstd> | undefined;

export function loadZstd(): Promise<Zstd> {
  zstd ??= startZstd().catch(failedToLoad);
  return zstd;
}

async function startZstd(): Promise<Zstd> {
  const { packed, Module, waitInitialized, compress, decompress } = await import('embedded:zstd');
  const module = await compileWasm(packed);
  // The library's own way to start logs a failure and then never settles.
  await new Promise((resolve, reject) => {
    Module.instantiateWasm = (imports, receive) =>
      WebAssembly.instantiate(module, imports).then(receive).then(waitInitialized).then(resolve, reject);
    Module.init();
  });
  return { compress, decompress };
}

// The modules that build/embedded.js makes. In each, `packed` is the WebAssembly, in gzip and then base64.
declare module 'embedded:zstd' {
  export const packed: string;
  export { compress, decompress } from '@bokuweb/zstd-wasm';
  export const Module: {
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void;
    init(): void;
  };
  export function waitInitialized(): Promise<void>;
}

declare module 'embedded:parquet' {
  export const packed: string;
  export function instantiate(module: WebAssembly.Module): Promise<typeof import('parquet-wasm/esm')>;
}

// The modules that build/embedded.js makes. In each, `packed` is the WebAssembly, in gzip and then base64.
declare module 'embedded:zstd' {
  export const packed: string;
  export { compress } from '@bokuweb/zstd-wasm';
  export const Module: {
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void;
    init(): void;
    HEAPU8: Uint8Array;
    _malloc(size: number): number;
    _free(address: number): void;
    /** The size of the content, or a negative error code. */
    _ZSTD_decompress(output: number, capacity: number, input: number, length: number): number;
  };
  export function waitInitialized(): Promise<void>;
}

declare module 'embedded:unzstd' {
  export const packed: string;
}

declare module 'embedded:parquet' {
  export const packed: string;
  export function instantiate(module: WebAssembly.Module): Promise<typeof import('parquet-wasm/esm')>;
}

/** Compiles WebAssembly that the build has embedded as text. */
export async function compileWasm(packed: string): Promise<WebAssembly.Module> {
  // Node's own decoders are several times faster. Asked for this way, they stay out of a browser's bundle.
  const zlib = globalThis.process?.getBuiltinModule?.('node:zlib');
  const bytes = zlib
    ? zlib.gunzipSync(Buffer.from(packed, 'base64'), { chunkSize: 2 ** 20 })
    : (await import('fflate')).gunzipSync(Uint8Array.from(atob(packed), (char) => char.charCodeAt(0)));
  return WebAssembly.compile(bytes as Uint8Array<ArrayBuffer>);
}

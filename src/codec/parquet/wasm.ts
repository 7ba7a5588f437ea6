import type * as ParquetWasm from 'parquet-wasm/esm';
import { failedToLoad, GraphArError, locate } from '../../errors.js';
import { compileWasm } from '../compile-wasm.js';

type Wasm = typeof ParquetWasm;

/** WebAssembly memory never shrinks, so an instance that has grown past this is let go. */
const KEPT_MEMORY_BYTES = 128 * 2 ** 20;

let compiled: WebAssembly.Module | undefined;
let current: Promise<Wasm> | undefined;

/**
 * Runs `use`, which must be synchronous and leave nothing behind in WebAssembly memory.
 *
 * The asynchronous half of parquet-wasm is avoided: it panics on a damaged page or a failed read, outside
 * any promise.
 */
export async function withWasm<Result>(use: (wasm: Wasm) => Result): Promise<Result> {
  current ??= newInstance();
  const loading = current;
  const wasm = await loading.catch((error) => {
    current = undefined;
    return failedToLoad(error);
  });
  if (loading !== current) return withWasm(use);
  try {
    return use(wasm);
  } catch (error) {
    if (error instanceof GraphArError) throw error;
    // A panic in Rust leaves the instance's heap and stack in use, so the instance is replaced.
    const trapped = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    if (trapped) current = undefined;
    const cause = trapped ? 'the codec gave up, or ran out of memory' : locate(error, {}).reason;
    throw new GraphArError('CORRUPT', `a Parquet page cannot be decoded: ${cause}`);
  } finally {
    if (wasm.wasmMemory().buffer.byteLength > KEPT_MEMORY_BYTES) current = undefined;
  }
}

async function newInstance(): Promise<Wasm> {
  const { packed, instantiate } = await import('embedded:parquet');
  compiled ??= await compileWasm(packed);
  return instantiate(compiled);
}

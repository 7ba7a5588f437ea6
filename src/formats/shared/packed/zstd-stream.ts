import { packed as wasm } from 'embedded:unzstd';
import { compileWasm } from '../../../codec/index.js';
import { GraphArError } from '../../../errors.js';
import { once } from '../../../runtime/index.js';

interface ZstdExports {
  readonly memory: WebAssembly.Memory;
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  /** 0 at the end of a frame, above 0 within one, and else the negative of an error code. */
  ZSTD_decompressStream(state: number, output: number, input: number): number;
}

const BUFFER_BYTES = 2 ** 18;
/** ZSTD_inBuffer and ZSTD_outBuffer are an address, a size and a position, of four bytes each. */
const [STRUCT_BYTES, POSITION] = [12, 2];
const [WINDOW_TOO_LARGE, WRONG_CHECKSUM] = [-16, -22];

const compiled = once(() => compileWasm(wasm));

/** Each stream has an instance of its own, so that its window is freed with it. */
export async function* unzstd(packed: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const instance = await WebAssembly.instantiate(await compiled(), {
    env: { emscripten_notify_memory_growth() {} },
  });
  const { memory, malloc, ZSTD_createDCtx, ZSTD_decompressStream } =
    instance.exports as unknown as ZstdExports;
  const state = ZSTD_createDCtx();
  const [input, output, from, to] = [STRUCT_BYTES, STRUCT_BYTES, BUFFER_BYTES, BUFFER_BYTES].map((size) =>
    malloc(size),
  );
  const struct = (address: number) => new Uint32Array(memory.buffer, address, 3);
  let status = 0;
  for await (const bytes of packed) {
    for (let at = 0; at < bytes.length; at += BUFFER_BYTES) {
      const step = bytes.subarray(at, at + BUFFER_BYTES);
      new Uint8Array(memory.buffer).set(step, from);
      struct(input).set([from, step.length, 0]);
      // The decoder holds back a frame's last byte until it has given all of the frame's content.
      while (struct(input)[POSITION] < step.length) {
        struct(output).set([to, BUFFER_BYTES, 0]);
        status = ZSTD_decompressStream(state, output, input);
        if (status === WINDOW_TOO_LARGE)
          throw new GraphArError(
            'LIMIT_EXCEEDED',
            'its zstd window is over 128 MiB; unpack it first, with --long',
          );
        if (status < 0)
          throw new Error(status === WRONG_CHECKSUM ? 'a frame fails its checksum' : 'a frame is malformed');
        yield new Uint8Array(memory.buffer, to, struct(output)[POSITION]).slice();
      }
    }
  }
  if (status !== 0) throw new Error('it ends within a frame');
}

import { base64 } from 'embedded:kernels';

const PAGE_BYTES = 2 ** 16;

/** A kernel may read or write this far past the end of what it was given, so that it can move whole vectors. */
export const SLACK_BYTES = 64;

interface Exports {
  readonly memory: WebAssembly.Memory;
  heapStart(): number;
}

/**
 * The memory that the kernels of one thread work in. It never shrinks, so pass large inputs through it a piece at a
 * time. Reserving may move it: take `buffer` and `bytes` anew afterwards.
 */
export class Heap {
  /** The first free address. */
  top: number;
  #bytes: Uint8Array<ArrayBuffer>;

  constructor(readonly exports: Exports) {
    this.top = exports.heapStart();
    this.#bytes = new Uint8Array(exports.memory.buffer);
  }

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.#bytes;
  }

  get buffer(): ArrayBuffer {
    return this.#bytes.buffer;
  }

  /** The address of room for `size` bytes, aligned to 16. The room holds whatever was there before. */
  reserve(size: number): number {
    const address = Math.ceil(this.top / 16) * 16;
    const end = address + size + SLACK_BYTES;
    if (end > this.#bytes.length) {
      const { memory } = this.exports;
      memory.grow(Math.ceil((end - this.#bytes.length) / PAGE_BYTES));
      this.#bytes = new Uint8Array(memory.buffer);
    }
    this.top = end;
    return address;
  }

  /** The address of a copy of `values`. */
  put(values: ArrayBufferView): number {
    const address = this.reserve(values.byteLength);
    this.#bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), address);
    return address;
  }

  /** Copies `size` bytes out, to the byte `offset` of `target`. */
  take(address: number, size: number, target: ArrayBufferView, offset = 0): void {
    const bytes = new Uint8Array(target.buffer, target.byteOffset, target.byteLength);
    bytes.set(this.#bytes.subarray(address, address + size), offset);
  }
}

let heap: Heap | undefined;

/**
 * Runs kernels, and then frees what `run` reserved; so `run` must not be asynchronous. `Kernels` declares the
 * functions of assembly/ that it calls.
 */
export function withKernels<Kernels, Result = void>(run: (kernels: Kernels, heap: Heap) => Result): Result {
  heap ??= instantiate();
  const { top } = heap;
  try {
    return run(heap.exports as Kernels, heap);
  } finally {
    heap.top = top;
  }
}

function instantiate(): Heap {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Heap(new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as Exports);
}

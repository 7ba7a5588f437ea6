// The library that compresses for us checks no bounds when it decompresses.
import { withKernels } from '../kernels/index.js';

interface Kernels {
  unpackSnappy(input: number, end: number, output: number, size: number): number;
}

/** Three bytes can stand for a copy of 64. */
const MAX_RATIO = 22;

/** The `size` bytes of a block, in memory from `allocate`; nothing if it is malformed or holds another number. */
export function unpackSnappy(
  block: Uint8Array,
  size: number,
  allocate: (size: number) => Uint8Array = (length) => new Uint8Array(length),
): Uint8Array | undefined {
  if (size > MAX_RATIO * block.length) return undefined;
  return withKernels<Kernels, Uint8Array | undefined>((kernels, heap) => {
    const [input, output] = [heap.put(block), heap.reserve(size)];
    if (!kernels.unpackSnappy(input, input + block.length, output, size)) return undefined;
    const content = allocate(size);
    heap.take(output, size, content);
    return content;
  });
}

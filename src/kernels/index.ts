// The inner loops, as WebAssembly with SIMD. Their source is the AssemblyScript in assembly/.
export { Heap, withKernels } from './heap.js';

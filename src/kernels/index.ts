// The inner loops, as WebAssembly with SIMD. Their source is the AssemblyScript in assembly/.
export { withKernels } from './heap.js';

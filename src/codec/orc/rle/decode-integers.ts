// Integer RLE v1 and v2.
import { withKernels } from '../../../kernels/index.js';
import { damaged } from '../limits.js';
import { MAX_RUN } from './widths.js';

export interface IntegerFormat {
  readonly version: 1 | 2;
  readonly signed: boolean;
}

interface Kernels {
  decodeOrcIntegers(
    start: number,
    stop: number,
    end: number,
    output: number,
    wanted: number,
    version: number,
    signed: boolean,
  ): number;
  orcInputPosition(): number;
}

const FAULTS = [
  'a stream ends before its last value',
  'an integer has over 64 bits',
  'a run of differences has one value',
  'a patch has over 64 bits',
  'a patch lies outside its run',
];

/** The densest run is one of fixed steps, which takes four bytes. */
const MAX_VALUES_PER_BYTE = MAX_RUN / 4;
/** The least dense run is a patched run of one value, with one patch. */
const MAX_BYTES_PER_VALUE = 28;
const MAX_RUN_BYTES = 10 * MAX_RUN;
/** The kernel gets this many bytes at a time and gives this many values, which fit in the processor's cache. */
const WINDOW_BYTES = 2 ** 17;
const WINDOW_VALUES = 2 ** 13;

/** The most bytes that the first `count` values of a stream can take, with the rest of their last run. */
export function integerStreamBound(count: number): number {
  return (count + MAX_RUN) * MAX_BYTES_PER_VALUE;
}

/** The first `count` values of a stream. */
export function decodeIntegers(stream: Uint8Array, count: number, format: IntegerFormat): BigInt64Array {
  if (count > stream.length * MAX_VALUES_PER_BYTE) throw damaged(`a stream is too short for ${count} values`);
  const values = new BigInt64Array(count);
  withKernels<Kernels>((kernels, heap) => {
    const window = heap.reserve(WINDOW_BYTES);
    const output = heap.reserve(8 * (WINDOW_VALUES + MAX_RUN));
    for (let done = 0, rest = stream; done < count; ) {
      heap.bytes.set(rest.subarray(0, WINDOW_BYTES), window);
      const end = window + Math.min(rest.length, WINDOW_BYTES);
      // No run is begun that the end of the window could cut.
      const stop = rest.length > WINDOW_BYTES ? end - MAX_RUN_BYTES : end;
      let at = window;
      for (; at <= stop && done < count; at = kernels.orcInputPosition()) {
        const wanted = Math.min(count - done, WINDOW_VALUES);
        const got = kernels.decodeOrcIntegers(at, stop, end, output, wanted, format.version, format.signed);
        if (got < 0) throw damaged(FAULTS[-got - 1]);
        heap.take(output, 8 * Math.min(got, count - done), values, 8 * done);
        done += got;
      }
      rest = rest.subarray(at - window);
    }
  });
  return values;
}

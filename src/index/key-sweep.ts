// A look-up in a large table mostly waits for memory. So many keys at once are grouped by where they are in the
// table, and the table is then swept: read once from start to end, a region at a time.
import type { BytesColumn } from '../column/index.js';
import { withKernels } from '../kernels/index.js';
import { bytesOf, joinBytes, totalLength } from '../runtime/index.js';
import { textWords } from './key-window.js';

/** The id that `sweepTexts` gives a text whose hash led to another text. */
export const COLLIDED = -2;

/** The most keys for one sweep, which takes about 32 bytes of the kernels' heap for each. */
const SWEEP_KEYS = 2 ** 18;
/** Reading this many bytes in order takes as long as waiting for one slot that is not in the cache. */
const SWEPT_BYTES_A_KEY = 256;
/** A region of 2^14 slots, or of 2^16 words of records, fits the second-level cache. */
const [SLOT_BITS, RECORD_BITS] = [14, 16];
const FREE_SLOT = new Int32Array(3);

/** The fields of `KeyTable` that a sweep reads. */
interface SweptTable {
  readonly size: number;
  readonly slots: Int32Array;
  readonly records: Int32Array;
}

/** The arguments are described in kernels/assembly/key-sweep.ts. */
type SweepKernels = Record<
  'hashIntegerKeys' | 'hashTextKeys' | 'groupProbes' | 'probeIntegers' | 'probeHashes' | 'confirmTexts',
  (...addressesAndCounts: number[]) => number
>;

/** Keys on the kernels' heap, each with a word that says where it is in the array to sweep. */
interface Probes {
  readonly keys: number;
  readonly targets: number;
  readonly count: number;
}

/** Runs the probes from `start` to `end` on a copy of their region. `mask` takes a place in it from a target. */
type RegionVisitor = (start: number, end: number, copy: number, mask: number) => void;

/** The ranges of rows for each sweep; nothing if so few keys are found sooner one by one. */
export function planSweeps({ slots, records }: SweptTable, count: number): [number, number][] | undefined {
  const sweeps = Math.ceil(count / SWEEP_KEYS);
  if (sweeps * Math.max(slots.byteLength, records.byteLength) > count * SWEPT_BYTES_A_KEY) return undefined;
  const startOf = (sweep: number) => Math.floor((sweep * count) / sweeps);
  return Array.from({ length: sweeps }, (_, sweep) => [startOf(sweep), startOf(sweep + 1)]);
}

/** Fills `ids` for the integers whose words are in `pairs`. */
export function sweepIntegers({ slots, size }: SweptTable, pairs: Int32Array, ids: Int32Array): void {
  const count = ids.length;
  withKernels<SweepKernels>((kernels, heap) => {
    const [keys, targets] = [heap.put(pairs), heap.reserve(4 * count)];
    kernels.hashIntegerKeys(keys, count, targets);
    // The probes hold the hashes by now, so the ids take their room.
    sweepSlots(slots, { keys, targets, count }, (...region) =>
      kernels.probeIntegers(...region, size, targets),
    );
    heap.take(targets, 4 * count, ids);
  });
}

/** Fills `ids` for the texts from the row `first` on. One sweep finds their hashes, and another their records. */
export function sweepTexts(table: SweptTable, texts: BytesColumn, first: number, ids: Int32Array): void {
  const { slots, records, size } = table;
  const count = ids.length;
  const offsets = texts.offsets.subarray(first, first + count + 1);
  withKernels<SweepKernels>((kernels, heap) => {
    const [keys, targets, found] = [heap.reserve(8 * count), heap.reserve(4 * count), heap.put(offsets)];
    const bytes = heap.put(texts.bytes.subarray(offsets[0], offsets[count]));
    const overhang = textWords(kernels.hashTextKeys(found, bytes, count, keys, targets));
    // The ids take the room of the offsets, and the places of the records take that of the hashes.
    const probes = { keys, targets, count };
    sweepSlots(slots, probes, (...region) => kernels.probeHashes(...region, size, found, targets));
    const recordsIn = (start: number, end: number) => [records.subarray(start, end + overhang)];
    const mask = 2 ** Math.ceil(Math.log2(records.length)) - 1;
    sweep(probes, mask, RECORD_BITS, recordsIn, (...region) => kernels.confirmTexts(...region, found));
    heap.take(found, 4 * count, ids);
  });
}

function sweepSlots(slots: Int32Array, probes: Probes, visit: RegionVisitor): void {
  const width = FREE_SLOT.length;
  const mask = slots.length / width - 1;
  // A search may run on past its region up to a free slot, and wraps around the table's end.
  const slotsIn = (start: number, regionEnd: number) => {
    let end = regionEnd;
    while (slots[width * (end & mask) + 2] !== 0) end++;
    const wrapped = slots.subarray(0, width * Math.max(0, end - mask - 1));
    return [slots.subarray(width * start, width * end), wrapped, FREE_SLOT];
  };
  sweep(probes, mask, SLOT_BITS, slotsIn, visit);
}

/** `mask` takes a place from a target, and `contentOf` gives what to copy for a range of places. */
function sweep(
  { keys, targets, count }: Probes,
  mask: number,
  regionBits: number,
  contentOf: (start: number, end: number) => Int32Array[],
  visit: RegionVisitor,
): void {
  const places = Math.min(2 ** regionBits, mask + 1);
  const regions = (mask + 1) / places;
  withKernels<SweepKernels>(({ groupProbes }, heap) => {
    const [probes, ends] = [heap.reserve(16 * count), heap.reserve(4 * regions)];
    groupProbes(keys, targets, count, mask, regionBits, probes, ends);
    const bounds = [probes, ...new Uint32Array(heap.buffer, ends, regions)];
    for (let region = 0; region < regions; region++) {
      if (bounds[region] === bounds[region + 1]) continue;
      const parts = contentOf(region * places, (region + 1) * places).map(bytesOf);
      withKernels(() => {
        const copy = heap.reserve(totalLength(parts));
        joinBytes(parts, heap.bytes.subarray(copy));
        visit(bounds[region], bounds[region + 1], copy, places - 1);
      });
    }
  });
}

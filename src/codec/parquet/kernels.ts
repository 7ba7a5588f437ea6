import { type Heap, withKernels } from '../../kernels/index.js';

type Address = number;

/** The functions of src/kernels/assembly/parquet-*.ts, which describe them. */
export interface ParquetKernels {
  packDeltas(values: Address, count: number, output: Address): Address;
  unpackDeltas(input: Address, end: Address, count: number, output: Address, size: number): number;

  packRuns(values: Address, count: number, size: 1 | 4, width: number, output: Address): Address;
  unpackRuns(
    input: Address,
    end: Address,
    width: number,
    limit: number,
    count: number,
    output: Address,
    size: 1 | 4,
  ): number;
  countLevel(levels: Address, count: number, level: number): number;

  packTexts(bytes: Address, offsets: Address, count: number, output: Address): Address;
  unpackTexts(input: Address, end: Address, skip: number, count: number, ends: Address, base: number): number;
  expandTexts(bytes: Address, offsets: Address, indices: Address, count: number, output: Address): void;
  isAsciiOnly(bytes: Address, length: number): number;

  boundsOfInt32s(values: Address, count: number, bounds: Address): void;
  boundsOfInt64s(values: Address, count: number, bounds: Address): void;
  boundsOfFloats(values: Address, count: number, bounds: Address): void;
  boundsOfDoubles(values: Address, count: number, bounds: Address): void;
  boundsOfTexts(bytes: Address, offsets: Address, count: number, bounds: Address): void;

  hashOfValue(bytes: Address, offsets: Address, width: number, value: number): number;
  buildDictionary(
    bytes: Address,
    offsets: Address,
    width: number,
    count: number,
    capacity: number,
    table: Address,
    bits: number,
    firsts: Address,
    indices: Address,
  ): number;
  dictionaryEntryCount(): number;
}

export const withParquetKernels: <Result>(run: (kernels: ParquetKernels, heap: Heap) => Result) => Result =
  withKernels;

/** The bits that values up to `max` take. */
export function bitWidth(max: number): number {
  return 32 - Math.clz32(max);
}

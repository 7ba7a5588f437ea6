import { type Bound, isLess, shortMax, shortMin } from '../bounds.js';
import type { Bounds } from './heap-values.js';
import { COLUMN_INDEX, type ColumnChunk, PHYSICAL } from './metadata.js';
import { writeStruct } from './thrift.js';

export interface PageSummary {
  readonly nullCount: number;
  /** Absent if the page has only nulls. */
  readonly bounds?: Bounds;
}

type StoredStatistics = NonNullable<ColumnChunk['metadata']['statistics']>;

/** Longer text is recorded as a bound on it, as other writers do. */
const MAX_BOUND_BYTES = 64;
const UNORDERED = 0;
const NONE = new Uint8Array(0);

export function hasNaN({ bounds }: PageSummary): boolean {
  return Number.isNaN(bounds?.[0]);
}

export function chunkStatistics(pages: readonly PageSummary[], type: number): StoredStatistics {
  const nullCount = pages.reduce((sum, page) => sum + page.nullCount, 0);
  const all = pages.flatMap(({ bounds }) => (bounds ? [bounds] : []));
  // Bounds leave NaN out, so Arrow and DuckDB would skip its rows even for `x != 1` or `x = NaN`.
  if (all.length === 0 || pages.some(hasNaN)) return { nullCount };
  const bounds = all.reduce(([min, max], [low, high]) => [
    isLess(low, min) ? low : min,
    isLess(max, high) ? high : max,
  ]);
  return { nullCount, ...storedBounds(bounds, type) };
}

/** Nothing if a page has a NaN. */
export function columnIndex(pages: readonly PageSummary[], type: number): Uint8Array | undefined {
  if (pages.some(hasNaN)) return undefined;
  const stored = pages.map(({ bounds }) => (bounds ? storedBounds(bounds, type) : { min: NONE, max: NONE }));
  return writeStruct(COLUMN_INDEX, {
    nullPages: pages.map(({ bounds }) => !bounds),
    mins: stored.map(({ min }) => min),
    maxes: stored.map(({ max }) => max),
    boundaryOrder: UNORDERED,
    nullCounts: pages.map(({ nullCount }) => nullCount),
  });
}

function storedBounds([low, high]: Bounds, type: number) {
  if (typeof low === 'object' && typeof high === 'object') {
    const [min, max] = [shortMin(low, MAX_BOUND_BYTES), shortMax(high, MAX_BOUND_BYTES)];
    return { min: min.slice(), max, isMinExact: min === low, isMaxExact: max === high };
  }
  // The format wants the bounds to take in both zeros.
  const [min, max] = [storedNumber(low === 0 ? -0 : low, type), storedNumber(high === 0 ? 0 : high, type)];
  return { min, max, isMinExact: true, isMaxExact: true };
}

function storedNumber(bound: Bound, type: number): Uint8Array {
  if (type === PHYSICAL.BOOLEAN) return Uint8Array.of(Number(bound));
  if (type === PHYSICAL.INT64)
    return new Uint8Array(BigInt64Array.of(BigInt(bound as number | bigint)).buffer);
  const Values = type === PHYSICAL.INT32 ? Int32Array : type === PHYSICAL.FLOAT ? Float32Array : Float64Array;
  return new Uint8Array(Values.of(Number(bound)).buffer);
}

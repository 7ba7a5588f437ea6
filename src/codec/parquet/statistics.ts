import { decodeText, isUtf8 } from '../../text/index.js';
import type { Statistics } from '../codec.js';
import { type ColumnChunk, type FileMetadata, PHYSICAL } from './metadata.js';
import type { Leaf } from './schema.js';

/** What a column chunk records of its values, without whatever the format says not to trust. */
export function statisticsOf(file: FileMetadata, chunk: ColumnChunk, leaf: Leaf): Statistics | undefined {
  const stored = chunk.metadata.statistics;
  if (!stored || leaf.list) return undefined;
  const hasNull = stored.nullCount === undefined || stored.nullCount < 0 ? undefined : stored.nullCount > 0;
  // Parquet's old bounds compare bytes as signed, which is wrong for text. Its new ones need a declared order.
  const ordered = file.columnOrders?.[leaf.index]?.typeOrder && (stored.min || stored.max);
  const [low, high] = ordered
    ? [stored.min, stored.max]
    : leaf.utf8
      ? []
      : [stored.signedMin, stored.signedMax];
  const [min, max] = [bound(low, leaf, -1), bound(high, leaf, 1)];
  // One NaN spoils both bounds: the comparisons that came after it meant nothing.
  return Number.isNaN(min) || Number.isNaN(max) ? { hasNull } : { min, max, hasNull };
}

/** `outward` is the direction in which the bound may be loosened. */
function bound(bytes: Uint8Array | undefined, leaf: Leaf, outward: -1 | 1): Statistics['min'] {
  const { element, scale, type } = leaf;
  if (!bytes || !scale) return undefined;
  if (leaf.utf8) return isUtf8(bytes, 0, bytes.length) ? decodeText(bytes, 0, bytes.length) : undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const is = (physical: number, width: number) => element.type === physical && bytes.length === width;
  if (is(PHYSICAL.BOOLEAN, 1)) return bytes[0] & 1;
  if (is(PHYSICAL.FLOAT, 4)) return view.getFloat32(0, true) || zeroOrNaN(view.getFloat32(0, true), outward);
  if (is(PHYSICAL.DOUBLE, 8)) return view.getFloat64(0, true) || zeroOrNaN(view.getFloat64(0, true), outward);
  if (!is(PHYSICAL.INT32, 4) && !is(PHYSICAL.INT64, 8)) return undefined;
  const ticks = bytes.length === 4 ? BigInt(view.getInt32(0, true)) : view.getBigInt64(0, true);
  const rest = Number(ticks % BigInt(scale));
  const value = ticks / BigInt(scale) + BigInt(Math.sign(rest) === outward ? outward : 0);
  return type === 'int64' || type === 'timestamp' ? value : Number(value);
}

/** A bound of zero stands for both zeros. */
function zeroOrNaN(value: number, outward: number): number {
  return Math.abs(value) * outward;
}

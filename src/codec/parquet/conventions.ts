import { type Column, isNull } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { textAt } from '../../text/index.js';
import type { ColumnConventions, Conventions, TimestampUnit } from '../codec.js';
import { logicalTypeOf, ticksPerSecond } from './leaf-type.js';
import {
  CONVERTED,
  ENCODING,
  type FileMetadata,
  PHYSICAL,
  REPETITION,
  type SchemaElement,
} from './metadata.js';
import type { Leaf, ParquetColumn } from './schema.js';

export function parquetConventionsOf(file: FileMetadata, columns: readonly ParquetColumn[]): Conventions {
  const chunks = file.rowGroups.filter(({ rowCount }) => rowCount > 0).flatMap((group) => group.columns);
  const hasDeltas = chunks.some(({ metadata }) => metadata.encodings.includes(ENCODING.DELTA_BINARY_PACKED));
  return {
    deltas: chunks.length === 0 ? undefined : hasDeltas,
    columns: new Map(columns.flatMap(({ name, leaf }) => (leaf ? [[name, conventionsOfLeaf(leaf)]] : []))),
  };
}

function conventionsOfLeaf({ element, list }: Leaf): ColumnConventions {
  const nullable = (list ?? element).repetition === REPETITION.OPTIONAL;
  const logical = logicalTypeOf(element);
  const perSecond = ticksPerSecond(logical);
  if (list || !logical.TIMESTAMP || !perSecond) return { nullable };
  return { nullable, timestamp: { perSecond, isAdjustedToUtc: logical.TIMESTAMP.isAdjustedToUtc } };
}

export function timestampElement({ perSecond, isAdjustedToUtc }: TimestampUnit): Omit<SchemaElement, 'name'> {
  const unit = perSecond === 1e3 ? 'MILLIS' : perSecond === 1e6 ? 'MICROS' : 'NANOS';
  return {
    type: PHYSICAL.INT64,
    convertedType: unit === 'NANOS' ? undefined : CONVERTED[`TIMESTAMP_${unit}`],
    logicalType: { TIMESTAMP: { isAdjustedToUtc, unit: { [unit]: {} } } },
  };
}

/** Timestamps as counts of the unit. */
export function toTicks(column: Column, { perSecond }: TimestampUnit): Column {
  if (column.kind !== 'timestamp' || perSecond === 1e3) return column;
  const factor = BigInt(perSecond / 1e3);
  const values = column.values.map((millis, row) => {
    const ticks = isNull(column, row) ? 0n : millis * factor;
    if (ticks === BigInt.asIntN(64, ticks)) return ticks;
    const reason =
      "the timestamp does not fit the unit of this folder's chunks; `graphar transform` rewrites them";
    throw new GraphArError('INVALID_VALUE', reason, { value: textAt(column, row) ?? undefined });
  });
  return { ...column, kind: 'int64', values };
}

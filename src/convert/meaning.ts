// A file may store a type that its format lacks as plain numbers or bytes, with a note of what they mean. A meaning
// is a name such as `duration[ms]`, or that of an Arrow extension type.
import {
  type BytesColumn,
  type Column,
  type DataType,
  type Int32Column,
  type Int64Column,
  isListType,
  itemType,
  NUMBER_TYPES,
  type ScalarType,
} from '../column/index.js';
import { inListRows } from './arrow/fault.js';
import { fromDurations, fromTimes, fromTimestamps, fromUuids, textColumn } from './arrow/foreign.js';
import { fromMillisecondDates } from './cast.js';

interface Reading {
  /** The kind of column that holds the stored values, and the type that they become. */
  readonly from: Column['kind'];
  readonly to: ScalarType;
  convert(stored: Column): Column;
}

const READINGS = new Map<string, Reading>([
  ['duration[s]', inTicks('string', fromDurations, 1)],
  ['duration[ms]', inTicks('string', fromDurations, 1e3)],
  ['duration[us]', inTicks('string', fromDurations, 1e6)],
  ['duration[ns]', inTicks('string', fromDurations, 1e9)],
  ['duration[months]', { from: 'int32', to: 'string', convert: fromMonths }],
  ['timestamp[s]', inTicks('timestamp', fromTimestamps, 1)],
  ['timestamp[us]', inTicks('timestamp', fromTimestamps, 1e6)],
  ['time[s]', { ...inTicks('time', fromTimes, 1), from: 'int32' }],
  ['date64', inTicks('date', fromMillisecondDates, 1e3)],
  ['int128', { from: 'binary', to: 'string', convert: (stored) => fromWideIntegers(stored, BigInt.asIntN) }],
  [
    'uint128',
    { from: 'binary', to: 'string', convert: (stored) => fromWideIntegers(stored, BigInt.asUintN) },
  ],
  ['arrow.uuid', { from: 'binary', to: 'string', convert: (stored) => fromUuids(stored as BytesColumn) }],
  ['arrow.bool8', { from: 'int32', to: 'bool', convert: fromByteBooleans }],
]);

/** The meaning in an Arrow field's metadata. A tensor of one dimension is just the list that holds it. */
export function extensionMeaning(metadata: ReadonlyMap<string, string>): string | undefined {
  const name = metadata.get('ARROW:extension:name');
  const hasDimensions = /\[\d+, ?\d/.test(metadata.get('ARROW:extension:metadata') ?? '');
  return /tensor/i.test(name ?? '') && !hasDimensions ? undefined : name;
}

/** The meaning of one of Spark's SQL types, if Spark may store it as an integer. */
export function sparkMeaning(type: string): string | undefined {
  if (type.startsWith('interval ')) return /year|month/.test(type) ? 'duration[months]' : 'duration[us]';
  return type === 'timestamp_ntz' ? 'timestamp[us]' : undefined;
}

/** Whether the meaning says more than a column of this kind does. Text, such as JSON, speaks for itself. */
export function addsMeaning(meaning: string, stored: Column['kind']): boolean {
  const reading = READINGS.get(meaning);
  return reading ? reading.from === stored : stored !== 'string';
}

/** The type of the values once they are read, if their meaning is one that we know. */
export function typeOfMeaning(meaning: string, stored: DataType): DataType | undefined {
  const type = READINGS.get(meaning)?.to;
  return type && isListType(stored) ? `list<${type}>` : type;
}

/** The values that stored ones stand for. They stay as they are if they are wanted as numbers, or have no reading. */
export function withMeaning(column: Column, meaning: string, wanted: DataType): Column {
  if (column.kind === 'list') {
    return { ...column, items: inListRows(column.offsets, () => withMeaning(column.items, meaning, wanted)) };
  }
  const reading = READINGS.get(meaning);
  const isWantedAsStored = column.kind !== 'binary' && NUMBER_TYPES.includes(itemType(wanted));
  return reading?.from === column.kind && !isWantedAsStored ? reading.convert(column) : column;
}

function inTicks(to: ScalarType, convert: typeof fromTimestamps, perSecond: number): Reading {
  return { from: 'int64', to, convert: (stored) => convert(stored as Int64Column, perSecond) };
}

function fromMonths(stored: Column): Column {
  const { values } = stored as Int32Column;
  return textColumn(stored, (row) => `${values[row] < 0 ? '-' : ''}P${Math.abs(values[row])}M`);
}

function fromByteBooleans(stored: Column): Column {
  const { length, valid, values } = stored as Int32Column;
  return { kind: 'bool', length, valid, values: Uint8Array.from(values, (value) => Number(value !== 0)) };
}

/** Polars writes these with the lowest byte first, unlike a decimal. */
function fromWideIntegers(stored: Column, wrap: typeof BigInt.asIntN): Column {
  const { bytes, offsets } = stored as BytesColumn;
  return textColumn(stored, (row) => {
    const own = bytes.subarray(offsets[row], offsets[row + 1]);
    return String(
      wrap(
        128,
        own.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n),
      ),
    );
  });
}

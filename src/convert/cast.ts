import {
  allocateFixed,
  type Batch,
  type BytesColumn,
  batchOf,
  type Column,
  type DataType,
  emptyNullLists,
  type Field,
  type FixedColumn,
  getColumn,
  type Int64Column,
  isListType,
  isNull,
  itemType,
  type ListColumn,
  NUMBER_TYPES,
  narrow,
  nullColumn,
  readInt64,
  typeName,
  widen,
  words,
  writeInt64,
} from '../column/index.js';
import { GraphArError } from '../errors.js';
import {
  type CellFault,
  createBuilder,
  DAY_MILLIS,
  HAS_TIME,
  isUtf8,
  NOT_UTF8,
  notWhole,
  textAt,
} from '../text/index.js';
import { inColumn } from './arrow/fault.js';
import { textColumn } from './arrow/foreign.js';

type FixedKind = FixedColumn['kind'];
type OnFault = (row: number, reason: string) => void;

const FIXED_CASTS: Record<FixedKind, readonly DataType[]> = {
  bool: [],
  int32: [...NUMBER_TYPES, 'date', 'timestamp', 'time'],
  int64: [...NUMBER_TYPES, 'date', 'timestamp', 'time'],
  float: NUMBER_TYPES,
  double: NUMBER_TYPES,
  date: ['timestamp'],
  timestamp: ['date'],
  time: [],
};

/** Whether there is a cast between the types. It may still refuse some values. */
export function canCast(from: DataType, to: DataType): boolean {
  if (from === to || from === 'string' || to === 'string') return true;
  if (isListType(from)) return isListType(to) && canCast(itemType(from), itemType(to));
  return FIXED_CASTS[from].includes(to);
}

/**
 * The same values in another type; the column itself when it has that type. A value that would change is a
 * fault: the first one throws, unless `onFault` is there to hear of each, in order; those rows become null.
 */
export function castColumn(column: Column, type: DataType, onFault?: OnFault): Column {
  if (typeName(column) === type) return column;
  const cast = convert(column, type, (row, reason) => {
    if (!onFault) throw new GraphArError('INVALID_VALUE', reason, { row, value: textAt(column, row) ?? '' });
    onFault(row, reason);
  });
  if (cast) return cast;
  throw new GraphArError('SCHEMA_MISMATCH', `there is no cast from ${typeName(column)} to ${type}`);
}

/** The columns that `fields` name, in their order and types. Nullability is not checked. */
export function castBatch(batch: Batch, fields: readonly Field[]): Batch {
  const cast = ({ name, type }: Field) => inColumn(name, 0, () => castColumn(getColumn(batch, name), type));
  const columns = fields.map((field) => [field.name, cast(field)] as const);
  return batchOf(batch.length, columns);
}

/** Some writers leave a time of day in dates that count milliseconds, which makes them timestamps. */
export function fromMillisecondDates(millis: Int64Column): Column {
  const timestamps: Column = { ...millis, kind: 'timestamp' };
  let refused = 0;
  const dates = castColumn(timestamps, 'date', () => refused++);
  return refused > 0 ? timestamps : dates;
}

function convert(column: Column, type: DataType, onFault: OnFault): Column | undefined {
  if (column.kind === type) return column;
  if (column.length === 0 || column.valid?.includes(1) === false) return nullColumn(type, column.length);
  if ('bytes' in column) {
    return column.kind === 'string' || type === 'string' ? parseCells(column, type, onFault) : undefined;
  }
  if (type === 'string') return formatCells(column, onFault);
  if (column.kind === 'list') return isListType(type) ? convertList(column, type, onFault) : undefined;
  return FIXED_CASTS[column.kind].includes(type)
    ? convertFixed(column, type as FixedKind, onFault)
    : undefined;
}

function parseCells(column: BytesColumn, type: DataType, onFault: OnFault): Column {
  const { length, bytes, offsets } = column;
  const builder = createBuilder(type, length, { strictness: 'lossless' });
  for (let row = 0; row < length; row++) {
    const absent = isNull(column, row);
    const fault = absent ? undefined : builder.set(row, bytes, offsets[row], offsets[row + 1]);
    if (fault) onFault(row, fault);
    if (fault || absent) builder.setNull(row);
  }
  return builder.finish(length);
}

function formatCells(column: Column, onFault: OnFault): Column {
  const { length } = column;
  let { valid } = column;
  for (let row = 0; row < length; row++) {
    if (holdsText(column, row, row + 1)) continue;
    onFault(row, NOT_UTF8);
    valid = withNull(valid, column, row);
  }
  return textColumn({ length, valid }, (row) => textAt(column, row) ?? '');
}

/** False when these rows have binary in them, at any depth, that is not UTF-8. */
function holdsText(column: Column, start: number, end: number): boolean {
  if (column.kind === 'list') return holdsText(column.items, column.offsets[start], column.offsets[end]);
  if (column.kind !== 'binary') return true;
  for (let row = start; row < end; row++) {
    if (!isUtf8(column.bytes, column.offsets[row], column.offsets[row + 1])) return false;
  }
  return true;
}

function convertList(column: ListColumn, type: DataType, onFault: OnFault): Column | undefined {
  const { offsets } = column;
  let { valid } = column;
  let row = 0;
  const items = convert(column.items, itemType(type), (item, reason) => {
    while (offsets[row + 1] <= item) row++;
    if (valid?.[row] === 0) return;
    onFault(row, `item ${item - offsets[row]} of the list: ${reason}`);
    valid = withNull(valid, column, row);
  });
  return items && emptyNullLists({ ...column, valid, items });
}

function convertFixed(column: FixedColumn, kind: FixedKind, onFault: OnFault): Column {
  const { length, values } = column;
  if (kind === 'int64' || kind === 'timestamp') {
    if (column.kind === 'int64') return { ...column, kind };
    if (column.kind === 'int32') return { ...column, kind, values: widen(column.values) };
  }
  const narrowed = column.kind === 'int64' && kind === 'int32' ? narrow(column.values) : undefined;
  if (narrowed) return { ...column, kind: 'int32', values: narrowed };
  const cast = allocateFixed(kind, length);
  const pairs = values instanceof BigInt64Array ? words(values) : undefined;
  const store = storer(column.kind, cast);
  let { valid } = column;
  for (let row = 0; row < length; row++) {
    const value = pairs ? readInt64(pairs, row) : (values[row] as number);
    const isRounded = pairs && !Number.isSafeInteger(value) && BigInt(value) !== values[row];
    const fault = isRounded ? longFault(column.kind, kind) : store(value, row);
    if (fault) {
      onFault(row, fault);
      valid = withNull(valid, column, row);
    }
  }
  return { ...cast, valid };
}

/** A function that stores a number in a row of `cast`, or says why it cannot. */
function storer(from: FixedKind, { kind, values }: FixedColumn): (value: number, row: number) => CellFault {
  if (values instanceof BigInt64Array) {
    const pairs = words(values);
    const unit = from === 'date' ? DAY_MILLIS : 1;
    return (value, row) => {
      if (!Number.isInteger(value) || value < -(2 ** 63) || value >= 2 ** 63) return notWhole(kind);
      if (Number.isSafeInteger(value * unit)) writeInt64(pairs, row, value * unit);
      else values[row] = BigInt(value) * BigInt(unit);
    };
  }
  if (kind === 'float' || kind === 'double') {
    return (value, row) => {
      if (kind === 'float' && !Object.is(Math.fround(value), value)) {
        return 'a float cannot hold it exactly; use double, or round it first with Math.fround';
      }
      values[row] = value;
    };
  }
  return (value, row) => {
    // Arrow JS gives a date in milliseconds. As days, the least of these numbers would be in the year 238,000.
    const isMidnight = kind === 'date' && from === 'int64' && value % DAY_MILLIS === 0;
    const unit = from === 'timestamp' || isMidnight ? DAY_MILLIS : 1;
    if (unit > 1 && value % unit !== 0) return HAS_TIME;
    if (((value / unit) | 0) !== value / unit) return notWhole(kind);
    if (kind === 'time' && (value < 0 || value >= DAY_MILLIS)) return notWhole(kind);
    values[row] = value / unit;
  };
}

/** Why an int64 that no double holds is refused. A double holds every midnight in the range of dates. */
function longFault(from: FixedKind, kind: FixedKind): string {
  if (kind === 'float' || kind === 'double') return `a ${kind} cannot hold it exactly`;
  return from === 'timestamp' ? HAS_TIME : notWhole(kind);
}

/** `valid` with a null at `row`; a copy the first time, as the source's own is never changed. */
function withNull(valid: Uint8Array | undefined, source: Column, row: number): Uint8Array {
  const own =
    valid && valid !== source.valid ? valid : (valid?.slice() ?? new Uint8Array(source.length).fill(1));
  own[row] = 0;
  return own;
}

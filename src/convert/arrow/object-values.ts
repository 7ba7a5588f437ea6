import type { Vector } from 'apache-arrow';
import {
  allocateFixed,
  assumeSmall,
  type Column,
  checkOffset,
  commonType,
  concatColumns,
  type DataType,
  guessedType,
  isListType,
  itemType,
  nullColumn,
  type ScalarType,
  takeColumn,
  words,
  writeInt64,
} from '../../column/index.js';
import { GraphArError, locate } from '../../errors.js';
import { castColumn } from '../cast.js';
import { isPlainObject, NO_BINARY } from '../objects/column-type.js';
import { fromLocalMidnight, TypedText } from '../objects/driver-values.js';
import { inListRows } from './fault.js';
import { textColumn } from './foreign.js';
import { typeOfArrow } from './from-arrow.js';

/** What a column's values have shown so far: `list` is lists that had no item, `json` nested values, undefined nulls alone. */
export type SeenType = DataType | 'list' | 'json' | undefined;

/** Widens `seen` to hold every value; a value of another kind is a fault. */
export function inferType(values: readonly unknown[], seen: SeenType): SeenType {
  let type = seen;
  const hasNumbers = isOfNumbers(seen) || values.some(holdsNumber);
  for (let row = 0; row < values.length; row++) {
    if (values[row] == null) continue;
    const own = typeOfValue(values[row], row, hasNumbers);
    const common = own === type ? own : joinSeen(type, own);
    if (!common) throw valueError(`${own} among values of type ${type}; ${STATE_TYPES}`, values[row], row);
    type = common;
  }
  return type;
}

export function settleType(seen: SeenType): DataType {
  if (seen === 'list') return 'list<string>';
  return seen === 'json' ? 'string' : (seen ?? 'string');
}

/** Refuses a value that a type, inferred from earlier rows, does not cover. */
export function checkInferred(values: readonly unknown[], type: DataType | 'json'): void {
  const hasNumbers = isOfNumbers(type);
  for (let row = 0; row < values.length; row++) {
    if (values[row] == null) continue;
    const own = typeOfValue(values[row], row, hasNumbers);
    if (own === type || joinSeen(type, own) === type) continue;
    throw valueError(`does not fit ${type}, which the first rows implied; ${STATE_TYPES}`, values[row], row);
  }
}

export const STATE_TYPES = `state the column's type with the option "types"`;
const KEEP_TEXT = `keep its text with the type 'string' or 'list<string>' in the option "types"`;

/** JavaScript values as a column of `type`, exactly. */
export function columnOfValues(given: readonly unknown[], type: DataType): Column {
  if (isListType(type)) return listOfValues(given, itemType(type));
  let values = type === 'date' ? given.map(fromLocalMidnight) : given;
  if (type === 'string' && given.some(ArrayBuffer.isView)) values = given.map(decodeBytes);
  // The values of each JavaScript type become a column of their own, which `castColumn` checks.
  const rowsByType = new Map<ScalarType, Uint8Array>();
  for (let row = 0; row < values.length; row++) {
    if (values[row] == null) continue;
    const own = carrierType(type, values[row], row);
    if (!rowsByType.has(own)) rowsByType.set(own, new Uint8Array(values.length));
    (rowsByType.get(own) as Uint8Array)[row] = 1;
  }
  const columns = [...rowsByType].map(([own, valid]) => castValues(values, own, valid, type));
  if (columns.length <= 1) return columns[0] ?? nullColumn(type, values.length);
  const masks = [...rowsByType.values()];
  const columnOf = (row: number) =>
    Math.max(
      0,
      masks.findIndex((valid) => valid[row] === 1),
    );
  const rows = Int32Array.from(values, (_, row) => columnOf(row) * values.length + row);
  return takeColumn(concatColumns(columns), rows);
}

export function isList(value: unknown): value is ArrayLike<unknown> & Iterable<unknown> {
  return (
    Array.isArray(value) ||
    (ArrayBuffer.isView(value) && 'length' in value) ||
    vectorType(value) !== undefined
  );
}

/** Node's `Buffer` stands for bytes, where another typed array stands for a list of numbers. */
export function isBuffer(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && 'readUInt8' in value;
}

/** The type of an Arrow vector, which is how Arrow's rows hold a list. */
function vectorType(value: unknown): DataType | undefined {
  if (typeof value !== 'object' || !value || !('getChildAt' in value && 'type' in value)) return undefined;
  const { type } = value as Vector;
  const item = typeOfArrow(type);
  // A vector gives a time in its own unit, and ours is the millisecond.
  return !item || isListType(item) || (item === 'time' && type.unit !== 1) ? undefined : `list<${item}>`;
}

const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** GraphAr has no binary type, so bytes are stored only if they are text, as those of an Arrow column are. */
function decodeBytes(value: unknown, row: number): unknown {
  if (!isBuffer(value) && !(value instanceof Uint8Array)) return value;
  try {
    return UTF8.decode(value);
  } catch {
    throw valueError(`these bytes are not UTF-8, and ${NO_BINARY}`, value.subarray(0, 32), row);
  }
}

/** Whether no GraphAr type holds the value's shape: it is an object, or an array with an object or an array in it. */
export function isNested(value: unknown): boolean {
  return Array.isArray(value)
    ? value.some((item) => Array.isArray(item) || isPlainObject(item))
    : isPlainObject(value);
}

function isOfNumbers(seen: SeenType): boolean {
  return /int32|int64|float|double/.test(seen ?? '');
}

function holdsNumber(value: unknown): boolean {
  return (
    typeof value === 'number' || (Array.isArray(value) && value.some((item) => typeof item === 'number'))
  );
}

/** Among numbers, the text that `plainAt` gives for a number is one again. */
function itemTypeOf(value: unknown, row: number, hasNumbers: boolean): ScalarType {
  if (hasNumbers && typeof value === 'string') {
    if (/^(NaN|-?Infinity)$/.test(value)) return 'double';
    if (/^-?[1-9]\d+$/.test(value) && !Number.isSafeInteger(Number(value))) return 'int64';
  }
  return isBuffer(value) ? 'string' : scalarType(value, row);
}

function typeOfValue(value: unknown, row: number, hasNumbers: boolean): NonNullable<SeenType> {
  if (typeof value !== 'object') return itemTypeOf(value, row, hasNumbers);
  if (isNested(value)) return 'json';
  if (isBuffer(value) || !isList(value)) return itemTypeOf(value, row, hasNumbers);
  const ofVector = vectorType(value);
  if (ofVector) return ofVector;
  const tag = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  if (tag === 'Float32Array') return 'list<float>';
  if (tag === 'Float64Array') return 'list<double>';
  if (tag === 'Int32Array') return 'list<int32>';
  let type: SeenType;
  for (const item of value) {
    if (item == null) continue;
    type = joinSeen(type, itemTypeOf(item, row, hasNumbers));
    if (!type) throw valueError(`a list of mixed types; ${STATE_TYPES}`, item, row);
  }
  return type ? `list<${type as ScalarType}>` : 'list';
}

function scalarType(value: unknown, row: number): ScalarType {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'int64' : 'double';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'bigint') return 'int64';
  if (typeof value === 'boolean') return 'bool';
  if (Object.prototype.toString.call(value) === '[object Date]') return 'timestamp';
  if (value instanceof TypedText) return value.type;
  const advice =
    Array.isArray(value) || isPlainObject(value)
      ? `; store it with the type 'json' in the option "types"`
      : '';
  throw valueError(`expected a boolean, number, bigint, string or Date${advice}`, value, row);
}

/** Unlike a file's cells, JavaScript values are never turned into text, so some types have none in common. */
function joinSeen(seen: SeenType, own: NonNullable<SeenType>): SeenType {
  if (seen === undefined || seen === own) return own;
  if (seen === 'json' || own === 'json') return 'json';
  if (seen === 'list' || own === 'list') {
    const other = seen === 'list' ? own : seen;
    return other.startsWith('list') ? other : undefined;
  }
  const type = guessedType(commonType(assumeSmall(seen), assumeSmall(own)));
  return itemType(type) === 'string' ? undefined : type;
}

/** The type that holds `value` on its way to a column of type `target`. */
function carrierType(target: ScalarType, value: unknown, row: number): ScalarType {
  if (typeof value === 'number' && (target === 'double' || target === 'float')) return 'double';
  if (typeof value === 'bigint' && target === 'string') return 'string';
  if (value instanceof TypedText) {
    if (value.fits || target === 'string') return 'string';
    throw valueError(`a ${value.type} of GraphAr cannot hold it exactly; ${KEEP_TEXT}`, value, row);
  }
  const own = scalarType(value, row);
  if (own === 'double' && Number.isInteger(value)) {
    throw valueError('a number this large may have been rounded already; pass a bigint', value, row);
  }
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) {
    throw valueError(`does not fit int64; ${KEEP_TEXT}`, value, row);
  }
  if (typeof value === 'string' && !value.isWellFormed()) {
    throw valueError('holds a lone surrogate, which UTF-8 cannot store', value, row);
  }
  if (own === 'double' && (target === 'date' || target === 'timestamp') && !Number.isFinite(value))
    throw valueError(`a ${target} of GraphAr is finite; ${KEEP_TEXT}`, value, row);
  if (own === 'timestamp' && Number.isNaN(Number(value))) throw valueError('not a valid Date', value, row);
  return own;
}

function castValues(values: readonly unknown[], own: ScalarType, mask: Uint8Array, type: ScalarType): Column {
  try {
    return castColumn(columnOfType(values, own, mask.includes(0) ? mask : undefined), type);
  } catch (error) {
    // When there is no cast between the two types at all, the error names no row.
    const fault = locate(error, {});
    if (fault.row !== undefined || fault.code === 'LIMIT_EXCEEDED') throw fault;
    throw valueError(`not a value of type ${type}`, values[mask.indexOf(1)], mask.indexOf(1));
  }
}

function columnOfType(values: readonly unknown[], own: ScalarType, valid?: Uint8Array): Column {
  const { length } = values;
  if (own === 'string') return textColumn({ length, valid }, (row) => String(values[row]));
  const column = allocateFixed(own, length, valid);
  const pairs = column.values instanceof BigInt64Array ? words(column.values) : undefined;
  for (let row = 0; row < length; row++) {
    const value = values[row];
    if (valid?.[row] === 0) continue;
    if (typeof value === 'bigint') column.values[row] = value;
    else if (pairs) writeInt64(pairs, row, Number(value));
    else column.values[row] = Number(value);
  }
  return column;
}

function listOfValues(values: readonly unknown[], type: ScalarType): Column {
  const { length } = values;
  const [valid, offsets] = [new Uint8Array(length), new Int32Array(length + 1)];
  const items: unknown[] = [];
  for (const [row, value] of values.entries()) {
    if (isList(value)) for (const item of value) items.push(item);
    else if (value != null) throw valueError(`expected an array for list<${type}>`, value, row);
    valid[row] = value == null ? 0 : 1;
    checkOffset(items.length);
    offsets[row + 1] = items.length;
  }
  return {
    kind: 'list',
    length,
    valid,
    offsets,
    items: inListRows(offsets, () => columnOfValues(items, type)),
  };
}

function valueError(reason: string, value: unknown, row: number): GraphArError {
  return new GraphArError('INVALID_VALUE', reason, { row, value: showValue(value) });
}

function showValue(value: unknown): string {
  if (isList(value))
    return `[${Array.from(value, (item) => (isList(item) ? '[…]' : showValue(item))).join(',')}]`;
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  if (value instanceof TypedText) return String(value);
  return typeof value === 'object' && value ? Object.prototype.toString.call(value) : String(value);
}

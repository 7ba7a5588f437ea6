// GraphAr has no type for bytes or for nested values, so they are stored as text.
import { type DataType, SCALAR_TYPES } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { oneOf } from '../../runtime/index.js';
import { doubleText, MAX_NESTING } from '../../text/index.js';
import { fromDriver, TypedText } from './driver-values.js';

const ENCODINGS = ['json', 'hex', 'base64'] as const;
type Encoding = (typeof ENCODINGS)[number];

/** How a column is stored: in a data type, or as a `string` that holds any value as JSON, or bytes as hex or base64. */
export type ColumnType = DataType | 'json' | 'hex' | 'base64';

export const COLUMN_TYPE = oneOf<ColumnType>([
  ...SCALAR_TYPES,
  ...SCALAR_TYPES.map((type) => `list<${type}>` as const),
  ...ENCODINGS,
]);

export const NO_BINARY =
  "GraphAr has no binary type; give the column the type 'hex' or 'base64' in the option \"types\"";

export function isStoredAsText(type: string): type is Encoding {
  return ENCODINGS.includes(type as Encoding);
}

export function dataTypeOf(type: ColumnType): DataType {
  return isStoredAsText(type) ? 'string' : type;
}

/** An object literal, also from another realm, as under Jest. */
export function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || !value) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** With `hex` and `base64`, an array or an object becomes JSON in which the bytes are spelled so. */
export function encodeValue(value: unknown, encoding: Encoding, row: number, isStated: boolean): string {
  const isNested = Array.isArray(value) || isPlainObject(value);
  if (encoding !== 'json' && value instanceof Uint8Array) return bytesText(value, encoding);
  const refuse = (reason: string) => new GraphArError('INVALID_VALUE', reason, { row });
  if (encoding !== 'json' && !isNested)
    throw refuse(`${encoding} is for bytes, and this is a ${typeof value}`);

  function json(given: unknown, depth: number): string {
    const one = fromDriver(given);
    if (depth > MAX_NESTING) throw refuse(`is nested over ${MAX_NESTING} deep, or holds itself`);
    if (one == null) return 'null';
    if (typeof one === 'boolean' || typeof one === 'bigint') return String(one);
    if (typeof one === 'string' || one instanceof TypedText) return JSON.stringify(String(one));
    if (typeof one === 'number') {
      if (!isStated && Number.isInteger(one) && !Number.isSafeInteger(one)) throw refuse(MAY_BE_ROUNDED);
      return Number.isFinite(one) ? doubleText(one) : `"${one}"`;
    }
    if (one instanceof Date && !Number.isNaN(one.getTime())) return JSON.stringify(one);
    if (one instanceof Uint8Array) {
      if (encoding === 'json') throw refuse(NO_BINARY);
      return `"${bytesText(one, encoding)}"`;
    }
    if (Array.isArray(one)) return `[${Array.from(one, (item) => json(item, depth + 1))}]`;
    if (!isPlainObject(one)) throw refuse(`JSON cannot hold ${Object.prototype.toString.call(one)}`);
    const members = Object.entries(one).filter(([, member]) => member !== undefined);
    return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${json(member, depth + 1)}`)}}`;
  }
  return json(value, 0);
}

const MAY_BE_ROUNDED =
  'holds a number so large that parsing it may have rounded it; pass the JSON as text, ' +
  'or accept it with the type \'json\' in the option "types"';

export function bytesText(bytes: Uint8Array, encoding: 'hex' | 'base64'): string {
  let text = '';
  for (const byte of bytes)
    text += encoding === 'hex' ? byte.toString(16).padStart(2, '0') : String.fromCharCode(byte);
  return encoding === 'hex' ? text : btoa(text);
}

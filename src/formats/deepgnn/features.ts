// Which feature each property is written as.
import { type Batch, type Field, getColumn, itemType, type ScalarType } from '../../column/index.js';
import { encodeText, JsonCursor, syntaxFault, textAt } from '../../text/index.js';
import { numbersAt, unfit } from '../shared/learning/output.js';
import { BINARY, isSparse, mayPassInt64, valuesType } from './names.js';

export interface Feature {
  /** Such as `float_feature`. */
  readonly key: string;
  readonly id: number;
  readonly properties: readonly string[];
  /** Its property holds its values over time. */
  readonly isTemporal?: boolean;
  /** Nothing for a null. */
  jsonAt(batch: Batch, row: number): string | undefined;
}

const KEYS: Record<ScalarType, string> = {
  bool: 'uint8_feature',
  int32: 'int32_feature',
  date: 'int32_feature',
  time: 'int32_feature',
  int64: 'int64_feature',
  timestamp: 'int64_feature',
  float: 'float_feature',
  double: 'double_feature',
  string: BINARY,
};

/**
 * The features of each type, given the columns of each. A property with a name that the import gives, such as
 * `float_feature_3`, keeps that id. The others get the next free ids, and the same name and data type get the
 * same id in every type.
 */
export function planFeatures(types: readonly (readonly Field[])[]): Feature[][] {
  const named = types.map((fields) => fields.flatMap((field) => namedFeature(field, fields) ?? []));
  const firstFree = named.flat().reduce((next, { id }) => Math.max(next, id + 1), 0);
  const ids = new Map<string, number>();
  return types.map((fields, at) => {
    const taken = new Set(named[at].flatMap(({ properties }) => properties));
    const others = fields
      .filter(({ name }) => !taken.has(name))
      .map(({ name, type }) => {
        const id = ids.get(`${type} ${name}`) ?? firstFree + ids.size;
        ids.set(`${type} ${name}`, id);
        return denseFeature(KEYS[itemType(type)], id, name);
      });
    return [...named[at], ...others];
  });
}

function namedFeature({ name, type }: Field, fields: readonly Field[]): Feature | undefined {
  const [, stem, key = '', digits, suffix] =
    /^((\w+_feature)_(0|[1-9]\d{0,8}))(_values|_history)?$/.exec(name) ?? [];
  const [id, expected] = [Number(digits), valuesType(key)];
  if (!expected || isSparse(key) !== (suffix === '_values')) return undefined;
  if (suffix === '_history') return type === 'string' && key !== BINARY ? history(key, id, name) : undefined;
  if (type !== expected && !(type === 'list<string>' && mayPassInt64(name))) return undefined;
  if (!suffix) return denseFeature(key, id, name);
  const sibling = (suffix: string, type: string) =>
    fields
      .filter((field) => field.name === `${stem}_${suffix}` && field.type === type)
      .map(({ name }) => name);
  const [coordinates] = sibling('coordinates', 'list<int64>');
  if (coordinates) return sparseFeature(key, id, [name, coordinates, ...sibling('dimensions', 'int32')]);
}

function denseFeature(key: string, id: number, name: string): Feature {
  const binaryAt = (batch: Batch, row: number) => {
    const text = textAt(getColumn(batch, name), row);
    return text === null ? undefined : JSON.stringify(text);
  };
  const jsonAt = key === BINARY ? binaryAt : (batch: Batch, row: number) => arrayAt(batch, name, row);
  return { key, id, properties: [name], jsonAt };
}

/** `properties` hold the values, the coordinates and, if these are points, their length. */
function sparseFeature(key: string, id: number, properties: readonly string[]): Feature {
  const [name, coordinates, dimensions] = properties;
  const jsonAt = (batch: Batch, row: number) => {
    const [values, flat] = [arrayAt(batch, name, row), numbersAt(batch, coordinates, row)];
    if (!values && !flat) return undefined;
    if (!values || !flat) throw unfit('a sparse feature needs both coordinates and values', name);
    const [digits] = (dimensions && numbersAt(batch, dimensions, row)) || [];
    if (digits === undefined) return `{"coordinates":[${flat}],"values":${values}}`;
    const size = Number(digits);
    if (size < 1 || flat.length % size !== 0)
      throw unfit(`these are not points of length ${size}`, coordinates);
    const points = Array.from(
      { length: flat.length / size },
      (_, at) => `[${flat.slice(at * size, (at + 1) * size)}]`,
    );
    return `{"coordinates":[${points}],"values":${values}}`;
  };
  return { key, id, properties, jsonAt };
}

/** The values of a temporal feature over time, which are stored as their JSON. */
function history(key: string, id: number, name: string): Feature {
  const jsonAt = (batch: Batch, row: number) => {
    const text = textAt(getColumn(batch, name), row);
    if (text === null) return undefined;
    const bytes = encodeText(text);
    try {
      const cursor = new JsonCursor().reset(bytes, 0, bytes.length);
      cursor.value();
      cursor.expectEnd();
    } catch (error) {
      throw unfit(syntaxFault(error), name, text);
    }
    return text.replace(/[\r\n]/g, ' ');
  };
  return { key, id, properties: [name], isTemporal: true, jsonAt };
}

function arrayAt(batch: Batch, name: string, row: number): string | undefined {
  const [numbers, column] = [numbersAt(batch, name, row), getColumn(batch, name)];
  if (column.kind === 'list' && column.items.kind === 'string') {
    const wrong = numbers?.find((digits) => !/^-?(0|[1-9]\d*)$/.test(digits));
    if (wrong !== undefined) throw unfit('not an integer', name, wrong);
  }
  return numbers && `[${numbers}]`;
}

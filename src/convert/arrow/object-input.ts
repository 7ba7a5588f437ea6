import type { Data, Field } from 'apache-arrow';
import { batchOf, type DataType, PIECE_BYTES, PIECE_ROWS, type SourceBatch } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { MAX_NESTING } from '../../text/index.js';
import {
  type ColumnType,
  dataTypeOf,
  encodeValue,
  isPlainObject,
  isStoredAsText,
} from '../objects/column-type.js';
import { fromDriver } from '../objects/driver-values.js';
import { type RowSchema, schemaOfRow } from '../objects/plain-values.js';
import { inColumn } from './fault.js';
import { typeOfArrow } from './from-arrow.js';
import { type InputRows, type Items, isRecordBatch, renameColumns, type TableInputOptions } from './input.js';
import {
  checkInferred,
  columnOfValues,
  inferType,
  isList,
  isNested,
  type SeenType,
  STATE_TYPES,
  settleType,
} from './object-values.js';
import { checkSameOrigins, dataOfRow, originsOf } from './origin.js';

const NESTED_BYTES = 256;

/** The values of as many objects as make one piece, by key. */
interface ObjectBatch {
  readonly firstRow: number;
  readonly values: Map<string, unknown[]>;
  /** The Arrow data that the rows are views of; undefined stands for any plain object. */
  readonly views: Set<Data | undefined>;
  /** Those of the objects that our readers made. */
  readonly schemas: Set<RowSchema>;
  length: number;
  bytes: number;
}

/** How the values under one key become a column. */
interface ObjectColumn {
  readonly key: string;
  readonly type: ColumnType;
  /** The type is only what the values have shown. */
  readonly isInferred: boolean;
}

export async function openObjects(items: Items, options: TableInputOptions): Promise<InputRows> {
  const { fields: defined = [], types = new Map<string, ColumnType>(), renameFirst = [] } = options;
  const statedTypes = new Map<string, ColumnType>(defined.map(({ name, type }) => [name, type]));
  // A database's JSON fills a property of text, and its scalars must keep their quotes there.
  for (const [name, type] of items.types ?? []) {
    if (type && (!statedTypes.has(name) || type === 'json')) statedTypes.set(name, type);
  }
  for (const [name, type] of types) statedTypes.set(name, type);
  const stream = items.all ? undefined : objectBatches(items);
  let first = (await stream?.next())?.value as ObjectBatch | undefined;

  // A database names its columns even if there are no rows.
  const seen = new Map<string, SeenType>(Array.from(items.types?.keys() ?? [], (key) => [key, undefined]));
  const [views, schemas] = [new Set<Data | undefined>(), new Set<RowSchema>()];
  let rows = 0;
  for await (const objects of stream ? (first ? [first] : []) : objectBatches(items)) {
    rows += objects.length;
    for (const data of objects.views) views.add(data);
    for (const schema of objects.schemas) schemas.add(schema);
    const known = typesInSchemas(schemas);
    for (const [key, values] of objects.values) {
      if (!seen.has(key)) seen.set(key, undefined);
      const name = renameFirst[[...seen.keys()].indexOf(key)] ?? key;
      if (statedTypes.has(name)) continue;
      const infer = () => inferType(values, seen.get(key));
      seen.set(key, known.get(key) ?? inColumn(key, objects.firstRow, infer));
    }
  }
  if (rows === 0 && seen.size === 0)
    return { fields: [], origins: new Map(), async *pieces() {}, firstRows: () => [] };
  const origins = originsOf([...views][0]);
  const readTypes = new Map([...typesAsRead(views), ...typesInSchemas(schemas)]);
  const keys = [...seen.keys()];
  const names = renameColumns(keys, options);
  for (const name of statedTypes.keys()) {
    if (names.includes(name) || seen.has(name)) continue;
    keys.push(name);
    names.push(name);
  }
  const columns = names.map((name, at): ObjectColumn => {
    const [key, given] = [keys[at], statedTypes.get(name) ?? readTypes.get(name)];
    const inferred = seen.get(key) === 'json' ? 'json' : settleType(seen.get(key));
    return { key, type: given ?? inferred, isInferred: !given };
  });
  const fields = names.map((name, at) => ({
    name,
    type: dataTypeOf(columns[at].type),
    ...(!seen.has(keys[at]) && { absent: true as const }),
  }));

  function convert(objects: ObjectBatch, wanted: readonly string[]): SourceBatch {
    refuseNewKeys(objects, keys);
    for (const data of objects.views) checkSameOrigins(origins, data);
    const converted = wanted.map((name) => {
      const { key, type, isInferred } = columns[names.indexOf(name)];
      const values = objects.values.get(key) ?? new Array(objects.length);
      if (options.refusesGaps && defined.some((field) => field.name === name) && seen.has(key))
        refuseGap(values, key, objects.firstRow);
      const column = inColumn(key, objects.firstRow, () => {
        if (stream && isInferred) checkInferred(values, type as DataType | 'json');
        if (!isStoredAsText(type)) return columnOfValues(values, type);
        const encode = (value: unknown, row: number) =>
          value == null ? null : encodeValue(value, type, row, types.has(name));
        return columnOfValues(values.map(encode), 'string');
      });
      return [name, column] as const;
    });
    return { ...batchOf(objects.length, converted), rows: objects.firstRow };
  }

  async function* pieces(wanted: readonly string[]): AsyncGenerator<SourceBatch> {
    if (first) yield convert(first, wanted);
    first = undefined;
    for await (const objects of stream ?? objectBatches(items)) yield convert(objects, wanted);
  }
  const firstRows = (wanted: readonly string[]) => (first ? [convert(first, wanted)] : []);
  return { fields, origins, schema: [...schemas][0], pieces, firstRows };
}

/** The types on which the readers that made some of the objects agree. */
function typesInSchemas(schemas: ReadonlySet<RowSchema>): Map<string, DataType> {
  const [types, disputed] = [new Map<string, DataType>(), new Set<string>()];
  for (const { name, type } of [...schemas].flatMap(({ fields }) => fields)) {
    if ((types.get(name) ?? type) !== type) disputed.add(name);
    types.set(name, type);
  }
  for (const name of disputed) types.delete(name);
  return types;
}

/** Rows of a reader's tables keep their types, which their values do not show: Arrow gives a date as a number. */
function typesAsRead(views: ReadonlySet<Data | undefined>): Map<string, DataType | undefined> {
  const [types = new Map(), ...others] = Array.from(views, (data) => {
    const origins = originsOf(data);
    const fields = data?.type.children.filter(({ name }: Field) => origins.has(name)) ?? [];
    return new Map<string, DataType | undefined>(
      fields.map(({ name, type }: Field) => [name, typeOfArrow(type)]),
    );
  });
  return new Map([...types].filter(([name, type]) => others.every((other) => other.get(name) === type)));
}

function newBatch(firstRow: number): ObjectBatch {
  return { firstRow, values: new Map(), views: new Set(), schemas: new Set(), length: 0, bytes: 0 };
}

/** Takes each object's values as it arrives, since a generator may fill the same object again. */
async function* objectBatches(items: Items): AsyncGenerator<ObjectBatch> {
  const rest = items.rest();
  let objects = newBatch(0);
  for (let step = items.first; !step.done; ) {
    // A cursor yields its rows in arrays.
    for (const row of Array.isArray(step.value) ? step.value : [step.value]) {
      addRow(objects, row);
      if (objects.length < PIECE_ROWS && objects.bytes < PIECE_BYTES) continue;
      yield padGaps(objects);
      objects = newBatch(objects.firstRow + objects.length);
    }
    const next = rest.next();
    step = 'then' in next ? await next : next;
  }
  if (objects.length > 0) yield padGaps(objects);
}

function addRow(objects: ObjectBatch, row: unknown): void {
  if (
    typeof row !== 'object' ||
    !row ||
    row instanceof Date ||
    isList(row) ||
    row instanceof Map ||
    ('then' in row && typeof row.then === 'function') ||
    isRecordBatch(row)
  ) {
    const reason = 'expected a plain object, with a key for each column';
    throw new GraphArError('INVALID_VALUE', reason, { row: objects.firstRow + objects.length });
  }
  const data = dataOfRow(row);
  objects.views.add(data);
  const schema = data ? undefined : schemaOfRow(row);
  if (schema) objects.schemas.add(schema);
  // Arrow's rows hide a column that is named like one of their methods, such as `toString`.
  const cells = (data ? Object.fromEntries(row as Iterable<[string, unknown]>) : row) as Record<
    string,
    unknown
  >;
  for (const key of Object.keys(cells)) {
    const value = copyOf(cells[key]);
    let values = objects.values.get(key);
    if (!values) {
      values = [];
      objects.values.set(key, values);
    }
    while (values.length < objects.length) values.push(undefined);
    values.push(value);
    objects.bytes += bytesOfValue(value);
  }
  objects.length++;
}

/** About how many bytes a value takes. A nested one is not measured. */
function bytesOfValue(value: unknown): number {
  if (typeof value === 'string') return 8 + value.length;
  if (typeof value !== 'object') return 8;
  if (isNested(value)) return NESTED_BYTES;
  return 8 + (isList(value) ? 8 * value.length : 0);
}

function copyOf(given: unknown, ancestors: readonly unknown[] = []): unknown {
  if (typeof given !== 'object') return given;
  const value = fromDriver(given);
  if (value instanceof Date) return new Date(value);
  if (Array.isArray(value) || isPlainObject(value)) {
    // Encoding refuses these, and names their place.
    if (ancestors.length > MAX_NESTING || ancestors.includes(value)) return value;
    const path = [...ancestors, value];
    if (Array.isArray(value)) return value.map((item) => copyOf(item, path));
    return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, copyOf(member, path)]));
  }
  // Not `value.slice()`: that of a Node buffer makes no copy.
  return ArrayBuffer.isView(value) && isList(value) ? Uint8Array.prototype.slice.call(value) : value;
}

function padGaps(objects: ObjectBatch): ObjectBatch {
  for (const values of objects.values.values()) while (values.length < objects.length) values.push(undefined);
  return objects;
}

function refuseGap(values: readonly unknown[], column: string, firstRow: number): void {
  // `indexOf` would skip the holes of a batch that lacks the key altogether.
  const at = Array.from(values).indexOf(undefined);
  if (at < 0) return;
  const reason =
    'this object lacks a property that others have; give it null to clear the stored value, ' +
    'or put objects with other properties in an update of their own';
  throw new GraphArError('AMBIGUOUS_INPUT', reason, { column, row: firstRow + at });
}

function refuseNewKeys(objects: ObjectBatch, keys: readonly string[]): void {
  for (const [column, values] of objects.values) {
    const at = keys.includes(column) ? -1 : values.findIndex((value) => value != null);
    if (at < 0) continue;
    const reason = `the first rows did not have this key; ${STATE_TYPES}`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { column, row: objects.firstRow + at });
  }
}

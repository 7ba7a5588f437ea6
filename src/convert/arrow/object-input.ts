import type { Data, Field } from 'apache-arrow';
import { batchOf, type DataType, PIECE_BYTES, PIECE_ROWS, type SourceBatch } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { inColumn } from './fault.js';
import { typeOfArrow } from './from-arrow.js';
import { type InputRows, type Items, isRecordBatch, renameColumns, type TableInputOptions } from './input.js';
import {
  checkInferred,
  columnOfValues,
  inferType,
  isList,
  type SeenType,
  STATE_TYPES,
  settleType,
} from './object-values.js';
import { checkSameOrigins, dataOfRow, originsOf } from './origin.js';

/** The values of as many objects as make one piece, by key. */
interface ObjectBatch {
  readonly firstRow: number;
  readonly values: Map<string, unknown[]>;
  /** The Arrow data that the rows are views of; undefined stands for any plain object. */
  readonly views: Set<Data | undefined>;
  length: number;
  bytes: number;
}

export async function openObjects(items: Items, options: TableInputOptions): Promise<InputRows> {
  const { fields: stated = [], renameFirst = [] } = options;
  const statedTypes = new Map(stated.map(({ name, type }) => [name, type]));
  const stream = items.all ? undefined : objectBatches(items);
  let first = (await stream?.next())?.value as ObjectBatch | undefined;

  const seen = new Map<string, SeenType>();
  const views = new Set<Data | undefined>();
  for await (const objects of first ? [first] : objectBatches(items)) {
    for (const data of objects.views) views.add(data);
    for (const [key, values] of objects.values) {
      if (!seen.has(key)) seen.set(key, undefined);
      const name = renameFirst[[...seen.keys()].indexOf(key)] ?? key;
      if (!statedTypes.has(name))
        seen.set(
          key,
          inColumn(key, objects.firstRow, () => inferType(values, seen.get(key))),
        );
    }
  }
  const origins = originsOf([...views][0]);
  const readTypes = typesAsRead(views);
  const keys = [...seen.keys()];
  const names = renameColumns(keys, options);
  for (const name of statedTypes.keys()) {
    if (names.includes(name) || seen.has(name)) continue;
    keys.push(name);
    names.push(name);
  }
  const fields = names.map((name, i) => ({
    name,
    type: statedTypes.get(name) ?? readTypes.get(name) ?? settleType(seen.get(keys[i])),
    ...(!seen.has(keys[i]) && { absent: true as const }),
  }));

  function convert(objects: ObjectBatch, wanted: readonly string[]): SourceBatch {
    refuseNewKeys(objects, keys);
    for (const data of objects.views) checkSameOrigins(origins, data);
    const columns = wanted.map((name) => {
      const at = names.indexOf(name);
      const values = objects.values.get(keys[at]) ?? new Array(objects.length);
      if (options.refusesGaps && statedTypes.has(name) && seen.has(keys[at]))
        refuseGap(values, keys[at], objects.firstRow);
      const column = inColumn(keys[at], objects.firstRow, () => {
        if (stream && !statedTypes.has(name) && !readTypes.has(name)) checkInferred(values, fields[at].type);
        return columnOfValues(values, fields[at].type);
      });
      return [name, column] as const;
    });
    return { ...batchOf(objects.length, columns), rows: objects.firstRow };
  }

  async function* pieces(wanted: readonly string[]): AsyncGenerator<SourceBatch> {
    if (first) yield convert(first, wanted);
    first = undefined;
    for await (const objects of stream ?? objectBatches(items)) yield convert(objects, wanted);
  }
  return { fields, origins, pieces, firstRows: (wanted) => (first ? [convert(first, wanted)] : []) };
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
  return { firstRow, values: new Map(), views: new Set(), length: 0, bytes: 0 };
}

/** Takes each object's values as it arrives, since a generator may fill the same object again. */
async function* objectBatches(items: Items): AsyncGenerator<ObjectBatch> {
  const rest = items.rest();
  let objects = newBatch(0);
  for (let step = items.first; !step.done; ) {
    addRow(objects, step.value);
    if (objects.length === PIECE_ROWS || objects.bytes >= PIECE_BYTES) {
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
  // Arrow's rows hide a column that is named like one of their methods, such as `toString`.
  const cells = (data ? Object.fromEntries(row as Iterable<[string, unknown]>) : row) as Record<
    string,
    unknown
  >;
  for (const key of Object.keys(cells)) {
    const value = cells[key];
    let values = objects.values.get(key);
    if (!values) {
      values = [];
      objects.values.set(key, values);
    }
    while (values.length < objects.length) values.push(undefined);
    values.push(copyOf(value));
    objects.bytes += 8 + (typeof value === 'string' ? value.length : isList(value) ? 8 * value.length : 0);
  }
  objects.length++;
}

function copyOf(value: unknown): unknown {
  if (typeof value !== 'object') return value;
  if (value instanceof Date) return new Date(value);
  if (Array.isArray(value)) return value.slice();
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

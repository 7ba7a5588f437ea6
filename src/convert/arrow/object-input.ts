import { batchOf, PIECE_BYTES, PIECE_ROWS, type SourceBatch } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { inColumn } from './fault.js';
import { type InputOptions, type InputRows, type Items, isRecordBatch, renameColumns } from './input.js';
import {
  checkInferred,
  columnOfValues,
  inferType,
  isList,
  type SeenType,
  STATE_TYPES,
  settleType,
} from './object-values.js';

/** The values of a piece's worth of objects, by key. */
interface Lot {
  readonly firstRow: number;
  readonly values: Map<string, unknown[]>;
  length: number;
  bytes: number;
}

export async function openObjects(items: Items, options: InputOptions): Promise<InputRows> {
  const { fields: stated = [], renameFirst = [] } = options;
  const statedTypes = new Map(stated.map(({ name, type }) => [name, type]));
  const stream = items.all ? undefined : lotsOf(items);
  let firstLot = (await stream?.next())?.value as Lot | undefined;

  const seen = new Map<string, SeenType>();
  for await (const lot of firstLot ? [firstLot] : lotsOf(items)) {
    for (const [key, values] of lot.values) {
      if (!seen.has(key)) seen.set(key, undefined);
      const name = renameFirst[[...seen.keys()].indexOf(key)] ?? key;
      if (!statedTypes.has(name))
        seen.set(
          key,
          inColumn(key, lot.firstRow, () => inferType(values, seen.get(key))),
        );
    }
  }
  const keys = [...seen.keys()];
  const names = renameColumns(keys, options);
  for (const name of statedTypes.keys()) {
    if (names.includes(name) || seen.has(name)) continue;
    keys.push(name);
    names.push(name);
  }
  const fields = names.map((name, i) => ({
    name,
    type: statedTypes.get(name) ?? settleType(seen.get(keys[i])),
    ...(!seen.has(keys[i]) && { absent: true as const }),
  }));

  function convert(lot: Lot, wanted: readonly string[]): SourceBatch {
    checkKeys(lot, keys);
    const columns = wanted.map((name) => {
      const at = names.indexOf(name);
      const values = lot.values.get(keys[at]) ?? new Array(lot.length);
      const column = inColumn(keys[at], lot.firstRow, () => {
        if (stream && !statedTypes.has(name)) checkInferred(values, fields[at].type);
        return columnOfValues(values, fields[at].type);
      });
      return [name, column] as const;
    });
    return { ...batchOf(lot.length, columns), rows: lot.firstRow };
  }

  async function* pieces(wanted: readonly string[]): AsyncGenerator<SourceBatch> {
    if (firstLot) yield convert(firstLot, wanted);
    firstLot = undefined;
    for await (const lot of stream ?? lotsOf(items)) yield convert(lot, wanted);
  }
  return { fields, pieces };
}

/** Takes each object's values as it arrives, since a generator may fill the same object again. */
async function* lotsOf(items: Items): AsyncGenerator<Lot> {
  const rest = items.rest();
  let lot: Lot = { firstRow: 0, values: new Map(), length: 0, bytes: 0 };
  for (let step = items.first; !step.done; ) {
    addRow(lot, step.value);
    if (lot.length === PIECE_ROWS || lot.bytes >= PIECE_BYTES) {
      yield padded(lot);
      lot = { firstRow: lot.firstRow + lot.length, values: new Map(), length: 0, bytes: 0 };
    }
    const next = rest.next();
    step = 'then' in next ? await next : next;
  }
  if (lot.length > 0) yield padded(lot);
}

function addRow(lot: Lot, row: unknown): void {
  if (
    typeof row !== 'object' ||
    !row ||
    isList(row) ||
    row instanceof Map ||
    ('then' in row && typeof row.then === 'function') ||
    isRecordBatch(row)
  ) {
    const reason = 'expected a plain object, with a key for each column';
    throw new GraphArError('INVALID_VALUE', reason, { row: lot.firstRow + lot.length });
  }
  for (const key of Object.keys(row)) {
    const value = (row as Record<string, unknown>)[key];
    let values = lot.values.get(key);
    if (!values) {
      values = [];
      lot.values.set(key, values);
    }
    while (values.length < lot.length) values.push(null);
    values.push(snapshot(value));
    lot.bytes += 8 + (typeof value === 'string' ? value.length : isList(value) ? 8 * value.length : 0);
  }
  lot.length++;
}

function snapshot(value: unknown): unknown {
  if (typeof value !== 'object') return value;
  if (value instanceof Date) return new Date(value);
  if (Array.isArray(value)) return value.slice();
  // Not `value.slice()`: that of a Node buffer makes no copy.
  return isList(value) ? Uint8Array.prototype.slice.call(value) : value;
}

function padded(lot: Lot): Lot {
  for (const values of lot.values.values()) while (values.length < lot.length) values.push(null);
  return lot;
}

function checkKeys(lot: Lot, keys: readonly string[]): void {
  for (const [column, values] of lot.values) {
    const at = keys.includes(column) ? -1 : values.findIndex((value) => value != null);
    if (at < 0) continue;
    const reason = `the first rows did not have this key; ${STATE_TYPES}`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { column, row: lot.firstRow + at });
  }
}

// Reading key columns out of a user's Arrow table, and putting index columns into it.
import { Field, Int64, makeData, RecordBatch, Schema, Struct, Table } from 'apache-arrow';
import { batchOf, type Column, PIECE_ROWS, rowsWhere } from '../column/index.js';
import { adoptTable, toTable } from '../convert/arrow/to-arrow.js';
import {
  columnOfValues,
  fromArrowData,
  inColumn,
  inferType,
  isRecordBatch,
  renameColumns,
  settleType,
  typeOfArrow,
  withOrigin,
} from '../convert/index.js';
import { type ErrorPlace, GraphArError } from '../errors.js';
import { suggest } from '../runtime/index.js';
import { textAt } from '../text/index.js';
import { isKeyType, type KeyType } from './key-table.js';
import { takeArrow } from './take-arrow.js';

/** Rows in memory: an Arrow table, a record batch, or an array of plain objects. */
export type IndexInput = Table | RecordBatch | readonly object[];

/** Some consecutive rows of a column. */
export interface ColumnSlice {
  readonly firstRow: number;
  readonly column: Column;
}

/** Where a row of a slice of the column `name` is, with its value. */
export function placeInSlice({ firstRow, column }: ColumnSlice, row: number, name: string): ErrorPlace {
  return { row: firstRow + row, column: name, value: textAt(column, row) ?? undefined };
}

export function arrowTableOf(input: IndexInput): Table {
  const table = wrapInTable(input);
  // Arrow JS confuses columns that share a name, and this refuses them.
  renameColumns(columnNames(table), {});
  return table;
}

function wrapInTable(input: unknown): Table {
  if (Array.isArray(input)) return tableOfObjects(input);
  // From Arrow 21.2, `instanceof` would also accept a table of another copy.
  if (Object.prototype.isPrototypeOf.call(Table.prototype, input as object)) return input as Table;
  if (isRecordBatch(input)) return adoptTable(input.schema, [input]);
  if (isTable(input)) return adoptTable(input.schema, input.batches);
  const reason = 'expected an Arrow table, a record batch or an array of plain objects';
  throw new GraphArError('INVALID_ARGUMENT', reason);
}

export function columnNames(table: Table): string[] {
  return table.schema.fields.map(({ name }) => name);
}

/** The type in which a column's values are keys. Arrow holds JavaScript's whole numbers as doubles. */
export function keyTypeOf(table: Table, name: string): KeyType {
  const arrowType = table.schema.fields[positionOf(table, name)].type;
  const type = typeOfArrow(arrowType);
  if (type === 'double' || type === 'float') return 'int64';
  if (isKeyType(type)) return type;
  const reason = `a key cannot be of type ${arrowType}; use integers or strings`;
  throw new GraphArError('UNSUPPORTED', reason, { column: name });
}

/** A column in slices of bounded size. All columns of a table are cut at the same rows. */
export function slicesOf(table: Table, name: string): ColumnSlice[] {
  const position = positionOf(table, name);
  const slices: ColumnSlice[] = [];
  let firstRow = 0;
  for (const { data, numRows } of table.batches) {
    for (let start = 0; start < numRows; start += PIECE_ROWS) {
      const slice = data.children[position].slice(start, Math.min(PIECE_ROWS, numRows - start));
      slices.push({ firstRow, column: inColumn(name, firstRow, () => fromArrowData(slice)) });
      firstRow += slice.length;
    }
  }
  return slices;
}

/** Refuses a table that would get a second column called `name`. */
export function checkVacant(table: Table, name: string, dropped: readonly string[] = []): void {
  if (!columnNames(table).includes(name) || dropped.includes(name)) return;
  const reason = 'the table has this column already; drop it to number the rows anew';
  throw new GraphArError('SCHEMA_MISMATCH', reason, { column: name });
}

/**
 * The table with int64 columns in front, without the `dropped` columns, and with only the rows whose byte in
 * `kept` is set. A batch that keeps all its rows shares the memory of its columns.
 */
export function prependIndexes(
  table: Table,
  indexes: ReadonlyMap<string, BigInt64Array>,
  { dropped = [], kept }: { dropped?: readonly string[]; kept?: Uint8Array } = {},
): Table {
  const type = new Int64();
  const stays = columnNames(table).map((name) => !dropped.includes(name));
  const fields = [
    ...[...indexes.keys()].map((name) => new Field(name, type, false)),
    ...table.schema.fields.filter((_, position) => stays[position]),
  ];
  const schema = new Schema(fields, table.schema.metadata);
  let end = 0;
  const batches = table.batches.map(({ data, numRows: length }) => {
    const start = end;
    end += length;
    const children = [
      ...[...indexes.values()].map((values) => makeData({ type, data: values.subarray(start, end) })),
      ...data.children.filter((_, position) => stays[position]),
    ];
    const whole = makeData({ type: new Struct(fields), length, children });
    const mask = kept?.subarray(start, end);
    const taken = mask?.includes(0) ? (takeArrow(whole, rowsWhere(mask)) as typeof whole) : whole;
    const marked = taken.children.map((child, at) =>
      at < indexes.size ? withOrigin(child, { ids: 'generated' }) : child,
    );
    return new RecordBatch(schema, makeData({ type: taken.type, length: taken.length, children: marked }));
  });
  return new Table(schema, batches);
}

export function isTable(value: unknown): value is Table {
  const { schema, batches } = (value ?? {}) as Partial<Table>;
  return Array.isArray(schema?.fields) && Array.isArray(batches);
}

function positionOf(table: Table, name: string): number {
  if (typeof name !== 'string') {
    throw new GraphArError('INVALID_ARGUMENT', `a column's name must be a string, not ${typeof name}`);
  }
  const names = columnNames(table);
  if (names.includes(name)) return names.indexOf(name);
  throw new GraphArError('SCHEMA_MISMATCH', `no such column; ${suggest(name, names)}`, { column: name });
}

function tableOfObjects(objects: readonly unknown[]): Table {
  const cells = new Map<string, unknown[]>();
  for (const [row, object] of objects.entries()) {
    if (typeof object !== 'object' || !object || Symbol.iterator in object) {
      throw new GraphArError('INVALID_VALUE', 'expected a plain object, with a key for each column', { row });
    }
    for (const [name, value] of Object.entries(object)) {
      const values = cells.get(name) ?? new Array(objects.length).fill(null);
      values[row] = value;
      cells.set(name, values);
    }
  }
  const fields = [...cells].map(([name, values]) =>
    inColumn(name, 0, () => {
      const type = settleType(inferType(values, undefined));
      return { name, type, column: columnOfValues(values, type) };
    }),
  );
  const columns = fields.map(({ name, column }) => [name, column] as const);
  return toTable([batchOf(objects.length, columns)], fields);
}

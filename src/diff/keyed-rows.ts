// An archive's rows as an update takes them: vertices with a list of labels, and edges with keys for ends.
import {
  type Batch,
  batchOf,
  type Column,
  type Field,
  getColumn,
  getInt32s,
  nullColumn,
} from '../column/index.js';
import { castColumn } from '../convert/index.js';
import { DST_INDEX, fieldsAsRead, fieldsOf, LABEL, SRC_INDEX } from '../info/index.js';
import { takeVertices } from '../reader/query/index.js';
import { labelList, type StoredList, type StoredVertices } from '../reader/table/index.js';
import type { Change, EdgeChange, VertexChange } from '../update/index.js';

export const LABEL_FIELD: Field = { name: LABEL, type: 'list<string>' };

/** A table whose key, or whose two ends, come first. */
export interface KeyedRows {
  readonly fields: readonly Field[];
  readonly count: number;
  /** Each call is one pass. */
  rows(): AsyncIterable<Batch>;
}

export type KeyedChange = VertexChange<KeyedRows> | EdgeChange<KeyedRows>;

export function toChange(change: KeyedChange): Change {
  const { fields, count, rows } = change.table;
  const table = {
    fields: fields.filter(({ name }) => name !== LABEL),
    has: (wanted: string) => fields.some(({ name }) => name === wanted),
    source: () => ({ pieces: rows, rows: count }),
    findLabels: async () => [],
  };
  return { ...change, table };
}

/** A type's properties. Where the YAML says only "a list", the first chunk tells of what. */
export async function storedFields(table: StoredList | StoredVertices): Promise<Field[]> {
  const fields = fieldsOf(table.info);
  const untyped = fields.filter((field) => field.untyped).map(({ name }) => name);
  for await (const batch of untyped.length > 0 ? table.scan(untyped) : []) return fieldsAsRead(fields, batch);
  return fields;
}

/** The columns that `fields` name. One that the batch lacks is null, and `:LABEL` lists the flags of `labels`. */
export function withFields(batch: Batch, fields: readonly Field[], labels: readonly string[] = []): Batch {
  const columnOf = ({ name, type }: Field): Column => {
    if (name === LABEL) return labelList(batch, labels);
    return castColumn(batch.columns.get(name) ?? nullColumn(type, batch.length), type);
  };
  return {
    ...batch,
    ...batchOf(
      batch.length,
      fields.map((field) => [field.name, columnOf(field)]),
    ),
  };
}

/** The columns for the keys of an edge's ends, named apart from its properties in any letter case. */
export function endFields(ends: readonly StoredVertices[], properties: readonly Field[]): Field[] {
  const unused = (name: string): string =>
    properties.some((field) => field.name.toLowerCase() === name) ? unused(`${name}_`) : name;
  return ends.map((end, side) => ({ name: unused(['src', 'dst'][side]), type: primaryField(end).type }));
}

/** Turns edges with int32 ids into rows of `fields`, whose first two are the keys of the ends. */
export async function withEndKeys(
  edges: Batch,
  ends: readonly StoredVertices[],
  fields: readonly Field[],
): Promise<Batch> {
  const columns = new Map(edges.columns);
  for (const [side, column] of [SRC_INDEX, DST_INDEX].entries()) {
    const { name } = primaryField(ends[side]);
    columns.set(
      fields[side].name,
      getColumn(await takeVertices(ends[side], getInt32s(edges, column), [name]), name),
    );
  }
  return withFields({ ...edges, columns }, fields);
}

/** The type must have a primary key. */
function primaryField(vertices: StoredVertices): Field {
  return vertices.field(vertices.info.getPrimaryKey() as string);
}

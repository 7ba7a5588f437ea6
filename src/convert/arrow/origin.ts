// An id means something only in the archive that it was read from, so the columns that we hand out remember that.
import type * as arrow from 'apache-arrow';
import type { Column } from '../../column/index.js';
import { GraphArError } from '../../errors.js';

/** The stored vertices that a column of ids names. */
export interface IdSource {
  /** The archive's folder and the store that the caller gave for it. */
  readonly location: string;
  readonly store?: object;
  readonly type: string;
  /** The archive's last version that gave ids to other vertices. Ids from before and after it do not compare. */
  readonly renumbered?: number;
  /** The property that is the type's only primary key. */
  readonly key?: string;
  count(): Promise<number>;
  /** A property of every vertex, in order of id. */
  read(name: string): AsyncIterable<Column>;
}

/** What is known of a column that this library made. */
export interface Origin {
  /** `generated` stands for the ids that `IndexGenerator` gives. */
  readonly ids?: IdSource | 'generated';
  /** A condition, an offset or a list of ids chose the rows, so a row's number is not its id. */
  readonly isSelection?: boolean;
}

/** The key is a column's own type object, which Arrow keeps when it slices, selects, renames or joins tables. */
const origins = new WeakMap<arrow.DataType, { origin: Origin; values?: BigInt64Array; probe?: string }>();

/** The same data, with a type object of its own that stands for `origin`. */
export function withOrigin<Data extends arrow.Data>(data: Data, origin: Origin): Data {
  const type = Object.assign(Object.create(Object.getPrototypeOf(data.type)), data.type);
  const values = origin.ids && data.values;
  origins.set(type, { origin, values, probe: values && probeOf(values) });
  return data.clone(type) as Data;
}

/** The origins of the columns of a record batch's data, by name. Ids that the caller has changed have none. */
export function originsOf(rows: arrow.Data | undefined): Map<string, Origin> {
  const found = new Map<string, Origin>();
  for (const [at, data] of rows?.children.entries() ?? []) {
    const { origin, values, probe } = origins.get(data.type) ?? {};
    const isIntact = !values || (data.values.buffer === values.buffer && probeOf(values) === probe);
    if (origin && isIntact) found.set(rows?.type.children[at].name as string, origin);
  }
  return found;
}

/** The data of the record batch that a row of `Table.toArray()` is a view of. */
export function dataOfRow(row: object): arrow.Data | undefined {
  return Reflect.get(row, Symbol.for('parent'));
}

/** Whether both are one type of one archive, at any of its versions. */
export function isSameStoredType(one: IdSource, other: IdSource): boolean {
  return one.location === other.location && one.store === other.store && one.type === other.type;
}

/** Whether an id names the same vertex in both. */
export function isSameSource(one: IdSource, other: IdSource): boolean {
  return isSameStoredType(one, other) && one.renumbered === other.renumbered;
}

/** Refuses later rows whose ids are those of other vertices than the first rows' ids. */
export function checkSameOrigins(first: ReadonlyMap<string, Origin>, rows: arrow.Data | undefined): void {
  for (const [column, { ids }] of originsOf(rows)) {
    const earlier = first.get(column)?.ids;
    if (typeof ids !== 'object' || typeof earlier !== 'object' || isSameSource(ids, earlier)) continue;
    const reason =
      'the ids were read from two archives or vertex types, or before and after a delete; write each in a call of its own';
    throw new GraphArError('AMBIGUOUS_INPUT', reason, { column });
  }
}

/** A few of the ids, which is enough to notice that a column was renumbered in place. */
function probeOf(values: BigInt64Array): string {
  return `${values[0]} ${values[values.length >> 1]} ${values.at(-1)}`;
}

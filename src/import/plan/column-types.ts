// Gives each property one data type, whatever the number of files that hold it.
import { type DataType, type Field, isListType, itemType } from '../../column/index.js';
import { KEY_TYPES } from '../../index/index.js';
import type { TypeInfo } from '../../info/index.js';
import { fieldOf, namesOf } from '../../info/index.js';
import type { Heading } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import { matchName } from '../sources/names.js';
import type { Overrides } from './overrides.js';
import type { Assignment } from './planning.js';

/** A column of one table. */
export interface TableColumn {
  readonly table: InputTable;
  readonly heading: Heading;
}

export interface TypedProperty extends Field {
  /** Nobody stated the type, so a value that does not fit it widens it. */
  readonly inferred: boolean;
  readonly columns: readonly TableColumn[];
}

/** Each can become any later one without a value changing; or, for a large int64, fail to. */
const WIDENINGS: readonly (readonly DataType[])[] = [
  ['int32', 'int64', 'double'],
  ['float', 'double'],
  ['date', 'timestamp'],
];

/** The columns that fill each property of a type. Names that differ only in letter case mean one property. */
export function columnsByProperty(
  assignments: readonly Assignment[],
  existing?: TypeInfo,
): Map<string, TableColumn[]> {
  const columns = new Map<string, TableColumn[]>();
  for (const { table, properties } of assignments) {
    const own = new Set(properties.map(({ name }) => name));
    const earlier = [...new Set([...(existing ? namesOf(existing) : []), ...columns.keys()])];
    const free = new Set(earlier.filter((name) => !own.has(name)));
    for (const heading of properties) {
      const name =
        (earlier.includes(heading.name) ? undefined : matchName(heading.name, [...free])) ?? heading.name;
      free.delete(name);
      columns.set(name, [...(columns.get(name) ?? []), { table, heading }]);
    }
  }
  return columns;
}

/** A property takes the archive's data type, the stated one, the header's, or else an inferred one. */
export function typeProperty(
  name: string,
  columns: readonly TableColumn[],
  { owners, existing, overrides }: { owners: readonly string[]; existing?: TypeInfo; overrides: Overrides },
): TypedProperty {
  const stated = overrides.types.ofColumn(name, owners);
  const declared = columns.flatMap(({ table, heading }) => table.declared(heading) ?? []);
  const type = existing?.containProperty(name)
    ? fieldOf(existing.getProperty(name)).type
    : (stated ?? (declared.length > 0 ? declared.reduce(widen) : undefined));
  return { name, columns, type: type ?? inferType(columns), inferred: type === undefined };
}

/** An inferred type that cannot be a key becomes string. `more` are the ends that create vertices of their own. */
export function asKey(property: TypedProperty, more: readonly TableColumn[]): TypedProperty {
  if (!property.inferred) return property;
  const type = inferType([...property.columns, ...more]);
  return { ...property, type: (KEY_TYPES as readonly string[]).includes(type) ? type : 'string' };
}

function inferType(columns: readonly TableColumn[]): DataType {
  const types: DataType[] = [];
  for (const { table, heading } of columns) {
    const { type, isEmpty } = table.infer(heading);
    if (!isEmpty) types.push(type);
  }
  return types.length > 0 ? types.reduce(widen) : 'string';
}

function widen(one: DataType, other: DataType): DataType {
  if (one === other) return one;
  if (isListType(one) && isListType(other)) return `list<${itemType(widen(itemType(one), itemType(other)))}>`;
  const chain = WIDENINGS.find((types) => types.includes(one) && types.includes(other));
  return chain?.findLast((type) => type === one || type === other) ?? 'string';
}

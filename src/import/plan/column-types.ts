// Gives each property one data type, whatever the number of files that hold it.

import {
  assumeSmall,
  commonType,
  type DataType,
  type Field,
  type Guess,
  guessedType,
  itemType,
} from '../../column/index.js';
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
  /** The type comes from the files' headers. */
  readonly isDeclared?: boolean;
  readonly columns: readonly TableColumn[];
}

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
  const type = existing?.containProperty(name) ? fieldOf(existing.getProperty(name)).type : stated;
  if (type) return { name, columns, type, inferred: false };
  const declared = columns.flatMap(({ table, heading }) => table.declared(heading) ?? []);
  if (declared.length === 0) return { name, columns, type: inferredType(columns), inferred: true };
  const common = guessedType(declared.map(assumeSmall).reduce(commonType));
  return { name, columns, type: common, inferred: false, isDeclared: true };
}

/** Parsing as a double would round a declared int64 that is too large. Read as an int64, the writer's cast refuses it. */
export function typeToParse({ type, isDeclared }: TypedProperty, { table, heading }: TableColumn): DataType {
  const own = isDeclared && table.declared(heading);
  return own && itemType(own) === 'int64' && itemType(type) === 'double' ? own : type;
}

/** An inferred type that cannot be a key becomes string. `more` are the ends that create vertices of their own. */
export function asKey(property: TypedProperty, more: readonly TableColumn[]): TypedProperty {
  if (!property.inferred) return property;
  const type = inferredType([...property.columns, ...more]);
  return { ...property, type: (KEY_TYPES as readonly string[]).includes(type) ? type : 'string' };
}

function inferredType(columns: readonly TableColumn[]): DataType {
  let common: Guess = 'null';
  for (const { table, heading } of columns) {
    const { type, isEmpty, exceedsDouble } = table.infer(heading);
    if (!isEmpty) common = commonType(common, exceedsDouble ? type : assumeSmall(type));
  }
  return guessedType(common);
}

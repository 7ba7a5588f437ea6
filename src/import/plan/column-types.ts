// Gives each property one data type, whatever the number of files that hold it.
import { type DataType, type Field, isListType, itemType } from '../../column/index.js';
import { KEY_TYPES } from '../../index/index.js';
import type { TypeInfo } from '../../info/index.js';
import { fieldOf, namesOf } from '../../info/index.js';
import type { Heading } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import { matchName } from '../sources/names.js';
import type { Statements } from './overrides.js';
import type { Share } from './planning.js';

/** A column of one table. */
export interface Place {
  readonly table: InputTable;
  readonly heading: Heading;
}

export interface TypedProperty extends Field {
  /** Nobody stated the type, so a value that does not fit it widens it. */
  readonly inferred: boolean;
  readonly places: readonly Place[];
}

/** Each can become any later one without a value changing; or, for a large int64, fail to. */
const WIDENINGS: readonly (readonly DataType[])[] = [
  ['int32', 'int64', 'double'],
  ['float', 'double'],
  ['date', 'timestamp'],
];

/** The columns of a type's shares by property, with names that differ only in case taken as one. */
export function placesByName(shares: readonly Share[], known?: TypeInfo): Map<string, Place[]> {
  const places = new Map<string, Place[]>();
  for (const { table, properties } of shares) {
    const own = new Set(properties.map(({ name }) => name));
    const earlier = [...new Set([...(known ? namesOf(known) : []), ...places.keys()])];
    const free = new Set(earlier.filter((name) => !own.has(name)));
    for (const heading of properties) {
      const name =
        (earlier.includes(heading.name) ? undefined : matchName(heading.name, [...free])) ?? heading.name;
      free.delete(name);
      places.set(name, [...(places.get(name) ?? []), { table, heading }]);
    }
  }
  return places;
}

/** The archive's type, the caller's, the header's, or one that is inferred. `owners` are the type's names. */
export function typeProperty(
  name: string,
  places: readonly Place[],
  { owners, known, statements }: { owners: readonly string[]; known?: TypeInfo; statements: Statements },
): TypedProperty {
  const stated = statements.types.ofColumn(name, owners);
  const declared = places.flatMap(({ table, heading }) => table.declared(heading) ?? []);
  const type = known?.containProperty(name)
    ? fieldOf(known.getProperty(name)).type
    : (stated ?? (declared.length > 0 ? declared.reduce(widen) : undefined));
  return { name, places, type: type ?? inferType(places), inferred: type === undefined };
}

/** A key is never a fraction, a flag or a list. `more` are the endpoints that add keys of their own. */
export function asKey(property: TypedProperty, more: readonly Place[]): TypedProperty {
  if (!property.inferred) return property;
  const type = inferType([...property.places, ...more]);
  return { ...property, type: (KEY_TYPES as readonly string[]).includes(type) ? type : 'string' };
}

function inferType(places: readonly Place[]): DataType {
  const types: DataType[] = [];
  for (const { table, heading } of places) {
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

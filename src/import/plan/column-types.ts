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
import { joinedFrom } from '../../convert/index.js';
import { isKeyType } from '../../index/index.js';
import { edgeName, fieldOf, namesOf } from '../../info/index.js';
import type { Heading } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import { DEFAULT_KEY, matchName } from '../sources/names.js';
import type { Overrides } from './overrides.js';
import { type AssignedEdges, type AssignedVertices, hasVertices, type Planning } from './planning.js';

/** A column of one table. */
export interface TableColumn {
  readonly table: InputTable;
  readonly heading: Heading;
}

export interface TypedProperty extends Field {
  /** The type was inferred, so it is widened if a later value does not fit. */
  readonly inferred: boolean;
  /** The caller stated the type. */
  readonly isStated?: boolean;
  /** The type comes from the files' headers. */
  readonly isDeclared?: boolean;
  readonly columns: readonly TableColumn[];
  /** The properties that make a key of several columns. */
  readonly parts?: readonly TypedProperty[];
}

type AssignedType = AssignedVertices | AssignedEdges;

/** The properties of a type, without those that are ignored. `owners` are the names by which the user can call the type. */
export function typeProperties(
  assigned: AssignedType,
  owners: readonly string[],
  overrides: Overrides,
  key?: TypedProperty,
): TypedProperty[] {
  return [...columnsByProperty(assigned)].flatMap(([name, columns]) => {
    if (name === key?.name) return key;
    if (overrides.ignored.ofColumn(name, owners)) return [];
    return typeProperty(name, columns, assigned, overrides.types.ofColumn(name, owners));
  });
}

/** The key of a vertex type, with its data type. Whole numbers are int64 however they are spelled, and other numbers text. */
export async function typeKey(
  assigned: AssignedVertices,
  planning: Planning,
): Promise<TypedProperty | undefined> {
  const { overrides, createsVertices, edges } = planning;
  const name = hasVertices(assigned) ? assigned.key : (overrides.keys.get(assigned.type) ?? DEFAULT_KEY);
  if (name === undefined) return undefined;
  const columns = columnsByProperty(assigned).get(name) ?? [];
  const key = typeProperty(name, columns, assigned, overrides.types.ofColumn(name, [assigned.type]));
  const parts = keyParts(name, assigned, overrides);
  if (parts && key.type === 'string') return { ...key, parts };
  const ends = edges.flatMap((edge) =>
    edge.assignments.flatMap(({ table, ends }) =>
      ends
        .filter((_, side) => [edge.srcType, edge.dstType][side] === assigned.type)
        .map((heading) => ({ table, heading, owners: [edgeName(edge), edge.edgeType] })),
    ),
  );
  // If the vertices come only from edges, a data type that is stated for an end is the type of the key.
  const [stated] = (hasVertices(assigned) ? [] : ends).flatMap(
    ({ heading, owners }) => overrides.types.ofColumn(heading.name, owners) ?? [],
  );
  if (!key.inferred) return key;
  if (stated) return { ...key, type: stated, inferred: false };
  const all = [...columns, ...(createsVertices ? ends : [])];
  if (await areRespelledIntegers(all)) return { ...key, type: 'int64' };
  const type = inferredType(all);
  return { ...key, type: isKeyType(type) ? type : 'string' };
}

function keyParts(
  name: string,
  assigned: AssignedVertices,
  overrides: Overrides,
): TypedProperty[] | undefined {
  const [columns, parts] = [columnsByProperty(assigned), joinedFrom(name)];
  if (!parts?.every((part) => columns.has(part) || assigned.existing?.containProperty(part)))
    return undefined;
  return parts.map((part) =>
    typeProperty(part, columns.get(part) ?? [], assigned, overrides.types.ofColumn(part, [assigned.type])),
  );
}

/** Whether all are columns of whole numbers, and some of them have spellings such as `2.0`. */
async function areRespelledIntegers(columns: readonly TableColumn[]): Promise<boolean> {
  const others = columns.filter(({ table, heading }) => {
    const { type, isEmpty } = table.infer(heading);
    return !isEmpty && type !== 'int32' && type !== 'int64';
  });
  for (const { table, heading } of others) if (!(await table.holdsRespelledIntegers(heading))) return false;
  return others.length > 0;
}

/** The columns that fill each property of a type. Names that differ only in letter case mean one property. */
function columnsByProperty({ assignments, existing }: AssignedType): Map<string, TableColumn[]> {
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
function typeProperty(
  name: string,
  columns: readonly TableColumn[],
  { existing }: AssignedType,
  stated?: DataType,
): TypedProperty {
  const type = existing?.containProperty(name) ? fieldOf(existing.getProperty(name)).type : stated;
  if (type) return { name, columns, type, inferred: false, isStated: stated !== undefined };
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

function inferredType(columns: readonly TableColumn[]): DataType {
  let common: Guess = 'null';
  for (const { table, heading } of columns) {
    const { type, isEmpty, exceedsDouble } = table.infer(heading);
    if (!isEmpty) common = commonType(common, exceedsDouble ? type : assumeSmall(type));
  }
  return guessedType(common);
}

// Gives a caller's tables the columns that hold their keys of several columns.
import type { Field } from '../column/index.js';
import { joinedFields, joinedFrom } from '../convert/index.js';
import { GraphArError, quote } from '../errors.js';
import { type EdgeInfo, edgeName, fieldOf, type VertexInfo } from '../info/index.js';
import { suggest } from '../runtime/index.js';
import type { NamedEdges } from './graph-tables.js';
import type { KnownVertices } from './name-ends.js';
import type { UserTable } from './user-table.js';

export function joinPrimaryKey(table: UserTable, stated: string | undefined, info?: VertexInfo): void {
  const name = stated ?? info?.getPrimaryKey();
  const own = table.fields.find((field) => field.name === name);
  // A caller's own column may just have a name like `a+b`. A reader's rows have the key beside its columns.
  if (name === undefined || (own && (own.type !== 'string' || !table.schema))) return;
  const parts = stated === undefined || own ? joinedFields(name, table.fields) : statedParts(table, name);
  if (parts) table.join(name, (info && joinedFields(name, info.properties)?.map(fieldOf)) ?? parts);
}

/** The columns of an end are read as the types of the key's columns, and become no properties unless they are defined as such. */
export function joinEnds(edge: NamedEdges<UserTable>, vertices: KnownVertices, info?: EdgeInfo): void {
  const { table } = edge;
  const ends = [edge.src, edge.dst].map((name) =>
    name === undefined || table.has(name) ? undefined : statedParts(table, name),
  );
  for (const [side, parts] of ends.entries()) {
    if (!parts) continue;
    const [name, type] = side === 0 ? [edge.src as string, edge.srcType] : [edge.dst as string, edge.dstType];
    const keyParts = keyPartsOf(type, vertices) ?? parts;
    if (keyParts.length !== parts.length) {
      const reason = `the key of ${quote(type)} has ${keyParts.length} columns, but this end has ${parts.length}`;
      throw new GraphArError('INVALID_ARGUMENT', reason, {
        file: `edge type ${quote(edgeName(edge))}`,
        column: name,
      });
    }
    table.join(
      name,
      parts.map((part, at) => ({ name: part.name, type: keyParts[at].type })),
    );
    table.hide(parts.map((part) => part.name).filter((part) => !info?.containProperty(part)));
  }
}

/** The columns that a stated name is joined from. An empty table has any columns that are asked of it. */
function statedParts({ fields }: UserTable, name: string): Field[] | undefined {
  const names = fields.map((field) => field.name);
  return joinedFrom(name)?.map((part) => {
    const field =
      fields.length === 0 ? ({ name: part, type: 'string' } as const) : fields[names.indexOf(part)];
    if (field) return field;
    const reason = `there is no column ${quote(part)} for the key ${quote(name)}; ${suggest(part, names)}`;
    throw new GraphArError('SCHEMA_MISMATCH', reason);
  });
}

function keyPartsOf(type: string, { tables, graph }: KnownVertices): Field[] | undefined {
  const given = tables.find((one) => one.type === type);
  const info = graph?.vertices.find((one) => one.type === type);
  const key = given?.primaryKey ?? info?.getPrimaryKey() ?? '';
  return info
    ? joinedFields(key, info.properties)?.map(fieldOf)
    : joinedFields(key, given?.table.fields ?? []);
}

import type { TableInput } from '../convert/index.js';
import { quote } from '../errors.js';
import { edgeName, fieldsOf, isSameEdge, type TypeInfo } from '../info/index.js';
import type { Context } from '../runtime/index.js';
import type { NamedEdges, NamedVertices } from './graph-tables.js';
import { joinEnds, joinPrimaryKey } from './joined-keys.js';
import { type KnownVertices, nameEnds } from './name-ends.js';
import { UserTable } from './user-table.js';

/** In an upsert, an object that lacks a property could mean to keep its value or to clear it. */
type Given = Pick<NamedVertices<TableInput>, 'table' | 'types'> & { readonly kind?: string };

/** A caller's tables as they were given. Each may carry `Extra` along. */
export interface GivenTables<Extra = unknown> {
  readonly vertices: readonly (NamedVertices<TableInput> & Extra)[];
  readonly edges: readonly (NamedEdges<TableInput> & Extra)[];
}

type OpenTables = <Extra>(
  tables: GivenTables<Extra>,
  known: Omit<KnownVertices, 'tables'>,
) => Promise<{ vertices: (NamedVertices & Extra)[]; edges: (NamedEdges & Extra)[] }>;

/** Lets `use` open a caller's tables, and afterwards ends their streams, whether or not they were read. */
export async function withUserTables<Result>(
  context: Context,
  use: (open: OpenTables) => Promise<Result>,
): Promise<Result> {
  const opened: UserTable[] = [];
  const openTable = async ({ table: data, types = {}, kind }: Given, subject: string, info?: TypeInfo) => {
    const table = await UserTable.open(data, subject, {
      signal: context.signal,
      fields: info && fieldsOf(info),
      types: new Map(Object.entries(types)),
      refusesGaps: kind === 'upsert',
    });
    opened.push(table);
    return table;
  };
  const open: OpenTables = async (tables, known) => {
    const vertices = [];
    for (const one of tables.vertices) {
      const info = known.graph?.vertices.find(({ type }) => type === one.type);
      const table = await openTable(one, `vertex type ${quote(one.type)}`, info);
      const primaryKey = one.primaryKey ?? (info ? undefined : table.schema?.primaryKey);
      joinPrimaryKey(table, primaryKey, info);
      vertices.push({ ...one, primaryKey, table, origins: table.origins });
    }
    const edges = [];
    for (const one of tables.edges) {
      const info = known.graph?.edges.find((edge) => isSameEdge(edge, one));
      const table = await openTable(one, `edge type ${quote(edgeName(one))}`, info);
      joinEnds({ ...one, table }, { ...known, tables: vertices }, info);
      const ends = await nameEnds(context, { ...one, table }, { ...known, tables: vertices });
      const directed = one.directed ?? table.schema?.directed;
      edges.push({ ...one, ...ends, directed, table, origins: table.origins });
    }
    return { vertices, edges };
  };
  try {
    return await use(open);
  } finally {
    for (const table of opened) await table.close();
  }
}

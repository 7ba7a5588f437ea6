import {
  isOneJoinedKey,
  isScalar,
  joinedFrom,
  type KeyColumns,
  keyLengthError,
  type TableInput,
} from '../convert/index.js';
import { GraphArError } from '../errors.js';
import { edgeNamesOf } from '../info/index.js';
import type { VertexKey } from '../reader/query/readers.js';
import type { StoredGraph } from '../reader/table/index.js';
import { type Context, TEXTS } from '../runtime/index.js';
import {
  checkDataOptions,
  EDGE_DATA_RULES,
  type EdgeDataOptions,
  END_RULES,
  KEY_RULES,
  type NamedEdges,
  type NamedTable,
  type NamedVertices,
  VERTEX_DATA_RULES,
  type VertexDataOptions,
  withUserTables,
} from '../writer/index.js';
import { knownTo } from './stored.js';

/** `append` only adds rows. `extend` gives new properties to rows that exist, and to parallel edges in their order. */
export type ChangeKind = 'delete' | 'upsert' | 'append' | 'extend';

export type VertexChange<Table = NamedTable> = NamedVertices<Table> & { readonly kind: ChangeKind };
export type EdgeChange<Table = NamedTable> = NamedEdges<Table> &
  EdgeChangeOptions & { readonly kind: ChangeKind };

/** One table, and what is to be done with its rows. */
export type Change = VertexChange | EdgeChange;

/** How to take a table that names stored edges. */
export interface EdgeChangeOptions<Key extends KeyColumns = string> extends EdgeDataOptions<Key> {
  /** The properties that, beside the ends, say which edge a row means. They tell parallel edges apart. */
  readonly key?: readonly string[];
}

type EdgeTypeNames = readonly [src: string, edge: string, dst: string];
type DeletedKeys = Iterable<VertexKey | readonly VertexKey[]> | TableInput;
type OpenChanges = (stored: StoredGraph) => Promise<readonly Change[]>;

/**
 * Changes to a graph, with one table for each type and method. Nothing is read until `updateGraph`, which makes
 * the deletes first, then the upserts, and then the appends.
 */
export class GraphChanges {
  readonly #upserts: VertexChange<TableInput>[] = [];
  /** What a bare key stands for is known only with the graph. */
  readonly #deletes: ((stored: StoredGraph) => VertexChange<TableInput>)[] = [];
  readonly #edges: EdgeChange<TableInput>[] = [];
  readonly #included: ((context: Context, stored: StoredGraph) => ReturnType<OpenChanges>)[] = [];

  /** Adds vertices, or changes those that have their keys. A column that the table lacks keeps its values. */
  upsertVertices(type: string, data: TableInput, options: VertexDataOptions<KeyColumns> = {}): this {
    const own = checkDataOptions('upsertVertices', options, VERTEX_DATA_RULES);
    this.#upserts.push({ ...own, kind: 'upsert', type, table: data });
    return this;
  }

  /** Deletes vertices with all their edges. It takes their keys, or a table with a column of them. */
  deleteVertices(
    type: string,
    keys: DeletedKeys,
    options: Pick<VertexDataOptions<KeyColumns>, 'primaryKey' | 'types'> = {},
  ): this {
    const own = checkDataOptions('deleteVertices', options, KEY_RULES);
    if (typeof keys !== 'object' || keys === null)
      throw new GraphArError('INVALID_ARGUMENT', 'deleteVertices takes an array of keys, or a table');
    const given = Array.isArray(keys) ? [...keys] : keys;
    // The table is made once, so that a second update notices an iterator that is used up.
    let table: TableInput | undefined;
    this.#deletes.push((stored) => {
      table ??= asTable(given, own.primaryKey ?? stored.findVertices(type)?.info.getPrimaryKey());
      return { ...own, kind: 'delete', type, table };
    });
    return this;
  }

  /** Adds edges, or changes those that have their ends and their `key`. */
  upsertEdges(type: EdgeTypeNames, data: TableInput, options: EdgeChangeOptions<KeyColumns> = {}): this {
    const own = checkDataOptions('upsertEdges', options, { ...EDGE_DATA_RULES, key: TEXTS });
    this.#edges.push({ ...own, ...edgeNamesOf(type), kind: 'upsert', table: data });
    return this;
  }

  /** Deletes every edge that has a row's ends and its `key`. */
  deleteEdges(
    type: EdgeTypeNames,
    data: TableInput,
    options: Omit<EdgeChangeOptions<KeyColumns>, 'directed'> = {},
  ): this {
    const own = checkDataOptions('deleteEdges', options, { ...END_RULES, key: TEXTS });
    this.#edges.push({ ...own, ...edgeNamesOf(type), kind: 'delete', table: data });
    return this;
  }

  /** Adds an edge for each row, whatever edges its ends have already. */
  appendEdges(type: EdgeTypeNames, data: TableInput, options: EdgeDataOptions<KeyColumns> = {}): this {
    const own = checkDataOptions('appendEdges', options, EDGE_DATA_RULES);
    this.#edges.push({ ...own, ...edgeNamesOf(type), kind: 'append', table: data });
    return this;
  }

  /**
   * Adds changes that are made when the graph is known.
   * @internal
   */
  include(open: (context: Context, stored: StoredGraph) => ReturnType<OpenChanges>): this {
    this.#included.push(open);
    return this;
  }

  /**
   * Lets `use` open the tables, and afterwards ends their streams.
   * @internal
   */
  withTables<Result>(context: Context, use: (open: OpenChanges) => Promise<Result>): Promise<Result> {
    return withUserTables(context, (open) =>
      use(async (stored) => {
        // The ends of edges are told by the keys that the graph will have, so the upserts come first.
        const vertices = [...this.#upserts, ...this.#deletes.map((make) => make(stored))];
        const tables = await open<{ kind: ChangeKind }>({ vertices, edges: this.#edges }, knownTo(stored));
        const changes: Change[] = [...tables.vertices, ...tables.edges];
        for (const openMore of this.#included) changes.push(...(await openMore(context, stored)));
        return changes;
      }),
    );
  }
}

export function isVertexChange(change: Change): change is VertexChange {
  return 'type' in change;
}

/** Bare keys become the rows of a table. `name` is the property that they are values of. */
function asTable(keys: DeletedKeys, name = ''): TableInput {
  if ('schema' in keys || !(Symbol.iterator in keys)) return keys as TableInput;
  if (Array.isArray(keys) && isOneJoinedKey(name, keys)) return [asRow(keys, name)];
  if (!('next' in keys)) return Array.from(keys as Iterable<unknown>, (key) => asRow(key, name));
  return (function* rows() {
    for (const key of keys as Iterable<unknown>) yield asRow(key, name);
  })();
}

function asRow(key: unknown, name: string): object {
  // The only column of a table holds the keys, unless it has the name of a property.
  if (isScalar(key)) return { '(key)': key };
  // Any other array is a cursor's batch of rows.
  if (!Array.isArray(key) || key.length === 0 || !key.every(isScalar)) return key as object;
  const columns = joinedFrom(name) ?? [name];
  if (key.length === columns.length)
    return Object.fromEntries(columns.map((column, at) => [column, key[at]]));
  throw keyLengthError(name, columns.length, key.length);
}

import type { TableInput } from '../convert/index.js';
import { GraphArError, quote } from '../errors.js';
import {
  defineGraph,
  edgeName,
  edgeNamesOf,
  fieldsOf,
  GraphInfo,
  type GraphSource,
  graphInfoOf,
  isSameEdge,
  LAYOUT_RULES,
  type LayoutOptions,
  type TypeInfo,
} from '../info/index.js';
import { type Context, checkOptions, FLAG, TEXT, TEXTS, withContext } from '../runtime/index.js';
import { Folder, isYamlLocation } from '../store/index.js';
import { definedDestination, writeGraph } from './destination.js';
import {
  type EdgeDataOptions,
  GraphTables,
  type NamedEdges,
  type NamedVertices,
  type VertexDataOptions,
} from './graph-tables.js';
import { type KnownVertices, nameEnds } from './name-ends.js';
import { ROW_RULES, type RowOptions, WRITE_RULES, type WriteOptions, type WriteReport } from './options.js';
import { UserTable } from './user-table.js';
import { writeTables } from './write-tables.js';

/** What `GraphWriter.write` takes. The layout applies only to a definition that is inferred. */
export interface GraphWriteOptions extends LayoutOptions, WriteOptions, RowOptions {}

type OpenTables = (graph?: GraphInfo, stored?: KnownVertices['stored']) => Promise<GraphTables>;

/** Turns tables with primary keys into an archive. Nothing is read until `write`, or `appendGraph`. */
export class GraphWriter {
  readonly #vertices: NamedVertices<TableInput>[] = [];
  readonly #edges: NamedEdges<TableInput>[] = [];

  /** Gives the vertices of one type. Their ids follow row order. */
  putVertexData(type: string, data: TableInput, options: VertexDataOptions = {}): this {
    if (this.#vertices.some((one) => one.type === type)) throw givenTwice(`vertex type ${quote(type)}`);
    // Spark's third argument is the key's name.
    const given = typeof options === 'string' ? { primaryKey: options } : options;
    checkOptions<VertexDataOptions>('putVertexData', given, { primaryKey: TEXT, labels: TEXTS });
    this.#vertices.push({ ...given, type, table: data });
    return this;
  }

  /** Gives the edges of one type. The keys of their ends are in columns named like `from` and `to`, or else in the first two. */
  putEdgeData(
    type: readonly [src: string, edge: string, dst: string],
    data: TableInput,
    options: EdgeDataOptions = {},
  ): this {
    const names = edgeNamesOf(type);
    checkOptions('putEdgeData', options, { src: TEXT, dst: TEXT, directed: FLAG });
    const edge = { ...options, ...names, table: data };
    if (this.#edges.some((one) => isSameEdge(one, edge)))
      throw givenTwice(`edge type ${quote(edgeName(edge))}`);
    this.#edges.push(edge);
    return this;
  }

  /**
   * Writes the graph, all or nothing. Given a folder, it infers a definition from the tables and saves its
   * YAML there too. Given a `GraphInfo` or a graph file, it writes the data that this defines, under its prefix.
   */
  async write(target: GraphSource, options: GraphWriteOptions = {}): Promise<WriteReport> {
    checkOptions('write', options, { ...LAYOUT_RULES, ...ROW_RULES, ...WRITE_RULES });
    const isDefined = target instanceof GraphInfo || isYamlLocation(String(target));
    const stated = Object.keys(LAYOUT_RULES).find(
      (name) => options[name as keyof LayoutOptions] !== undefined,
    );
    if (isDefined && stated)
      throw new GraphArError('INVALID_ARGUMENT', `${stated} cannot change a graph that is already defined`);

    return withContext(options, (context) =>
      this.withTables(context, async (open) => {
        const defined = isDefined ? await graphInfoOf(target, options) : undefined;
        const tables = await open(defined);
        const graph =
          defined ?? defineGraph(await tables.shape(options.onMissingEndpoint === 'create'), options);
        const destination = isDefined
          ? definedDestination(graph, options)
          : { graph, root: new Folder(target, options.store), savesInfo: true };
        return writeGraph(context, destination, options, (job) => writeTables(job, tables.input(job, graph)));
      }),
    );
  }

  /**
   * Lets `use` open the tables, and afterwards ends their streams, whether or not they were read.
   * @internal
   */
  async withTables<Result>(context: Context, use: (open: OpenTables) => Promise<Result>): Promise<Result> {
    const opened: UserTable[] = [];
    const openTable = async (data: TableInput, subject: string, info?: TypeInfo) => {
      const table = await UserTable.open(data, subject, context.signal, info && fieldsOf(info));
      opened.push(table);
      return table;
    };
    const open: OpenTables = async (graph, stored) => {
      const vertices: NamedVertices<UserTable>[] = [];
      for (const one of this.#vertices) {
        const info = graph?.vertices.find(({ type }) => type === one.type);
        const table = await openTable(one.table, `vertex type ${quote(one.type)}`, info);
        vertices.push({ ...one, table, origins: table.origins });
      }
      const edges: NamedEdges[] = [];
      for (const one of this.#edges) {
        const info = graph?.edges.find((edge) => isSameEdge(edge, one));
        const table = await openTable(one.table, `edge type ${quote(edgeName(one))}`, info);
        const ends = await nameEnds(context, { ...one, table }, { tables: vertices, graph, stored });
        edges.push({ ...one, ...ends, table, origins: table.origins });
      }
      return new GraphTables(vertices, edges);
    };
    try {
      return await use(open);
    } finally {
      for (const table of opened) await table.close();
    }
  }
}

function givenTwice(subject: string): GraphArError {
  const reason = `${subject} has its data already; give it as one table or one stream`;
  return new GraphArError('INVALID_ARGUMENT', reason);
}

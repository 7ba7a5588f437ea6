import type { KeyColumns, TableInput } from '../convert/index.js';
import { GraphArError, quote } from '../errors.js';
import {
  defineGraph,
  edgeName,
  edgeNamesOf,
  GraphInfo,
  type GraphSource,
  graphInfoOf,
  isSameEdge,
  LAYOUT_RULES,
  type LayoutOptions,
} from '../info/index.js';
import { checkOptions, withContext } from '../runtime/index.js';
import { Folder, isYamlLocation } from '../store/index.js';
import {
  checkDataOptions,
  EDGE_DATA_RULES,
  type EdgeDataOptions,
  VERTEX_DATA_RULES,
  type VertexDataOptions,
} from './data-options.js';
import { definedDestination, writeGraph } from './destination.js';
import { GraphTables, type NamedEdges, type NamedVertices } from './graph-tables.js';
import { type GivenTables, withUserTables } from './open-tables.js';
import { ROW_RULES, type RowOptions, WRITE_RULES, type WriteOptions, type WriteReport } from './options.js';
import { writeTables } from './write-tables.js';

/** What `GraphWriter.write` takes. The layout applies only to a definition that is inferred. */
export interface GraphWriteOptions extends LayoutOptions, WriteOptions, RowOptions {}

/** Turns tables with primary keys into an archive. Nothing is read until `write`, or `appendGraph`. */
export class GraphWriter {
  readonly #vertices: NamedVertices<TableInput>[] = [];
  readonly #edges: NamedEdges<TableInput>[] = [];

  /** Gives the vertices of one type. Their ids follow row order. */
  putVertexData(type: string, data: TableInput, options: VertexDataOptions<KeyColumns> = {}): this {
    if (this.#vertices.some((one) => one.type === type)) throw givenTwice(`vertex type ${quote(type)}`);
    // Spark's third argument is the key's name.
    const given = typeof options === 'string' ? { primaryKey: options } : options;
    this.#vertices.push({
      ...checkDataOptions('putVertexData', given, VERTEX_DATA_RULES),
      type,
      table: data,
    });
    return this;
  }

  /** Gives the edges of one type. The keys of their ends are in columns named like `from` and `to`, or else in the first two. */
  putEdgeData(
    type: readonly [src: string, edge: string, dst: string],
    data: TableInput,
    options: EdgeDataOptions<KeyColumns> = {},
  ): this {
    const names = edgeNamesOf(type);
    const edge = { ...checkDataOptions('putEdgeData', options, EDGE_DATA_RULES), ...names, table: data };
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
      withUserTables(context, async (open) => {
        const defined = isDefined ? await graphInfoOf(target, options) : undefined;
        const { vertices, edges } = await open(this.tables, { graph: defined });
        const tables = new GraphTables(vertices, edges);
        const graph =
          defined ?? defineGraph(await tables.shape(options.onMissingEndpoint === 'create'), options);
        const destination = isDefined
          ? definedDestination(graph, options)
          : { graph, root: new Folder(target, options.store), savesInfo: true };
        return writeGraph(context, destination, options, (job) => writeTables(job, tables.input(job, graph)));
      }),
    );
  }

  /** @internal */
  get tables(): GivenTables {
    return { vertices: this.#vertices, edges: this.#edges };
  }
}

function givenTwice(subject: string): GraphArError {
  const reason = `${subject} has its data already; give it as one table or one stream`;
  return new GraphArError('INVALID_ARGUMENT', reason);
}

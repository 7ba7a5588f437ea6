// Imports from formats whose files hold a whole graph, and so leave nothing to plan.

import { GraphArError } from '../errors.js';
import { findFiles, GRAPH_FORMATS, type InputFile, type ParsedTable } from '../formats/index.js';
import { defineGraph, LAYOUT_RULES, type LayoutOptions } from '../info/index.js';
import {
  ANYTHING,
  type Context,
  checkOptions,
  OBJECT,
  type Rules,
  TEXT,
  withContext,
} from '../runtime/index.js';
import { Folder } from '../store/index.js';
import { ORDER_RULES, type OrderOptions, writeImported } from '../transform/index.js';
import {
  GraphTables,
  identify,
  type NamedTable,
  ROW_RULES,
  type RowOptions,
  WRITE_RULES,
  type WriteOptions,
  type WriteReport,
} from '../writer/index.js';
import type { TablePath } from './files.js';
import type { DestOptions, InputOptions } from './options.js';

/** What the import of a whole graph takes. For a graph-learning format, `onMissingEndpoint` is `create` by default. */
export interface LearningImportOptions
  extends Pick<InputOptions, 'encoding' | 'sourceStore'>,
    DestOptions,
    LayoutOptions,
    OrderOptions,
    WriteOptions,
    RowOptions {}

const RULES: Rules<LearningImportOptions> = {
  encoding: TEXT,
  sourceStore: OBJECT,
  destStore: OBJECT,
  ...LAYOUT_RULES,
  ...ORDER_RULES,
  ...WRITE_RULES,
  ...ROW_RULES,
};

/** The input tables of PyTorch on Angel. */
export interface AngelFiles {
  /** Lines of `src dst`, or of `src dst type`. */
  readonly edges: TablePath;
  /** Lines of `node v1 v2 ...`, or of `node index:value ...`. */
  readonly features?: TablePath;
  /** Lines of `node label`, for any of the nodes. */
  readonly labels?: TablePath;
}

/**
 * Writes a graph from the tables of PyTorch on Angel into the folder `out`, all or nothing.
 * It has the vertex type `node` and the edge type `node:edge:node`. `weightedEdges` has lines of `src dst weight`.
 */
export async function importAngel(
  files: AngelFiles | (Omit<AngelFiles, 'edges'> & { readonly weightedEdges: TablePath }),
  out: string | URL,
  options: LearningImportOptions = {},
): Promise<WriteReport> {
  checkOptions('importAngel', files as object, {
    edges: ANYTHING,
    weightedEdges: ANYTHING,
    features: ANYTHING,
    labels: ANYTHING,
  });
  return importWholeGraph('importAngel', 'angel', { ...files }, out, options);
}

/**
 * Writes a graph from DeepGNN's JSON, EdgeList or TSV into the folder `out`, all or nothing.
 * It has the vertex type `node` and the edge type `node:edge:node`.
 */
export function importDeepGnn(
  files: TablePath,
  out: string | URL,
  options: LearningImportOptions = {},
): Promise<WriteReport> {
  return importWholeGraph('importDeepGnn', 'deepgnn', { nodes: files }, out, options);
}

/**
 * Writes the graph in a GraphML, GEXF or node-link JSON file into the folder `out`, all or nothing. The content
 * decides the format. An edge whose end is not among the file's nodes is an error by default.
 */
export function importGraphFile(
  file: string | URL,
  out: string | URL,
  options: LearningImportOptions = {},
): Promise<WriteReport> {
  return importWholeGraph('importGraphFile', 'graph-file', { graph: file }, out, options);
}

/** `caller` is the name that messages give the call. `paths` is keyed by the names of the format's inputs. */
export async function importWholeGraph(
  caller: string,
  formatName: string,
  paths: Readonly<Record<string, TablePath | undefined>>,
  out: string | URL,
  options: LearningImportOptions,
): Promise<WriteReport> {
  checkOptions(caller, options, RULES);
  const [{ inputs, load }] = GRAPH_FORMATS.filter(({ name }) => name === formatName);
  return withContext(options, async (context) => {
    const files: Record<string, InputFile[]> = {};
    for (const { name, flag, required } of inputs) {
      if (paths[name] !== undefined) files[name] = await findInput(paths[name], options, context);
      else if (required)
        throw new GraphArError('INVALID_ARGUMENT', `the table of ${name} (${flag}) is missing`);
    }
    const { vertices, edges, listsVertices, onWritten } = await (await load())(files, options, context);
    const tables = new GraphTables(vertices.map(withNamedTable), edges.map(withNamedTable));
    const graph = defineGraph(await tables.shape(false), options);
    const all = Object.values(files).flat();
    const isVersioned = all.every(({ version }) => version !== undefined);
    const identity = isVersioned ? await identify(formatName, files, options.encoding) : undefined;
    const isSource = (location: string) => all.some((file) => file.location === location);
    const { onMissingEndpoint = listsVertices ? 'error' : 'create' } = options;
    const report = await writeImported(
      context,
      { graph, root: new Folder(out, options.destStore ?? options.store), savesInfo: true, isSource },
      { ...options, identity, onMissingEndpoint },
      (job, types) => tables.input(job, types),
    );
    onWritten?.(report.createdVertices);
    return report;
  });
}

function findInput(paths: TablePath, { sourceStore, store }: LearningImportOptions, context: Context) {
  const list = [paths].flat();
  if (!list.every((path) => typeof path === 'string' || path instanceof URL))
    throw new GraphArError('INVALID_ARGUMENT', 'input files are a path, a URL, or an array of them');
  return findFiles(list.map(String), context, sourceStore ?? store);
}

function withNamedTable<Type extends { readonly table: ParsedTable }>(type: Type) {
  const { fields } = type.table;
  const table: NamedTable = {
    fields,
    has: (name) => fields.some((field) => field.name === name),
    source: () => type.table,
    findLabels: async () => [],
  };
  return { ...type, table };
}

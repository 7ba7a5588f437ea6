import type { Field, Piece } from '../../column/index.js';
import { defineGraph } from '../../info/index.js';
import { withContext } from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import type { WriteReport } from '../../writer/index.js';
import { GraphTables, identify, type NamedTable, writeGraph, writeTables } from '../../writer/index.js';
import type { LineFiles } from './line-files.js';
import type { LearningImportOptions } from './options.js';

export interface ParsedTable {
  /** The key comes first; of edges, the keys of the two ends. */
  readonly fields: readonly Field[];
  readonly inputs: readonly LineFiles[];
  pieces(): AsyncIterable<Piece>;
}

/** An edge names its ends without their types, so all nodes are of one vertex type, and all edges of one type. */
export async function writeArchive(
  nodes: ParsedTable,
  edges: ParsedTable,
  out: string | URL,
  options: LearningImportOptions,
): Promise<WriteReport> {
  const tables = new GraphTables(
    [{ type: 'node', table: named(nodes) }],
    [{ srcType: 'node', edgeType: 'edge', dstType: 'node', table: named(edges) }],
  );
  const graph = defineGraph(await tables.shape(false), options);
  const inputs = [...nodes.inputs, ...edges.inputs].map(({ files }) => files);
  const files = inputs.flat();
  const isVersioned = files.every(({ version }) => version !== undefined);
  const identity = isVersioned ? await identify('learning', inputs, options.encoding) : undefined;
  const isSource = (location: string) => files.some((file) => file.location === location);
  return withContext(options, (context) =>
    writeGraph(
      context,
      { graph, root: new Folder(out, options.destStore ?? options.store), savesInfo: true, isSource },
      { ...options, identity, onMissingEndpoint: options.onMissingEndpoint ?? 'create' },
      (job) => writeTables(job, tables.input(job, graph)),
    ),
  );
}

function named({ fields, inputs, pieces }: ParsedTable): NamedTable {
  return {
    fields,
    has: (name) => fields.some((field) => field.name === name),
    source: () => ({ pieces, fraction: () => inputs[0]?.fraction }),
    findLabels: async () => [],
  };
}

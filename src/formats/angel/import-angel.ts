import { GraphArError } from '../../errors.js';
import type { TablePath } from '../../import/index.js';
import { checkLayout } from '../../info/index.js';
import { ANYTHING, checkOptions, defer, warn } from '../../runtime/index.js';
import type { WriteReport } from '../../writer/index.js';
import { LineFiles } from '../learning/line-files.js';
import { LEARNING_RULES, type LearningImportOptions } from '../learning/options.js';
import { type ParsedTable, writeArchive } from '../learning/write-archive.js';
import { withLabels } from './labels.js';
import { parseAngel, type Shape } from './parse-block.js';
import { edgeShape, featureShape, ID, labelShape } from './shapes.js';

/** The input tables of PyTorch on Angel. */
export interface AngelFiles {
  /** Lines of `src dst`, or of `src dst type`. */
  readonly edges: TablePath;
  /** Lines of `node v1 v2 ...`, or of `node index:value ...`. */
  readonly features?: TablePath;
  /** Lines of `node label`, for any of the nodes. */
  readonly labels?: TablePath;
}

const NO_NODES: ParsedTable = { fields: [ID], inputs: [], async *pieces() {} };

/**
 * Writes a graph from the tables of PyTorch on Angel into the folder `out`, all or nothing.
 * It has the vertex type `node` and the edge type `node:edge:node`.
 */
export async function importAngel(
  files: AngelFiles,
  out: string | URL,
  options: LearningImportOptions = {},
): Promise<WriteReport> {
  checkOptions('importAngel', files, { edges: ANYTHING, features: ANYTHING, labels: ANYTHING });
  checkOptions('importAngel', options, LEARNING_RULES);
  checkLayout(options);
  if (files.edges === undefined)
    throw new GraphArError('INVALID_ARGUMENT', 'the table of edges (--angel-edges) is missing');
  const edges = await openTable(files.edges, edgeShape, options);
  let nodes =
    files.features === undefined ? NO_NODES : await openTable(files.features, featureShape, options);
  if (files.labels !== undefined)
    nodes = withLabels(nodes, await openTable(files.labels, labelShape, options), options);

  const report = await writeArchive(nodes, edges, out, options);
  if (files.features !== undefined && report.createdVertices > 0)
    warn(
      options,
      `nodes that are only in the edge table, and so have null features: ${report.createdVertices}`,
    );
  return report;
}

async function openTable(
  paths: TablePath,
  findShape: (input: LineFiles) => Promise<Shape>,
  options: LearningImportOptions,
): Promise<ParsedTable> {
  const input = await LineFiles.open(paths, options);
  const shape = await findShape(input);
  return {
    fields: shape.fields,
    inputs: [input],
    async *pieces() {
      for await (const block of input.blocks()) yield defer(parseAngel, { block, shape }, block.bytes.length);
    },
  };
}

import type { Field } from '../../column/index.js';
import type { TablePath } from '../../import/index.js';
import { checkLayout } from '../../info/index.js';
import { checkOptions, defer } from '../../runtime/index.js';
import type { WriteReport } from '../../writer/index.js';
import { LineFiles } from '../learning/line-files.js';
import { LEARNING_RULES, type LearningImportOptions } from '../learning/options.js';
import { type ParsedTable, writeArchive } from '../learning/write-archive.js';
import { parseDeepGnn } from './parse-block.js';
import { survey } from './survey.js';

/**
 * Writes a graph from DeepGNN's JSON, a node on each line, into the folder `out`, all or nothing.
 * It has the vertex type `node` and the edge type `node:edge:node`.
 */
export async function importDeepGnn(
  files: TablePath,
  out: string | URL,
  options: LearningImportOptions = {},
): Promise<WriteReport> {
  checkOptions('importDeepGnn', options, LEARNING_RULES);
  checkLayout(options);
  const input = await LineFiles.open(files, options);
  const { nodes, edges } = await survey(input, options);
  const table = (part: 'nodes' | 'edges', fields: Field[]): ParsedTable => ({
    fields,
    inputs: [input],
    async *pieces() {
      for await (const block of input.blocks())
        yield defer(parseDeepGnn, { block, part, fields }, block.bytes.length);
    },
  });
  return writeArchive(table('nodes', nodes), table('edges', edges), out, options);
}

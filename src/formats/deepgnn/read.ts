import { defer } from '../../runtime/index.js';
import type { ReadGraph } from '../shared/format.js';
import { LineFiles, untypedGraph } from '../shared/learning/line-files.js';
import { findProperties } from './find-properties.js';
import { parseDeepGnn } from './parse-block.js';

export const readDeepGnn: ReadGraph = async (files, { encoding }, context) => {
  const input = new LineFiles(files.nodes, encoding, context);
  const fields = await findProperties(input, context);
  const table = (kind: 'nodes' | 'edges') =>
    input.table(fields[kind], (block) =>
      defer(parseDeepGnn, { block, kind, fields: fields[kind] }, block.bytes.length),
    );
  return untypedGraph(table('nodes'), table('edges'));
};

import { defer } from '../../runtime/index.js';
import type { ReadGraph } from '../shared/format.js';
import type { InputFile } from '../shared/input-file.js';
import { LineFiles, untypedGraph } from '../shared/learning/line-files.js';
import type { ParsedTable } from '../shared/whole-graph.js';
import { withLabels } from './labels.js';
import { parseAngel, type Shape } from './parse-block.js';
import { edgeShape, featureShape, ID, labelShape } from './shapes.js';

const NO_NODES: ParsedTable = { fields: [ID], async *pieces() {} };

export const readAngel: ReadGraph = async (files, { encoding }, context) => {
  const open = async (table: readonly InputFile[], findShape: (input: LineFiles) => Promise<Shape>) => {
    const input = new LineFiles(table, encoding, context);
    const shape = await findShape(input);
    return input.table(shape.fields, (block) => defer(parseAngel, { block, shape }, block.bytes.length));
  };
  const edges = await open(files.edges, edgeShape);
  let nodes = files.features ? await open(files.features, featureShape) : NO_NODES;
  if (files.labels) nodes = withLabels(nodes, await open(files.labels, labelShape), context.budget);
  return {
    ...untypedGraph(nodes, edges),
    onWritten(created) {
      if (files.features && created > 0)
        context.warn(`nodes that are only in the edge table, and so have null features: ${created}`);
    },
  };
};

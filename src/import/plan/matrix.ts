import { GraphArError } from '../../errors.js';
import { edgeName, isSameEdge } from '../../info/index.js';
import { warn } from '../../runtime/index.js';
import type { EdgeFile } from '../files.js';
import type { InputTable } from '../sources/input-table.js';
import type { Drafting } from './planning.js';

/** Holds an edge type against what a Matrix Market or KONECT file says of itself. */
export function checkMatrix(
  { source: { matrix }, file }: InputTable,
  stated: EdgeFile,
  edge: Parameters<typeof edgeName>[0],
  { archive, planner, statements }: Drafting,
): void {
  if (matrix?.isRectangular && edge.srcType === edge.dstType && !(stated.srcType && stated.dstType)) {
    const reason =
      'the file says that its two ends are numbered apart, so one vertex type would merge them; ' +
      'name their types, as SRC:EDGE:DST=FILE';
    throw new GraphArError('AMBIGUOUS_INPUT', reason, { file });
  }
  if (!matrix?.isSymmetric || archive?.info.edges.some((known) => isSameEdge(known, edge))) return;
  if (!statements.undirected.get(edgeName(edge), edge.edgeType)) {
    const advice = 'each edge is stored one way only; to follow it both ways, pass --undirected';
    warn(planner.options, `${file}: the file says that it is symmetric, but ${advice}`);
  }
}

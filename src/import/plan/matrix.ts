import { GraphArError } from '../../errors.js';
import { edgeName, isSameEdge } from '../../info/index.js';
import type { EdgeFile } from '../files.js';
import type { InputTable } from '../sources/input-table.js';
import type { Planning } from './planning.js';

/** Checks that the chosen edge type agrees with the first line of a Matrix Market or KONECT file. */
export function checkMatrix(
  { source: { matrix }, file }: InputTable,
  stated: EdgeFile,
  edge: Parameters<typeof edgeName>[0],
  { archive, sources, overrides }: Planning,
): void {
  if (matrix?.isRectangular && edge.srcType === edge.dstType && !(stated.srcType && stated.dstType)) {
    const reason =
      'the file says that its two ends are numbered apart, so one vertex type would merge them; ' +
      'name their types, as SRC:EDGE:DST=FILE';
    throw new GraphArError('AMBIGUOUS_INPUT', reason, { file });
  }
  if (!matrix?.isSymmetric || archive?.info.edges.some((known) => isSameEdge(known, edge))) return;
  if (!overrides.undirected.get(edgeName(edge), edge.edgeType)) {
    const advice = 'each edge is stored one way only; to follow it both ways, pass --undirected';
    sources.context.warn(`${file}: the file says that it is symmetric, but ${advice}`);
  }
}

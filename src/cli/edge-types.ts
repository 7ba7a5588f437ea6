// On the command line, an edge type is `SRC:EDGE:DST`, or `EDGE` for all that have this name.

import { GraphArError, quote } from '../errors.js';
import { type EdgeInfo, edgeName, type GraphInfo } from '../info/index.js';
import { closest } from '../runtime/index.js';

/** The edge types that go by `name`, or any if it is absent, and that pass `test`. There must be one. */
export function findEdgeTypes(
  { edges }: GraphInfo,
  name: string | undefined,
  test: (edge: EdgeInfo) => boolean = () => true,
): EdgeInfo[] {
  const found = edges.filter(
    (edge) => [undefined, edge.edgeType, edgeName(edge)].includes(name) && test(edge),
  );
  if (found.length > 0) return found;
  const asked = name === undefined ? '' : ` ${quote(name)}`;
  const likely = closest(
    name ?? '',
    edges.filter(test).flatMap((edge) => [edge.edgeType, edgeName(edge)]),
  );
  const hint = likely === undefined ? '' : `; did you mean ${quote(likely)}?`;
  throw new GraphArError(
    'INVALID_ARGUMENT',
    `no edge type matches${asked}; the graph has ${listed(edges)}${hint}`,
  );
}

export function findEdgeType(graph: GraphInfo, name: string): EdgeInfo {
  const found = findEdgeTypes(graph, name);
  if (found.length === 1) return found[0];
  throw new GraphArError(
    'INVALID_ARGUMENT',
    `${quote(name)} is several edge types; name one of ${listed(found)}`,
  );
}

function listed(edges: readonly EdgeInfo[]): string {
  return edges.map(edgeName).join(', ') || 'none';
}

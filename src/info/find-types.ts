import { quote } from '../errors.js';
import type { EdgeInfo } from './edge-info.js';
import { edgeName } from './fields.js';
import type { GraphInfo } from './graph-info.js';
import { unknownName } from './rules.js';
import type { VertexInfo } from './vertex-info.js';

/** The vertex type of this name, or else the edge types that are called `EDGE` or `SRC:EDGE:DST`. */
export function typesCalled({ vertices, edges }: GraphInfo, name: string): (VertexInfo | EdgeInfo)[] {
  const vertex = vertices.find(({ type }) => type === name);
  return vertex ? [vertex] : edges.filter((edge) => edge.edgeType === name || edgeName(edge) === name);
}

/** Like `typesCalled`, but a name that no type has is an error. */
export function requireTypes(graph: GraphInfo, name: string): (VertexInfo | EdgeInfo)[] {
  const found = typesCalled(graph, name);
  if (found.length > 0) return found;
  const edges = graph.edges.map((edge) => (name.includes(':') ? edgeName(edge) : edge.edgeType));
  const known = new Set([...graph.vertices.map(({ type }) => type), ...edges]);
  throw unknownName(`graph ${quote(graph.name)}`, 'type', name, [...known]);
}

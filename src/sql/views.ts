// What a graph's views are called and how they are defined, whichever engine reads them and from where.
import { distinctNames, type EdgeInfo, type GraphInfo, type VertexInfo } from '../info/index.js';
import { type Dialect, identifier } from './expressions.js';

/** The view of each type, vertices first. It is named `TYPE` or `SRC_EDGE_DST`, with a number if that is taken. */
export function viewNames({ vertices, edges }: GraphInfo): Map<VertexInfo | EdgeInfo, string> {
  const names = distinctNames([
    ...vertices.map(({ type }) => type),
    ...edges.map((edge) => edge.getConcatKey()),
  ]);
  return new Map([...vertices, ...edges].map((type, at) => [type, names[at]]));
}

export function viewStatement(name: string, select: string, dialect: Dialect): string {
  return `CREATE OR REPLACE TEMPORARY VIEW ${identifier(name, dialect)} AS\n${select}`;
}

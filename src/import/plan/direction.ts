// What a file says of the direction of its edges.
import { GraphArError } from '../../errors.js';
import { edgeName, isSameEdge } from '../../info/index.js';
import type { EdgeFile } from '../files.js';
import type { Heading } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import type { AssignedEdges, Planning } from './planning.js';
import type { Triple } from './stated-ends.js';

const DIRECTION = /^(directed|undirected|mutual|mixed)$/i;

/** Checks that the chosen edge type agrees with the first line of a Matrix Market or KONECT file. */
export function checkMatrix(
  { source: { matrix }, file }: InputTable,
  stated: EdgeFile,
  edge: Triple,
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

/** Whether the edges are directed, by the column `Type` that Gephi writes. A stated data type makes it a plain property. */
export async function directionOf(
  table: InputTable,
  ends: readonly Heading[],
  edge: Triple,
  { sources, overrides }: Planning,
): Promise<boolean | undefined> {
  const [type, owners] = [table.find('Type'), [edgeName(edge), edge.edgeType]];
  if (!type || table.isTyped || ends.includes(type) || table.infer(type).type !== 'string') return undefined;
  if (overrides.types.ofColumn(type.name, owners) || overrides.undirected.get(...owners)) return undefined;
  const [{ sample }] = await table.sample([type]);
  if (!sample.every((value) => DIRECTION.test(value))) return undefined;
  const columns = [{ at: type.at, name: type.name, type: 'string' } as const];
  const query = { source: table.source, classifier: { column: type.name }, columns, optional: [] };
  const cells = sample.isComplete
    ? sample.cells
    : (await sources.engine.findKinds(query)).map(({ kind }) => kind.cell);
  const [undirected, others] = [true, false].map((wanted) =>
    cells.some((cell) => /^undirected$/i.test(cell ?? '') === wanted),
  );
  if (undirected && others) throw mixedDirections(table);
  return !undirected;
}

/** An edge type is directed unless the caller or all of its tables say otherwise. An archive keeps what it has. */
export function isDirected(assigned: AssignedEdges, { sources, overrides }: Planning): boolean {
  const { existing, assignments } = assigned;
  if (overrides.undirected.get(edgeName(assigned), assigned.edgeType)) return false;
  const undirected = assignments.find(({ directed }) => directed === false);
  if (undirected && assignments.some(({ directed }) => directed)) throw mixedDirections(undirected.table);
  if (!undirected || !existing?.directed) return !undirected;
  sources.context.warn(
    `${undirected.table.file}: its edges are undirected, but the archive's ${existing.title} is directed`,
  );
  return true;
}

function mixedDirections({ file }: InputTable): GraphArError {
  const reason =
    'the column "Type" calls some edges undirected and others not, but an edge type has one direction; ' +
    'pass --undirected, or --type Type=string to store them all as directed';
  return new GraphArError('AMBIGUOUS_INPUT', reason, { file });
}

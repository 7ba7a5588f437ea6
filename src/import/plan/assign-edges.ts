import { GraphArError, quote } from '../../errors.js';
import type { SourceColumn } from '../../formats/index.js';
import { isSameEdge, namesOf } from '../../info/index.js';
import type { EdgeFile } from '../files.js';
import { type Heading, headingNames, positionsOf } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import { matchName } from '../sources/names.js';
import { hasColumnsOf } from './assign-vertices.js';
import { type DecidedEnds, decideEnds, inOrderOfTypes } from './decide-ends.js';
import { checkMatrix, directionOf } from './direction.js';
import { endTypeLookup, endTypes, sampleKeys } from './end-types.js';
import { checkEdgeHeader } from './first-row.js';
import { typesOfIdSpaces } from './id-spaces.js';
import { type RowKind, TYPE_COLUMN } from './plan.js';
import { type EdgeAssignment, type Planning, vertexType } from './planning.js';
import { splitTable } from './split-table.js';
import { splitName, statedEnds, type Triple } from './stated-ends.js';

/** Decides which edge types a file holds, which columns are the ends, and which vertex types those are of. */
export async function assignEdges(table: InputTable, file: EdgeFile, planning: Planning): Promise<void> {
  await checkEdgeHeader(table, planning);
  const hints = splitName(table.name, planning);
  const decided = await endsOf(table, file, planning);
  const headings = table.withUniqueNames(
    table.headings.filter(
      (heading) =>
        ['property', 'id'].includes(heading.role) &&
        !decided.ends.some((end) => end === heading || end.parts?.includes(heading)),
    ),
  );
  const label = table.role('label');
  const existing = label ? undefined : existingEdge(table, file, hints.edgeType, headings, planning);
  const given = (['srcType', 'dstType'] as const).map((side) => ({
    stated: file[side] ?? existing?.[side],
    hint: hints[side],
  }));
  const named = given.map(({ stated, hint }) => stated ?? hint);
  const { ends, reason } = statedEnds(table, file, planning) ? decided : inOrderOfTypes(decided, named);
  const reasons = reason ? [`the ends are ${headingNames(ends).map(quote).join(' and ')}: ${reason}`] : [];
  const spaces = await typesOfIdSpaces(table, ends, given, planning);
  if (spaces)
    reasons.push(`the ends are of two types: their names say that ${spaces[0]} 1 is not ${spaces[1]} 1`);
  const choices = ends.map((end, side) =>
    endTypes(table, end, spaces ? { stated: spaces[side] } : given[side], planning),
  );
  const tripleOf = ({ cell, srcType, dstType }: RowKind): Triple => ({
    srcType: srcType ?? choices[0][0].type,
    edgeType: cell || (existing?.edgeType ?? file.edgeType ?? hints.edgeType),
    dstType: dstType ?? choices[1][0].type,
  });
  checkMatrix(table, file, tripleOf({ cell: null }), planning);
  const directed = await directionOf(table, ends, tripleOf({ cell: null }), planning);
  if (directed === false) reasons.push('the edges are undirected: the column "Type" says so');
  const wholeTable = { table, ends, properties: headings, others: [], reasons, directed };
  const needsLookup = choices.some((types) => types.length > 1);
  if (!label && !needsLookup) return addEdgeTable(planning, tripleOf({ cell: null }), wholeTable);

  const names = endNames(ends, [TYPE_COLUMN]);
  const others: SourceColumn[] = label ? [{ at: label.at, name: TYPE_COLUMN, type: 'string' }] : [];
  const src = await endTypeLookup({ table, heading: ends[0] }, names[0], choices[0], planning);
  const dst = await endTypeLookup({ table, heading: ends[1] }, names[1], choices[1], planning);
  const classifier = { column: others[0]?.name, src, dst };
  const keys = ends.map((end, side) => ({
    ...positionsOf(end),
    name: names[side],
    type: [src, dst][side]?.readAs ?? 'string',
  }));
  const query = { classifier, columns: [...others, ...keys], optional: headings.map(({ at }) => at) };
  const found = await planning.sources.engine.findKinds({ source: table.source, ...query });
  const types = splitTable(table, headings, found, (kind) => JSON.stringify(tripleOf(kind)));
  if (types.length === 0) types.push({ kinds: [], filled: headings });
  for (const [at, { kinds, filled }] of types.entries()) {
    const selection = { classifier, kinds, reportsFaults: at === 0 };
    const selected = { ...wholeTable, properties: filled, others, selection };
    addEdgeTable(
      planning,
      tripleOf(kinds[0] ?? { cell: null }),
      types.length > 1 || needsLookup ? selected : wholeTable,
    );
  }
}

/** The end columns keep the header's names, so that messages can use them, unless those names clash. */
export function endNames([src, dst]: readonly Heading[], taken: readonly string[]): string[] {
  const clashes = src.text === dst.text || [src, dst].some(({ text }) => taken.includes(text));
  return clashes ? [`${src.text} (source)`, `${dst.text} (destination)`] : [src.text, dst.text];
}

async function endsOf(table: InputTable, file: EdgeFile, planning: Planning): Promise<DecidedEnds> {
  const stated = statedEnds(table, file, planning);
  // A table that gives vertices as well has their key in its first column, and not an id of the edge.
  const givesVertices = planning.vertexTables.some((one) => one.table.source === table.source);
  const choice = stated
    ? { ends: stated }
    : await decideEnds(table, () => sampleKeys(planning), givesVertices);
  if (!stated && /^tail,head$/i.test(String(headingNames(table.plain.slice(0, 2))))) {
    const advice = 'if they go from tail to head, as the arcs of a network do, pass --endpoints tail,head';
    planning.sources.context.warn(`${table.file}: the edges are taken to go from head to tail; ${advice}`);
  }
  if (choice.ends.length === 2) return choice;
  const { header } = table.source;
  const advice = header.length === 1 ? '; if spaces separate them, pass --delimiter blanks' : '';
  const reason = `an edge file needs a column for each end, but its columns are ${header.map(quote).join(', ')}${advice}`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { file: table.file });
}

/** The archive's edge type that an appended file is meant for. The user must name a new type. */
function existingEdge(
  table: InputTable,
  file: EdgeFile,
  hint: string,
  headings: readonly Heading[],
  { archive }: Planning,
): Triple | undefined {
  if (!archive) return undefined;
  const fits = (stated: string | undefined, name: string) =>
    stated === undefined || matchName(stated, [name]);
  const possible = archive.info.edges.filter(
    ({ srcType, dstType }) => fits(file.srcType, srcType) && fits(file.dstType, dstType),
  );
  const named = possible.filter(({ edgeType }) => fits(file.edgeType ?? hint, edgeType));
  if (named.length > 0 || file.edgeType !== undefined || hint !== table.name)
    return named.length === 1 && hint === table.name
      ? named[0]
      : named.find((edge) => isCalled(edge, table, file));
  const alike = possible.filter((info) => hasColumnsOf(headings, namesOf(info)));
  if (alike.length === 1) return alike[0];
  const reason =
    'neither its name nor its columns say which edge type it holds; give it as SRC:EDGE:DST=FILE';
  throw new GraphArError('AMBIGUOUS_INPUT', reason, { file: table.file });
}

function isCalled({ srcType, edgeType, dstType }: Triple, table: InputTable, file: EdgeFile): boolean {
  const isStated = file.srcType !== undefined && file.dstType !== undefined;
  return isStated || matchName(table.name, [`${srcType}_${edgeType}_${dstType}`]) !== undefined;
}

function addEdgeTable(planning: Planning, triple: Triple, assignment: EdgeAssignment): void {
  for (const type of [triple.srcType, triple.dstType]) vertexType(planning, type);
  const assigned = planning.edges.find((edge) => isSameEdge(edge, triple));
  const existing = planning.archive?.info.edges.find((edge) => isSameEdge(edge, triple));
  if (assigned) assigned.assignments.push(assignment);
  else planning.edges.push({ ...triple, existing, assignments: [assignment] });
}

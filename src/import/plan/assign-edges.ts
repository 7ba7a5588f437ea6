import { GraphArError, quote } from '../../errors.js';
import type { SourceColumn } from '../../formats/index.js';
import { edgeName, isSameEdge, namesOf } from '../../info/index.js';
import type { EdgeFile } from '../files.js';
import type { Heading } from '../sources/header.js';
import { InputTable } from '../sources/input-table.js';
import { matchName } from '../sources/names.js';
import { hasColumnsOf } from './assign-vertices.js';
import { endTypeLookup, endTypes } from './end-types.js';
import { checkMatrix } from './matrix.js';
import { type RowKind, TYPE_COLUMN } from './plan.js';
import { type EdgeAssignment, type Planning, vertexType } from './planning.js';
import { splitTable } from './split-table.js';

type Triple = Parameters<typeof edgeName>[0];

/** The usual names of the two ends. If a table has both, and other columns are taken, the user is warned. */
const END_NAMES = [/^(src|source|from|start)(_?id)?$/i, /^(dst|dest|destination|target|to|end)(_?id)?$/i];

/** Decides which edge types a file holds, which columns are the ends, and which vertex types those are of. */
export async function assignEdges(file: EdgeFile, planning: Planning): Promise<void> {
  const table = await InputTable.open(file, planning.sources);
  const hints = splitName(table.name, planning);
  const ends = endHeadings(table, file, hints.edgeType, planning);
  const headings = table.withUniqueNames(
    table.headings.filter((heading) => ['property', 'id'].includes(heading.role) && !ends.includes(heading)),
  );
  const label = table.role('label');
  const existing = label ? undefined : existingEdge(table, file, hints.edgeType, headings, planning);
  const choices = (['srcType', 'dstType'] as const).map((side, at) =>
    endTypes(table, ends[at], { stated: file[side] ?? existing?.[side], hint: hints[side] }, planning),
  );
  const tripleOf = ({ cell, srcType, dstType }: RowKind): Triple => ({
    srcType: srcType ?? choices[0][0].type,
    edgeType: cell || (existing?.edgeType ?? file.edgeType ?? hints.edgeType),
    dstType: dstType ?? choices[1][0].type,
  });
  checkMatrix(table, file, tripleOf({ cell: null }), planning);
  const wholeTable = { table, ends, properties: headings, others: [] };
  const needsLookup = choices.some((types) => types.length > 1);
  if (!label && !needsLookup) return addEdgeTable(planning, tripleOf({ cell: null }), wholeTable);

  const names = endNames(ends, [TYPE_COLUMN]);
  const others: SourceColumn[] = label ? [{ at: label.at, name: TYPE_COLUMN, type: 'string' }] : [];
  const [src, dst] = names.map((name, side) => endTypeLookup(name, choices[side], planning));
  const classifier = { column: others[0]?.name, src, dst };
  const keys = ends.map(({ at }, side) => ({ at, name: names[side], type: 'string' }) as const);
  const query = { classifier, columns: [...others, ...keys], optional: headings.map(({ at }) => at) };
  const found = await planning.sources.engine.findKinds({ source: table.source, ...query });
  const types = splitTable(table, headings, found, (kind) => JSON.stringify(tripleOf(kind)));
  if (types.length === 0) types.push({ kinds: [], filled: headings });
  for (const [at, { kinds, filled }] of types.entries()) {
    const selection = { classifier, kinds, reportsFaults: at === 0 };
    const selected = { table, ends, properties: filled, others, selection };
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

/** Reads a name such as `person_knows_person` as three types, if its ends are known vertex types or are equal. */
function splitName(name: string, { vertices }: Planning): Partial<Triple> & Pick<Triple, 'edgeType'> {
  const types = vertices.map(({ type }) => type);
  const words = name.split('_');
  for (let start = 1; start < words.length; start++) {
    for (let end = words.length - 1; end > start; end--) {
      const [srcType, edgeType, dstType] = [
        words.slice(0, start),
        words.slice(start, end),
        words.slice(end),
      ].map((part) => part.join('_'));
      const areKnown = matchName(srcType, types) && matchName(dstType, types);
      if (edgeType && (areKnown || (srcType && srcType === dstType))) return { srcType, edgeType, dstType };
    }
  }
  return { edgeType: name };
}

/** The ends are the columns that the header marks, the stated ones, or else the first two. */
function endHeadings(table: InputTable, file: EdgeFile, hint: string, planning: Planning): Heading[] {
  const { srcType, edgeType = hint, dstType } = file;
  const triple = srcType && dstType ? [edgeName({ srcType, edgeType, dstType })] : [];
  const marked = [table.role('src'), table.role('dst')];
  const stated = marked.some(Boolean) ? undefined : planning.overrides.endpoints.get(...triple, edgeType);
  if (stated) return stated.map((name) => table.require(name));

  const { plain } = table;
  const [src, dst] = marked.some(Boolean) ? marked : plain;
  if (!src || !dst) {
    const reason = `an edge file needs a column for each end, but its columns are ${table.source.header.map(quote).join(', ')}`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: table.file });
  }
  const [from, to] = END_NAMES.map((pattern) => plain.find(({ name }) => pattern.test(name)));
  if (src.role === 'property' && from && to && table.isUnordered) return [from, to];
  const looksRight = [src, dst].every(({ name }, side) => END_NAMES[side].test(name));
  if (src.role === 'property' && from && to && !looksRight && [from, to].some((end) => end.at <= dst.at)) {
    const advice = `if they are ${quote(from.name)} and ${quote(to.name)}, say so with --endpoints`;
    planning.sources.context.warn(
      `${table.file}: ${quote(src.name)} and ${quote(dst.name)} are taken as the ends; ${advice}`,
    );
  }
  return [src, dst];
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

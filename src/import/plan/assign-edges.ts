import { GraphArError, quote } from '../../errors.js';
import type { SourceColumn } from '../../formats/index.js';
import { edgeName, isSameEdge, namesOf } from '../../info/index.js';
import { warn } from '../../runtime/index.js';
import type { EdgeFile } from '../files.js';
import type { Heading } from '../sources/header.js';
import { InputTable } from '../sources/input-table.js';
import { DEFAULT_VERTEX_TYPE, matchName } from '../sources/names.js';
import { hasColumnsOf } from './assign-vertices.js';
import { endTypes, keysOf } from './end-types.js';
import { checkMatrix } from './matrix.js';
import { type EndRouter, type Route, TYPE_COLUMN } from './plan.js';
import { type Drafting, type EdgeShare, type VertexDraft, vertexDraft } from './planning.js';
import { columnsOfKind, groupByType } from './split-table.js';

type Triple = Parameters<typeof edgeName>[0];

/** Names that say "endpoint" so plainly that taking other columns deserves a word. */
const END_NAMES = [/^(src|source|from|start)(_?id)?$/i, /^(dst|dest|destination|target|to|end)(_?id)?$/i];

/** Adds the edges of one file to the drafts of their types. */
export async function draftEdges(file: EdgeFile, drafting: Drafting): Promise<void> {
  const table = await InputTable.open(file, drafting.planner);
  const hints = splitName(table.name, drafting);
  const ends = endHeadings(table, file, hints.edgeType, drafting);
  const headings = table.properties(
    table.headings.filter((heading) => ['property', 'id'].includes(heading.role) && !ends.includes(heading)),
  );
  const label = table.role('label');
  const known = label ? undefined : knownEdge(table, file, hints.edgeType, headings, drafting);
  const choices = (['srcType', 'dstType'] as const).map((side, at) =>
    endTypes(table, ends[at], { stated: file[side] ?? known?.[side], hint: hints[side] }, drafting),
  );
  const tripleOf = ({ cell, srcType, dstType }: Route): Triple => ({
    srcType: srcType ?? choices[0][0].type,
    edgeType: cell || (known?.edgeType ?? file.edgeType ?? hints.edgeType),
    dstType: dstType ?? choices[1][0].type,
  });
  checkMatrix(table, file, tripleOf({ cell: null }), drafting);
  const whole = { table, ends, properties: headings, others: [] };
  const isKeyed = choices.some((types) => types.length > 1);
  if (!label && !isKeyed) return addShare(drafting, tripleOf({ cell: null }), whole);

  const names = endNames(ends, [TYPE_COLUMN]);
  const others: SourceColumn[] = label ? [{ at: label.at, name: TYPE_COLUMN, type: 'string' }] : [];
  const router = {
    column: others[0]?.name,
    src: await endRouter(names[0], choices[0], drafting),
    dst: await endRouter(names[1], choices[1], drafting),
  };
  const keys = ends.map(({ at }, side) => ({ at, name: names[side], type: 'string' }) as const);
  const [routing, watched] = [[...others, ...keys], headings.map(({ at }) => at)];
  const findings = await drafting.planner.survey({ source: table.source, router, routing, watched });
  const kinds = groupByType(table, findings, (route) => JSON.stringify(tripleOf(route)));
  if (kinds.length === 0) kinds.push({ routes: [], filled: new Set() });
  for (const kind of kinds) {
    const { routes } = kind;
    const selection = { router, routes, reportsFaults: kind === kinds[0] };
    const share = { table, ends, properties: columnsOfKind(kind, kinds, headings), others, selection };
    addShare(drafting, tripleOf(routes[0] ?? { cell: null }), kinds.length > 1 || isKeyed ? share : whole);
  }
}

/** Names for the endpoint columns that messages can use: the header's, unless they clash. */
export function endNames([src, dst]: readonly Heading[], taken: readonly string[]): string[] {
  const clashes = src.text === dst.text || [src, dst].some(({ text }) => taken.includes(text));
  return clashes ? [`${src.text} (source)`, `${dst.text} (destination)`] : [src.text, dst.text];
}

/** `person_knows_person` names three types, if its ends are vertex types; or, before there are any, the same. */
function splitName(name: string, { vertices }: Drafting): Partial<Triple> & Pick<Triple, 'edgeType'> {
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

function endHeadings(table: InputTable, file: EdgeFile, hint: string, drafting: Drafting): Heading[] {
  const { srcType, edgeType = hint, dstType } = file;
  const triple = srcType && dstType ? [edgeName({ srcType, edgeType, dstType })] : [];
  const marked = [table.role('src'), table.role('dst')];
  const stated = marked.some(Boolean) ? undefined : drafting.statements.endpoints.get(...triple, edgeType);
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
    warn(
      drafting.planner.options,
      `${table.file}: ${quote(src.name)} and ${quote(dst.name)} are taken as the ends; ${advice}`,
    );
  }
  return [src, dst];
}

/** The archive's edge type that a file is meant for. A new one must be named, as a new vertex type must. */
function knownEdge(
  table: InputTable,
  file: EdgeFile,
  hint: string,
  headings: readonly Heading[],
  { archive }: Drafting,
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

async function endRouter(
  column: string,
  choices: readonly VertexDraft[],
  drafting: Drafting,
): Promise<EndRouter | undefined> {
  if (choices.length === 1) return undefined;
  const keys = new Map();
  for (const draft of choices) keys.set(draft.type, await keysOf(draft, drafting));
  return { column, keys, otherwise: drafting.creates ? DEFAULT_VERTEX_TYPE : undefined };
}

function addShare(drafting: Drafting, triple: Triple, share: EdgeShare): void {
  for (const type of [triple.srcType, triple.dstType]) vertexDraft(drafting, type);
  const draft = drafting.edges.find((edge) => isSameEdge(edge, triple));
  const known = drafting.archive?.info.edges.find((edge) => isSameEdge(edge, triple));
  if (draft) draft.shares.push(share);
  else drafting.edges.push({ ...triple, known, shares: [share] });
}

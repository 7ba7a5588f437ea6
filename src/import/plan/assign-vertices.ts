import { isListType } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { SourceColumn } from '../../formats/index.js';
import { LABEL, namesOf, VERTEX_INDEX } from '../../info/index.js';
import type { VertexFile } from '../files.js';
import type { Heading } from '../sources/header.js';
import { InputTable } from '../sources/input-table.js';
import { DEFAULT_KEY, freeName, matchName, noColumn } from '../sources/names.js';
import type { Route } from './plan.js';
import { type Drafting, type Share, type VertexDraft, vertexDraft } from './planning.js';
import { columnsOfKind, groupByType } from './split-table.js';

/** Adds the vertices of one file to the drafts of their types. */
export async function draftVertices(file: VertexFile, drafting: Drafting): Promise<void> {
  const table = await InputTable.open(file, drafting.planner);
  const end = table.role('src') ?? table.role('dst');
  if (end) {
    const reason = 'this is the header of an edge file; give it with --edges';
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: table.file, column: end.text });
  }
  const id = table.role('id');
  const headings = table.headings.filter(({ role }) => role === 'property' || role === 'id');
  const stated = file.type ?? id?.label;
  const ownType = () => knownName(stated ?? id?.space, drafting) ?? typeByFile(table, drafting);
  const label = labelColumnOf(table);
  if (!label) return addShare(drafting, ownType(), { table, properties: headings, others: [] }, []);

  const labelsOf = ({ cell }: Route): string[] =>
    (isListType(label.type) ? JSON.parse(cell ?? '[]') : (cell ?? '').split(';')).filter(Boolean);
  const isSplit = table.isTyped && stated === undefined && id?.space === undefined;
  const router = { column: LABEL };
  const watched = isSplit ? headings.map(({ at }) => at) : [];
  const findings = await drafting.planner.survey({ source: table.source, router, routing: [label], watched });
  const sets = findings.map(({ route }) => labelsOf(route));
  const common =
    stated === undefined && id?.space !== undefined ? commonLabel(sets, id.space, drafting) : undefined;
  const typeOf = (route: Route) => (isSplit ? labelsOf(route)[0] : common) ?? ownType();
  const kinds = groupByType(table, findings, typeOf);
  if (kinds.length === 0) addShare(drafting, ownType(), { table, properties: headings, others: [] }, []);
  for (const kind of kinds) {
    const { routes } = kind;
    const type = typeOf(routes[0]);
    const typeLabel = table.isTyped ? type : undefined;
    const labels = routes.flatMap(labelsOf).filter((each) => each !== typeLabel);
    const filled = columnsOfKind(kind, kinds, headings);
    const share = {
      table,
      properties: headings.filter((heading) => heading === id || filled.includes(heading)),
      selection: kinds.length > 1 ? { router, routes, reportsFaults: kind === kinds[0] } : undefined,
    };
    const readsLabels = kinds.length > 1 || labels.length > 0;
    addShare(
      drafting,
      type,
      readsLabels ? { ...share, others: [label], typeLabel } : { ...share, others: [] },
      labels,
    );
  }
}

function labelColumnOf(table: InputTable): SourceColumn | undefined {
  const heading = table.role('label');
  if (!heading) return undefined;
  const isList =
    table.source.format === 'csv'
      ? table.source.dialect.listSeparator !== undefined
      : isListType(table.infer(heading).type);
  return { at: heading.at, name: LABEL, type: isList ? 'list<string>' : 'string' };
}

/** An id space may be called `Movie-ID`, so a label that all its vertices have is a better name for the type. */
function commonLabel(sets: readonly string[][], space: string, drafting: Drafting): string | undefined {
  if (drafting.vertices.some(({ known }) => known?.type === space)) return space;
  const common = (sets[0] ?? []).filter((label) => sets.every((set) => set.includes(label)));
  return common.includes(space) ? space : common[0];
}

function knownName(type: string | undefined, { archive }: Drafting): string | undefined {
  const known = archive?.info.vertices.map((info) => info.type) ?? [];
  return type === undefined ? undefined : (matchName(type, known) ?? type);
}

/** An append does not make a type of a mere file name: that is more often a slip than a wish. */
function typeByFile(table: InputTable, { archive }: Drafting): string {
  if (!archive) return table.name;
  const { vertices } = archive.info;
  const named = matchName(
    table.name,
    vertices.map(({ type }) => type),
  );
  const alike = vertices.filter((info) => hasColumnsOf(table.plain, namesOf(info)));
  if (named !== undefined || alike.length === 1) return named ?? alike[0].type;
  const reason = 'neither its name nor its columns say which vertex type it holds; give it as TYPE=FILE';
  throw new GraphArError('AMBIGUOUS_INPUT', reason, { file: table.file });
}

export function hasColumnsOf(headings: readonly Heading[], properties: readonly string[]): boolean {
  return headings.length === properties.length && headings.every(({ name }) => matchName(name, properties));
}

function addShare(drafting: Drafting, type: string, share: Share, labels: readonly string[]): void {
  const { table } = share;
  const draft = vertexDraft(drafting, type);
  const space = table.role('id')?.space;
  if (space !== undefined) draft.spaces.add(space);
  for (const label of labels) {
    if (draft.known && !draft.known.labels.includes(label)) {
      const reason = `${draft.known.title} has no label ${quote(label)}, and an append cannot add one`;
      throw new GraphArError('SCHEMA_MISMATCH', reason, { file: table.file });
    }
    draft.labels.add(label);
  }

  // An archive's vertices can be named by their internal ids.
  const index = draft.known && table.find(VERTEX_INDEX);
  const key = keyHeading(table, draft, drafting);
  if (!key && !index && draft.key !== undefined)
    throw noColumn(
      table.file,
      draft.key,
      table.plain.map(({ name }) => name),
    );
  const rest = share.properties.filter((heading) => heading !== key && heading !== index);
  if (key) draft.key ??= keyName(key, rest);
  const keys = key && draft.key !== undefined ? [{ ...key, name: draft.key }] : [];
  draft.shares.push({
    ...share,
    properties: [
      ...keys,
      ...table.properties(
        rest,
        keys.map(({ name }) => name),
      ),
    ].sort((one, other) => one.at - other.at),
    others: index ? [...share.others, { at: index.at, name: VERTEX_INDEX, type: 'int64' }] : share.others,
  });
}

function keyHeading(table: InputTable, draft: VertexDraft, { statements }: Drafting): Heading | undefined {
  const [id, stated] = [table.role('id'), statements.keys.get(draft.type)];
  if (id && stated !== undefined && table.find(stated) !== id) {
    const reason = `the header makes this the key by which edges name vertices, so ${quote(stated)} cannot be`;
    throw new GraphArError('INVALID_ARGUMENT', reason, { file: table.file, column: id.text });
  }
  if (draft.known && draft.key === undefined) return undefined;
  if (id || stated !== undefined) return id ?? table.require(stated as string);
  if (draft.key !== undefined && table.hasNames) return table.find(draft.key);
  return (table.isUnordered && table.find(DEFAULT_KEY)) || table.plain[0];
}

function keyName({ name }: Heading, others: readonly Heading[]): string {
  return name === '' || name === VERTEX_INDEX
    ? freeName(
        DEFAULT_KEY,
        others.map((other) => other.name),
      )
    : name;
}

import { isListType } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { SourceColumn } from '../../formats/index.js';
import { LABEL, namesOf, VERTEX_INDEX } from '../../info/index.js';
import type { VertexFile } from '../files.js';
import { type Heading, headingNames } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import { DEFAULT_KEY, matchName, noColumn, unusedName } from '../sources/names.js';
import { type DecidedKey, decideKey } from './decide-key.js';
import { checkVertexHeader } from './first-row.js';
import type { RowKind } from './plan.js';
import { type AssignedVertices, type Assignment, type Planning, vertexType } from './planning.js';
import { splitTable } from './split-table.js';

/** Decides which vertex types a file holds, and which column is the key. */
export async function assignVertices(table: InputTable, file: VertexFile, planning: Planning): Promise<void> {
  const end = table.role('src') ?? table.role('dst');
  if (end) {
    const reason = 'this is the header of an edge file; give it with --edges';
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: table.file, column: end.text });
  }
  await checkVertexHeader(table, planning);
  const id = table.role('id');
  const headings = table.headings.filter(({ role }) => role === 'property' || role === 'id');
  const stated = file.type ?? id?.label;
  const ownType = () => archiveSpelling(stated ?? id?.space, planning) ?? typeByFile(table, planning);
  const label = labelColumnOf(table);
  const wholeTable = { table, properties: headings, others: [] };
  if (!label) return addVertexTable(planning, ownType(), wholeTable, []);

  const labelsOf = ({ cell }: RowKind): string[] =>
    (isListType(label.type) ? JSON.parse(cell ?? '[]') : (cell ?? '').split(';')).filter(Boolean);
  // If a typed header names neither a type nor an id space, each row's first label is its type.
  const isSplit = table.labelsAreTypes && stated === undefined && id?.space === undefined;
  const classifier = { column: LABEL };
  const optional = isSplit ? headings.map(({ at }) => at) : [];
  const found = await planning.sources.engine.findKinds({
    source: table.source,
    classifier,
    columns: [label],
    optional,
  });
  const sets = found.map(({ kind }) => labelsOf(kind));
  const common =
    stated === undefined && id?.space !== undefined ? commonLabel(sets, id.space, planning) : undefined;
  const typeOf = (kind: RowKind) => (isSplit ? labelsOf(kind)[0] : common) ?? ownType();
  const types = splitTable(table, headings, found, typeOf);
  if (types.length === 0) await addVertexTable(planning, ownType(), wholeTable, []);
  for (const [at, { kinds, filled }] of types.entries()) {
    const type = typeOf(kinds[0]);
    const typeLabel = table.labelsAreTypes ? type : undefined;
    const labels = kinds.flatMap(labelsOf).filter((each) => each !== typeLabel);
    const properties = headings.filter((heading) => heading === id || filled.includes(heading));
    const selection = types.length > 1 ? { classifier, kinds, reportsFaults: at === 0 } : undefined;
    const labelled = { table, properties, selection, others: [label], typeLabel };
    const isLabelled = selection || labels.length > 0 || planning.isUpdate;
    await addVertexTable(planning, type, isLabelled ? labelled : wholeTable, labels);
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
function commonLabel(sets: readonly string[][], space: string, planning: Planning): string | undefined {
  if (planning.vertices.some(({ existing }) => existing?.type === space)) return space;
  const common = (sets[0] ?? []).filter((label) => sets.every((set) => set.includes(label)));
  return common.includes(space) ? space : common[0];
}

/** A type's name as the archive spells it, if only the letter case differs. */
export function archiveSpelling(type: string | undefined, { archive }: Planning): string | undefined {
  const types = archive?.info.vertices.map((info) => info.type) ?? [];
  return type === undefined ? undefined : (matchName(type, types) ?? type);
}

/** A file's name gives its type. An append makes no new type that way, because it would usually be a mistake. */
export function typeByFile(table: InputTable, { archive }: Planning): string {
  if (!archive) return table.name;
  const { vertices } = archive.info;
  const types = vertices.map(({ type }) => type);
  const named = matchName(table.name, types);
  const alike = vertices.filter((info) => hasColumnsOf(table.plain, namesOf(info)));
  if (named !== undefined || alike.length === 1) return named ?? alike[0].type;
  const reason = 'neither its name nor its columns say which vertex type it holds; give it as TYPE=FILE';
  throw new GraphArError('AMBIGUOUS_INPUT', reason, { file: table.file });
}

export function hasColumnsOf(headings: readonly Heading[], properties: readonly string[]): boolean {
  return headings.length === properties.length && headings.every(({ name }) => matchName(name, properties));
}

async function addVertexTable(
  planning: Planning,
  type: string,
  assignment: Assignment,
  labels: readonly string[],
): Promise<void> {
  const { table } = assignment;
  const assigned = vertexType(planning, type);
  const space = table.role('id')?.space;
  if (space !== undefined) assigned.spaces.add(space);
  for (const label of labels) {
    if (assigned.existing && !planning.isUpdate && !assigned.existing.labels.includes(label)) {
      const reason = `${assigned.existing.title} has no label ${quote(label)}, and an append cannot add one`;
      throw new GraphArError('SCHEMA_MISMATCH', reason, { file: table.file });
    }
    assigned.labels.add(label);
  }

  // In an append, a table may name the archive's vertices by their internal ids instead of their keys.
  const index = assigned.existing && table.find(VERTEX_INDEX);
  const { key, reason } = await keyOf(table, assigned, planning);
  if (!key && !index && assigned.key !== undefined)
    throw noColumn(table.file, assigned.key, headingNames(table.plain));
  const rest = assignment.properties.filter((heading) => heading !== key && heading !== index);
  if (key) assigned.key ??= keyName(key, rest);
  const keys = key && assigned.key !== undefined ? [{ ...key, name: assigned.key }] : [];
  const properties = [...keys, ...table.withUniqueNames(rest, headingNames(keys))];
  const ids: SourceColumn[] = index ? [{ at: index.at, name: VERTEX_INDEX, type: 'int64' }] : [];
  assigned.assignments.push({
    ...assignment,
    properties: properties.sort((one, other) => one.at - other.at),
    others: [...assignment.others, ...ids],
    reasons: key && reason ? [`the key is ${quote(key.name)}: ${reason}`] : [],
  });
}

/** The key is the header's id, the stated column, the type's key from an earlier table, or else a chosen one. */
async function keyOf(table: InputTable, assigned: AssignedVertices, planning: Planning): Promise<DecidedKey> {
  const [id, stated] = [table.role('id'), planning.overrides.keys.get(assigned.type)];
  if (id && stated !== undefined && table.find(stated) !== id) {
    const reason = `the header makes this the key by which edges name vertices, so ${quote(stated)} cannot be`;
    throw new GraphArError('INVALID_ARGUMENT', reason, { file: table.file, column: id.text });
  }
  if (assigned.existing && assigned.key === undefined) return {};
  if (id || stated !== undefined) return { key: id ?? table.require(stated as string) };
  if (assigned.key === undefined) return decideKey(table, assigned.type, planning);
  return { key: table.find(assigned.key) ?? (table.hasNames ? undefined : table.plain[0]) };
}

function keyName({ name }: Heading, others: readonly Heading[]): string {
  return name === '' || name === VERTEX_INDEX ? unusedName(DEFAULT_KEY, headingNames(others)) : name;
}

// Plans the files of an update. They are planned together, so that edges can name the vertices of a new type.
import { joinedFields } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import { edgeName, fieldOf, LABEL, VERTEX_INDEX, type VertexInfo } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import type { GraphFiles, VertexFile } from '../files.js';
import { type Heading, positionsOf } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import { matchName, sourceName } from '../sources/names.js';
import type { SourceSet } from '../sources/source-set.js';
import { assignEdges } from './assign-edges.js';
import { archiveSpelling, assignVertices, typeByFile } from './assign-vertices.js';
import { columnNames, type PlannedTable, type SourceMapping, type TablePlan } from './plan.js';
import { planAssigned, startPlanning } from './plan-files.js';
import type { AssignedEdges, Planning } from './planning.js';

/** The tables of an update. Those in `vertices` and `edges` are upserted. */
export interface ChangeTableFiles extends GraphFiles {
  /** Edges to add, whatever edges their ends have already. */
  readonly appendEdges?: GraphFiles['edges'];
  /** The keys of the vertices to delete. Other columns are not read. */
  readonly deleteVertices?: GraphFiles['vertices'];
  /** The ends of the edges to delete, and their `edgeKeys`. Other columns are not read. */
  readonly deleteEdges?: GraphFiles['edges'];
}

export type ChangePlans = Record<'delete' | 'upsert' | 'append', TablePlan>;

type EdgeKeys = Readonly<Record<string, readonly string[]>>;

/** The upserts come first, then the appends, and then the deletes. */
export function allFilesOf(files: ChangeTableFiles): GraphFiles {
  const {
    vertices = [],
    edges = [],
    appendEdges = [],
    deleteVertices = [],
    deleteEdges = [],
    ...rest
  } = files;
  return {
    ...rest,
    vertices: [...vertices, ...deleteVertices],
    edges: [...edges, ...appendEdges, ...deleteEdges],
  };
}

export async function planChanges(
  files: ChangeTableFiles & { readonly edgeKeys?: EdgeKeys },
  sources: SourceSet,
  archive: StoredGraph,
): Promise<ChangePlans> {
  const start = await startPlanning(allFilesOf(files), sources, archive);
  const [vertexTables, edgeTables] = [[...start.vertexTables], [...start.edgeTables]];
  const deleteTables = vertexTables.splice(files.vertices?.length ?? 0);
  const planning: Planning = { ...start, vertexTables, isUpdate: true };
  const deletes = deleteTables.map(({ table, file }) => deletedKeys(table, file, planning, archive));
  for (const { table, file } of vertexTables) await assignVertices(table, file, planning);
  const assignNext = async (given: GraphFiles['edges'] = []) => {
    const own: Planning = { ...planning, edges: [] };
    for (const { table, file } of edgeTables.splice(0, given.length)) await assignEdges(table, file, own);
    return own.edges;
  };
  const [upserted, appended] = [await assignNext(files.edges), await assignNext(files.appendEdges)];
  const deleted = (await assignNext(files.deleteEdges)).map((one) =>
    withOnlyKey(one, files.edgeKeys, archive),
  );

  const { vertices, edges } = await planAssigned({
    ...planning,
    edges: [...upserted, ...appended, ...deleted],
  });
  const next = ({ length }: readonly unknown[], from: number) => edges.slice(from, from + length);
  const upsert = { vertices, edges: next(upserted, 0) };
  for (const one of [...upsert.vertices, ...upsert.edges]) refuseUnlikeTables(one);
  const types = [...new Set(deletes.map(({ type }) => type))].map((type) =>
    deletes.filter((one) => one.type === type),
  );
  return {
    upsert,
    append: { vertices: [], edges: next(appended, upserted.length) },
    delete: {
      vertices: types.map((same) => ({ ...same[0], mappings: same.flatMap(({ mappings }) => mappings) })),
      edges: next(deleted, upserted.length + appended.length),
    },
  };
}

/** A column that only names each row's type says nothing of labels. */
export function setsLabels(mapping: SourceMapping): boolean {
  return columnNames(mapping).includes(LABEL) && mapping.typeLabel === undefined;
}

/** One table of keys to delete, read as the key's type. */
function deletedKeys(table: InputTable, file: VertexFile, planning: Planning, archive: StoredGraph) {
  const stored = archive.vertices(archiveSpelling(file.type, planning) ?? typeByFile(table, planning));
  const { type, title } = stored.info;
  const primaryKey = planning.overrides.keys.get(type) ?? stored.info.getPrimaryKey();
  if (primaryKey === undefined) {
    const reason = `${title} has no primary key; choose a property with --key`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: table.file });
  }
  const field = { name: primaryKey, type: stored.field(primaryKey).type };
  const isHeaderStated = (file.header ?? planning.sources.options.header) !== undefined;
  const place = positionsOf(
    keyHeading(table, stored.info, primaryKey, field.type !== 'string' || isHeaderStated),
  );
  const keyParts = joinedFields(primaryKey, stored.info.properties)?.map(fieldOf);
  const parts = place.parts?.map((part, nth) => ({ ...part, type: keyParts?.[nth].type ?? part.type }));
  const mappings = [{ source: table.source, columns: [{ ...field, at: place.at, parts, stated: true }] }];
  return { type, primaryKey, labels: [], reasons: [], fields: [field], mappings };
}

/** The first line of a list of text keys looks like a header, and its vertex must not be spared by mistake. */
function keyHeading(table: InputTable, info: VertexInfo, key: string, isHeaderSure: boolean): Heading {
  const [first, second] = table.headings;
  const found = table.role('id') ?? table.find(key) ?? (table.hasNames ? undefined : first);
  if (found || second || !first) return found ?? table.require(key);
  const other = [VERTEX_INDEX, ...info.properties.map(({ name }) => name)].find((name) => table.find(name));
  if (other) {
    const advice =
      other === VERTEX_INDEX ? 'list the keys instead' : `to delete by it, pass --key ${info.type}=${other}`;
    const reason = `the column is not the key ${quote(key)} of ${info.title}; ${advice}`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: table.file, column: other });
  }
  if (isHeaderSure || table.source.format !== 'csv') return first;
  const reason = `the first line, ${quote(first.text)}, may be a key or a header; pass --no-header or --header`;
  throw new GraphArError('AMBIGUOUS_INPUT', reason, { file: table.file });
}

function withOnlyKey(assigned: AssignedEdges, edgeKeys: EdgeKeys = {}, { info }: StoredGraph): AssignedEdges {
  // It throws for a type that the archive lacks.
  info.getEdgeInfo(assigned.srcType, assigned.edgeType, assigned.dstType);
  const names = [assigned.edgeType, edgeName(assigned)];
  const key = Object.entries(edgeKeys).flatMap(([name, columns]) => (names.includes(name) ? columns : []));
  const assignments = assigned.assignments.map((one) => ({
    ...one,
    properties: one.properties.filter(({ name }) => matchName(name, key) !== undefined),
  }));
  return { ...assigned, assignments };
}

/** A type's files are read as one table, so a column that one of them lacks would set its rows' values to null. */
function refuseUnlikeTables({ fields, mappings }: PlannedTable): void {
  const given = (mapping: SourceMapping) =>
    columnNames(mapping).filter((name) => name !== LABEL || setsLabels(mapping));
  for (const column of [...fields.map(({ name }) => name), LABEL]) {
    const [having, lacking] = [true, false].map((has) =>
      mappings.find((one) => given(one).includes(column) === has),
    );
    if (!having || !lacking) continue;
    const reason = `the file lacks this column of ${sourceName(having.source)}; give the two in separate updates`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: sourceName(lacking.source), column });
  }
}

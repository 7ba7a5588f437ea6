import { GraphArError, quote } from '../../errors.js';
import type { SourceColumn } from '../../formats/index.js';
import { DST_INDEX, defineGraph, edgeName, SRC_INDEX } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { type EdgeFile, fileOf, type GraphFiles, type VertexFile } from '../files.js';
import type { Side } from '../sources/apoc.js';
import { positionsOf } from '../sources/header.js';
import { InputTable } from '../sources/input-table.js';
import type { SourceSet } from '../sources/source-set.js';
import { assignEdges, endNames } from './assign-edges.js';
import { assignVertices } from './assign-vertices.js';
import type { TableColumn, TypedProperty } from './column-types.js';
import { typeKey, typeProperties } from './column-types.js';
import { isDirected } from './direction.js';
import { mappingOf } from './mapping.js';
import { Overrides } from './overrides.js';
import type {
  ImportPlan,
  PlannedColumn,
  PlannedEdges,
  PlannedVertices,
  SourceMapping,
  TablePlan,
} from './plan.js';
import { TYPE_COLUMN } from './plan.js';
import type { AssignedEdges, AssignedVertices, Assignment, Planning } from './planning.js';
import { hasVertices, vertexType } from './planning.js';
import { alignSharedSources } from './shared-sources.js';

/** Plans a new graph from files. */
export async function planFiles(files: GraphFiles, sources: SourceSet): Promise<ImportPlan> {
  const tables = await planTables(files, sources);
  return { ...tables, graph: defineGraph(tables, sources.options) };
}

/** Plans the types that the files hold. With `archive`, they are planned as additions to it. */
export async function planTables(
  files: GraphFiles,
  sources: SourceSet,
  archive?: StoredGraph,
): Promise<TablePlan> {
  const planning = await startPlanning(files, sources, archive);
  for (const { table, file } of planning.vertexTables) await assignVertices(table, file, planning);
  for (const { table, file } of planning.edgeTables) await assignEdges(table, file, planning);
  return planAssigned(planning);
}

/** Opens the tables, and assigns none of them yet. */
export async function startPlanning(
  files: GraphFiles,
  sources: SourceSet,
  archive?: StoredGraph,
): Promise<Planning> {
  const overrides = new Overrides(files);
  const createsVertices = sources.options.onMissingEndpoint === 'create';
  const tables = await openTables(files, sources, archive);
  const planning: Planning = {
    sources,
    overrides,
    createsVertices,
    archive,
    ...tables,
    vertices: [],
    edges: [],
  };
  for (const info of archive?.info.vertices ?? []) vertexType(planning, info.type, info);
  return planning;
}

/** Gives the columns of the assigned tables their data types. The edge types keep their order. */
export async function planAssigned(planning: Planning): Promise<TablePlan> {
  const keys = new Map<string, TypedProperty | undefined>();
  const [vertices, edges] = [[] as PlannedVertices[], [] as PlannedEdges[]];
  for (const assigned of planning.vertices) {
    const { type, existing, assignments } = assigned;
    keys.set(type, await typeKey(assigned, planning));
    // A type of the archive needs no plan if it gets no rows and edges name it by its primary key.
    const isUntouched = existing && assignments.length === 0 && assigned.key === existing.getPrimaryKey();
    if (!isUntouched) vertices.push(await planVertices(assigned, keys.get(type), planning));
  }
  for (const assigned of planning.edges) edges.push(await planEdges(assigned, keys, planning));
  planning.overrides.checkAllUsed();
  return { vertices: alignSharedSources(vertices), edges: alignSharedSources(edges) };
}

export async function openTables(
  files: GraphFiles,
  sources: SourceSet,
  archive?: StoredGraph,
): Promise<Pick<Planning, 'vertexTables' | 'edgeTables'>> {
  const storedTypes = archive ? [...archive.info.vertices, ...archive.info.edges] : [];
  const storedNames = storedTypes.flatMap(({ properties }) => properties.map(({ name }) => name));
  const statedColumns = [...Object.values(files.keys ?? {}), ...Object.values(files.endpoints ?? {}).flat()];
  const open = async <File extends VertexFile | EdgeFile>(
    side: Side,
    given: readonly (string | URL | File)[] = [],
  ) => {
    const opened = [];
    for (const file of given.map(fileOf<File>)) {
      const { type, edgeType }: VertexFile & EdgeFile = file;
      const use = { side, type: type ?? edgeType, statedColumns, storedNames, ignored: files.ignore ?? [] };
      opened.push({ file, table: await InputTable.open(file, use, sources) });
    }
    return opened;
  };
  return {
    vertexTables: await open('vertices', files.vertices),
    edgeTables: await open('edges', files.edges),
  };
}

async function planVertices(
  assigned: AssignedVertices,
  key: TypedProperty | undefined,
  planning: Planning,
): Promise<PlannedVertices> {
  const { overrides } = planning;
  const { type, labels, assignments } = assigned;
  const properties = key && !hasVertices(assigned) ? [key] : typeProperties(assigned, [type], overrides, key);
  const fields = properties.map(({ name, type }) => ({ name, type }));
  const mappings: SourceMapping[] = [];
  for (const assignment of assignments) mappings.push(await mappingOf(assignment, properties, planning));
  return {
    type,
    primaryKey: key?.name,
    labels: [...labels],
    fields,
    mappings,
    reasons: reasonsOf(assignments),
  };
}

async function planEdges(
  assigned: AssignedEdges,
  keys: ReadonlyMap<string, TypedProperty | undefined>,
  planning: Planning,
): Promise<PlannedEdges> {
  const { overrides, archive } = planning;
  const { srcType, edgeType, dstType, assignments } = assigned;
  const owners = [edgeName(assigned), edgeType];
  const properties = typeProperties(assigned, owners, overrides);
  const fields = properties.map(({ name, type }) => ({ name, type }));

  const names = endNames(assignments[0].ends, [TYPE_COLUMN, ...properties.map(({ name }) => name)]);
  const endKeys = [srcType, dstType].map((type, side) => {
    const isId = archive && names[side] === [SRC_INDEX, DST_INDEX][side];
    if (isId || keys.get(type)) return isId ? undefined : keys.get(type);
    const reason = `vertex type ${quote(type)} has no primary key; choose a property with --key`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: assignments[0].table.file });
  });
  const mappings: SourceMapping[] = [];
  for (const assignment of assignments) {
    const { table, ends, selection } = assignment;
    const lookups = [selection?.classifier.src, selection?.classifier.dst];
    const endColumns: PlannedColumn[] = [];
    for (const [side, heading] of ends.entries()) {
      const type = lookups[side]?.readAs;
      const typed = type ? { type } : await endDataType({ table, heading }, endKeys[side]);
      const parts = heading.parts && !selection && (await endParts({ table, heading }, endKeys[side]));
      endColumns.push({ ...positionsOf(heading), name: names[side], ...typed, ...(parts && { parts }) });
    }
    // The classifier must use the names that the ends have in all of the type's tables.
    const [src, dst] = lookups.map((lookup, side) => lookup && { ...lookup, column: names[side] });
    const renamed = selection && { ...selection, classifier: { ...selection.classifier, src, dst } };
    const mapping = await mappingOf(assignment, properties, planning);
    mappings.push({ ...mapping, columns: [...endColumns, ...mapping.columns], selection: renamed });
  }
  const [src, dst] = names.map((column, side) => ({ column, key: endKeys[side]?.name }));
  const directed = isDirected(assigned, planning);
  return {
    srcType,
    edgeType,
    dstType,
    directed,
    src,
    dst,
    fields,
    mappings,
    reasons: reasonsOf(assignments),
  };
}

/** Each column of an end of several is parsed as the key's column in that place. */
async function endParts(
  { table, heading }: TableColumn,
  key?: TypedProperty,
): Promise<SourceColumn[] | undefined> {
  const { parts = [] } = heading;
  if (!key?.parts) return undefined;
  if (key.parts.length !== parts.length) {
    const reason = `the key ${quote(key.name)} has ${key.parts.length} columns, but this end has ${parts.length}`;
    throw new GraphArError('INVALID_ARGUMENT', reason, { file: table.file, column: heading.name });
  }
  const columns: SourceColumn[] = [];
  for (const [nth, part] of parts.entries()) {
    const typed = await endDataType({ table, heading: part }, key.parts[nth]);
    columns.push({ at: part.at, name: part.name, stated: true, ...typed });
  }
  return columns;
}

function reasonsOf(assignments: readonly Assignment[]): string[] {
  return [...new Set(assignments.flatMap(({ reasons = [] }) => reasons))];
}

/**
 * An end is parsed as the type of its key. If that type was inferred and does not hold all of the end's values,
 * the end is read as text, so that `007` does not match the vertex 7.
 */
async function endDataType(
  { table, heading }: TableColumn,
  key?: TypedProperty,
): Promise<Pick<SourceColumn, 'type' | 'inferred'>> {
  if (!key?.inferred || key.type === 'string') return { type: key?.type ?? 'int64' };
  if (await table.holdsRespelledIntegers(heading)) return { type: 'int64' };
  const { type } = table.infer(heading);
  return type === key.type ? { type, inferred: true } : { type: 'string' };
}

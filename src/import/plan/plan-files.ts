import { GraphArError, quote } from '../../errors.js';
import type { SourceColumn } from '../../formats/index.js';
import { DST_INDEX, defineGraph, edgeName, SRC_INDEX } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { fileOf, type GraphFiles } from '../files.js';
import type { SourceSet } from '../sources/source-set.js';
import { assignEdges, endNames } from './assign-edges.js';
import { assignVertices } from './assign-vertices.js';
import type { TableColumn, TypedProperty } from './column-types.js';
import { typeKey, typeProperties, typeToParse } from './column-types.js';
import { Overrides } from './overrides.js';
import type { ImportPlan, PlannedEdges, PlannedVertices, SourceMapping, TablePlan } from './plan.js';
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
  const overrides = new Overrides(files);
  const createsVertices = sources.options.onMissingEndpoint === 'create';
  const planning: Planning = { sources, overrides, createsVertices, archive, vertices: [], edges: [] };
  for (const info of archive?.info.vertices ?? []) vertexType(planning, info.type, info);
  for (const file of files.vertices ?? []) await assignVertices(fileOf(file), planning);
  for (const file of files.edges ?? []) await assignEdges(fileOf(file), planning);

  const keys = new Map<string, TypedProperty | undefined>();
  const [vertices, edges] = [[] as PlannedVertices[], [] as PlannedEdges[]];
  for (const assigned of planning.vertices) {
    const { type, existing, assignments } = assigned;
    keys.set(type, typeKey(assigned, planning));
    // A type of the archive needs no plan if it gets no rows and edges name it by its primary key.
    const isUntouched = existing && assignments.length === 0 && assigned.key === existing.getPrimaryKey();
    if (!isUntouched) vertices.push(await planVertices(assigned, keys.get(type), planning));
  }
  for (const assigned of planning.edges) edges.push(await planEdges(assigned, keys, planning));
  overrides.checkAllUsed();
  return { vertices: alignSharedSources(vertices), edges: alignSharedSources(edges) };
}

async function planVertices(
  assigned: AssignedVertices,
  key: TypedProperty | undefined,
  { overrides }: Planning,
): Promise<PlannedVertices> {
  const { type, labels, assignments } = assigned;
  const properties = key && !hasVertices(assigned) ? [key] : typeProperties(assigned, [type], overrides, key);
  const fields = properties.map(({ name, type }) => ({ name, type }));
  const mappings: SourceMapping[] = [];
  for (const assignment of assignments) mappings.push(await mappingOf(assignment, properties));
  return { type, primaryKey: key?.name, labels: [...labels], fields, mappings };
}

async function planEdges(
  assigned: AssignedEdges,
  keys: ReadonlyMap<string, TypedProperty | undefined>,
  { overrides, archive }: Planning,
): Promise<PlannedEdges> {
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
    const endColumns = ends.map((heading, side): SourceColumn => {
      const typed = lookups[side] ? undefined : endDataType({ table, heading }, endKeys[side]);
      return { at: heading.at, name: names[side], type: 'string', ...typed };
    });
    // The classifier must use the names that the ends have in all of the type's tables.
    const [src, dst] = lookups.map((lookup, side) => lookup && { ...lookup, column: names[side] });
    const renamed = selection && { ...selection, classifier: { ...selection.classifier, src, dst } };
    const { source, columns } = await mappingOf(assignment, properties);
    mappings.push({ source, columns: [...endColumns, ...columns], selection: renamed });
  }
  const [src, dst] = names.map((column, side) => ({ column, key: endKeys[side]?.name }));
  const directed = !overrides.undirected.get(...owners);
  return { srcType, edgeType, dstType, directed, src, dst, fields, mappings };
}

/**
 * An end is parsed as the type of its key. If that type was inferred and does not hold all of the end's values,
 * the end is read as text, so that `007` does not match the vertex 7.
 */
function endDataType({ table, heading }: TableColumn, key?: TypedProperty): Partial<SourceColumn> {
  if (!key?.inferred || key.type === 'string') return { type: key?.type ?? 'int64' };
  const { type } = table.infer(heading);
  return type === key.type ? { type, inferred: true } : { type: 'string' };
}

async function mappingOf(assignment: Assignment, properties: TypedProperty[]): Promise<SourceMapping> {
  const { table, others, selection, typeLabel } = assignment;
  const own = new Set(assignment.properties);
  const columns: SourceColumn[] = [];
  for (const property of properties) {
    const { name, inferred } = property;
    const found = property.columns.find(({ heading }) => own.has(heading));
    if (!found) continue;
    const type = typeToParse(property, found);
    const column = await table.column(found.heading, name, type, inferred && type !== 'string');
    columns.push({ ...column, stated: !inferred });
  }
  return { source: table.source, columns: [...columns, ...others], selection, typeLabel };
}

import { GraphArError, quote } from '../../errors.js';
import type { SourceColumn } from '../../formats/index.js';
import { DST_INDEX, defineGraph, edgeName, SRC_INDEX } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { fileOf, type GraphFiles } from '../files.js';
import { DEFAULT_KEY } from '../sources/names.js';
import type { SourceSet } from '../sources/source-set.js';
import { assignEdges, endNames } from './assign-edges.js';
import { assignVertices } from './assign-vertices.js';
import {
  asKey,
  columnsByProperty,
  type TableColumn,
  type TypedProperty,
  typeProperty,
  typeToParse,
} from './column-types.js';
import { Overrides } from './overrides.js';
import {
  type ImportPlan,
  type PlannedEdges,
  type PlannedVertices,
  type SourceMapping,
  type TablePlan,
  TYPE_COLUMN,
} from './plan.js';
import {
  type AssignedEdges,
  type AssignedVertices,
  type Assignment,
  hasVertices,
  type Planning,
  vertexType,
} from './planning.js';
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

/** The key of a vertex type, with its data type. */
function typeKey(
  assigned: AssignedVertices,
  { overrides, createsVertices, edges }: Planning,
): TypedProperty | undefined {
  const { type, existing, assignments } = assigned;
  const name = hasVertices(assigned) ? assigned.key : (overrides.keys.get(type) ?? DEFAULT_KEY);
  if (name === undefined) return undefined;
  const columns = columnsByProperty(assignments, existing).get(name) ?? [];
  const key = typeProperty(name, columns, { owners: [type], existing, overrides });
  const endpoints = edges.flatMap((edge) =>
    edge.assignments.flatMap(({ table, ends }) =>
      ends
        .filter((_, side) => [edge.srcType, edge.dstType][side] === type)
        .map((heading) => ({ table, heading, owners: [edgeName(edge), edge.edgeType] })),
    ),
  );
  // If the vertices come only from edges, a data type that is stated for an end is the type of the key.
  const [stated] = (hasVertices(assigned) ? [] : endpoints).flatMap(
    ({ heading, owners }) => overrides.types.ofColumn(heading.name, owners) ?? [],
  );
  return stated && key.inferred
    ? { ...key, type: stated, inferred: false }
    : asKey(key, createsVertices ? endpoints : []);
}

async function planVertices(
  assigned: AssignedVertices,
  key: TypedProperty | undefined,
  { overrides }: Planning,
): Promise<PlannedVertices> {
  const { type, existing, labels, assignments } = assigned;
  const properties = key && !hasVertices(assigned) ? [key] : [];
  for (const [name, columns] of columnsByProperty(assignments, existing)) {
    if (name === key?.name) properties.push(key);
    else if (!overrides.ignored.ofColumn(name, [type]))
      properties.push(typeProperty(name, columns, { owners: [type], existing, overrides }));
  }
  const mappings: SourceMapping[] = [];
  for (const assignment of assignments) mappings.push(await mappingOf(assignment, properties));
  return {
    type,
    primaryKey: key?.name,
    labels: [...labels],
    fields: properties.map(({ name, type }) => ({ name, type })),
    mappings,
  };
}

async function planEdges(
  assigned: AssignedEdges,
  keys: ReadonlyMap<string, TypedProperty | undefined>,
  { overrides, archive }: Planning,
): Promise<PlannedEdges> {
  const { srcType, edgeType, dstType, existing, assignments } = assigned;
  const owners = [edgeName(assigned), edgeType];
  const properties: TypedProperty[] = [];
  for (const [name, columns] of columnsByProperty(assignments, existing)) {
    if (!overrides.ignored.ofColumn(name, owners))
      properties.push(typeProperty(name, columns, { owners, existing, overrides }));
  }

  const names = endNames(assignments[0].ends, [TYPE_COLUMN, ...properties.map(({ name }) => name)]);
  const [src, dst] = [srcType, dstType].map((type, side) => {
    const isId = archive && names[side] === [SRC_INDEX, DST_INDEX][side];
    const key = keys.get(type);
    if (isId || key) return { column: names[side], key: isId ? undefined : key };
    const reason = `vertex type ${quote(type)} has no primary key; choose a property with --key`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: assignments[0].table.file });
  });
  const mappings: SourceMapping[] = [];
  for (const assignment of assignments) {
    const { table, ends } = assignment;
    const mapping = await mappingOf(assignment, properties);
    const classifier = assignment.selection?.classifier;
    const columns: SourceColumn[] = [];
    for (const [side, { column, key }] of [src, dst].entries()) {
      const isLookedUp = [classifier?.src, classifier?.dst][side] !== undefined;
      const typed = isLookedUp
        ? { type: 'string' as const }
        : endDataType({ table, heading: ends[side] }, key);
      columns.push({ at: ends[side].at, name: column, ...typed });
    }
    const selection = assignment.selection && {
      ...assignment.selection,
      classifier: {
        column: classifier?.column,
        src: classifier?.src && { ...classifier.src, column: src.column },
        dst: classifier?.dst && { ...classifier.dst, column: dst.column },
      },
    };
    mappings.push({ ...mapping, columns: [...columns, ...mapping.columns], selection });
  }
  return {
    srcType,
    edgeType,
    dstType,
    directed: !overrides.undirected.get(...owners),
    src: { column: src.column, key: src.key?.name },
    dst: { column: dst.column, key: dst.key?.name },
    fields: properties.map(({ name, type }) => ({ name, type })),
    mappings,
  };
}

/**
 * An end is parsed as the type of its key. If that type was inferred and does not hold all of the end's values,
 * the end is read as text, so that `007` does not match the vertex 7.
 */
function endDataType(
  { table, heading }: TableColumn,
  key?: TypedProperty,
): Pick<SourceColumn, 'type' | 'inferred'> {
  if (!key?.inferred || key.type === 'string') return { type: key?.type ?? 'int64' };
  const { type } = table.infer(heading);
  return type === key.type ? { type, inferred: true } : { type: 'string' };
}

async function mappingOf(
  assignment: Assignment,
  properties: readonly TypedProperty[],
): Promise<SourceMapping> {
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

import type { Field } from '../../column/index.js';
import { joinedFields } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { EdgeInfo, GraphInfo, VertexInfo } from '../../info/index.js';
import { fieldOf, fieldsOf, LABEL, namesOf, VERTEX_INDEX } from '../../info/index.js';
import { suggest } from '../../runtime/index.js';
import type { ConfigFile } from '../config-file.js';
import type { EdgeConfig, VertexConfig } from '../config-schema.js';
import { unusedName } from '../sources/names.js';
import type { SourceSet } from '../sources/source-set.js';
import { graphOfConfig } from './config-graph.js';
import { type KeyField, openEntries } from './config-source.js';
import type { ImportPlan, PlannedEdges, PlannedVertices, SourceMapping } from './plan.js';
import { columnNames } from './plan.js';

type ConfigPlanning = { readonly graph: GraphInfo; readonly config: ConfigFile; readonly sources: SourceSet };

/** Plans the graph that a config describes. */
export async function planConfig(config: ConfigFile, sources: SourceSet): Promise<ImportPlan> {
  const graph = graphOfConfig(config, sources.options);
  const schema = config.values.import_schema;
  const planning = { graph, config, sources };
  const [vertices, edges] = [[] as PlannedVertices[], [] as PlannedEdges[]];
  for (const vertex of schema.vertices) vertices.push(await planVertexConfig(vertex, planning));
  for (const [at, edge] of (schema.edges ?? []).entries())
    edges.push(await planEdgeConfig(edge, graph.edges[at], planning));
  return { graph, vertices, edges };
}

async function planVertexConfig(vertex: VertexConfig, planning: ConfigPlanning): Promise<PlannedVertices> {
  const { graph, config, sources } = planning;
  const info = graph.getVertexInfo(vertex.type);
  const { type, labels } = info;
  const [fields, primaryKey] = [fieldsOf(info), info.getPrimaryKey()];
  const perSource: SourceMapping[] = [];
  for await (const source of openEntries(vertex.sources, config, sources)) {
    const labelColumn = source.take(LABEL);
    if (labelColumn !== undefined && labels.length === 0)
      throw source.error(`${LABEL} needs the key "labels" in ${info.title}`);
    const properties = source.takeProperties(fields);
    const label = labels.length > 0 ? await source.labels(labelColumn) : [];
    const key = primaryKey === undefined ? [] : source.joinedKey(keyFieldOf(info, primaryKey), properties);
    perSource.push(await source.mapping([...key, ...properties, ...label]));
  }
  const hasLabels = (mapping: SourceMapping) => columnNames(mapping).includes(LABEL);
  const mappings = arrange(perSource, fields, vertex, config).map((mapping) =>
    labels.length === 0 || hasLabels(mapping) ? mapping : { ...mapping, labels },
  );
  return { type, primaryKey, labels, fields, mappings };
}

async function planEdgeConfig(
  edge: EdgeConfig,
  info: EdgeInfo,
  planning: ConfigPlanning,
): Promise<PlannedEdges> {
  const { srcType, edgeType, dstType, directed } = info;
  const fields = fieldsOf(info);
  const keys = [keyField(edge, 'src', planning), keyField(edge, 'dst', planning)];
  const names: string[] = [];
  const perSource: SourceMapping[] = [];
  for await (const source of openEntries(edge.sources, planning.config, planning.sources)) {
    const columns = await source.takeEnds(keys);
    if (names.length === 0)
      for (const column of columns) names.push(unusedName(column, [...names, ...namesOf(info)]));
    const ends = columns.map((column, side) => [column, { ...keys[side], name: names[side] }] as const);
    perSource.push(await source.mapping([...ends, ...source.takeProperties(fields)]));
  }
  const [src, dst] = keys.map(({ name }, side) => ({
    column: names[side] ?? ['source', 'destination'][side],
    key: name === VERTEX_INDEX ? undefined : name,
  }));
  const mappings = arrange(perSource, fields, edge, planning.config);
  return { srcType, edgeType, dstType, directed, src, dst, fields, mappings };
}

/** The vertex property by which one end names its vertex. */
function keyField(
  edge: EdgeConfig,
  side: 'src' | 'dst',
  { graph, config, sources }: ConfigPlanning,
): KeyField {
  const [vertex, name] = [graph.getVertexInfo(edge[`${side}_type`]), edge[`${side}_prop`]];
  const node = config.nodeOf(edge);
  if (vertex.containProperty(name)) return keyFieldOf(vertex, name);
  if (name !== VERTEX_INDEX)
    throw node.error(`${vertex.title} has no property ${quote(name)}; ${suggest(name, namesOf(vertex))}`);
  if (!sources.options.onBadRow) return { name, type: 'int64' };
  const reason = `edges name the vertices of ${quote(vertex.type)} by row number, so no row can be set aside`;
  throw new GraphArError('INVALID_ARGUMENT', reason, node.place);
}

function keyFieldOf(vertex: VertexInfo, name: string): KeyField {
  return { ...fieldOf(vertex.getProperty(name)), parts: joinedFields(name, vertex.properties)?.map(fieldOf) };
}

/** If every source has every property, they are read one after another. Otherwise they are joined by position. */
function arrange(
  perSource: readonly SourceMapping[],
  fields: readonly Field[],
  type: object,
  { nodeOf }: ConfigFile,
): SourceMapping[] {
  const has = (mapping: SourceMapping, { name }: Field) => columnNames(mapping).includes(name);
  if (perSource.every((one) => fields.every((field) => has(one, field)))) return [...perSource];
  const unmapped = fields.find((field) => !perSource.some((one) => has(one, field)));
  if (unmapped) throw nodeOf(type).error(`no source has a column for the property ${quote(unmapped.name)}`);
  return [{ ...perSource[0], beside: perSource.slice(1) }];
}

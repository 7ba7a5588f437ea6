import type { Field } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { EdgeInfo, GraphInfo, VertexInfo } from '../../info/index.js';
import { fieldOf, fieldsOf, LABEL, namesOf, VERTEX_INDEX } from '../../info/index.js';
import { suggest } from '../../runtime/index.js';
import type { ConfigFile } from '../config-file.js';
import type { EdgeConfig, SourceConfig, VertexConfig } from '../config-schema.js';
import { freeName } from '../sources/names.js';
import type { SourceSet } from '../sources/source-set.js';
import { graphOfConfig } from './config-graph.js';
import { ConfigSource } from './config-source.js';
import type { ImportPlan, PlannedEdges, PlannedVertices, SourceMapping } from './plan.js';

/** Plans the graph that a config describes. */
export async function planConfig(config: ConfigFile, sources: SourceSet): Promise<ImportPlan> {
  const graph = graphOfConfig(config, sources.options);
  const schema = config.values.import_schema;
  const [vertices, edges] = [[] as PlannedVertices[], [] as PlannedEdges[]];
  for (const [at, vertex] of schema.vertices.entries())
    vertices.push(await planVertexConfig(vertex, graph.vertices[at], config, sources));
  for (const [at, edge] of (schema.edges ?? []).entries())
    edges.push(await planEdgeConfig(edge, graph.edges[at], graph, config, sources));
  return { graph, vertices, edges };
}

async function planVertexConfig(
  vertex: VertexConfig,
  info: VertexInfo,
  config: ConfigFile,
  sources: SourceSet,
): Promise<PlannedVertices> {
  const { type, labels } = info;
  const fields = fieldsOf(info);
  const perSource: SourceMapping[] = [];
  for (const entry of vertex.sources) {
    const source = await ConfigSource.open(entry, config, sources);
    if (await source.isBlank()) continue;
    const pairs = Object.entries(entry.columns);
    const labelColumn = pairs.find(([, target]) => target === LABEL)?.[0];
    if (labelColumn !== undefined && labels.length === 0)
      throw config.nodeOf(entry).error(`${LABEL} needs the key "labels" in ${info.title}`);
    const properties = pairs.filter(([column]) => column !== labelColumn);
    const mapped = mapProperties(properties, fields, entry, config);
    const label = labels.length > 0 ? await source.labels(labelColumn) : [];
    perSource.push(await source.mapping([...mapped, ...label]));
  }
  const hasLabels = (mapping: SourceMapping) =>
    [mapping, ...(mapping.beside ?? [])].some(({ columns }) => columns.some(({ name }) => name === LABEL));
  const mappings = arrange(perSource, fields, vertex, config).map((mapping) =>
    labels.length === 0 || hasLabels(mapping) ? mapping : { ...mapping, labels },
  );
  return { type, primaryKey: info.getPrimaryKey(), labels, fields, mappings };
}

async function planEdgeConfig(
  edge: EdgeConfig,
  info: EdgeInfo,
  graph: GraphInfo,
  config: ConfigFile,
  sources: SourceSet,
): Promise<PlannedEdges> {
  const { srcType, edgeType, dstType, directed } = info;
  const fields = fieldsOf(info);
  const keys = [
    keyField(graph.getVertexInfo(srcType), edge.src_prop, edge, config, sources),
    keyField(graph.getVertexInfo(dstType), edge.dst_prop, edge, config, sources),
  ];
  const names: string[] = [];
  const perSource: SourceMapping[] = [];
  for (const entry of edge.sources) {
    const source = await ConfigSource.open(entry, config, sources);
    if (await source.isBlank()) continue;
    const { columns, pairs } = await endColumns(entry, keys, source, config);
    if (names.length === 0)
      for (const column of columns) names.push(freeName(column, [...names, ...namesOf(info)]));
    const ends = columns.map(
      (column, side) => [column, { name: names[side], type: keys[side].type }] as const,
    );
    perSource.push(await source.mapping([...ends, ...mapProperties(pairs, fields, entry, config)]));
  }
  const [src, dst] = keys.map(({ name }, side) => ({
    column: names[side] ?? ['source', 'destination'][side],
    key: name === VERTEX_INDEX ? undefined : name,
  }));
  const mappings = arrange(perSource, fields, edge, config);
  return { srcType, edgeType, dstType, directed, src, dst, fields, mappings };
}

/** Takes the columns of the two ends out of a source's `columns`, and leaves the properties in `pairs`. */
async function endColumns(
  entry: SourceConfig,
  keys: readonly Field[],
  source: ConfigSource,
  { nodeOf }: ConfigFile,
) {
  const pairs = Object.entries(entry.columns);
  const columns = (['src_column', 'dst_column'] as const).map((key, side) => {
    const at = pairs.findIndex(([, target]) => target === keys[side].name);
    if (entry[key] !== undefined || at >= 0) return entry[key] ?? pairs.splice(at, 1)[0][0];
    const end = side === 0 ? 'source' : 'destination';
    throw nodeOf(entry).error(
      `no column is left for the ${end}; map one to ${quote(keys[side].name)}, or give ${key}`,
    );
  });
  // If both ends map to one name, only their order tells them apart, and a YAML writer may have sorted the keys.
  const isByOrder = keys[0].name === keys[1].name && (entry.src_column ?? entry.dst_column) === undefined;
  if (isByOrder && (await source.find(columns[0])) > (await source.find(columns[1]))) {
    const reason = `${columns.map(quote).join(' and ')} are in the other order in the file; say which is the source with src_column and dst_column`;
    throw nodeOf(entry).error(reason, 'AMBIGUOUS_INPUT');
  }
  return { columns, pairs };
}

function keyField(
  vertex: VertexInfo,
  name: string,
  edge: EdgeConfig,
  config: ConfigFile,
  sources: SourceSet,
): Field {
  if (vertex.containProperty(name)) return fieldOf(vertex.getProperty(name));
  if (name !== VERTEX_INDEX)
    throw config
      .nodeOf(edge)
      .error(`${vertex.title} has no property ${quote(name)}; ${suggest(name, namesOf(vertex))}`);
  if (!sources.options.onBadRow) return { name, type: 'int64' };
  const reason = `edges name the vertices of ${quote(vertex.type)} by row number, so no row can be set aside`;
  throw new GraphArError('INVALID_ARGUMENT', reason, config.nodeOf(edge).place);
}

function mapProperties(
  pairs: readonly [column: string, property: string][],
  fields: readonly Field[],
  entry: SourceConfig,
  { nodeOf }: ConfigFile,
): (readonly [string, Field])[] {
  const names = fields.map(({ name }) => name);
  return pairs.map(([column, name], at) => {
    if (!names.includes(name))
      throw nodeOf(entry.columns).error(`there is no property ${quote(name)}; ${suggest(name, names)}`);
    if (pairs.findIndex(([, other]) => other === name) < at)
      throw nodeOf(entry.columns).error(`two columns map to the property ${quote(name)}`);
    return [column, fields[names.indexOf(name)]];
  });
}

/** If every source has every property, they are read one after another. Otherwise they are joined by position. */
function arrange(
  perSource: readonly SourceMapping[],
  fields: readonly Field[],
  type: object,
  { nodeOf }: ConfigFile,
): SourceMapping[] {
  const has = ({ columns }: SourceMapping, { name }: Field) => columns.some((column) => column.name === name);
  if (perSource.every((one) => fields.every((field) => has(one, field)))) return [...perSource];
  const unmapped = fields.find((field) => !perSource.some((one) => has(one, field)));
  if (unmapped) throw nodeOf(type).error(`no source has a column for the property ${quote(unmapped.name)}`);
  return [{ ...perSource[0], beside: perSource.slice(1) }];
}

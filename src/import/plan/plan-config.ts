import type { Field } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { EdgeInfo, GraphInfo, VertexInfo } from '../../info/index.js';
import { fieldOf, fieldsOf, LABEL, namesOf, suggest, VERTEX_INDEX } from '../../info/index.js';
import type { ConfigFile } from '../config-file.js';
import type { EdgeConfig, SourceConfig, VertexConfig } from '../config-schema.js';
import { freeName } from '../sources/names.js';
import type { Planner } from '../sources/source-set.js';
import { graphOfConfig } from './config-graph.js';
import { ConfigSource } from './config-source.js';
import type { Feed, ImportPlan, PlannedEdges, PlannedVertices } from './plan.js';

/** The graph that a config describes, and the columns that fill it. */
export function planConfig(config: ConfigFile, planner: Planner): Promise<ImportPlan> {
  return planner.plan(async () => {
    const graph = graphOfConfig(config, planner.options);
    const schema = config.values.import_schema;
    const [vertices, edges] = [[] as PlannedVertices[], [] as PlannedEdges[]];
    for (const [at, vertex] of schema.vertices.entries())
      vertices.push(await planVertices(vertex, graph.vertices[at], config, planner));
    for (const [at, edge] of (schema.edges ?? []).entries())
      edges.push(await planEdges(edge, graph.edges[at], graph, config, planner));
    return { graph, vertices, edges };
  });
}

async function planVertices(
  vertex: VertexConfig,
  info: VertexInfo,
  config: ConfigFile,
  planner: Planner,
): Promise<PlannedVertices> {
  const { type, labels } = info;
  const fields = fieldsOf(info);
  const parts: Feed[] = [];
  for (const entry of vertex.sources) {
    const source = await ConfigSource.open(entry, config, planner);
    if (await source.isBlank()) continue;
    const pairs = Object.entries(entry.columns);
    const labelColumn = pairs.find(([, target]) => target === LABEL)?.[0];
    if (labelColumn !== undefined && labels.length === 0)
      throw config.nodeOf(entry).error(`${LABEL} needs the key "labels" in ${info.title}`);
    const mapped = mapProperties(
      pairs.filter(([column]) => column !== labelColumn),
      fields,
      entry,
      config,
    );
    const label = labels.length > 0 ? await source.labels(labelColumn) : [];
    parts.push(await source.feed([...mapped, ...label]));
  }
  const hasLabels = (feed: Feed) =>
    [feed, ...(feed.beside ?? [])].some(({ columns }) => columns.some(({ name }) => name === LABEL));
  const feeds = arrange(parts, fields, vertex, config).map((feed) =>
    labels.length === 0 || hasLabels(feed) ? feed : { ...feed, labels },
  );
  return { type, primaryKey: info.getPrimaryKey(), labels, fields, feeds };
}

async function planEdges(
  edge: EdgeConfig,
  info: EdgeInfo,
  graph: GraphInfo,
  config: ConfigFile,
  planner: Planner,
): Promise<PlannedEdges> {
  const { srcType, edgeType, dstType, directed } = info;
  const fields = fieldsOf(info);
  const keys = [
    keyField(graph.getVertexInfo(srcType), edge.src_prop, edge, config, planner),
    keyField(graph.getVertexInfo(dstType), edge.dst_prop, edge, config, planner),
  ];
  const names: string[] = [];
  const parts: Feed[] = [];
  for (const entry of edge.sources) {
    const source = await ConfigSource.open(entry, config, planner);
    if (await source.isBlank()) continue;
    const { columns, pairs } = await findEnds(entry, keys, source, config);
    if (names.length === 0)
      for (const column of columns) names.push(freeName(column, [...names, ...namesOf(info)]));
    const ends = columns.map(
      (column, side) => [column, { name: names[side], type: keys[side].type }] as const,
    );
    parts.push(await source.feed([...ends, ...mapProperties(pairs, fields, entry, config)]));
  }
  const [src, dst] = keys.map(({ name }, side) => ({
    column: names[side] ?? ['source', 'destination'][side],
    key: name === VERTEX_INDEX ? undefined : name,
  }));
  return {
    srcType,
    edgeType,
    dstType,
    directed,
    src,
    dst,
    fields,
    feeds: arrange(parts, fields, edge, config),
  };
}

/** The columns of the two ends, and the rest of the mapping. */
async function findEnds(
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
  // Only their order tells two such columns apart, and a program that sorts keys may have written the config.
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
  planner: Planner,
): Field {
  if (vertex.containProperty(name)) return fieldOf(vertex.getProperty(name));
  if (name !== VERTEX_INDEX)
    throw config
      .nodeOf(edge)
      .error(`${vertex.title} has no property ${quote(name)}; ${suggest(name, namesOf(vertex))}`);
  if (!planner.options.onBadRow) return { name, type: 'int64' };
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

/** Sources that each have every property follow one another. Otherwise they are joined by position. */
function arrange(
  parts: readonly Feed[],
  fields: readonly Field[],
  type: object,
  { nodeOf }: ConfigFile,
): Feed[] {
  const has = ({ columns }: Feed, { name }: Field) => columns.some((column) => column.name === name);
  if (parts.every((part) => fields.every((field) => has(part, field)))) return [...parts];
  const unmapped = fields.find((field) => !parts.some((part) => has(part, field)));
  if (unmapped) throw nodeOf(type).error(`no source has a column for the property ${quote(unmapped.name)}`);
  return [{ ...parts[0], beside: parts.slice(1) }];
}

// What a sample will hold, settled before any edge is read, so that a bad call fails at once.
import type { Field } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import {
  DST_INDEX,
  type EdgeInfo,
  edgeName,
  fieldOf,
  idField,
  type PropertyField,
  SRC_INDEX,
  type TypeInfo,
  VERTEX_INDEX,
} from '../../info/index.js';
import { chosenColumns, type Direction } from '../../reader/query/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { checkVertexLimit, edgeInfoOf } from '../open.js';
import { Random } from '../random.js';
import { FollowedEdges } from './followed-edges.js';
import type { SampleOptions } from './options.js';

export const COLUMNS = {
  root: '_root',
  hop: '_hop',
  srcPosition: '_srcPosition',
  dstPosition: '_dstPosition',
  reversed: '_reversed',
  positive: '_positive',
} as const;

/** The edges of one type that a vertex of the type `from` draws from, in one direction or in both. */
export interface EdgePool {
  readonly from: string;
  readonly directions: readonly FollowedEdges[];
  readonly random: Random;
}

export interface SampleTable<Info> {
  readonly info: Info;
  readonly properties: readonly string[];
  /** The sample's own columns, then the properties. */
  readonly fields: readonly PropertyField[];
}

export interface SamplePlan {
  readonly graph: StoredGraph;
  readonly rootType: string;
  readonly options: SampleOptions;
  readonly pools: readonly EdgePool[];
  readonly link?: EdgePool;
  /** By type, for the types that a sample can reach. */
  readonly vertices: ReadonlyMap<string, SampleTable<TypeInfo>>;
  readonly edges: ReadonlyMap<string, SampleTable<EdgeInfo>>;
}

const own = (name: string, type: 'int32' | 'bool'): Field => ({ name, type, nullable: false });
const ENDS = [
  idField(SRC_INDEX),
  idField(DST_INDEX),
  own(COLUMNS.srcPosition, 'int32'),
  own(COLUMNS.dstPosition, 'int32'),
];
const LEADING = [idField(COLUMNS.root), own(COLUMNS.hop, 'int32')];
const VERTEX_FIELDS = [...LEADING, idField(VERTEX_INDEX)];
const EDGE_FIELDS = [...LEADING, ...ENDS, own(COLUMNS.reversed, 'bool')];
export const LINK_FIELDS = [idField(COLUMNS.root), ...ENDS, own(COLUMNS.positive, 'bool')];

export async function planSample(
  graph: StoredGraph,
  rootType: string,
  options: SampleOptions,
): Promise<SamplePlan> {
  const { info } = graph;
  const chosen = options.edges?.map((edge) => edgeInfoOf(info, edge)) ?? info.edges;
  // The types are sorted by name, so that the order of the graph file, or of the option, changes nothing.
  const followed = [...new Set(chosen)].sort((one, other) => (edgeName(one) < edgeName(other) ? -1 : 1));
  const candidates = followed.flatMap((edge) => poolsOf(graph, edge, options.direction, 'hop', options));
  const link = options.links && linkPool(graph, edgeInfoOf(info, options.links.edge), rootType, options);

  const types = new Set([rootType, ...(link ? [link.directions[0].to] : [])]);
  let pools: EdgePool[] = [];
  for (const _ of options.fanOut) {
    pools = candidates.filter(({ from }) => types.has(from));
    for (const { directions } of pools) types.add(directions[0].to);
  }
  for (const type of types) checkVertexLimit(await graph.vertices(type).count(), type);
  const vertices = [...types].map((type) => [type, info.getVertexInfo(type)] as const);
  const edges = pools.map(({ directions: [{ edge }] }) => [edgeName(edge), edge] as const);
  return {
    graph,
    rootType,
    options,
    pools,
    link,
    vertices: planSampleTables(new Map(vertices), VERTEX_FIELDS, options.vertexProperties),
    edges: planSampleTables(new Map(edges), EDGE_FIELDS, options.edgeProperties),
  };
}

function poolsOf(
  graph: StoredGraph,
  edge: EdgeInfo,
  given: Direction | undefined,
  purpose: string,
  { seed = 0, signal }: SampleOptions,
): EdgePool[] {
  const direction = given ?? (edge.directed ? 'out' : 'both');
  const reversals = { out: [false], in: [true], both: [false, true] }[direction];
  const directions = reversals.map((isReversed) => new FollowedEdges(graph, edge, isReversed, signal));
  return [...new Set(directions.map(({ from }) => from))].map((from) => ({
    from,
    directions: directions.filter((followed) => followed.from === from),
    random: new Random(seed, `${purpose} ${from} ${edgeName(edge)}`),
  }));
}

function linkPool(graph: StoredGraph, edge: EdgeInfo, rootType: string, options: SampleOptions): EdgePool {
  if (edge.srcType === rootType) return poolsOf(graph, edge, undefined, 'link', options)[0];
  const reason = `links start at the roots, which are of the type ${quote(rootType)}; ${edge.title} does not`;
  throw new GraphArError('INVALID_ARGUMENT', reason);
}

function planSampleTables<Info extends TypeInfo>(
  infos: ReadonlyMap<string, Info>,
  ownFields: readonly Field[],
  given: Readonly<Record<string, readonly string[]>> = {},
): Map<string, SampleTable<Info>> {
  const wanted = new Map(Object.entries(given));
  const stray = [...wanted.keys()].find((name) => !infos.has(name));
  if (stray !== undefined) {
    const reason = `properties are asked of ${quote(stray)}, but the sample reaches ${[...infos.keys()].join(', ') || 'no edge type'}`;
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
  const plan = ([name, info]: [string, Info]) => {
    const properties = chosenColumns(wanted.get(name), []);
    const fields = [...ownFields, ...properties.map((property) => fieldOf(info.getProperty(property)))];
    const column = ownFields.find((field) => properties.includes(field.name))?.name;
    if (column === undefined) return [name, { info, properties, fields }] as const;
    const reason = 'a sample has a column of this name itself';
    throw new GraphArError('UNSUPPORTED', reason, { file: info.title, column });
  };
  return new Map([...infos].map(plan));
}

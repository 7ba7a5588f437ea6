import { READ_RULES, type ReadOptions } from '../../archive/index.js';
import { type Batch, type Column, getColumn, isNull } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import {
  DST_INDEX,
  type EdgeInfo,
  edgeName,
  LABEL,
  labelColumn,
  SRC_INDEX,
  type TypeInfo,
} from '../../info/index.js';
import type { StoredList, StoredVertices } from '../../reader/table/index.js';
import { checkOptions, FLAG } from '../../runtime/index.js';
import { DAY_MILLIS, decodeText } from '../../text/index.js';
import { vertexNumbers } from '../ends.js';
import { EDGE_TYPES, type EdgeType, edgeInfoOf, type GraphInput, openGraph } from '../open.js';
import { type GraphologyData, TYPE } from './serialized.js';

/** What `toGraphology` takes. */
export interface ToGraphologyOptions extends ReadOptions {
  /** Only these edge types, and the vertex types at their ends. By default the whole graph. */
  readonly edges?: readonly EdgeType[];
  /** False leaves out all properties but the primary keys. Default: true. */
  readonly properties?: boolean;
}

type GraphologyNodes = GraphologyData['nodes'];

/**
 * Loads a graph for graphology's `Graph.from`. A node's key is its primary key, or else its id; where there are
 * several vertex types, `TYPE:` comes first. Properties become attributes, beside `:TYPE` and `:LABEL`.
 */
export async function toGraphology(
  source: GraphInput,
  options: ToGraphologyOptions = {},
): Promise<GraphologyData> {
  checkOptions('toGraphology', options, { edges: EDGE_TYPES, properties: FLAG, ...READ_RULES });
  const graph = await openGraph(source, options);
  const infos = [...new Set(options.edges?.map((edge) => edgeInfoOf(graph.info, edge)) ?? graph.info.edges)];
  const listed = options.edges ? [] : graph.info.vertices.map(({ type }) => type);
  const types = [...new Set([...listed, ...infos.flatMap(({ srcType, dstType }) => [srcType, dstType])])];

  const nodes = new Map<string, GraphologyNodes>();
  for (const type of types)
    nodes.set(type, await readNodes(graph.vertices(type), types.length > 1 ? `${type}:` : '', options));
  const edges = [];
  for (const info of infos) edges.push(await readEdges(graph.list(info), nodes, options));
  const primaryKeys = Object.fromEntries(
    types.map((type) => [type, graph.vertices(type).info.getPrimaryKey()]),
  );
  return {
    attributes: { name: graph.info.name, primaryKeys },
    options: { type: kindOf(infos), multi: true, allowSelfLoops: true },
    nodes: checkNodeKeys([...nodes.values()].flat()),
    edges: edges.flat(),
  };
}

async function readNodes(
  vertices: StoredVertices,
  prefix: string,
  options: ToGraphologyOptions,
): Promise<GraphologyNodes> {
  const { type, labels, title: file } = vertices.info;
  const key = vertices.info.getPrimaryKey();
  const names = attributeNames(vertices.info, options);
  const nodes: GraphologyNodes = [];
  const stored = [...names, ...labels.map(labelColumn)];
  for await (const batch of vertices.scan(stored, { signal: options.signal })) {
    const flags = labels.map((label) => attributeValues(getColumn(batch, labelColumn(label))));
    for (const [row, attributes] of attributesOf(batch, names, type).entries()) {
      const value = key === undefined ? nodes.length : attributes[key];
      if (value === undefined)
        throw new GraphArError('NULL_KEY', 'the key is null', { file, row: nodes.length, column: key });
      if (labels.length > 0) attributes[LABEL] = labels.filter((_, at) => flags[at][row]);
      nodes.push({ key: prefix + (value instanceof Date ? value.toISOString() : value), attributes });
    }
  }
  return nodes;
}

async function readEdges(
  list: StoredList,
  nodes: ReadonlyMap<string, GraphologyNodes>,
  options: ToGraphologyOptions,
): Promise<GraphologyData['edges']> {
  const { info } = list;
  const names = attributeNames(info, options);
  const edges: GraphologyData['edges'] = [];
  for await (const batch of list.scan([SRC_INDEX, DST_INDEX, ...names], { signal: options.signal })) {
    const keysAt = (column: string, type: string) => {
      const ends = nodes.get(type) as GraphologyNodes;
      const placed = { ...batch, file: edgeName(info), rows: edges.length };
      const ids = vertexNumbers(placed, column, { type, first: 0, count: ends.length });
      return Array.from(ids, (id) => ends[id].key);
    };
    const [sources, targets] = [keysAt(SRC_INDEX, info.srcType), keysAt(DST_INDEX, info.dstType)];
    for (const [row, attributes] of attributesOf(batch, names, info.edgeType).entries()) {
      edges.push({ source: sources[row], target: targets[row], attributes, undirected: !info.directed });
    }
  }
  return edges;
}

function attributeNames(info: TypeInfo, { properties = true }: ToGraphologyOptions): string[] {
  const names = info.properties.filter(({ isPrimary }) => properties || isPrimary).map(({ name }) => name);
  if (!names.includes(TYPE)) return names;
  const reason = "the attribute of this name holds the type's name";
  throw new GraphArError('UNSUPPORTED', reason, { file: info.title, column: TYPE });
}

/** A null has no attribute. */
function attributesOf(batch: Batch, names: readonly string[], type: string): Record<string, unknown>[] {
  const columns = names.map((name) => attributeValues(getColumn(batch, name)));
  return Array.from({ length: batch.length }, (_, row) => {
    const entries = names.map((name, at) => [name, columns[at][row]]).filter(([, value]) => value !== null);
    return Object.fromEntries([[TYPE, type], ...entries]);
  });
}

function attributeValues(column: Column): unknown[] {
  const items = column.kind === 'list' ? attributeValues(column.items) : [];
  return Array.from({ length: column.length }, (_, row) => {
    if (isNull(column, row)) return null;
    if ('values' in column) return attributeValue(column.kind, column.values[row]);
    const [start, end] = [column.offsets[row], column.offsets[row + 1]];
    return column.kind === 'list' ? items.slice(start, end) : decodeText(column.bytes, start, end);
  });
}

/** graphology's algorithms take no bigint for a weight, so an int64 is a number wherever that is exact. */
function attributeValue(kind: Column['kind'], value: number | bigint): unknown {
  if (kind === 'bool') return value === 1;
  if (kind === 'int64') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (kind !== 'date' && kind !== 'timestamp') return value;
  const date = new Date(Number(value) * (kind === 'date' ? DAY_MILLIS : 1));
  return Number.isNaN(date.getTime()) ? value : date;
}

function kindOf(edges: readonly EdgeInfo[]): GraphologyData['options']['type'] {
  if (edges.every(({ directed }) => directed)) return 'directed';
  return edges.some(({ directed }) => directed) ? 'mixed' : 'undirected';
}

function checkNodeKeys(nodes: GraphologyNodes): GraphologyNodes {
  const seen = new Set<string>();
  const repeat = nodes.find(({ key }) => seen.size === seen.add(key).size);
  if (repeat) throw new GraphArError('DUPLICATE_KEY', `two vertices would be the node ${quote(repeat.key)}`);
  return nodes;
}

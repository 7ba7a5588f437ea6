import { GraphArError, quote } from '../../errors.js';
import { DST_INDEX, edgeName, SRC_INDEX } from '../../info/index.js';
import { checkOptions, TEXT } from '../../runtime/index.js';
import { GraphWriter } from '../../writer/index.js';
import type { EdgeType } from '../open.js';
import { type GraphologyData, TYPE } from './serialized.js';

/** What `fromGraphology` takes. */
export interface FromGraphologyOptions {
  /** The type of nodes without the attribute `:TYPE`. Default: `node`. */
  readonly vertexType?: string;
  /** The type of edges without the attribute `:TYPE`. Default: `edge`. */
  readonly edgeType?: string;
  /** The property that stores graphology's keys. Default: `key`. */
  readonly keyProperty?: string;
}

type AttributeRow = Record<string, unknown>;

/** How graphology names an edge that was given no key. */
const GENERATED_KEY = /^geid_\d+_\d+$/;

/** A writer that holds a graphology graph's nodes and edges, with their attributes as properties. */
export function fromGraphology(
  graph: { export(): GraphologyData } | GraphologyData,
  options: FromGraphologyOptions = {},
): GraphWriter {
  checkOptions('fromGraphology', options, { vertexType: TEXT, edgeType: TEXT, keyProperty: TEXT });
  const data = typeof graph === 'object' && graph && 'export' in graph ? graph.export() : graph;
  if (!Array.isArray(data?.nodes) || !Array.isArray(data.edges))
    throw new GraphArError('INVALID_ARGUMENT', 'expected a graphology graph, or what its export() gives');
  const { vertexType = 'node', edgeType = 'edge', keyProperty = 'key' } = options;
  // A graph that came from an archive has its keys among its attributes already.
  const primaryKeys = new Map<string, string | undefined>(Object.entries(data.attributes?.primaryKeys ?? {}));

  const vertices = new Map<string, AttributeRow[]>();
  const places = new Map<string, { type: string; id: number }>();
  for (const { key, attributes: { [TYPE]: stated = vertexType, ...row } = {} } of data.nodes) {
    const type = String(stated);
    const rows = vertices.get(type) ?? [];
    places.set(String(key), { type, id: rows.length });
    rows.push(primaryKeys.get(type) ? row : withKeyProperty(row, keyProperty, key));
    vertices.set(type, rows);
  }

  const edges = new Map<string, { type: EdgeType; directed: boolean; rows: AttributeRow[] }>();
  for (const { key, source, target, undirected, attributes = {} } of data.edges) {
    const { [TYPE]: stated = edgeType, ...row } = attributes;
    const [src, dst] = [source, target].map((end) => places.get(String(end)) ?? refuseEnd(end));
    const type = [src.type, String(stated), dst.type] as const;
    const directed = !undirected && data.options?.type !== 'undirected';
    const group = edges.get(JSON.stringify(type)) ?? { type, directed, rows: [] };
    if (group.directed !== directed) refuseMixture(type);
    const kept = key === undefined || GENERATED_KEY.test(key) ? row : withKeyProperty(row, keyProperty, key);
    group.rows.push({ ...kept, [SRC_INDEX]: src.id, [DST_INDEX]: dst.id });
    edges.set(JSON.stringify(type), group);
  }

  const writer = new GraphWriter();
  for (const [type, rows] of vertices)
    writer.putVertexData(type, rows, { primaryKey: primaryKeys.get(type) ?? keyProperty });
  for (const { type, directed, rows } of edges.values())
    writer.putEdgeData(type, rows, { src: SRC_INDEX, dst: DST_INDEX, directed });
  return writer;
}

function withKeyProperty(row: AttributeRow, property: string, key: string): AttributeRow {
  if (!Object.hasOwn(row, property) || String(row[property]) === String(key))
    return { [property]: key, ...row };
  const reason = `${quote(String(key))} has an attribute of this name; store the keys elsewhere with keyProperty`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { column: property });
}

function refuseEnd(key: string): never {
  const reason = 'an edge ends at a node that the graph lacks';
  throw new GraphArError('MISSING_ENDPOINT', reason, { value: String(key) });
}

function refuseMixture([srcType, edgeType, dstType]: EdgeType): never {
  const reason = `some edges are directed and some are not; tell them apart with the attribute ${TYPE}`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { file: edgeName({ srcType, edgeType, dstType }) });
}

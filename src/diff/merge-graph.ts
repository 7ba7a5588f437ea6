import type { Field } from '../column/index.js';
import { GraphArError, quote } from '../errors.js';
import {
  DST_INDEX,
  EdgeInfo,
  edgeName,
  type GraphInfo,
  type GraphSource,
  isSameEdge,
  labelColumn,
  namesOf,
  requireTypes,
  SRC_INDEX,
} from '../info/index.js';
import { decodePieces, StoredGraph, type StoredList, type StoredVertices } from '../reader/table/index.js';
import { type Context, checkOptions, OBJECT, recordOf, TEXTS, withContext } from '../runtime/index.js';
import type { Store } from '../store/index.js';
import type { Change, UpdateReport } from '../update/index.js';
import { UPDATE_RULES, type UpdateOptions, updateTables } from '../update/index.js';
import { KEY_CACHE_SHARE } from './compare-graphs.js';
import { whyUnmatched } from './definitions.js';
import {
  endFields,
  type KeyedChange,
  LABEL_FIELD,
  storedFields,
  toChange,
  withEndKeys,
  withFields,
} from './keyed-rows.js';

/** What a merge takes. `store` serves both graphs. */
export interface MergeOptions extends UpdateOptions {
  /** By `EDGE` or `SRC:EDGE:DST`, the properties that tell parallel edges apart. */
  readonly edgeKeys?: Readonly<Record<string, readonly string[]>>;
  /** The other graph's store, if it is not `store`. */
  readonly sourceStore?: Store;
}

export const EDGE_KEYS = recordOf(TEXTS, 'an object of arrays of property names');

/** Upserts every vertex and edge of `other` into `graph`, by keys and in one commit. It removes nothing. */
export async function mergeGraph(
  graph: GraphSource,
  other: GraphSource,
  options: MergeOptions = {},
): Promise<UpdateReport> {
  checkOptions('mergeGraph', options, { ...UPDATE_RULES, edgeKeys: EDGE_KEYS, sourceStore: OBJECT });
  return withContext(options, (context) =>
    updateTables(context, graph, options, async ({ info }) =>
      withEdgeKeys(await mergeChanges(context, info, other, options), info, options.edgeKeys),
    ),
  );
}

/** The changes that merge `other` into the graph that `target` defines. */
export async function mergeChanges(
  context: Context,
  target: GraphInfo,
  other: GraphSource,
  { sourceStore, store, signal, onWarning }: MergeOptions,
): Promise<Change[]> {
  const cacheSize = context.budget * KEY_CACHE_SHARE;
  const source = await StoredGraph.open(other, { store: sourceStore ?? store, signal, onWarning, cacheSize });
  const changes: KeyedChange[] = [];
  for (const info of source.info.vertices) {
    const obstacle = whyUnmatched(
      target.vertices.find(({ type }) => type === info.type),
      info,
    );
    if (obstacle) throw cannotMerge(source, `${info.title} cannot be merged, because ${obstacle}`);
    changes.push(await vertexUpserts(context, source.vertices(info.type)));
  }
  for (const info of source.info.edges) {
    const existing = target.edges.find((edge) => isSameEdge(edge, info));
    if (existing && existing.directed !== info.directed)
      throw cannotMerge(source, `${info.title} is directed in one graph and undirected in the other`);
    // A new type has no edges to match, so its parallel edges need no key.
    changes.push(await edgeChanges(context, source, info, existing ? 'upsert' : 'append'));
  }
  return changes.map(toChange);
}

/** Gives each upsert and delete of edges the key that is stated for its type. */
export function withEdgeKeys(
  changes: readonly Change[],
  graph: GraphInfo,
  edgeKeys: MergeOptions['edgeKeys'] = {},
): Change[] {
  const keyed = [...changes];
  for (const [name, key] of Object.entries(edgeKeys)) {
    let isUsed = false;
    for (const [at, change] of keyed.entries()) {
      if ('type' in change || ![change.edgeType, edgeName(change)].includes(name)) continue;
      isUsed = true;
      if (change.kind !== 'append') keyed[at] = { ...change, key };
    }
    // A job may state the keys of all types every night, but a misspelt type must not pass.
    if (!isUsed && !(requireTypes(graph, name)[0] instanceof EdgeInfo))
      throw new GraphArError(
        'INVALID_ARGUMENT',
        `an edge key is given for ${quote(name)}, which is a vertex type`,
      );
  }
  return keyed;
}

async function vertexUpserts(context: Context, stored: StoredVertices): Promise<KeyedChange> {
  const { info, labels } = stored;
  const properties = await storedFields(stored);
  const fields = labels.length > 0 ? [...properties, LABEL_FIELD] : properties;
  async function* rows() {
    for await (const batch of readAllRows(context, stored, [...namesOf(info), ...labels.map(labelColumn)]))
      yield withFields(batch, fields, labels);
  }
  const table = { fields, count: await stored.count(), rows };
  return { kind: 'upsert', type: info.type, primaryKey: info.getPrimaryKey(), labels, table };
}

async function edgeChanges(
  context: Context,
  source: StoredGraph,
  info: EdgeInfo,
  kind: 'upsert' | 'append',
): Promise<KeyedChange> {
  const { srcType, edgeType, dstType, directed } = info;
  const list = source.list(info);
  const ends = [source.vertices(srcType), source.vertices(dstType)];
  const properties = await storedFields(list);
  const [src, dst] = endFields(ends, properties);
  const fields: Field[] = [src, dst, ...properties];
  async function* rows() {
    for await (const batch of readAllRows(context, list, [SRC_INDEX, DST_INDEX, ...namesOf(info)]))
      yield await withEndKeys(batch, ends, fields);
  }
  const table = { fields, count: await list.count(), rows };
  return { kind, srcType, edgeType, dstType, directed, src: src.name, dst: dst.name, table };
}

function readAllRows({ workers, signal }: Context, table: StoredList | StoredVertices, names: string[]) {
  const subject = `${table.info.title} of ${table.files.display('')}`;
  return decodePieces(table.pieces(names, { subject, narrowIds: true, signal }), workers.threads, workers);
}

function cannotMerge({ files }: StoredGraph, reason: string): GraphArError {
  return new GraphArError('SCHEMA_MISMATCH', reason, { file: files.display('') });
}

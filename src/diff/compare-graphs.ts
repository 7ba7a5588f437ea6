import type { ReadOptions } from '../archive/index.js';
import { quote } from '../errors.js';
import { ADJ_LIST_TYPES, type EdgeInfo, edgeName, type GraphSource, isSameEdge } from '../info/index.js';
import { StoredGraph } from '../reader/table/index.js';
import {
  CALL_RULES,
  type CallOptions,
  type Context,
  FLAG,
  OBJECT,
  POSITIVE,
  RESOURCE_RULES,
  type ResourceOptions,
  type Rules,
} from '../runtime/index.js';
import type { Store } from '../store/index.js';
import { compareEdges } from './compare-edges.js';
import { compareVertices } from './compare-vertices.js';
import { edgeDifferences, notCompared, vertexDifferences, whyUnmatched } from './definitions.js';
import type { KeyedChange } from './keyed-rows.js';
import type { VertexMatch } from './match-vertices.js';
import type { DefinitionDifference, DiffCounts, DiffSummary } from './summary.js';

/** How two graphs are compared. `at` is the version of the first, and `store` serves both. */
export interface DiffOptions
  extends CallOptions,
    ResourceOptions,
    Pick<ReadOptions, 'at' | 'store' | 'verifyChecksums'> {
  /** The version of the second graph. Default: the newest. */
  readonly otherAt?: number;
  /** The second graph's store, if it is not `store`. */
  readonly otherStore?: Store;
}

export const DIFF_RULES: Rules<DiffOptions> = {
  at: POSITIVE,
  otherAt: POSITIVE,
  store: OBJECT,
  otherStore: OBJECT,
  verifyChecksums: FLAG,
  ...RESOURCE_RULES,
  ...CALL_RULES,
};

/** The share of the memory budget in which each graph keeps the keys that edges have asked for. */
export const KEY_CACHE_SHARE = 0.2;

/** The tables of the changes can be read for as long as the context lasts. */
export async function compareGraphs(
  context: Context,
  graph: GraphSource,
  other: GraphSource,
  options: DiffOptions,
): Promise<{ summary: DiffSummary; changes: KeyedChange[] }> {
  const reading = { ...options, cacheSize: context.budget * KEY_CACHE_SHARE };
  const before = await StoredGraph.open(graph, reading);
  const after = await StoredGraph.open(other, {
    ...reading,
    at: options.otherAt,
    store: options.otherStore ?? options.store,
  });
  const changes: KeyedChange[] = [];
  const definitions: DefinitionDifference[] = [];
  const [vertices, edges] = [new Map<string, DiffCounts>(), new Map<string, DiffCounts>()];

  const matches = new Map<string, VertexMatch>();
  for (const info of [
    ...before.info.vertices,
    ...after.info.vertices.filter(({ type }) => !before.findVertices(type)),
  ]) {
    const { type } = info;
    const sides = { before: before.findVertices(type), after: after.findVertices(type) };
    const infos = [sides.before?.info, sides.after?.info] as const;
    const obstacle = whyUnmatched(...infos);
    const differences = obstacle ? [notCompared(obstacle)] : vertexDifferences(...infos);
    definitions.push(...differences.map((difference) => ({ type, ...difference })));
    if (obstacle) continue;
    const found = await compareVertices(context, info, sides);
    matches.set(type, found.match);
    vertices.set(type, found.counts);
    changes.push(...found.changes);
  }

  for (const info of [...before.info.edges, ...after.info.edges.filter((edge) => !findEdge(before, edge))]) {
    const type = edgeName(info);
    const infos = [findEdge(before, info), findEdge(after, info)] as const;
    const [src, dst] = [info.srcType, info.dstType].map((end) => {
      const match = matches.get(end);
      return (infos[0] && !match?.before) || (infos[1] && !match?.after) ? undefined : match;
    });
    const obstacle = `its ends of type ${quote(src ? info.dstType : info.srcType)} cannot be matched by keys`;
    const differences = src && dst ? edgeDifferences(...infos) : [notCompared(obstacle)];
    definitions.push(...differences.map((difference) => ({ type, ...difference })));
    if (!src || !dst) continue;
    // Two versions can share files only in the same list.
    const list = ADJ_LIST_TYPES.find((one) => infos.every((edge) => edge?.containAdjList(one)));
    const sides = {
      before: infos[0] && before.list(infos[0], list),
      after: infos[1] && after.list(infos[1], list),
    };
    const found = await compareEdges(context, { ...sides, info, ends: [src, dst] });
    edges.set(type, found.counts);
    changes.push(...found.changes);
  }

  const counts = [...vertices.values(), ...edges.values()];
  const isSame =
    definitions.length === 0 && counts.every((one) => one.added + one.changed + one.removed === 0);
  const summary = {
    isSame,
    vertices: Object.fromEntries(vertices),
    edges: Object.fromEntries(edges),
    definitions,
  };
  return { summary, changes };
}

function findEdge({ info }: StoredGraph, edge: EdgeInfo): EdgeInfo | undefined {
  return info.edges.find((one) => isSameEdge(one, edge));
}

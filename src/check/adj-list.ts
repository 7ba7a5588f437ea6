import { zipBatches } from '../column/index.js';
import {
  adjListChunkSet,
  type ChunkSet,
  edgeName,
  folderOf,
  offsetChunkSet,
  rowsInChunk,
} from '../info/index.js';
import type { StoredList } from '../reader/table/index.js';
import { checkChunkFiles } from './chunk.js';
import type { EdgeDigest } from './digest.js';
import type { Inspection } from './inspection.js';
import { ChunkFaults, type EndCounts, PartCheck } from './part.js';

/** What a list must agree with. */
export interface ListRules {
  /** The groups whose rows align with it. */
  readonly groups: readonly ChunkSet[];
  readonly counts: EndCounts;
  /** Receives the list's edges, so that the lists of one type can be compared. */
  readonly digest?: EdgeDigest;
}

/** Checks a list, a chunk at a time. Gives its edge count, if known, and whether every row could be read. */
export async function checkAdjList(
  inspection: Inspection,
  list: StoredList,
  rules: ListRules,
): Promise<{ edges?: number; isWhole: boolean }> {
  const { info, type, partSize } = list;
  const vertices = await checkListVertexCount(inspection, list, rules);
  if (vertices === undefined) return { isWhole: false };

  const chunkSets = [adjListChunkSet(info, type), ...rules.groups];
  const subject = `${edgeName(info)} ${type}`;
  const countStem = info.getEdgesNumPathPrefix(type);
  const isWorthReading = ({ folder }: ChunkSet) => !inspection.hasGivenUp(folder);
  let [total, isCounted, isWhole] = [0, true, true];
  for (let part = 0; part * partSize < vertices; part++) {
    const countPath = info.getEdgesNumFilePath(part, type);
    const edges = await inspection.read(countStem, countPath, () => list.edgeCount(part));
    if (edges === undefined) {
      isCounted = false;
      if (inspection.hasGivenUp(countStem)) {
        inspection.unknown.push(folderOf(countPath));
        break;
      }
      inspection.unknown.push(...chunkSets.map((chunkSet) => folderOf(chunkSet.path(0, part))));
      if (info.getAdjList(type).ordered) inspection.expected.add(offsetChunkSet(info, type).path(part));
      continue;
    }
    const check = new PartCheck(inspection, list, part, vertices, rules.counts);
    if (info.getAdjList(type).ordered) await check.loadOffsets();
    for (let chunk = 0; chunk * info.chunkSize < edges; chunk++) {
      const rows = rowsInChunk(edges, info.chunkSize, chunk);
      const ids = new ChunkFaults();
      const areWhole = await checkChunkFiles(
        inspection,
        chunkSets,
        { chunk, part, rows },
        (batches, start) => {
          if (batches[0]) check.checkRows(ids, batches[0], chunk, start);
          if (isWhole && batches.every((batch) => batch !== undefined))
            rules.digest?.add(zipBatches(batches));
        },
      );
      if (areWhole[0]) check.report(ids, chunk);
      isWhole &&= areWhole.every(Boolean);
      const done = chunk * info.chunkSize + rows;
      const fraction = (part + done / edges) / Math.ceil(vertices / partSize);
      inspection.context.report({ stage: 'check', subject, rows: total + done, fraction });
      if (!chunkSets.some(isWorthReading)) break;
    }
    total += edges;
  }
  return { edges: isCounted ? total : undefined, isWhole };
}

async function checkListVertexCount(
  inspection: Inspection,
  list: StoredList,
  { counts }: ListRules,
): Promise<number | undefined> {
  const { info, type } = list;
  const path = info.getVerticesNumFilePath(type);
  const stated = await inspection.read(path, path, () => list.vertexCount());
  const { alignedBy } = info.getAdjList(type);
  const own = counts[alignedBy];
  if (stated === undefined) inspection.unknown.push(folderOf(path));
  else if (own !== undefined && own !== stated) {
    const { title } = inspection.graph.info.getVertexInfo(alignedBy === 'src' ? info.srcType : info.dstType);
    const reason = `the list is for ${stated} vertices, but ${title} has ${own}`;
    inspection.findings.fault('CORRUPT', reason, { file: inspection.display(path) });
  }
  return stated;
}

import { quote } from '../errors.js';
import {
  type AdjListType,
  type EdgeInfo,
  edgeGroupChunkSet,
  folderOf,
  type PropertyGroup,
} from '../info/index.js';
import { mapAll } from '../runtime/index.js';
import { checkAdjList, type ListRules } from './adj-list.js';
import { EdgeDigest } from './digest.js';
import type { Inspection } from './inspection.js';
import { CPP, SPARK } from './portability.js';

/** A list that could be read whole. */
interface WholeList {
  readonly type: AdjListType;
  readonly edges: number;
  readonly digest?: EdgeDigest;
}

/** Checks every list of an edge type, and that they agree. Gives its count, if a list tells it. */
export async function checkEdges(
  inspection: Inspection,
  info: EdgeInfo,
  vertexCounts: ReadonlyMap<string, number | undefined>,
): Promise<number | undefined> {
  noteEndpoints(inspection, info);
  const counts = { src: vertexCounts.get(info.srcType), dst: vertexCounts.get(info.dstType) };
  const lists = info.adjLists.map(({ type }) => {
    const decodable = (group: PropertyGroup) =>
      inspection.decodableChunkSet(info.getPropertyGroupPathPrefix(group, type), () =>
        edgeGroupChunkSet(info, type, group),
      );
    return { type, groups: info.getPropertyGroups(type).flatMap(decodable) };
  });
  const stored = lists.map(({ groups }) => groups.flatMap(({ fields }) => fields.map(({ name }) => name)));
  const shared = info.properties
    .map(({ name }) => name)
    .filter((name) => stored.every((names) => names.includes(name)));

  let count: number | undefined;
  let reference: WholeList | undefined;
  for (const { type, groups } of lists) {
    const digest =
      lists.length > 1 ? new EdgeDigest(shared, counts.src ?? Number.MAX_SAFE_INTEGER) : undefined;
    const rules: ListRules = { groups, counts, digest };
    const { edges, isWhole } = await checkAdjList(inspection, inspection.graph.list(info, type), rules);
    count ??= edges;
    if (edges === undefined || !isWhole) continue;
    if (reference) compare(inspection, info, { type, edges, digest }, reference);
    else reference = { type, edges, digest };
  }
  await checkCountFiles(inspection, info);
  if (count === 0) inspection.findings.note(`${SPARK} may fail on a type without rows`, info.title);
  return count;
}

function noteEndpoints({ graph, findings }: Inspection, info: EdgeInfo): void {
  const ends = [
    [info.srcType, 'src_chunk_size', info.srcChunkSize],
    [info.dstType, 'dst_chunk_size', info.dstChunkSize],
  ] as const;
  for (const [type, key, size] of ends) {
    const own = graph.findVertices(type)?.info.chunkSize;
    if (own === undefined)
      findings.warn(
        `${info.title} ends at ${quote(type)}, which the graph lacks, so its ids are not all checked`,
      );
    else if (own !== size)
      findings.warn(`${info.title} has the ${key} ${size}, but ${quote(type)} has chunks of ${own}`);
  }
}

/** The first GraphAr releases wrote no count files, so it is a fault only if some lists have them and others do not. */
async function checkCountFiles(inspection: Inspection, info: EdgeInfo): Promise<void> {
  const { graph, findings, expected } = inspection;
  const types = info.adjLists.map(({ type }) => type);
  const vertexCounts = types.map((type) => info.getVerticesNumFilePath(type));
  const edgeCounts = types.map((type) => info.getEdgesNumFilePath(0, type));
  for (const kind of [vertexCounts, edgeCounts]) {
    const paths = kind.filter((path) => expected.has(path));
    const found = (await findings.attempt(() => mapAll(paths, (path) => graph.files.stat(path)))) ?? [];
    for (const [at, status] of found.entries()) {
      const file = inspection.display(paths[at]);
      if (status || findings.faults.some((fault) => fault.file === file)) continue;
      if (found.some(Boolean)) findings.fault('NOT_FOUND', 'the file is missing', { file });
      else findings.note(`${CPP} and ${SPARK} need count files that the first releases did not write`, file);
    }
  }
}

function compare(inspection: Inspection, info: EdgeInfo, list: WholeList, reference: WholeList): void {
  const file = inspection.display(folderOf(info.getVerticesNumFilePath(list.type)));
  const fault = (reason: string, column?: string) =>
    inspection.findings.fault('CORRUPT', reason, { file, column });
  if (list.edges !== reference.edges) {
    fault(`this list has ${list.edges} edges, but ${reference.type} has ${reference.edges}`);
  } else if (list.digest && reference.digest) {
    for (const { how, column } of list.digest.differences(reference.digest))
      fault(`this list and ${reference.type} ${how}`, column);
  }
}

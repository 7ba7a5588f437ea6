import { type Batch, readInt64, zipAligned } from '../column/index.js';
import {
  type ChunkSet,
  labelChunkSet,
  rowsInChunk,
  VERTEX_INDEX,
  type VertexInfo,
  vertexGroupChunkSet,
} from '../info/index.js';
import { FaultyRows, type Findings } from './findings.js';
import type { Inspection } from './inspection.js';
import { KeyCheck } from './keys.js';
import { idBatches } from './part.js';
import { SPARK } from './portability.js';

/** Spark sorts file names as text, which puts `chunk10` before `chunk2`. */
const SPARK_ORDERED_CHUNKS = 10;

/** Checks every file of a vertex type. Gives its count, if that can be read. */
export async function checkVertices(inspection: Inspection, info: VertexInfo): Promise<number | undefined> {
  const { graph, findings } = inspection;
  const countPath = info.getVerticesNumFilePath();
  const count = await inspection.read(countPath, countPath, () => graph.vertices(info.type).count());
  if (count === undefined) {
    inspection.unknown.push(info.prefix);
    return undefined;
  }
  const chunkSets = [
    ...info.propertyGroups.flatMap((group) =>
      inspection.decodableChunkSet(info.getPathPrefix(group), () => vertexGroupChunkSet(info, group)),
    ),
    ...(info.labels.length > 0 ? [labelChunkSet(info)] : []),
  ];
  if (count === 0) findings.note(`${SPARK} may fail on a type without rows`, info.title);
  if (info.labels.length > 0 && count > SPARK_ORDERED_CHUNKS * info.chunkSize) {
    const problem = `${SPARK} gives labels to the wrong vertices past ${SPARK_ORDERED_CHUNKS} chunks`;
    findings.note(problem, info.title);
  }

  const keys = new KeyCheck(inspection, info, count);
  const isWorthReading = ({ folder }: ChunkSet) => !inspection.hasGivenUp(folder);
  for (let chunk = 0; chunk * info.chunkSize < count && chunkSets.some(isWorthReading); chunk++) {
    const [first, rows] = [chunk * info.chunkSize, rowsInChunk(count, info.chunkSize, chunk)];
    const keyGroups: Batch[][] = [];
    for (const chunkSet of chunkSets) {
      const batches = await inspection.readChunk(chunkSet, chunkSet.path(chunk), rows);
      if (!batches) continue;
      checkVertexIndex(findings, inspection.display(chunkSet.path(chunk)), batches, first);
      if (keys.needs(chunkSet)) keyGroups.push(batches);
    }
    let start = 0;
    for (const batch of keyGroups.length > 0 ? zipAligned(keyGroups) : []) {
      await keys.add({ chunk, start }, batch);
      start += batch.length;
    }
    keys.report();
    const done = first + rows;
    inspection.context.report({ stage: 'check', subject: info.type, rows: done, fraction: done / count });
  }
  await keys.finish();
  return count;
}

function checkVertexIndex(findings: Findings, file: string, batches: readonly Batch[], first: number): void {
  const misplaced = new FaultyRows();
  const indexed = batches.filter(({ columns }) => columns.has(VERTEX_INDEX));
  for (const { pairs, length, start, text } of idBatches(indexed, VERTEX_INDEX)) {
    for (let row = 0; row < length; row++) {
      if (readInt64(pairs, row) !== first + start + row) misplaced.add(start + row, text(row));
    }
  }
  const reason = `the ids of this chunk must count up from ${first}`;
  misplaced.report(findings, 'CORRUPT', reason, { file, column: VERTEX_INDEX });
}

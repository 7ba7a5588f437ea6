import { type Batch, readInt64, zipBatches } from '../column/index.js';
import {
  type ChunkSet,
  labelChunkSet,
  rowsInChunk,
  VERTEX_INDEX,
  type VertexInfo,
  vertexGroupChunkSet,
} from '../info/index.js';
import { checkChunkFiles } from './chunk.js';
import { FaultyRows } from './findings.js';
import type { Inspection } from './inspection.js';
import { KeyCheck } from './keys.js';
import { idsOf } from './part.js';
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
    const misplaced = chunkSets.map(() => new FaultyRows());
    const areWhole = await checkChunkFiles(inspection, chunkSets, { chunk, rows }, async (batches, start) => {
      for (const [at, batch] of batches.entries())
        if (batch) checkVertexIndex(misplaced[at], batch, first, start);
      const read = batches.filter((batch) => batch !== undefined);
      await keys.add({ chunk, start }, zipBatches(read));
    });
    for (const [at, chunkSet] of chunkSets.entries()) {
      const place = { file: inspection.display(chunkSet.path(chunk)), column: VERTEX_INDEX };
      const reason = `the ids of this chunk must count up from ${first}`;
      if (areWhole[at]) misplaced[at].report(findings, 'CORRUPT', reason, place);
    }
    keys.report();
    const done = first + rows;
    inspection.context.report({ stage: 'check', subject: info.type, rows: done, fraction: done / count });
  }
  await keys.finish();
  return count;
}

function checkVertexIndex(misplaced: FaultyRows, batch: Batch, firstId: number, start: number): void {
  if (!batch.columns.has(VERTEX_INDEX)) return;
  const { pairs, text } = idsOf(batch, VERTEX_INDEX);
  for (let row = 0; row < batch.length; row++)
    if (readInt64(pairs, row) !== firstId + start + row) misplaced.add(start + row, text(row));
}

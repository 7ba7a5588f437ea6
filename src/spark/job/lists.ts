import { DST_INDEX, edgeChunkSets, edgeName, offsetChunkSet, SRC_INDEX } from '../../info/index.js';
import { indexes } from '../../runtime/index.js';
import type { WriteJob } from '../../writer/index.js';
import type { ChunkSetRows, JobChunks } from './chunks.js';
import type { EndSide, JobEdges } from './edges.js';
import { type Numbered, sortAndNumber } from './numbering.js';
import type { WorkFolder } from './work-folder.js';

/** Writes the chunks, offsets and counts of each list of an edge type. Lists that are aligned alike share one sort. */
export async function writeLists(
  work: WorkFolder,
  chunks: JobChunks,
  edges: JobEdges,
  job?: WriteJob,
): Promise<void> {
  const { info, fields } = edges;
  const step = (stage: string) => ({ stage, subject: edgeName(info) });
  const columns = new Map([
    [SRC_INDEX, 'src'],
    [DST_INDEX, 'dst'],
    ...fields.map(({ name }, at) => [name, `c${at}`] as const),
  ]);
  for (const side of new Set(info.adjLists.map(({ alignedBy }) => alignedBy))) {
    const lists = info.adjLists.filter(({ alignedBy }) => alignedBy === side);
    const partSize = info.getAlignedChunkSize(lists[0].type);
    const by = [side, side === 'src' ? 'dst' : 'src', 'piece', 'position'];
    const sorting = { columns: [...columns.values()], from: edges.view, by };
    const sorted = await sortAndNumber(work, step('sort'), sorting, { part: `${side} DIV ${partSize}` });
    const vertices = edges.vertexCount(side) ?? (await idLimit(work, sorted, side));
    const counts = Array.from(
      indexes(Math.ceil(vertices / partSize)),
      (part) => sorted.counts.get(part) ?? 0,
    );
    edges.count = counts.reduce((sum, count) => sum + count, 0);
    const offsetRows = offsets(sorted, side, partSize, counts.length);

    for (const { type, ordered } of lists) {
      for (const chunkSet of edgeChunkSets(info, type)) {
        const values = chunkSet.fields.map(({ name }) => columns.get(name) as string);
        await chunks.write(step('write'), chunkSet, { ...sorted, values, chunkSize: info.chunkSize });
      }
      if (ordered) await chunks.write(step('write'), offsetChunkSet(info, type), offsetRows);
      await job?.putCount(info.getVerticesNumFilePath(type), vertices);
      for (const [part, count] of counts.entries())
        await job?.putCount(info.getEdgesNumFilePath(part, type), count);
    }
  }
}

/** Every part, even one without edges, has an offset for each vertex that it could hold, and one more. */
function offsets({ view }: Numbered, side: EndSide, partSize: number, parts: number): ChunkSetRows {
  const chunkSize = partSize + 1;
  const ends = `SELECT part, ${side} % ${partSize} + 1 AS row, count(*) AS degree FROM ${view} GROUP BY part, ${side}`;
  const slots = `SELECT id DIV ${chunkSize}, id % ${chunkSize}, 0 FROM range(${parts} /* parts */ * ${chunkSize}L)`;
  // A vertex with edges has a row from each query. Its zero row sorts last, so that row has the full sum and is kept.
  const summed = `SELECT *, sum(degree) OVER (PARTITION BY part ORDER BY row, degree DESC ROWS UNBOUNDED PRECEDING) AS total FROM (${ends} UNION ALL ${slots})`;
  return {
    view: `(SELECT * FROM (${summed}) WHERE degree = 0)`,
    values: ['total'],
    counts: new Map(Array.from(indexes(parts), (part) => [part, chunkSize])),
    chunkSize,
  };
}

/** The largest id plus one, which serves as the count of a vertex type that the graph does not list. */
async function idLimit({ cluster }: WorkFolder, { view }: Numbered, side: EndSide): Promise<number> {
  const [found] = await cluster.run<{ id: bigint | null }>(
    { stage: 'check' },
    `SELECT max(${side}) AS id FROM ${view}`,
  );
  return Number(found?.id ?? -1) + 1;
}

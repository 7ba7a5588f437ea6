import { type Field, itemType } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import {
  type ChunkSet,
  type EdgeInfo,
  edgeChunkSets,
  type GraphInfo,
  type VertexInfo,
  vertexChunkSets,
} from '../../info/index.js';
import { checkDistinct } from '../../sql/index.js';
import { checkOffsetChunkSize } from '../../writer/index.js';
import type { Cluster } from './cluster.js';

const UTC = /^(Etc\/)?(UTC|GMT|Z|\+00:00)$/;

/** Refuses a graph whose chunks Spark cannot write as they should be. */
export async function checkWritable(cluster: Cluster, { vertices, edges }: GraphInfo): Promise<void> {
  for (const info of edges) for (const { type } of info.adjLists) checkOffsetChunkSize(info, type);
  const types = [...vertices, ...edges];
  for (const chunkSet of types.flatMap(chunkSetsOfType)) checkColumnNames(chunkSet);
  const instants = orcFields(types).find(({ type }) => itemType(type) === 'timestamp');
  if (instants) await checkZone(cluster, instants.name);
}

/** The columns of these types that go to ORC files. */
export function orcFields(types: readonly (VertexInfo | EdgeInfo)[]): Field[] {
  return types.flatMap(chunkSetsOfType).flatMap(({ fileType, fields }) => (fileType === 'orc' ? fields : []));
}

function chunkSetsOfType(info: VertexInfo | EdgeInfo): ChunkSet[] {
  if (!('adjLists' in info)) return vertexChunkSets(info);
  return info.adjLists.flatMap(({ type }) => edgeChunkSets(info, type));
}

function checkColumnNames({ fileType, fileFields }: ChunkSet): void {
  const names = fileFields.map(({ name }) => name);
  if (fileType === 'parquet' || fileType === 'orc') checkDistinct(names, 'columns');
  const column = names.find((name) => name.includes('`'));
  if (fileType === 'orc' && column !== undefined)
    throw new GraphArError('UNSUPPORTED', 'Spark cannot write an ORC column whose name has a backtick', {
      column,
    });
}

/** ORC holds a timestamp as the wall clock of the executor's JVM shows it, whatever the session's zone. */
async function checkZone(cluster: Cluster, column: string): Promise<void> {
  const rows = await cluster.run<{ zone: string }>(
    { stage: 'connect' },
    "SELECT reflect('java.time.ZoneId', 'systemDefault') AS zone FROM range(1)",
  );
  const other = rows.find(({ zone }) => !UTC.test(zone));
  if (!other) return;
  const reason = `Spark writes ORC timestamps in its executors' time zone, which is ${other.zone} and not UTC; write another file type`;
  throw new GraphArError('UNSUPPORTED', reason, { column });
}

import type { Field } from '../../column/index.js';
import type { ChunkSet, VertexInfo } from '../../info/index.js';

/** The properties and labels that these chunk sets need of a vertex table. */
export function inputColumns(
  info: VertexInfo,
  chunkSets: readonly ChunkSet[],
): { fields: Field[]; labels: readonly string[] } {
  return {
    fields: chunkSets.flatMap(({ kind, fields }) => (kind === 'labels' ? [] : fields)),
    labels: chunkSets.some(({ kind }) => kind === 'labels') ? info.labels : [],
  };
}

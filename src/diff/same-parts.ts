import { getInt32s } from '../column/index.js';
import { DST_INDEX, SRC_INDEX } from '../info/index.js';
import type { ChunkAddress, StoredList } from '../reader/table/index.js';
import type { Context } from '../runtime/index.js';
import type { VertexMatch } from './match-vertices.js';
import { type ComparedColumn, readChunks, type Sides, sharesFile } from './sides.js';

type Lists = Sides<StoredList> & { readonly ends: readonly VertexMatch[] };

/** The parts that hold the same edges in two versions of one archive, because they are the same files. */
export async function findSameParts(
  context: Context,
  lists: Lists,
  columns: readonly ComparedColumn[],
): Promise<Set<number>> {
  const { before, after } = lists;
  const same = new Set<number>();
  if (!before || !after || before.partSize !== after.partSize) return same;
  if (columns.some((column) => !column.before || !column.after)) return same;
  const names = [SRC_INDEX, ...columns.map(({ name }) => name)];
  const newCounts = await after.edgeCounts();
  for (const [part, edges] of (await before.edgeCounts()).entries()) {
    if (edges !== newCounts[part]) continue;
    const chunks = await before.chunksOfPart(part);
    const hasSameFiles = chunks.every((address) => names.every((name) => sharesFile(lists, name, address)));
    if (hasSameFiles && !(await namesMovedId(context, lists, chunks))) same.add(part);
  }
  return same;
}

/** After a vertex has taken another's id, the same file can mean other edges. Only its ids are read to tell. */
async function namesMovedId(
  context: Context,
  { before, ends }: Lists,
  chunks: ChunkAddress[],
): Promise<boolean> {
  if (ends.every(({ keepsIds }) => keepsIds)) return false;
  const names = [SRC_INDEX, DST_INDEX];
  for await (const batch of readChunks(context, before, names, chunks)) {
    if (ends.some(({ oldIds }, end) => getInt32s(batch, names[end]).some((id) => oldIds[id] !== id)))
      return true;
  }
  return false;
}

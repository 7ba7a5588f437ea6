// What an archive holds already, in the form that the write path takes.
import { topologyPatterns, vertexPatterns } from '../archive/index.js';
import { DST_INDEX, SRC_INDEX } from '../info/index.js';
import type { StoredList, StoredVertices } from '../reader/table/index.js';
import type { ExistingList, ExistingVertices } from '../writer/index.js';

/** Nothing, for a type that is defined but has no data yet. */
export async function existingVertices(stored: StoredVertices): Promise<ExistingVertices | undefined> {
  if ((await stored.files.find(vertexPatterns(stored.info))).length === 0) return undefined;
  return {
    count: await stored.count(),
    read: (names, firstChunk) => stored.scan(names, { chunks: stored.chunks(firstChunk) }),
  };
}

export async function existingList(stored: StoredList): Promise<ExistingList | undefined> {
  if ((await stored.files.find(topologyPatterns(stored.info, stored.type))).length === 0) return undefined;
  const names = [SRC_INDEX, DST_INDEX, ...stored.info.properties.map(({ name }) => name)];
  return {
    vertexCount: await stored.vertexCount(),
    edgeCounts: await stored.edgeCounts(),
    readOffsets: (part) => stored.readOffsets(part),
    async *pieces(part, firstChunk) {
      const chunks = (await stored.chunksOfPart(part)).slice(firstChunk);
      yield* stored.pieces(names, { subject: `part ${part} of the archive's ${stored.info.title}`, chunks });
    },
  };
}

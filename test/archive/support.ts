import { CHECKSUMS_FILE } from '../../src/archive/own-files.js';
import { GraphWriter } from '../../src/graphar.js';
import { filesOf, quiet } from '../support/graphs.js';

export const LAYOUT = { fileType: 'csv', vertexChunkSize: 2, edgeChunkSize: 2, threads: 1, ...quiet };

/** `count` vertices from the key `first`, each with an edge to that one. */
export function writer(first, count) {
  const ids = Array.from({ length: count }, (_, at) => first + at);
  return new GraphWriter()
    .putVertexData(
      'v',
      ids.map((id) => ({ id })),
    )
    .putEdgeData(
      ['v', 'e', 'v'],
      ids.map((id) => ({ from: id, to: first, n: id })),
    );
}

/** What any GraphAr reader sees. */
export async function plainFiles(root) {
  return Object.fromEntries(
    Object.entries(await filesOf(root)).filter(([path]) => !path.startsWith('_graphar')),
  );
}

/** Makes an archive look like another writer's. */
export async function withoutOwnFiles(root) {
  for (const path of await root.list('_graphar', { recursive: true })) await root.remove(`_graphar/${path}`);
  return root;
}

/** Makes an archive look as releases without versions wrote it. */
export async function withoutVersions(root) {
  const { format, files } = JSON.parse(Buffer.from(await root.require(CHECKSUMS_FILE)));
  for (const path of await root.list('_graphar', { recursive: true }))
    if (!path.startsWith('keys/')) await root.remove(`_graphar/${path}`);
  await root.write(CHECKSUMS_FILE, Buffer.from(`${JSON.stringify({ format, files })}\n`));
  return root;
}

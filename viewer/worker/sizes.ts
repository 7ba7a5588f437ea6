import { keyFilePath } from '../../src/archive/key-file.js';
import { FILES_PATH, type FileSize } from '../../src/cli/view/protocol.js';
import {
  type ChunkSet,
  edgeChunkSets,
  folderOf,
  offsetChunkSet,
  vertexChunkSets,
} from '../../src/info/chunk-set.js';
import type { EdgeInfo } from '../../src/info/edge-info.js';
import { edgeName } from '../../src/info/fields.js';
import type { VertexInfo } from '../../src/info/vertex-info.js';
import type { Archive, Call } from './open.js';

export interface FolderSize {
  readonly folder: string;
  readonly holds: string;
  readonly format: string;
  files: number;
  bytes: number;
}

/** The folders of each type, by the type's name, and the sum of all files, counts and checksums included. */
export async function sizes({ graph: { info }, askServer }: Archive, _: undefined, { signal }: Call) {
  const vertices = new Map(info.vertices.map((vertex) => [vertex.type, vertexFolders(vertex)]));
  const edges = new Map(info.edges.map((edge) => [edgeName(edge), edgeFolders(edge)]));
  const folders = new Map(
    [...vertices.values(), ...edges.values()].flat().map((size) => [size.folder, size]),
  );
  const total = { files: 0, bytes: 0 };
  for (const [path, bytes] of (await askServer<FileSize[] | null>(FILES_PATH, signal)) ?? []) {
    const folder = /^(.*?)(?:(?:part\d+\/)?chunk\d+|index)$/.exec(path)?.[1];
    for (const size of [total, folder === undefined ? undefined : folders.get(folder)]) {
      if (!size) continue;
      size.files++;
      size.bytes += bytes;
    }
  }
  return { vertices, edges, total };
}

function vertexFolders(info: VertexInfo): FolderSize[] {
  const keyIndex = {
    folder: folderOf(keyFilePath(info)),
    holds: 'key index',
    format: '',
    files: 0,
    bytes: 0,
  };
  return [...vertexChunkSets(info).map(folderOfChunkSet), keyIndex];
}

function edgeFolders(info: EdgeInfo): FolderSize[] {
  return info.adjLists
    .flatMap(({ type, ordered }) => [
      ...(ordered ? [offsetChunkSet(info, type)] : []),
      ...edgeChunkSets(info, type),
    ])
    .map(folderOfChunkSet);
}

function folderOfChunkSet({ kind, folder, fileType, fields }: ChunkSet): FolderSize {
  const holds = kind.endsWith('group') ? fields.map(({ name }) => name).join(', ') : kind;
  return { folder, holds, format: fileType, files: 0, bytes: 0 };
}

import { FILE_TYPES } from '../src/codec/codec.js';
import { numberedGraph } from '../test/support/plain-graphs.js';
import { HARBOURS, HARBOURS_BY_CPP, harboursByPyarrow } from './harbours.js';

/** Shared out among the file types, which keeps the files few. The interop suite has every pairing. */
const ADJ_LISTS = {
  parquet: ['ordered_by_source', 'ordered_by_dest'],
  orc: ['ordered_by_dest'],
  csv: ['unordered_by_source'],
  json: ['unordered_by_dest'],
};

/** Just enough vertices to get a key index file. */
const KEYED = {
  ...numberedGraph({ vertexCount: 2 ** 14, vertexChunkSize: 2 ** 18, edgeChunkSize: 1, ends: [] }),
  edges: [],
};

function archive(writer, fileType, graph, name = fileType) {
  return { writer, name, graph, layout: { fileType, adjLists: ADJ_LISTS[fileType] } };
}

/** Each lies in a folder `name`, under `cpp/`, `pyarrow/`, or `graphar-ts/VERSION/` for every release. */
export const ARCHIVES = [
  ...['parquet', 'orc', 'csv'].flatMap((fileType) => [
    archive('cpp', fileType, HARBOURS_BY_CPP),
    archive('pyarrow', fileType, harboursByPyarrow(fileType)),
  ]),
  ...FILE_TYPES.map((fileType) => archive('graphar-ts', fileType, HARBOURS)),
  archive('graphar-ts', 'parquet', KEYED, 'keyed'),
];

// The programs that load what the graph-learning formats write.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { GraphWriter } from '../../../src/graphar.js';
import { quiet } from '../../support/graphs.js';
import { pythonWith } from '../../support/python.js';

// DeepGNN asks for much that its engine does not need, so each package is named here.
export const { python, missing } = pythonWith([
  '--no-deps',
  'crc32c==2.9.post0',
  'deepgnn-ge==0.1.66',
  'fsspec==2026.9.0',
  'numpy==2.4.6',
  'protobuf==7.37.1',
  'tenacity==9.2.1',
  'tfrecord==1.14.6',
]);

/** Runs a script of this folder, and gives the JSON on the last line that it prints. */
export function answerOf(script, args, interpreter = python) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const output = execFileSync(interpreter, [path, ...args], { encoding: 'utf8', maxBuffer: 2 ** 28 });
  return JSON.parse(output.trim().split('\n').at(-1));
}

const rows = (length, row) => Array.from({ length }, (_, at) => row(at));

export const PAPERS = rows(50, (at) => ({
  id: 2n ** 53n + BigInt((at * 37) % 101),
  year: 2000 + at,
  words: [at / 4, -1 - at, 0.5],
  label: at % 5 === 0 ? null : ['db', 'ai', 'os'][at % 3],
}));
export const AUTHORS = rows(7, (at) => ({ name: `${'é🙂'.repeat(at)}a`, isSenior: at % 2 === 0 }));
/** Pairs of ids. The last ten papers cite nothing. */
export const CITES = rows(200, (at) => ({
  src: at % 40,
  dst: (at * 7 + (at >> 3)) % 50,
  weight: (at % 4) / 2,
}));
export const WROTE = rows(21, (at) => ({ src: at % 7, dst: (at * 2) % 50 }));

/** Writes papers and their authors, in several chunks. */
export async function writePapers(folder) {
  const byKey = (edges, keyOf) =>
    edges.map((edge) => ({ ...edge, src: keyOf(edge.src), dst: PAPERS[edge.dst].id }));
  await new GraphWriter()
    .putVertexData('paper', PAPERS)
    .putVertexData('author', AUTHORS)
    .putEdgeData(
      ['paper', 'cites', 'paper'],
      byKey(CITES, (id) => PAPERS[id].id),
    )
    .putEdgeData(
      ['author', 'wrote', 'paper'],
      byKey(WROTE, (id) => AUTHORS[id].name),
    )
    .write(folder, { ...quiet, vertexChunkSize: 16, edgeChunkSize: 32 });
  return folder;
}

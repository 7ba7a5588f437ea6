// Holds what Spark wrote against what a local run wrote, and against two checkers.
import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { checkGraph } from '../../../src/check/check-graph.js';
import { edgeChunkSets, vertexChunkSets } from '../../../src/info/chunk-set.js';
import { StoredGraph } from '../../../src/reader/table/stored-graph.js';
import { collect, indexes } from '../../../src/runtime/concurrency.js';
import { columnsOf } from '../../support/columns.js';
import { quiet } from '../../support/graphs.js';
import { pythonWith } from '../../support/python.js';

/** The same files, the same definition, and the same rows and offsets in the same order. */
export async function expectSameArchive(actual, expected) {
  const [found, wanted] = [await contentOf(actual), await contentOf(expected)];
  for (const [name, content] of Object.entries(wanted)) expect(found[name], name).toEqual(content);
  const report = await checkGraph(actual);
  expect(report.faults).toEqual([]);
  expect(report.checksums).toEqual((await checkGraph(expected)).checksums);
}

/** The outside checker, which reads with Arrow C++, finds the graph sound and equal to `other`. */
export function expectGarcheck(graphFile, other) {
  const { python, missing } = pythonWith(['pyarrow==26.0.1', 'pyyaml==6.0.5', 'graphar==0.13.0.dev1']);
  const lack = missing ?? (!process.env.GARCHECK && 'GARCHECK is not set');
  if (lack && process.env.CI) throw new Error(lack);
  if (lack) return console.warn(`Skipping the outside checker: ${lack}`);
  const { status, stdout, stderr } = spawnSync(python, [process.env.GARCHECK, '--strict', graphFile, other], {
    encoding: 'utf8',
  });
  expect(status, stdout + stderr).toBe(0);
}

async function contentOf(source) {
  const graph = await StoredGraph.open(source, quiet);
  const { vertices, edges } = graph.info;
  const rowsOf = async (table, chunkSets) =>
    columnsOf(await collect(table.scan(chunkSets.flatMap(({ fields }) => fields.map(({ name }) => name)))));
  const content = {
    definition: [...vertices, ...edges].map((type) => type.dump()),
    files: await graph.files.list('', { recursive: true }),
  };
  for (const info of vertices)
    content[info.title] = await rowsOf(graph.vertices(info.type), vertexChunkSets(info));
  for (const info of edges) {
    for (const { type, ordered } of info.adjLists) {
      const list = graph.list(info, type);
      const parts = [...indexes(ordered ? await list.partCount() : 0)];
      content[`${type} of ${info.title}`] = {
        counts: [await list.vertexCount(), ...(await list.edgeCounts())],
        offsets: await Promise.all(parts.map((part) => list.readOffsets(part))),
        rows: await rowsOf(list, edgeChunkSets(info, type)),
      };
    }
  }
  return content;
}

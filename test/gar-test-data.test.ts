import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { ARCHIVES } from '../gar-test-data/archives.js';
import { checksumOf, readChecksums } from '../src/archive/checksums.js';
import { KeyFileBuilder } from '../src/archive/key-file-builder.js';
import { GraphTransformer } from '../src/graphar.js';
import { hashKeys } from '../src/index/hash-keys.js';
import { collect } from '../src/runtime/concurrency.js';
import { withContext } from '../src/runtime/context.js';
import { Folder } from '../src/store/folder.js';
import { column } from './support/columns.js';
import { quiet, readGraph } from './support/graphs.js';
import { contentOf } from './support/plain-graphs.js';
import { tempFolder } from './support/temp.js';

const DATA = fileURLToPath(new URL('../gar-test-data/', import.meta.url));
const RELEASES = readdirSync(join(DATA, 'graphar-ts'));

const stored = ARCHIVES.flatMap(({ writer, name, graph }) =>
  (writer === 'graphar-ts' ? RELEASES.map((release) => `${writer}/${release}`) : [writer]).map((home) => ({
    path: `${home}/${name}`,
    writer,
    graph,
  })),
);

describe.each(stored)('$path', ({ path, writer, graph }) => {
  const folder = join(DATA, path);

  test('holds its graph', async () => {
    expect(await readGraph(folder)).toEqual(contentOf(graph));
  });

  if (graph.edges.length > 0) {
    test('keeps it in another layout', async () => {
      const out = tempFolder();
      const layout = {
        fileType: 'orc',
        adjLists: ['ordered_by_source'],
        vertexChunkSize: 4,
        edgeChunkSize: 5,
      };
      await GraphTransformer.relayout(folder, out, { ...layout, ...quiet });
      expect(await readGraph(out)).toEqual(contentOf(graph));
    });
  }

  if (writer === 'graphar-ts') {
    test('has checksums that this release computes alike', async () => {
      const { files: checksums } = await readChecksums(new Folder(folder));
      expect(checksums.size).toBeGreaterThan(1);
      for (const [file, { checksum }] of checksums)
        expect(checksumOf(readFileSync(join(folder, file))), file).toEqual(checksum);
    });
  }
});

test.each(RELEASES)(
  'the key index of release %s is the one that this release would write',
  async (release) => {
    const [{ rows }] = ARCHIVES.find(({ name }) => name === 'keyed').graph.vertices;
    const keys = column(
      'int64',
      rows.map(({ key }) => key),
    );
    const file = readFileSync(join(DATA, 'graphar-ts', release, 'keyed/_graphar/keys/vertex/node/index'));
    const blocks = await withContext({}, async (context) => {
      const builder = new KeyFileBuilder(context);
      await builder.add(hashKeys(keys));
      return collect(builder.blocks());
    });
    expect(file.equals(Buffer.concat(blocks))).toBe(true);
  },
);

describe('the layouts of older GraphAr releases, made by taking from a newer archive', () => {
  const { graph } = stored.find(({ path }) => path === 'cpp/csv');
  const edit = (change) => (file) => writeFileSync(file, change(readFileSync(file, 'utf8')));
  const withoutIndex = [
    /^vertex.*chunk\d+$/,
    edit((text) => text.replace(/^("_graphArVertexIndex"|\d+),/gm, '')),
  ];
  const withoutVertexCounts = [/^edge.*vertex_count$/, rmSync];
  const withoutEdgeCounts = [/edge_count\d+$/, rmSync];
  const withoutHeaders = [/chunk\d+$/, edit((text) => text.slice(text.indexOf('\n') + 1))];

  test.each([
    ['0.9', [withoutIndex]],
    ['0.4', [withoutIndex, withoutVertexCounts]],
    ['0.3', [withoutIndex, withoutVertexCounts, withoutEdgeCounts]],
    ['0.1', [withoutIndex, withoutVertexCounts, withoutEdgeCounts, withoutHeaders]],
  ])('%s', async (_, changes) => {
    const folder = tempFolder();
    cpSync(join(DATA, 'cpp/csv'), folder, { recursive: true });
    for (const [pattern, change] of changes) {
      const paths = readdirSync(folder, { recursive: true }).filter((path) => pattern.test(path));
      expect(paths).not.toEqual([]);
      for (const path of paths) change(join(folder, path));
    }
    expect(await readGraph(folder)).toEqual(contentOf(graph));
  });
});

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeKeyFile, KEY_FILE_MIN_KEYS } from '../../src/archive/key-file.js';
import { bytesSource, loadCodec } from '../../src/codec/index.js';
import { int64Column } from '../../src/column/column.js';
import { GraphChanges, GraphInfo, importGraph, updateGraph } from '../../src/graphar.js';
import { hashKeys } from '../../src/index/hash-keys.js';
import { edgeChunkSets, vertexChunkSets } from '../../src/info/chunk-set.js';
import { Folder } from '../../src/store/folder.js';
import { columnsOf } from '../support/columns.js';
import { quiet, readGraph } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { tempFolder } from '../support/temp.js';

const adjLists = ['ordered_by_source', 'unordered_by_dest'];

/** Decodes each chunk that lies in the folder, whatever the counts say. It gives the other files' paths too. */
async function decodeFolder(folder) {
  const info = await GraphInfo.load(folder.location);
  const chunkSets = [
    ...info.vertices.flatMap(vertexChunkSets),
    ...info.edges.flatMap((edge) => adjLists.flatMap((type) => edgeChunkSets(edge, type))),
  ];
  const [chunks, others] = [[], []];
  for (const path of await folder.list('', { recursive: true })) {
    const chunkSet = chunkSets.find((one) => path.startsWith(one.folder));
    if (!chunkSet) others.push(path);
    else {
      const file = await (await loadCodec(chunkSet.fileType)).open(
        bytesSource(await folder.require(path)),
        chunkSet.fileFields,
      );
      chunks.push({ path, columns: columnsOf(await file.read(chunkSet.fileFields.map(({ name }) => name))) });
    }
  }
  return { chunks, others };
}

describeWithData('AIR_ROUTES_DATA', 'air-routes', (data) => {
  test('keeps nothing of a deleted airport: not its row, its routes, or its key in the key file', async () => {
    const folder = new Folder(tempFolder());
    const files = {
      vertices: [{ path: join(data, 'nodes.csv') }],
      edges: [{ path: join(data, 'edges.csv') }],
    };
    await importGraph(files, folder.location, {
      adjLists,
      vertexChunkSize: 4096,
      edgeChunkSize: 16_384,
      ...quiet,
    });
    // Only a type with this many vertices has a key file.
    const more = Array.from({ length: KEY_FILE_MIN_KEYS }, (_, at) => ({
      id: 10_000 + at,
      code: `new ${at}`,
    }));
    await updateGraph(folder.location, new GraphChanges().upsertVertices('airport', more));
    const [hash] = hashKeys(int64Column(BigInt64Array.of(3n)));
    const traces = async () => {
      const { chunks, others } = await decodeFolder(folder);
      const rowsIn = (type, column) =>
        chunks
          .filter(({ path }) => path.startsWith(`edge/airport_route_airport/${type}/`))
          .flatMap(({ columns }) => columns[column] ?? []).length;
      return {
        names: chunks.flatMap(({ columns }) =>
          Object.values(columns)
            .flat()
            .filter((value) => /^(K?AUS|Austin Berg.*)$/.test(value)),
        ).length,
        isInKeyFile: (
          await decodeKeyFile([await folder.require('_graphar/keys/vertex/airport/index')])
        ).includes(hash),
        routes: [
          ...new Set(adjLists.flatMap((type) => [rowsIn(type, '_graphArSrcIndex'), rowsIn(type, 'dist')])),
        ],
        others: others.filter(
          (path) => !/\.yml$|_count\d*$|\/offset\/chunk\d+$|^_graphar\/(blocks|keys)\//.test(path),
        ),
      };
    };
    const routesByKey = async () => {
      const { vertices, edges } = await readGraph(folder.location);
      return edges['airport:route:airport']
        .map(({ src, dst, dist }) => `${vertices.airport[src].code} ${vertices.airport[dst].code} ${dist}`)
        .sort();
    };
    const before = await routesByKey();
    expect(await traces()).toMatchObject({ names: 3, isInKeyFile: true, routes: [50_637] });

    await updateGraph(
      folder.location,
      new GraphChanges().deleteVertices('airport', ['AUS'], { primaryKey: 'code' }),
    );
    const left = before.filter((route) => !route.includes('AUS'));
    expect(await traces()).toEqual({
      names: 0,
      isInKeyFile: false,
      routes: [left.length],
      others: ['_graphar/checksums.json', '_graphar/versions/3.json'],
    });
    expect((await routesByKey()).join() === left.join()).toBe(true);
  });
});

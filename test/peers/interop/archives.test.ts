import { describe, expect, test } from 'vitest';
import { HARBOURS, HARBOURS_BY_CPP, harboursByPyarrow } from '../../../gar-test-data/harbours.js';
import { COMPRESSIONS, FILE_TYPES } from '../../../src/codec/codec.js';
import { ADJ_LIST_TYPES as adjLists } from '../../../src/info/adj-list.js';
import { readGraph } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import {
  contentOf,
  graphOfValues,
  narrowed,
  numberedGraph,
  writePlainGraph,
} from '../../support/plain-graphs.js';
import { tempFolder } from '../../support/temp.js';
import { inLists, missing, official, pyarrow } from './peers.js';

/** Neither peer writes JSON. */
const PEER_FILE_TYPES = ['parquet', 'orc', 'csv'];
const UNKNOWN_TO_CPP = /^(time|list<(bool|date|timestamp|time)>)$/;
/** Arrow C++ cuts what it reads into batches of this many rows. */
const BATCH_ROWS = 131_072;

function harboursForCpp(fileType) {
  return narrowed(
    HARBOURS,
    (type) => !UNKNOWN_TO_CPP.test(type) && !(fileType === 'csv' && type.startsWith('list')),
  );
}

describeUnless(missing, 'whole archives, with all four adjacency lists', () => {
  describe('the official library', () => {
    test.each([
      ...FILE_TYPES.map((fileType) => ({ fileType })),
      ...['parquet', 'orc'].flatMap((fileType) =>
        COMPRESSIONS.filter((name) => name !== 'zstd').map((compression) => ({ fileType, compression })),
      ),
      { fileType: 'parquet', deltaEncoding: false },
    ])('reads what we write: %j', async (options) => {
      const graph = harboursForCpp(options.fileType);
      const file = await writePlainGraph(tempFolder(), graph, { adjLists, ...options });
      // It loads lists and labels, but shows neither to Python. A null string is one of its faults.
      const expected = contentOf(HARBOURS_BY_CPP);
      expected.vertices.harbour = expected.vertices.harbour.map((row) => ({ ...row, name: row.name ?? '' }));
      expect(await official.read(file, graph)).toEqual(inLists(expected, adjLists));
    });

    test.each(PEER_FILE_TYPES)('writes what we read: %s', async (fileType) => {
      const file = await official.write(tempFolder(), HARBOURS_BY_CPP, { fileType, adjLists });
      expect(await readGraph(file)).toEqual(contentOf(HARBOURS_BY_CPP));
    });

    test.each(PEER_FILE_TYPES)('finds our definition valid: %s', async (fileType) => {
      const file = await writePlainGraph(tempFolder(), harboursForCpp(fileType), { fileType, adjLists });
      expect(await official.check(file)).toContain('Graph is valid');
    });

    test.each(['csv', 'json'])(
      'reads our large whole floats in %s, which it fails on in its own CSV',
      async (fileType) => {
        const graph = graphOfValues('float', [2 ** 25, 2]);
        const file = await writePlainGraph(tempFolder(), graph, { fileType, adjLists });
        expect(await official.read(file, graph)).toEqual(contentOf(graph));
      },
    );

    test.each([
      ['texts that are left bare for Spark', 'csv', 'string', ['\\', 'a\\\\b', ' a\\', 'a,\\', 'a\\b', 'b']],
      ["dates under the footer key for Spark's calendar", 'parquet', 'date', [-171_605, -141_432]],
      ["timestamps under the footer key for Spark's calendar", 'parquet', 'timestamp', [-(2n ** 42n), -1n]],
    ])('reads our %s, as pyarrow does', async (_, fileType, type, values) => {
      const graph = graphOfValues(type, values);
      const file = await writePlainGraph(tempFolder(), graph, { fileType, adjLists });
      expect(await official.read(file, graph)).toEqual(contentOf(graph));
      expect(await pyarrow.read(file, graph)).toEqual(contentOf(graph));
    });

    test.each([
      ['no edges', []],
      ['none in the first chunk', [[4, 3]]],
      ['none in the last chunks', [[1, 0]]],
    ])('agrees with us on a graph with %s', async (_, ends) => {
      const graph = numberedGraph({ vertexCount: 6, vertexChunkSize: 2, edgeChunkSize: 2, ends });
      const layout = { fileType: 'parquet', adjLists };
      const ours = await writePlainGraph(tempFolder(), graph, layout);
      expect(await official.read(ours, graph)).toEqual(inLists(contentOf(graph), adjLists));
      expect(await readGraph(await official.write(tempFolder(), graph, layout))).toEqual(contentOf(graph));
    });
  });

  describe.each(PEER_FILE_TYPES)('pyarrow, in %s', (fileType) => {
    const graph = harboursByPyarrow(fileType);

    test('reads what we write', async () => {
      const file = await writePlainGraph(tempFolder(), graph, { fileType, adjLists });
      expect(await pyarrow.read(file, graph)).toEqual(inLists(contentOf(graph), adjLists));
    });

    test('writes what we read', async () => {
      const file = await pyarrow.write(tempFolder(), graph, { fileType, adjLists });
      expect(await readGraph(file)).toEqual(contentOf(graph));
    });
  });
});

describeUnless(missing, 'chunks of more rows than an Arrow batch', () => {
  const rows = BATCH_ROWS + 100;
  const ends = Array.from({ length: rows }, (_, id) => [id, (id * 7919) % rows]);
  const graph = numberedGraph({ vertexCount: rows, vertexChunkSize: 2 ** 18, edgeChunkSize: 2 ** 22, ends });

  test.each(PEER_FILE_TYPES)(
    'the official library walks ours and follows their offsets: %s',
    async (fileType) => {
      const file = await writePlainGraph(tempFolder(), graph, { fileType, adjLists: ['ordered_by_source'] });
      const { vertices, edges } = await official.read(file, graph);
      // As text, since a diff of so many rows would take minutes.
      const spell = (some) => some.map((row) => Object.values(row).join()).join(' ');
      expect(spell(vertices.node) === spell(graph.vertices[0].rows)).toBe(true);
      expect(spell(edges['node:link:node'].ordered_by_source) === spell(graph.edges[0].rows)).toBe(true);

      // For the last vertex of a batch it reads past the end of a buffer, whoever wrote the file.
      const ids = [0, 9999, 65_535, 65_536, BATCH_ROWS - 2, BATCH_ROWS, rows - 1];
      expect(await official.firstEdges(file, 'ordered_by_source', ids)).toEqual(ids.map((id) => ends[id]));
    },
  );
});

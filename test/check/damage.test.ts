import { describe, expect, test } from 'vitest';
import { FILE_TYPES } from '../../src/codec/codec.js';
import { loadCodec } from '../../src/codec/load.js';
import { GraphWriter } from '../../src/graphar.js';
import { batch } from '../support/columns.js';
import { archive, IDS, IN, NAMES, OUT } from './support.js';

const STALE = "the archive's counts do not call for this file: it is stale, or a count is too low";

/** Each kind of damage to an archive without checksums, and all that must be said of it. */
const DAMAGE = {
  'a missing chunk': [({ root }) => root.remove(`${NAMES}chunk1`), `${NAMES}chunk1: the file is missing`],
  'a missing count': [
    ({ root }) => root.remove(`${OUT}edge_count1`),
    `${OUT}edge_count1: the file is missing`,
  ],
  'a missing count that the reader can do without': [
    ({ root }) => root.remove(`${IN}vertex_count`),
    `${IN}vertex_count: the file is missing`,
  ],
  'a count that is cut off': [
    ({ write }) => write('vertex/v/vertex_count', 'abc'),
    'vertex/v/vertex_count: a count file has 8 bytes, but this has 3',
  ],
  'a short chunk': [
    ({ edit }) => edit(`${NAMES}chunk0`, '2,"cy"\n', ''),
    `${NAMES}chunk0: the chunk has 2 rows, but the archive's counts give it 3`,
  ],
  'a value of another type': [
    ({ edit }) => edit(`${IDS}chunk0`, '1,11', '1,eleven'),
    expect.stringContaining(`${IDS}chunk0, line 3, column "id", value "eleven": `),
  ],
  'null keys': [
    ({ edit }) => edit(`${IDS}chunk0`, /,1[12]/g, ','),
    `${IDS}chunk0, row 1, column "id": the property is null, which its definition forbids (2 such rows in this file)`,
  ],
  'a repeated key': [
    ({ edit }) => edit(`${IDS}chunk1`, '4,14', '4,11'),
    `${IDS}chunk1, row 1, column "id", value "11": an earlier vertex has this primary key`,
  ],
  'a wrong index': [
    ({ edit }) => edit(`${NAMES}chunk1`, '4,', '9,'),
    `${NAMES}chunk1, row 1, column "_graphArVertexIndex", value "9": the ids of this chunk must count up from 3`,
  ],
  "a list's vertex count": [
    ({ count }) => count(`${IN}vertex_count`, 6),
    `${IN}vertex_count: the list is for 6 vertices, but vertex type "v" has 5`,
  ],
  'an edge count that hides a chunk': [
    ({ count }) => count(`${OUT}edge_count0`, 3),
    `${OUT}offset/chunk0: the offsets go from 0 to 5, but the part has 3 edges`,
    `${IN.slice(0, -1)}: this list has 6 edges, but ordered_by_source has 4`,
    `${OUT}adj_list/part0/chunk1: ${STALE}`,
    `${OUT}n_s/part0/chunk1: ${STALE}`,
  ],
  'offsets that fall': [
    ({ edit }) => edit(`${OUT}offset/chunk0`, '\n4\n', '\n2\n'),
    `${OUT}offset/chunk0: the offsets fall at row 2`,
  ],
  'offsets that rise, but wrongly': [
    ({ edit }) => edit(`${OUT}offset/chunk0`, '\n3\n', '\n2\n'),
    `${OUT}offset/chunk0, row 1: the offsets of vertex 0 are 0 and 2, but edge 2 of the part is one of its own`,
  ],
  'lists with other edges': [
    ({ edit }) => edit(`${OUT}adj_list/part0/chunk1`, '1,2', '1,3'),
    `${IN.slice(0, -1)}: this list and ordered_by_source hold different edges, first among the edges from vertex 1`,
  ],
  'lists with other values': [
    ({ edit }) => edit(`${OUT}n_s/part1/chunk0`, '"f"', '"g"'),
    `${IN.slice(0, -1)}, column "s": this list and ordered_by_source give edges different values, first among the edges from vertex 4`,
  ],
  'values that changed places between parallel edges': [
    ({ edit }) => edit(`${OUT}n_s/part0/chunk0`, '1,"a"\n2,"b"', '1,"b"\n2,"a"'),
    expect.stringContaining(
      'combine the values of parallel edges differently, first among the edges from vertex 0',
    ),
  ],
  'a stale chunk': [({ write }) => write(`${IDS}chunk2`, ''), `${IDS}chunk2: ${STALE}`],
  'a stale edge count': [({ count }) => count(`${OUT}edge_count2`, 0), `${OUT}edge_count2: ${STALE}`],
  'a stray file': [
    ({ write }) => write(`${OUT}adj_list/part0/chunk0.bak`, ''),
    `${OUT}adj_list/part0/chunk0.bak: a stray file among the chunks, which Spark would read as one`,
  ],
  'a broken YAML file': [
    ({ edit }) => edit('v.vertex.yml', 'chunk_size: 3', 'chunk_size: 0'),
    expect.stringMatching(/^v\.vertex\.yml.*chunk.size/),
  ],
  'a write that was cut short while it was published': [
    ({ write }) =>
      Promise.all([
        write('_graphar.lock', '{"token":"t","renewed":1,"commit":{}}'),
        write('_graphar.stage/files/_graphar/checksums.json', '{"format":1,"files":{}}'),
      ]),
    expect.stringContaining('run the same command again'),
  ],
  'none: files that are hidden, or not among the chunks': [
    ({ write }) =>
      Promise.all(
        [`${IDS}_SUCCESS`, `${IDS}.chunk0.crc`, 'README', 'vertex/v/notes'].map((path) => write(path, '')),
      ),
  ],
  'none: edges of a vertex in another order': [
    async ({ edit }) => {
      await edit(`${OUT}adj_list/part0/chunk0`, '0,1\n0,4', '0,4\n0,1');
      await edit(`${OUT}n_s/part0/chunk0`, '2,"b"\n3,"c"', '3,"c"\n2,"b"');
    },
  ],
};

/** The same for a single list, where no other can disagree. */
const DAMAGED_IDS = {
  'an id past the last vertex': [
    [`${OUT}adj_list/part1/chunk0`, '4,3', '4,5'],
    'row 0, column "_graphArDstIndex", value "5": no vertex has this id; its type has 5',
  ],
  'a negative id': [
    [`${OUT}adj_list/part1/chunk0`, '4,3', '4,-1'],
    'row 0, column "_graphArDstIndex", value "-1": no vertex has this id; its type has 5',
  ],
  'a null id': [
    [`${OUT}adj_list/part1/chunk0`, '4,3', '4,'],
    'row 0, column "_graphArDstIndex": an id or offset is null',
  ],
  'an edge in the wrong part': [
    [`${OUT}adj_list/part1/chunk0`, '4,3', '2,3'],
    'row 0, column "_graphArSrcIndex", value "2": this part holds the edges of vertices 3 to 4',
  ],
  'ids out of order': [
    [`${OUT}adj_list/part0/chunk1`, '1,2\n2,0', '2,0\n1,2'],
    'row 1, column "_graphArSrcIndex", value "1": the list is ordered, but its ids fall here',
  ],
};

describe('damage', () => {
  test.each(Object.entries(DAMAGE))('%s', async (_, [damage, ...faults]) => {
    const graph = await archive();
    await damage(graph);
    expect(await graph.faults()).toEqual(faults);
  });

  test.each(Object.entries(DAMAGED_IDS))('%s', async (_, [change, fault]) => {
    const graph = await archive({ adjLists: ['ordered_by_source'] });
    await graph.edit(...change);
    expect(await graph.faults()).toEqual([`${change[0]}, ${fault}`]);
  });

  test('every fault is listed, and the counts that can be read are given', async () => {
    const graph = await archive();
    const kinds = ['a missing chunk', 'a repeated key', 'a missing count', 'a short chunk', 'a stale chunk'];
    for (const kind of kinds) await DAMAGE[kind][0](graph);
    expect((await graph.faults()).sort()).toEqual(kinds.map((kind) => DAMAGE[kind][1]).sort());
    expect(await graph.check()).toMatchObject({ ok: false, vertices: { v: 5 }, edges: { 'v:e:v': 6 } });
  });

  test('each bad column of a chunk is named', async () => {
    const graph = await archive({ fileType: 'parquet' });
    const bytes = await (await loadCodec('parquet')).encode(
      [batch({ n: ['double', [0.5]] })],
      [{ name: 'n', type: 'double' }],
    );
    await graph.root.write(`${OUT}n_s/part1/chunk0`, bytes);
    const { faults } = await graph.check();
    expect(faults.map(({ code, column, value }) => [column, code, value]).sort()).toEqual([
      ['n', 'INVALID_VALUE', '0.5'],
      ['s', 'SCHEMA_MISMATCH', undefined],
    ]);
  });

  test.each([
    ['vertex/v/vertex_count', 'vertex/v/id'],
    [`${OUT}edge_count0`, `${OUT}adj_list`],
    [`${OUT}vertex_count`, `${OUT}edge_count`],
  ])('a huge %s does not send the check after each file', async (path, stem) => {
    const graph = await archive();
    await graph.count(path, 2 ** 50);
    const faults = await graph.faults();
    expect(faults).toContainEqual(expect.stringContaining(`${stem}: 100 files in a row could not be read`));
    expect(faults.length).toBeLessThan(250);
  });

  test('a key index that is out of date', async () => {
    const rows = Array.from({ length: 2 ** 14 }, (_, id) => ({ id: BigInt(id) }));
    const graph = await archive({
      writer: new GraphWriter().putVertexData('v', rows),
      vertexChunkSize: 2 ** 13,
    });
    expect(await graph.faults()).toEqual([]);
    await graph.edit(`${IDS}chunk0`, '\n7,7\n', '\n7,-7\n');
    expect(await graph.faults()).toEqual([
      expect.stringContaining(
        "_graphar/keys/vertex/v/index: the key index does not match the vertices' keys",
      ),
    ]);
  });

  test('several primary properties are one key', async () => {
    const graph = await archive();
    await graph.edit('v.vertex.yml', 'is_primary: false', 'is_primary: true');
    await graph.edit(`${IDS}chunk1`, '4,14', '4,11');
    expect(await graph.faults()).toEqual([]);
    await graph.edit(`${NAMES}chunk1`, 'ed', 'bob');
    expect((await graph.check()).faults).toMatchObject([{ code: 'DUPLICATE_KEY', value: '["11","bob"]' }]);
  });
});

describe('checksums', () => {
  test.each(FILE_TYPES)('a flipped bit in any byte of a %s chunk is caught and named', async (fileType) => {
    const writer = new GraphWriter().putVertexData('v', [{ id: 'a' }]);
    const { root, check } = await archive({ writer, fileType, checksums: true });
    const bytes = await root.require(`${IDS}chunk0`);
    for (const [at, byte] of bytes.entries()) {
      await root.write(`${IDS}chunk0`, bytes.with(at, byte ^ (1 << (at % 8))));
      expect((await check()).faults).toMatchObject([{ code: 'CORRUPT', file: `g/${IDS}chunk0` }]);
    }
  });

  test.each(FILE_TYPES)('every data file of a %s archive is covered', async (fileType) => {
    const writer = smallWithLabels();
    const { root, check } = await archive({ writer, fileType, checksums: true });
    const paths = (await root.list('', { recursive: true })).filter((path) => !path.includes('.'));
    expect(await check()).toMatchObject({ ok: true, checksums: paths.length });
    for (const [at, path] of paths.entries()) {
      const bytes = await root.require(path);
      const byte = (37 * at) % bytes.length;
      await root.write(path, bytes.with(byte, bytes[byte] ^ (1 << (at % 8))));
      expect((await check()).faults.map(({ file }) => file)).toEqual([`g/${path}`]);
      await root.write(path, bytes);
    }
  });

  test('a damaged record is a fault, and the data is still checked', async () => {
    const graph = await archive({ checksums: true });
    await graph.write('_graphar/checksums.json', '{"format":1,');
    await graph.edit(`${IDS}chunk1`, '4,14', '4,11');
    expect((await graph.check()).faults).toMatchObject([
      { file: 'g/_graphar/checksums.json' },
      { code: 'DUPLICATE_KEY' },
    ]);
  });

  test('a file that the record lacks is told, and the record can be set aside', async () => {
    const graph = await archive({ checksums: true });
    await graph.edit('_graphar/versions/1.json', `${IDS}":[["chunk0`, `${IDS}":[["another`);
    expect((await graph.check()).warnings).toEqual([`no checksum is recorded: g/${IDS}chunk0`]);
    await graph.edit(`${NAMES}chunk0`, 'ann', 'amy');
    expect((await graph.check()).ok).toBe(false);
    expect(await graph.check({ verifyChecksums: false })).toMatchObject({ ok: true, checksums: 0 });
  });
});

function smallWithLabels() {
  return new GraphWriter()
    .putVertexData('v', [{ id: 1n, name: 'a', ':LABEL': 'x' }])
    .putEdgeData(['v', 'e', 'v'], [{ from: 1n, to: 1n, n: 1n }]);
}

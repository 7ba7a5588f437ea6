import { dump } from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { importConfig } from '../../src/import/import-graph.js';
import { GraphInfo } from '../../src/info/graph-info.js';
import { quiet, readGraph } from '../support/graphs.js';
import { folderWith, OPTIONS } from './support.js';

const TEXTS = {
  'p.csv': 'Key,name,age\n1,Ann,30\n2,Bo,\n',
  'k.csv': 'from,to,w\n1,2,5\n2,1,6\n',
};
const property = (name, data_type, more = {}) => ({ name, data_type, ...more });
const PERSON = {
  type: 'person',
  property_groups: [
    { properties: [property('id', 'int64', { is_primary: true }), property('name', 'string')] },
  ],
  sources: [{ path: 'p.csv', columns: { key: 'id', name: 'name' } }],
};
const KNOWS = {
  edge_type: 'knows',
  src_type: 'person',
  src_prop: 'id',
  dst_type: 'person',
  dst_prop: 'id',
  property_groups: [{ properties: [property('weight', 'int32')] }],
  sources: [{ path: 'k.csv', columns: { from: 'id', to: 'id', w: 'weight' } }],
};
const KNOWN = [
  { src: 0, dst: 1, weight: 5 },
  { src: 1, dst: 0, weight: 6 },
];

function configText({ graphar, person, knows, vertices = [], edges = [] } = {}) {
  return dump({
    graphar: { path: 'out', name: 'g', relative_to: 'config', ...graphar },
    import_schema: {
      vertices: [{ ...PERSON, ...person }, ...vertices],
      edges: [{ ...KNOWS, ...knows }, ...edges],
    },
  });
}

async function run(config, texts = {}, options = {}) {
  const at = folderWith({
    ...TEXTS,
    ...texts,
    'c.yml': typeof config === 'string' ? config : configText(config),
  });
  await importConfig(at('c.yml'), { ...OPTIONS, ...options });
  return { ...(await readGraph(at('out'))), info: await GraphInfo.load(at('out'), quiet) };
}

describe("the official tool's config", () => {
  test('has its defaults; each edge keeps its own values and its own two ends', async () => {
    const { info, edges } = await run({});
    expect(edges['person:knows:person']).toEqual(KNOWN);
    expect(info.vertices[0]).toMatchObject({ chunkSize: 100, prefix: 'vertex/person/' });
    expect(info.edges[0]).toMatchObject({
      chunkSize: 1024,
      directed: true,
      prefix: 'edge/person_knows_person/',
      adjLists: [{ type: 'ordered_by_source', fileType: 'parquet' }],
    });
  });

  test('options override the graphar block, and a type overrides both', async () => {
    const config = { graphar: { file_type: 'csv', edge_chunk_size: 5 }, person: { chunk_size: 1 } };
    const { info } = await run(config, {}, { fileType: 'orc', vertexChunkSize: 9 });
    expect(info.edges[0]).toMatchObject({ chunkSize: 5, srcChunkSize: 1, adjLists: [{ fileType: 'orc' }] });
  });

  test('edges can match on a property that is not the key', async () => {
    const knows = {
      src_prop: 'name',
      sources: [{ path: 'k.csv', columns: { to: 'id', who: 'name', w: 'weight' } }],
    };
    const { edges } = await run({ knows }, { 'k.csv': 'to,who,w\n1,Bo,6\n2,Ann,5\n' });
    expect(edges['person:knows:person']).toEqual(KNOWN);
  });

  const beside = (columns) => ({
    person: {
      sources: [
        { path: 'p.csv', columns: { Key: 'id' } },
        { path: 'n.jsonl', columns },
      ],
    },
  });

  test('sources with different columns are joined by position', async () => {
    const { vertices } = await run(beside({ n: 'name' }), { 'n.jsonl': '{"n":"x"}\n{"n":"y"}\n' });
    expect(vertices.person).toEqual([
      { id: 1n, name: 'x' },
      { id: 2n, name: 'y' },
    ]);
    await expect(run(beside({ n: 'name' }), { 'n.jsonl': '{"n":"x"}\n' })).rejects.toThrow(
      'ends after 1 rows',
    );
  });

  test('a column that they share must agree', () =>
    expect(
      run(beside({ k: 'id', n: 'name' }), { 'n.jsonl': '{"k":1,"n":"x"}\n{"k":3,"n":"y"}\n' }),
    ).rejects.toMatchObject({ code: 'SCHEMA_MISMATCH', line: 2, value: '3' }));

  test("a type's labels are on all its vertices", async () => {
    const { vertices } = await run({ person: { labels: ['Human'] } });
    expect(vertices.person.map(({ labels }) => labels)).toEqual([['Human'], ['Human']]);
  });

  test('it may be saved by any editor, and a key that it does not know gets a warning', async () => {
    const warnings = [];
    const text = `\ufeff${configText({ graphar: { owner: 'me' } }).replaceAll('\n', '\r\n')}`;
    await run(text, {}, { onWarning: (one) => warnings.push(one) });
    expect(warnings).toEqual([expect.stringMatching(/c\.yml, line 5: graphar has no key "owner"/)]);
  });

  const columns = (mapping) => ({ sources: [{ path: 'p.csv', columns: mapping }] });
  const groups = (...properties) => ({ property_groups: [{ properties }] });
  test.each([
    [{ graphar: { vertex_chunk_size: 0 } }, /line 5: vertex_chunk_size must be a whole number above 0/],
    [{ graphar: { filetype: 'csv' } }, /line 5: .*did you mean "file_type"/],
    [
      { person: groups(property('id', 'int65')) },
      /line 11: data_type must be one of .*, not "int65"; did you mean "int64"/,
    ],
    [
      { person: groups(property('id', 'int64', { is_primary: true, nullable: true })) },
      /line 10: .*cannot be nullable/,
    ],
    [{ person: columns({ key: 'id' }) }, /line 7: no source has a column for the property "name"/],
    [{ person: columns({ key: 'id', name: 'name', age: 'age' }) }, /line 17: there is no property "age"/],
    [{ person: columns({ key: 'id', name: 'name', age: 'name' }) }, /two columns map to the property "name"/],
    [
      { person: columns({ key: 'id', nome: 'name' }) },
      /p\.csv: there is no column "nome"; did you mean "name"/,
    ],
    [{ knows: { dst_type: 'persons' } }, /no vertex type "persons"; did you mean "person"/],
    [{ knows: { dst_prop: 'key' } }, /has no property "key"/],
    [
      { knows: { sources: [{ path: 'k.csv', columns: { from: 'id', w: 'weight' } }] } },
      /no column is left for the destination/,
    ],
    [
      { knows: { sources: [{ path: 'k.csv', columns: { to: 'id', from: 'id', w: 'weight' } }] } },
      /say which is the source/,
    ],
    [{ edges: [KNOWS] }, /appears twice/],
  ])('%j is refused with its place', (config, message) => expect(run(config)).rejects.toThrow(message));
});

describe('our keys', () => {
  test('lists, labels, direction, row numbers as ends, and one edge type between several types', async () => {
    const note = {
      type: 'note',
      labels: ['a', 'b'],
      property_groups: [
        {
          properties: [
            property('text', 'string'),
            property('n', 'list<int32>'),
            property('s', 'string', { cardinality: 'set' }),
          ],
        },
      ],
      sources: [
        { path: 'n1.csv', null_values: [], columns: { text: 'text', n: 'n', s: 's', kind: ':LABEL' } },
        { path: 'n2.jsonl', columns: { text: 'text', n: 'n', s: 's' } },
        { path: 'none.json', columns: { text: 'text', n: 'n', s: 's' } },
      ],
    };
    const edge = {
      ...KNOWS,
      dst_type: 'note',
      dst_prop: '_graphArVertexIndex',
      directed: false,
      property_groups: [{ properties: [property('id', 'string')] }],
      sources: [{ path: 'e.csv', src_column: 'p', dst_column: 'n', columns: { id: 'id' } }],
    };
    const texts = {
      'n1.csv': 'row,text,n,s,kind\n0,"","[1,null]",x;y,a;b\n1,,,,\n2,\\N,[],z,b\n',
      'n2.jsonl': '{"text":"t","n":[2],"s":[],":LABEL":["a"]}\n',
      'none.json': '[]',
      'e.csv': 'id,n,p\ne1,3,2\n',
    };
    const config = { vertices: [note], edges: [edge] };
    const { vertices, edges, info } = await run(config, texts);
    expect(vertices.note).toEqual([
      { text: '', n: [1, null], s: ['x', 'y'], labels: ['a', 'b'] },
      { text: null, n: null, s: null, labels: [] },
      { text: '\\N', n: [], s: ['z'], labels: ['b'] },
      { text: 't', n: [2], s: [], labels: ['a'] },
    ]);
    expect(edges['person:knows:note']).toEqual([{ src: 1, dst: 3, id: 'e1' }]);
    expect(info.edges.map(({ directed }) => directed)).toEqual([true, false]);
    await expect(run(config, texts, { onBadRow: () => {} })).rejects.toThrow('by row number');
  });
});

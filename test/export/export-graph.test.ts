import { readdirSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from 'vitest';
import { exportGraph } from '../../src/export/export-graph.js';
import { GraphWriter, MemoryStore } from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { archive, IDS, OUT, smallWriter } from '../check/support.js';
import { filesOf, quiet } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { tempFolder } from '../support/temp.js';
import { exported } from './support.js';

const V = '"id","name"\n10,"ann"\n11,"bob"\n12,"cy"\n13,"di"\n14,"ed"\n';
const E =
  '"src","dst","n","s"\n10,11,1,"a"\n10,11,2,"b"\n10,14,3,"c"\n11,12,4,"d"\n12,10,5,"e"\n14,13,6,"f"\n';

describeWithData('GAR_TEST_DATA', 'as DuckDB reads it', (data) => {
  test.each([
    ['csv', 'csv'],
    ['json', 'jsonl'],
    ['parquet', 'parquet'],
  ])('ldbc_sample in %s', async (format, extension) => {
    const out = tempFolder();
    const report = await exportGraph(`${data}/ldbc_sample/orc`, out, { format, partRows: 2000 });
    expect(report).toMatchObject({ vertices: { person: 903 }, edges: { 'person:knows:person': 6626 } });
    const duckdb = await (await DuckDBInstance.create()).connect();
    const [person, knows] = [`'${out}/person.${extension}'`, `'${out}/person_knows_person/*.${extension}'`];
    const query = async (sql) => (await duckdb.runAndReadAll(sql)).getRows().flat();
    expect(await query(`select dst from ${knows} where src = 933 order by 1`)).toEqual([
      4398046511628n,
      8796093023017n,
      28587302322537n,
    ]);
    const joined = `select count(*) from ${knows} k join ${person} a on a.id = k.src join ${person} b on b.id = k.dst`;
    expect(await query(joined)).toEqual([6626n]);
  });
});

describe('tables', () => {
  test('edges name vertices by key', async () => {
    const { files, report } = await exported(await archive());
    expect(files).toEqual({ 'v.csv': V, 'v_e_v.csv': E, 'import.yml': expect.any(String) });
    expect(report).toEqual({
      vertices: { v: 5 },
      edges: { 'v:e:v': 6 },
      files: ['v.csv', 'v_e_v.csv', 'import.yml'],
    });
  });

  test('a large table is a folder of parts, each with the header', async () => {
    const { files } = await exported(await archive(), { partRows: 5 });
    const [header, ...rows] = E.split(/(?<=\n)/);
    expect(files).toMatchObject({
      'v.csv': V,
      'v_e_v/part-00000.csv': header + rows.slice(0, 5).join(''),
      'v_e_v/part-00001.csv': header + rows[5],
    });
  });

  test('labels are text in CSV and a list elsewhere, and the key comes first', async () => {
    const rows = [
      { n: 'a', id: 1n, ':LABEL': ['x', 'y'] },
      { n: 'b', id: 2n, ':LABEL': [] },
    ];
    const graph = await archive({ writer: new GraphWriter().putVertexData('v', rows, { primaryKey: 'id' }) });
    expect((await exported(graph)).files['v.csv']).toBe('"id","n",":LABEL"\n1,"a","x;y"\n2,"b",""\n');
    expect((await exported(graph, { format: 'json', overwrite: true })).files['v.jsonl']).toBe(
      '{"id":1,"n":"a",":LABEL":["x","y"]}\n{"id":2,"n":"b",":LABEL":[]}\n',
    );
  });

  test('a label with a semicolon is refused in CSV', async () => {
    const writer = new GraphWriter().putVertexData('v', [{ id: 1, ':LABEL': ['a;b'] }]);
    await expect(exported(await archive({ writer }))).rejects.toThrow('cannot hold "a;b"');
  });

  test('the ends give way to properties of their names', async () => {
    const writer = new GraphWriter()
      .putVertexData('v', [{ id: 'a' }])
      .putEdgeData(['v', 'e', 'v'], [{ a: 'a', b: 'a', SRC: 'x', src_: 'y' }]);
    expect((await exported(await archive({ writer }))).files['v_e_v.csv']).toMatch(
      /^"src__","dst","SRC","src_"\n/,
    );
  });

  test.each([
    ['has no primary key', ['v.vertex.yml', 'is_primary: true', 'is_primary: false']],
    ['has several primary properties', ['v.vertex.yml', 'is_primary: false', 'is_primary: true']],
    ['has a primary key of type double', ['v.vertex.yml', 'int64', 'double']],
    ['has the primary key "11" twice', [`${IDS}chunk1`, '4,14', '4,11']],
    ['has a null primary key', [`${IDS}chunk1`, '4,14', '4,']],
  ])('a type that %s is named by ids', async (why, change) => {
    const graph = await archive();
    await graph.edit(...change);
    const { files, warnings } = await exported(graph);
    expect(warnings).toEqual([expect.stringContaining(`vertex type "v" ${why}`)]);
    // These keys are compared on disk.
    expect(await exported(graph, { memory: 1024, overwrite: true })).toMatchObject({ files, warnings });
    expect(files['v.csv']).toMatch(/^"_graphArVertexIndex","id","name"\n0,10[.0]*,"ann"\n/);
    expect(files['v_e_v.csv']).toMatch(/^"_graphArSrcIndex","_graphArDstIndex","n","s"\n0,1,1,"a"\n/);
  });

  test('type names stay in the folder, and apart', async () => {
    const types = ['../up', '/root', '..', 'a', 'A', 'a.csv', 'import.yml', '_graphar', '*'];
    const writer = new GraphWriter();
    for (const type of types) writer.putVertexData(type, [{ id: type }, { id: '' }]);
    const [{ root }, home] = [await archive({ writer }), tempFolder()];
    for (const partRows of [1, 2]) {
      const options = { sourceStore: root.store, partRows, overwrite: true };
      const { files } = await exportGraph('g', `${home}/out`, options);
      expect(new Set(files.map((file) => file.split('/')[0].toLowerCase())).size).toBe(types.length + 1);
      for (const file of files) expect(file).toMatch(/^[a-z\d][\w-]*(\/part-\d+)?\.(csv|yml)$/i);
    }
    expect(readdirSync(home)).toEqual(['out']);
  });

  test('escapeFormulas guards names and text, leaves numbers, and keeps keys apart', async () => {
    const texts = ['=1+1', "'=1+1", '+x', '-x', '@x', '\tx', ' =x', '＝x', 'a=b'];
    const writer = new GraphWriter()
      .putVertexData(
        'v',
        texts.map((text) => ({ '=k': text, n: -1n })),
      )
      .putEdgeData(['v', 'e', 'v'], [{ a: '=1+1', b: "'=1+1" }]);
    const graph = await archive({ writer });
    const table = (cells) => `${cells.map((cell, at) => `"${cell}",${at === 0 ? '"n"' : -1}`).join('\n')}\n`;
    expect((await exported(graph)).files['v.csv']).toBe(table(['=k', ...texts]));
    expect((await exported(graph, { escapeFormulas: true, overwrite: true })).files).toEqual({
      'v.csv': table(['=k', ...texts].map((text) => (text === 'a=b' ? text : `'${text}`))),
      'v_e_v.csv': `"src","dst"\n"'=1+1","''=1+1"\n`,
    });
  });

  test.each([
    { format: 'xml' },
    { partRows: 0 },
    { format: 'orc', escapeFormulas: true },
    { compression: 'zstd' },
  ])('refuses %j', (options) =>
    expect(exportGraph('g', 'out', options)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' }),
  );
});

describe('the folder', () => {
  test('an export is replaced only when asked, and then whole, and other files stay', async () => {
    const graph = await archive();
    await graph.root.store.write('out/notes.csv', Buffer.from('mine'));
    await graph.root.store.write('out/v/notes.csv', Buffer.from('mine'));
    await exported(graph, { partRows: 2 });
    await expect(exported(graph, { format: 'json' })).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
    const { files } = await exported(graph, { format: 'json', overwrite: true });
    expect(Object.keys(files)).toEqual(['import.yml', 'notes.csv', 'v.jsonl', 'v/notes.csv', 'v_e_v.jsonl']);
  });

  test.each(['v.csv', 'v/part-7.csv', 'import.yml'])("a user's %s is not overwritten", async (path) => {
    const graph = await archive();
    await graph.root.store.write(`out/${path}`, Buffer.from('mine'));
    await expect(exported(graph)).rejects.toMatchObject({ code: 'ALREADY_EXISTS', file: `out/${path}` });
  });

  test('an archive in the same folder is not harmed', async () => {
    const { root, check } = await archive({ checksums: true });
    for (const format of ['csv', 'json'])
      await exportGraph('g', 'g', { store: root.store, format, overwrite: true });
    expect(await check()).toMatchObject({ faults: [], warnings: [] });
  });

  test('an export that fails leaves nothing, or the earlier one', async () => {
    const graph = await archive({ adjLists: ['ordered_by_source'] });
    const out = new Folder('out', graph.root.store);
    await graph.edit(`${OUT}adj_list/part1/chunk0`, '4,3', '4,5');
    await expect(exported(graph, { partRows: 1 })).rejects.toMatchObject({ code: 'CORRUPT', value: '5' });
    expect(await filesOf(out)).toEqual({});

    const store = new MemoryStore();
    await smallWriter().write('g', { store, fileType: 'csv', ...quiet });
    await exportGraph('g', 'out', { sourceStore: store, store: out.store });
    const before = await filesOf(out);
    await expect(exported(graph, { overwrite: true })).rejects.toMatchObject({ code: 'CORRUPT' });
    expect(await filesOf(out)).toEqual(before);
  });

  test('an abort leaves nothing', async () => {
    const graph = await archive();
    const controller = new AbortController();
    const onProgress = ({ subject }) => subject === 'v:e:v' && controller.abort();
    await expect(exported(graph, { signal: controller.signal, onProgress })).rejects.toMatchObject({
      code: 'ABORTED',
    });
    expect(await filesOf(new Folder('out', graph.root.store))).toEqual({});
  });
});

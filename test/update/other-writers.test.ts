import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytesSource } from '../../src/codec/codec.js';
import { codec as csv } from '../../src/codec/csv/codec.js';
import { appendGraph, GraphInfo, GraphWriter, listVersions, rollbackGraph } from '../../src/graphar.js';
import { GraphChanges } from '../../src/update/changes.js';
import { updateGraph } from '../../src/update/update-graph.js';
import { batch, columnsOf } from '../support/columns.js';
import { quiet, readGraph } from '../support/graphs.js';
import { describeWithData } from '../support/needs.js';
import { tempFolder } from '../support/temp.js';

const KNOWS = ['person', 'knows', 'person'];
const vertices = (rows) => new GraphWriter().putVertexData('v', rows);
const people = (...ids) => ids.map((id) => ({ id, name: `v${id}` }));
const upsert = (rows, type = 'v') => new GraphChanges().upsertVertices(type, rows);

/** The text of every file but our own, by path. */
function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => !path.startsWith('_graphar') && statSync(join(folder, path)).isFile());
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), 'latin1')]));
}

function copyOf(source) {
  const folder = tempFolder();
  cpSync(source, folder, { recursive: true });
  return folder;
}

describe("Hadoop's checksum files", () => {
  const crcOf = (path) => join(dirname(path), `.${basename(path)}.crc`);
  const options = { name: 'g', vertexChunkSize: 2, keepVersions: 3 };
  const graph = (ids) =>
    vertices(people(...ids)).putEdgeData(['v', 'e', 'v'], [{ from: ids[0], to: ids[2] }]);

  test.each([
    ['an append', (folder) => appendGraph(folder, vertices(people(9)).putVertexData('w', people(1)))],
    ['a delete', (folder) => updateGraph(folder, new GraphChanges().deleteVertices('v', [3, 4, 5]))],
    ['an overwrite', (folder) => graph([7, 8, 9]).write(folder, { name: 'g', overwrite: true })],
    ['a rollback', (folder) => rollbackGraph(folder, 1)],
  ])('%s removes those of the files that it changes, and leaves the rest', async (name, write) => {
    const folder = tempFolder();
    await graph([1, 2, 3]).write(folder, options);
    await appendGraph(folder, graph([4, 5, 6]));
    writeFileSync(join(folder, 'notes.txt'), 'mine');
    const before = filesIn(folder);
    for (const path of Object.keys(before)) writeFileSync(join(folder, crcOf(path)), 'crc');

    await write(folder);
    const after = filesIn(folder);
    const checked = Object.keys(before).filter((path) => existsSync(join(folder, crcOf(path))));
    expect(checked.filter((path) => after[path] !== before[path])).toEqual([]);
    expect(checked).toContain('notes.txt');
    expect(checked).not.toContain('vertex/v/vertex_count');
    if (name === 'an append') expect(checked).toContain('edge/v_e_v/ordered_by_source/adj_list/part0/chunk0');
  });

  test('saving a definition over another removes them too', async () => {
    const folder = tempFolder();
    await graph([1, 2, 3]).write(folder, options);
    writeFileSync(join(folder, '.g.graph.yml.crc'), 'crc');
    await (await GraphInfo.load(folder)).save(folder, { overwrite: true });
    expect(existsSync(join(folder, '.g.graph.yml.crc'))).toBe(false);
  });

  test('that of YAML outside the folder of the data goes too', async () => {
    const home = tempFolder();
    await graph([1, 2, 3]).write(join(home, 'data'), options);
    await (await GraphInfo.load(join(home, 'data'))).save(home, quiet);
    writeFileSync(join(home, '.v.vertex.yml.crc'), 'crc');
    await updateGraph(home, upsert([{ id: 1, age: 1 }]), quiet);
    expect(existsSync(join(home, '.v.vertex.yml.crc'))).toBe(false);
  });
});

describe('CSV of another writer', () => {
  /** A graph of one vertex type with one chunk, whose text is given. */
  function archive(text, count) {
    const folder = tempFolder();
    mkdirSync(join(folder, 'v/id_name'), { recursive: true });
    writeFileSync(join(folder, 'g.graph.yml'), 'name: g\nvertices:\n  - v.vertex.yml\nversion: gar/v1\n');
    const property = (name, type) => `{ name: ${name}, data_type: ${type}, is_primary: ${name === 'id'} }`;
    const group = `{ file_type: csv, properties: [${property('id', 'int64')}, ${property('name', 'string')}] }`;
    writeFileSync(
      join(folder, 'v.vertex.yml'),
      `type: v\nchunk_size: 2\nprefix: v/\nproperty_groups: [${group}]\nversion: gar/v1\n`,
    );
    writeFileSync(join(folder, 'v/vertex_count'), new Uint8Array(BigInt64Array.of(BigInt(count)).buffer));
    writeFileSync(join(folder, 'v/id_name/chunk0'), text);
    return folder;
  }
  const HEADER = '_graphArVertexIndex,id,name\n';
  const added = vertices([
    { id: 2, name: 'a\\b' },
    { id: 3, name: 'c"\\' },
  ]);

  test.each([
    ["Spark's", `${HEADER}0,1,"\\"x\\""\n`, '1,2,a\\b\n', `${HEADER}2,3,"c\\"\\\\"\n`],
    ["Spark's without a quote so far", `${HEADER}0,1,x\n`, '1,2,a\\b\n', `${HEADER}2,3,"c\\"\\\\"\n`],
    ['columns in another order', '"name","id"\n"x",1\n', '"a\\b",2\n', '"name","id"\n"c""\\",3\n'],
    ['no header', '1,"x"\n', '2,"a\\b"\n', '3,"c""\\"\n'],
  ])('%s: old rows keep their bytes, and new ones are written alike', async (_, old, more, next) => {
    const folder = archive(old, 1);
    await appendGraph(folder, added);
    expect(filesIn(join(folder, 'v/id_name'))).toEqual({ chunk0: old + more, chunk1: next });
    const { v } = (await readGraph(folder)).vertices;
    expect(v.slice(1).map(({ name }) => name)).toEqual(['a\\b', 'c"\\']);
  });

  test("the conventions outlast the other writer's last chunk, and a new group follows them", async () => {
    const folder = archive('id,name\n1,x\n', 1);
    await appendGraph(folder, vertices(people(2)));
    await updateGraph(folder, upsert([{ id: 2, name: '"', note: 'a"b' }]));
    expect(filesIn(join(folder, 'v'))).toMatchObject({
      'id_name/chunk0': 'id,name\n1,x\n2,"\\""\n',
      'note/chunk0': '_graphArVertexIndex,note\n0,\n1,"a\\"b"\n',
    });
  });

  test('a line break, and a column that the definition lacks, are warned of', async () => {
    const [folder, warnings] = [archive('id,name,extra\n1,x,y\n', 1), []];
    await appendGraph(folder, vertices([{ id: 2, name: 'a\nb' }]), {
      onWarning: (one) => warnings.push(one),
    });
    expect(warnings).toEqual([
      expect.stringMatching(/id_name: the definition lacks the column .extra./),
      expect.stringMatching(/at a line break within a value: .*id_name.chunk0 \(.name.\)/),
    ]);
  });

  test('a first row that would pass for a header is refused', async () => {
    const folder = archive('1,"x"\n', 1);
    const before = filesIn(folder);
    await expect(updateGraph(folder, upsert([{ id: 1, name: 'name' }]))).rejects.toThrow(/chunk0.*misread/);
    expect(filesIn(folder)).toEqual(before);
  });

  test("any text in Spark's quoting reads back, and is known for Spark's", async () => {
    const fields = [{ name: 'a', type: 'string' as const }];
    const conventions = { csv: { header: true, isSpark: true } };
    const text = fc.string({ unit: fc.constantFrom(...'a"\\, #\né'), maxLength: 4 });
    const property = fc.asyncProperty(
      fc.array(fc.option(text), { minLength: 1, maxLength: 4 }),
      async (a) => {
        const bytes = await csv.encode([batch({ a: ['string', a] })], fields, { conventions });
        const file = await csv.open(bytesSource(bytes), fields);
        expect([columnsOf(await file.read(['a'])), file.conventions()]).toEqual([{ a }, conventions]);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describeWithData('GAR_TEST_DATA', 'graph files that share chunks', (data) => {
  const edge = [{ from: 933n, to: 933n, creationDate: 'now' }];
  const person = { id: -1n, firstName: 'a', lastName: 'b', gender: 'c' };

  test.each([
    ['an edge', (graph) => appendGraph(graph, new GraphWriter().putEdgeData(KNOWS, edge))],
    [
      'a dry run',
      (graph) => updateGraph(graph, new GraphChanges().appendEdges(KNOWS, edge), { dryRun: true }),
    ],
    ['a value', (graph) => updateGraph(graph, upsert([{ id: 933n, gender: 'x' }], 'person'))],
    ['a property in shared YAML', (graph) => updateGraph(graph, upsert([{ id: 933n, age: 1 }], 'person'))],
    [
      'an overwrite',
      (graph) =>
        new GraphWriter()
          .putVertexData('person', [person])
          .write(dirname(graph), { name: 'ldbc_sample', overwrite: true, ...quiet }),
    ],
  ])('%s is refused, naming the other graph', async (_, write) => {
    const folder = copyOf(join(data, 'ldbc_sample/parquet'));
    const before = filesIn(folder);
    await expect(write(join(folder, 'ldbc_sample.graph.yml'))).rejects.toMatchObject({
      code: 'UNSUPPORTED',
      message: expect.stringContaining('ldbc_sample_date.graph.yml'),
    });
    expect(filesIn(folder)).toEqual(before);
  });

  test('a change that touches nothing shared goes through', async () => {
    const folder = copyOf(join(data, 'ldbc_sample/parquet'));
    const [graph, other] = ['ldbc_sample_with_feature', 'ldbc_sample_date'].map((name) =>
      join(folder, `${name}.graph.yml`),
    );
    const before = await readGraph(other);
    const changes = upsert([{ id: 933n, age: 7 }], 'person')
      .upsertVertices('v', people(1))
      .appendEdges(['person', 'has', 'v'], [{ from: 933n, to: 1 }]);
    expect((await updateGraph(graph, changes, quiet)).outcome).toBe('committed');
    expect((await readGraph(graph)).edges['person:has:v']).toHaveLength(1);
    expect(await readGraph(other)).toEqual(before);
  });
});

test('a copy whose prefix names the original is refused until the prefix is removed', async () => {
  const original = tempFolder();
  await vertices(people(1)).write(original, { name: 'g', keepVersions: 3 });
  await appendGraph(original, vertices(people(2)));
  const plain = readFileSync(join(original, 'g.graph.yml'), 'utf8');
  writeFileSync(join(original, 'g.graph.yml'), `${plain}prefix: ${JSON.stringify(`${original}/`)}\n`);
  const copy = copyOf(original);
  const before = filesIn(original);

  const refusal = /both beside this file and at its prefix.*remove its `prefix` line/;
  for (const source of [copy, await GraphInfo.load(copy, quiet)])
    await expect(appendGraph(source, vertices(people(3)), quiet)).rejects.toThrow(refusal);
  await expect(rollbackGraph(copy, 1, quiet)).rejects.toThrow(refusal);
  expect(await listVersions(copy, quiet)).toHaveLength(2);
  expect([filesIn(original), filesIn(copy)]).toEqual([before, before]);

  writeFileSync(join(copy, 'g.graph.yml'), plain);
  await appendGraph(copy, vertices(people(3)));
  await appendGraph(original, vertices(people(4)));
  const lastId = async (folder) => Number((await readGraph(folder)).vertices.v.at(-1).id);
  expect([await lastId(copy), await lastId(original)]).toEqual([3, 4]);
});

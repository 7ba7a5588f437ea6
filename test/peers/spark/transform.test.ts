import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { blockCrcs, encodeBlockChecksums } from '../../../src/archive/block-checksums.js';
import { checksumOf } from '../../../src/archive/checksums.js';
import { FILE_TYPES } from '../../../src/codec/codec.js';
import { SCALAR_TYPES } from '../../../src/column/types.js';
import { GraphInfo, GraphWriter, GraphTransformer as Local } from '../../../src/graphar.js';
import { ADJ_LIST_TYPES } from '../../../src/info/adj-list.js';
import { SparkSession } from '../../../src/spark/connect/session.js';
import { GraphTransformer } from '../../../src/spark.js';
import { valuesOfType } from '../../support/arbitraries.js';
import { quiet } from '../../support/graphs.js';
import { tableOf } from '../../support/random-graphs.js';
import { tempFolder } from '../../support/temp.js';
import { expectGarcheck, expectSameArchive } from './archives.js';
import { describeOnSpark } from './suite.js';

const FIRST_GREGORIAN_DAY = -141_427;

const range = (length) => Array.from({ length }, (_, index) => index);
const propertiesOf = (fields) =>
  fields.map(({ name, type }) => ({ name, dataType: type, isPrimary: name === 'id' }));

/** A graph with the one vertex type `v`, and the edge type `e` if there are edges. */
async function writeSource(folder, fields, vertices, edges) {
  const writer = new GraphWriter();
  writer.putVertexData('v', tableOf(fields, vertices));
  if (edges) writer.putEdgeData(['v', 'e', 'v'], edges);
  await writer.write(folder, { name: 'g', vertexChunkSize: 20, edgeChunkSize: 64, ...quiet });
  return GraphInfo.load(folder);
}

describeOnSpark('transforms on Spark', (spark) => {
  const options = { spark: spark.url, ...quiet };

  test('to each file type and list type, with every data type, many chunks and edgeless parts', async () => {
    const root = `${tempFolder()}/a=1 $\{x} [b]*{c,d}%20'"\`é`;
    const scalars = SCALAR_TYPES.filter((type) => type !== 'time');
    const types = [...scalars, 'list<string>', 'list<double>', 'list<timestamp>'];
    const groups = FILE_TYPES.map((fileType) => ({
      fileType,
      prefix: fileType,
      // Arrow reads no lists from CSV.
      fields: (fileType === 'csv' ? scalars : types).map((type) => ({
        name: `${fileType} '${type}'."$\{x}`,
        type,
      })),
    }));
    const fields = [{ name: 'id', type: 'int64' }, ...groups.flatMap((group) => group.fields)];
    // Arrow reads ORC timestamps as nanoseconds; Spark cannot write early days, or the last second of 1969.
    const forOrc = (value) => {
      if (typeof value === 'bigint') return (value % 8_000_000_000_000n) + 1000n;
      return Array.isArray(value) ? value.map(forOrc) : value && Math.max(value, FIRST_GREGORIAN_DAY);
    };
    const arbitrary = ({ name, type }) =>
      /^orc.*(date|timestamp)/.test(name) ? valuesOfType(type).map(forOrc) : valuesOfType(type);
    const values = fc.record(Object.fromEntries(fields.map((field) => [field.name, arbitrary(field)])));
    const vertices = fc.sample(values, { seed: 5, numRuns: 35 }).map((row, id) => ({
      ...row,
      id: 1000 - id,
      ':LABEL': ['odd', 'third', 'dropped'].filter((_, at) => id % (at + 2) === 1),
    }));
    // Vertex 7 has most edges, many of them parallel, and no edge touches the vertices from 12 to 29.
    const edges = range(90).map((n) => ({
      src: 1000 - (n % 4 === 0 ? 30 + (n % 5) : 7),
      dst: 1000 - ((n * 7) % 12),
      n,
      note: n % 9 === 0 ? null : `"${n}",\n`,
    }));
    const label = { name: ':LABEL', type: 'list<string>' };
    const source = await writeSource(`${root}/source`, [...fields, label], vertices, edges);

    const dest = async (name) => {
      const info = new GraphInfo({
        name: 'g',
        vertices: [
          {
            type: 'v',
            chunkSize: 3,
            labels: ['third', 'odd'],
            propertyGroups: groups.map(({ fields: own, ...group }, at) => ({
              ...group,
              properties: propertiesOf(at === 0 ? [{ name: 'id', type: 'int32' }, ...own] : own),
            })),
          },
        ],
        edges: [
          {
            ...{ srcType: 'v', edgeType: 'e', dstType: 'v', chunkSize: 6, srcChunkSize: 3, dstChunkSize: 3 },
            adjLists: ADJ_LIST_TYPES.map((type, at) => ({ type, fileType: FILE_TYPES[at] })),
            propertyGroups: [
              {
                fileType: 'csv',
                properties: propertiesOf([
                  { name: 'n', type: 'string' },
                  { name: 'note', type: 'string' },
                ]),
              },
            ],
          },
        ],
      });
      await info.save(`${root}/${name}/g.graph.yml`);
      return `${root}/${name}/g.graph.yml`;
    };
    const [local, remote, stages] = [await dest('local'), await dest('spark'), new Set()];
    const report = await GraphTransformer.transform(source, remote, {
      ...options,
      onProgress: ({ stage }) => stages.add(stage),
    });
    expect(report).toEqual(await Local.transform(source, local, quiet));
    await expectSameArchive(remote, local);
    expectGarcheck(remote, local);
    expect([...stages]).toEqual(
      expect.arrayContaining(['read', 'check', 'sort', 'write', 'checksum', 'publish']),
    );
    expect(existsSync(`${root}/spark/_graphar/stage`)).toBe(false);
    const parts = `${root}/spark/${(await GraphInfo.load(remote)).edges[0].getAdjListPathPrefix('ordered_by_source')}`;
    expect([readdirSync(parts), readdirSync(`${parts}/part2`).length]).toEqual([
      ['part10', 'part11', 'part2'],
      12,
    ]);
  });

  test('a value that a cast would change fails as it does locally, and a joined session is left as it was', async () => {
    const [root, url] = [tempFolder(), `${spark.url}/;session_id=${crypto.randomUUID()}`];
    const session = await SparkSession.connect(url);
    onTestFinished(() => session.close());
    await session.setConfig({ 'spark.sql.session.timeZone': 'Asia/Kathmandu' });
    const source = await writeSource(
      `${root}/source`,
      [{ name: 'id', type: 'string' }],
      [{ id: '7' }, { id: '007' }],
    );
    const dest = (type, fileType) => {
      const propertyGroups = [{ fileType, properties: propertiesOf([{ name: 'id', type }]) }];
      return new GraphInfo({
        name: 'g',
        prefix: `${root}/out`,
        vertices: [{ type: 'v', chunkSize: 4, propertyGroups }],
      });
    };
    const { code, message } = await Local.transform(source, dest('int32', 'parquet')).catch((error) => error);
    const transform = (to) => GraphTransformer.transform(source, to, { ...options, spark: url });
    await expect(transform(dest('int32', 'parquet'))).rejects.toMatchObject({ code, message, value: '007' });
    expect(readdirSync(root)).toEqual(['source']);
    expect(await session.getConfig('spark.sql.session.timeZone')).toBe('Asia/Kathmandu');
    expect((await session.sql('SHOW VIEWS')).numRows).toBe(0);
  });

  test('a backslash in CSV is quoted or left bare as it is locally', async () => {
    const root = tempFolder();
    const fields = [{ name: 'id', type: 'string' }];
    const texts = ['a\\', 'a\\\\b', 'a\\b', 'a,\\', '#\\', '"\\', 'a\n\\'];
    const source = await writeSource(
      `${root}/source`,
      fields,
      texts.map((id) => ({ id })),
    );
    const propertyGroups = [{ fileType: 'csv', prefix: 'id/', properties: propertiesOf(fields) }];
    const chunkBy = async (transformer, name, settings) => {
      const vertices = [{ type: 'v', prefix: 'v/', chunkSize: 20, propertyGroups }];
      await transformer.transform(
        source,
        new GraphInfo({ name: 'g', prefix: `${root}/${name}`, vertices }),
        settings,
      );
      return readFileSync(`${root}/${name}/v/id/chunk0`, 'utf8');
    };
    expect(await chunkBy(GraphTransformer, 'spark', options)).toBe(await chunkBy(Local, 'local', quiet));
  });

  test('a day that other readers would find changed in ORC is refused', async () => {
    const root = tempFolder();
    const days = [FIRST_GREGORIAN_DAY, FIRST_GREGORIAN_DAY - 1].map((id) => ({ id }));
    await writeSource(`${root}/source`, [{ name: 'id', type: 'date' }], days);
    const failure = GraphTransformer.relayout(`${root}/source`, `${root}/out`, {
      ...options,
      fileType: 'orc',
    });
    await expect(failure).rejects.toMatchObject({ code: 'UNSUPPORTED', row: 1, value: '1582-10-14' });
  });

  test('large chunks get the block checksums that a local write would give them', async () => {
    const root = tempFolder();
    const rows = Array.from({ length: 30_000 }, (_, id) => ({ id, x: Math.sin(id) }));
    await new GraphWriter().putVertexData('v', rows).write(`${root}/source`, quiet);
    await GraphTransformer.relayout(`${root}/source`, `${root}/spark`, options);
    const [chunk, blocks] = ['', '_graphar/blocks/1/'].map((folder) =>
      readFileSync(`${root}/spark/${folder}vertex/v/x/chunk0`),
    );
    expect(new Uint8Array(blocks)).toEqual(encodeBlockChecksums(blockCrcs(chunk), checksumOf(chunk)));
  });

  test('a damaged source is refused', async () => {
    const root = tempFolder();
    await writeSource(`${root}/source`, [{ name: 'id', type: 'int32' }], [{ id: 1 }]);
    const file = `${root}/source/vertex/v/id/chunk0`;
    writeFileSync(
      file,
      readFileSync(file).map((byte, at) => (at === 20 ? byte ^ 1 : byte)),
    );
    await expect(GraphTransformer.relayout(`${root}/source`, `${root}/out`, options)).rejects.toMatchObject({
      code: 'CORRUPT',
      file,
    });
  });
});

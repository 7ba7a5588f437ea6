import { copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { SparkSession } from '../../../src/spark/connect/session.js';
import { sqlViews } from '../../../src/spark/views.js';
import { literal } from '../../../src/sql/expressions.js';
import { group, vertexGraph, writeFiles } from '../../spark/archive.js';
import { viewCases } from '../../spark/view-cases.js';
import { tempFolder } from '../../support/temp.js';
import { describeOnSpark } from './suite.js';

const plain = (value) => (value?.toArray ? Array.from(value, plain) : value);

describeOnSpark('views in Spark', (spark) => {
  async function open() {
    const session = await SparkSession.connect(spark.url);
    onTestFinished(() => session.close());
    await session.setConfig({ 'spark.sql.session.timeZone': 'Asia/Kathmandu' });
    return async (sql) => {
      const table = await session.sql(sql);
      const columns = table.schema.fields.map((_, at) => plain(table.getChildAt(at)));
      return Array.from({ length: table.numRows }, (_, row) => columns.map((column) => column[row]));
    };
  }

  viewCases('spark', open);

  test('rows keep their positions in files that Spark splits', async () => {
    const [query, root, rows] = [await open(), tempFolder(), 30_000];
    const options = {
      parquet: "'parquet.block.size' '20000', compression 'none'",
      orc: "'orc.stripe.size' '1000', 'orc.rows.between.memory.checks' '1000', compression 'none'",
      csv: "header 'true', escape '\"'",
      json: "compression 'none'",
    };
    const fileTypes = Object.keys(options);
    const text = (id) => `${id} || '\\n"\\n' || md5(CAST(${id} AS STRING))`;
    for (const fileType of fileTypes) {
      const out = `${root}/${fileType}`;
      await query(`INSERT OVERWRITE DIRECTORY ${literal(out, 'spark')} USING ${fileType} OPTIONS (${options[fileType]})
        SELECT ${text('id')} AS ${fileType} FROM range(0, ${rows}, 1, 1)`);
      mkdirSync(`${root}/v/${fileType}`, { recursive: true });
      copyFileSync(
        `${out}/${readdirSync(out).find((name) => name.startsWith('part'))}`,
        `${root}/v/${fileType}/chunk0`,
      );
    }
    writeFiles(root, { 'v/vertex_count': rows });
    const graph = vertexGraph(
      root,
      rows,
      fileTypes.map((type) => group(type, type, { [type]: 'string' })),
    );
    await query('SET spark.sql.files.maxPartitionBytes = 150000');
    for (const statement of await sqlViews(graph, { dialect: 'spark' })) await query(statement);

    for (const fileType of fileTypes) {
      const source = `${['csv', 'json'].includes(fileType) ? 'text' : fileType}.\`${root}/v/${fileType}/chunk0\``;
      const [[blocks]] = await query(`SELECT count(DISTINCT _metadata.file_block_start) FROM ${source}`);
      expect(blocks, fileType).toBeGreaterThan(3);
    }
    const right = fileTypes.map((type) => `count_if(${type} = ${text('_graphArVertexIndex')})`);
    expect(await query(`SELECT count(*), ${right.join(', ')} FROM v`)).toEqual([Array(5).fill(BigInt(rows))]);
  });
});

// Every output is held against the input by DuckDB, with no code of ours in between.
import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';

const connection = await (await DuckDBInstance.create()).connect();
const text = (value) => `'${value.replaceAll("'", "''")}'`;
const firstRow = async (sql) => (await connection.runAndReadAll(sql)).getRows()[0];

const DIGEST = 'count(*), sum(hash(src, dst)), sum(hash(src, dst, weight))';
const digests = new Map();

/** That DuckDB's or pyarrow's one edge file has the input's edges, in order. */
export async function verifyFile(input, folder, order = 'src') {
  await verifyEdges(input, [`read_parquet(${text(`${folder}/edges.parquet`)})`], order);
}

/** The same of the parts that DuckDB's import writes. */
export async function verifyParts(input, folder) {
  const read = (name) => `read_parquet(${text(`${folder}/${name}`)})`;
  const parts = readdirSync(folder).filter((name) => name.startsWith('ids'));
  const tableOf = (_, part) => `(FROM ${read(`ids${part}`)} POSITIONAL JOIN ${read(`weights${part}`)})`;
  await verifyEdges(input, parts.map(tableOf), 'src');
}

/** That the files which match two patterns have the input's vertices and edges, in any order. */
export async function verifyExport(input, { vertices, edges }) {
  await assertSame(`FROM ${text(vertices)}`, `FROM ${text(input.vertices)}`);
  await assertSame(`FROM ${text(edges)}`, `FROM ${text(input.edges)}`);
}

/** That an archive has the input's edges in order, and that its offsets and vertices are right. */
export async function verifyArchive(input, folder, order = 'src') {
  const list = `${folder}/edge/v_e_v/ordered_by_${order === 'src' ? 'source' : 'dest'}`;
  await verifyEdges(input, chunksOf(list), order);
  for (const name of readdirSync(`${list}/offset`)) {
    const part = Number(name.slice('chunk'.length));
    const ids = `SELECT ${order === 'src' ? '_graphArSrcIndex' : '_graphArDstIndex'} % ${2 ** 18} AS id
      FROM read_parquet(${text(`${list}/adj_list/part${part}/*`)})`;
    const degrees = `SELECT file_row_number - 1, _graphArOffset - lag(_graphArOffset) OVER () AS degree
      FROM read_parquet(${text(`${list}/offset/${name}`)}) QUALIFY degree > 0`;
    await assertSame(degrees, `SELECT id, count(*) FROM (${ids}) GROUP BY id`);
  }
  const group = (name) => `read_parquet(${text(`${folder}/vertex/v/${name}/*`)})`;
  await assertSame(
    `SELECT _graphArVertexIndex, id, name, age FROM ${group('id')} a JOIN ${group('name_age')} b USING (_graphArVertexIndex)`,
    `SELECT row_number() OVER () - 1, * FROM read_csv(${text(input.vertices)})`,
  );
}

/** The official importer gives every edge the first one's weight, and does not sort a vertex's edges. */
export async function verifyOfficial(input, folder) {
  const chunks = chunksOf(`${folder}/edge/v_e_w/ordered_by_source`);
  const found = await firstRow(
    `SELECT ${DIGEST} FROM (${chunks.map((one) => `FROM ${one}`).join(' UNION ALL ')})`,
  );
  assert.deepEqual(found.slice(0, 2), (await digestOf(input)).slice(0, 2));
}

async function verifyEdges(input, tables, order) {
  const key = order === 'src' ? '(src << 32) + dst' : '(dst << 32) + src';
  const total = [0n, 0n, 0n];
  let last = 0n;
  for (const table of tables) {
    const [least, most, descents, ...digest] = await firstRow(`
      SELECT min(key), max(key), count(*) FILTER (key < before), ${DIGEST}
      FROM (SELECT *, ${key} AS key, lag(${key}) OVER () AS before FROM ${table})`);
    assert.ok(descents === 0n && least >= last, `not sorted by ${order}: ${table}`);
    last = most;
    for (const [at, value] of digest.entries()) total[at] += value;
  }
  assert.deepEqual(total, await digestOf(input));
}

async function digestOf({ vertices, edges }) {
  if (!digests.has(edges)) {
    const digest = await firstRow(`
      WITH v AS MATERIALIZED (SELECT id, row_number() OVER () - 1 AS index FROM read_csv(${text(vertices)}))
      SELECT ${DIGEST} FROM (
        SELECT s.index AS src, d.index AS dst, weight
        FROM read_csv(${text(edges)}) e JOIN v s ON s.id = e.src JOIN v d ON d.id = e.dst)`);
    digests.set(edges, digest);
  }
  return digests.get(edges);
}

/** Each chunk of a list beside its weights, in order. */
function chunksOf(list) {
  const numbered = (stem) => {
    const paths = [];
    while (existsSync(`${list}/adj_list/${stem}${paths.length}`)) paths.push(`${stem}${paths.length}`);
    return paths;
  };
  return numbered('part')
    .flatMap((part) => numbered(`${part}/chunk`))
    .map(
      (chunk) => `(SELECT _graphArSrcIndex AS src, _graphArDstIndex AS dst, weight
        FROM read_parquet(${text(`${list}/adj_list/${chunk}`)}) ids
        POSITIONAL JOIN read_parquet(${text(`${list}/weight/${chunk}`)}) weights)`,
    );
}

async function assertSame(these, those) {
  const digest = (sql) => firstRow(`SELECT count(*), sum(hash(*COLUMNS(*))) FROM (${sql})`);
  assert.deepEqual(await digest(these), await digest(those));
}

// DuckDB at our jobs, on all cores. It is spared the checks of keys, the checksums and the sync to disk.
// Usage: node duckdb.js JOB ARGUMENT..., with the jobs below.
import { mkdirSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';

const PART_VERTICES = 2 ** 18;
// Version 2 has delta encoding, and level 1 is the fastest that still codes entropy.
const FORMATS = {
  parquet: 'FORMAT parquet, COMPRESSION zstd, COMPRESSION_LEVEL 1, PARQUET_VERSION v2',
  csv: 'FORMAT csv',
};

const connection = await (await DuckDBInstance.create()).connect();
const text = (value) => `'${value.replaceAll("'", "''")}'`;
const copy = (query, path, format = 'parquet') =>
  connection.run(`COPY (${query}) TO ${text(path)} (${FORMATS[format]})`);

const JOBS = {
  /** Writes the vertices, and the ids, weights and offsets of each part. Sorting into a table first is fastest. */
  async import(vertices, edges, out) {
    await loadGraph(vertices, edges, out);
    const [[count]] = (await connection.runAndReadAll('SELECT count(*) FROM v')).getRows();
    for (let part = 0; part * PART_VERTICES < count; part++) {
      const rows = `FROM sorted WHERE src >= ${part * PART_VERTICES} AND src < ${(part + 1) * PART_VERTICES}`;
      const degrees = `SELECT src, count(*) AS degree ${rows} GROUP BY src`;
      await copy(`SELECT src, dst ${rows}`, `${out}/ids${part}`);
      await copy(`SELECT weight ${rows}`, `${out}/weights${part}`);
      await copy(`SELECT sum(degree) OVER (ORDER BY src) FROM (${degrees})`, `${out}/offsets${part}`);
    }
  },
  /** Writes the source of `transform` and `export`, which has the sorted ids and the weights in one file. */
  async flatten(vertices, edges, out) {
    await loadGraph(vertices, edges, out);
    await copy('FROM sorted', `${out}/edges.parquet`);
  },
  async transform(source, out) {
    mkdirSync(out);
    await copy(`FROM ${text(`${source}/edges.parquet`)} ORDER BY dst, src`, `${out}/edges.parquet`);
  },
  async export(source, format, out) {
    const [vertices, edges] = ['vertices', 'edges'].map((name) => text(`${source}/${name}.parquet`));
    const keyed = `SELECT s.id AS src, d.id AS dst, weight FROM ${edges} e
      JOIN ${vertices} s ON s.index = e.src JOIN ${vertices} d ON d.index = e.dst`;
    mkdirSync(out);
    await copy(`SELECT * EXCLUDE index FROM ${vertices}`, `${out}/vertices.${format}`, format);
    await copy(keyed, `${out}/edges.${format}`, format);
  },
  parquet: (csv, out) =>
    connection.run(`COPY (FROM read_csv(${text(csv)})) TO ${text(out)} (FORMAT parquet)`),
};

async function loadGraph(vertices, edges, out) {
  mkdirSync(out);
  await connection.run(`
    CREATE TABLE v AS SELECT row_number() OVER () - 1 AS index, * FROM ${text(vertices)};
    CREATE TABLE sorted AS
      SELECT s.index AS src, d.index AS dst, weight FROM ${text(edges)} e
      JOIN v s ON s.id = e.src JOIN v d ON d.id = e.dst
      ORDER BY src, dst`);
  await copy('FROM v', `${out}/vertices.parquet`);
}

const [job, ...args] = process.argv.slice(2);
await JOBS[job](...args);

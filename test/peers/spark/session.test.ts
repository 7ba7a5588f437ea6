import { existsSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { SparkSession } from '../../../src/spark/connect/session.js';
import { pathOfUri, sparkFiles } from '../../../src/spark/files.js';
import { identifier, literal } from '../../../src/sql/expressions.js';
import { Folder } from '../../../src/store/folder.js';
import { writeFiles } from '../../spark/archive.js';
import { startProxy } from '../../spark/proxy.js';
import { awkwardText } from '../../spark/text.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { executorPids } from './cluster.js';
import { describeOnSpark } from './suite.js';

/** As many tasks as rows, each of which sleeps. */
const slowRows = (rows, milliseconds) =>
  `SELECT id, reflect('java.lang.Thread', 'sleep', ${milliseconds}L) AS slept FROM range(0, ${rows}, 1, ${rows})`;

function openFiles(pid) {
  return readdirSync(`/proc/${pid}/fd`).flatMap((descriptor) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${descriptor}`);
    } catch {
      // It was closed since the listing.
      return [];
    }
  });
}

describeOnSpark('SparkSession', (spark) => {
  const values = async (sql, options) => [...(await spark.session.sql(sql, options)).getChildAt(0)];

  async function throughProxy() {
    const proxy = await startProxy(spark.url);
    const session = await SparkSession.connect(proxy.url);
    onTestFinished(() => session.close());
    return { proxy, session };
  }

  test('runs queries and commands', async () => {
    await spark.session.sql('CREATE TEMPORARY VIEW big AS SELECT 9007199254740993 + id AS n FROM range(2)');
    expect(await values('SELECT n FROM big')).toEqual([9007199254740993n, 9007199254740994n]);
    const none = await spark.session.sql('SELECT n FROM big WHERE n < 0');
    expect([none.numRows, none.schema.names]).toEqual([0, ['n']]);
  });

  test('sets and gets settings', async () => {
    await spark.session.setConfig({ 'spark.sql.shuffle.partitions': 3, 'my.empty': '' });
    const keys = ['spark.sql.shuffle.partitions', 'my.empty', 'my.absent'];
    expect(await Promise.all(keys.map((key) => spark.session.getConfig(key)))).toEqual(['3', '', undefined]);
    await expect(spark.session.setConfig({ 'spark.sql.warehouse.dir': 'x' })).rejects.toMatchObject({
      code: 'INVALID_ARGUMENT',
    });
  });

  test('closing releases the session on the server', async () => {
    const proxy = await startProxy(spark.url);
    let id = null;
    proxy.cutsAt = (bytes) => {
      id ??= /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/.exec(bytes.toString('latin1'))?.[0];
    };
    await (await SparkSession.connect(proxy.url)).close();
    await expect(SparkSession.connect(`${spark.url}/;session_id=${id}`)).rejects.toThrow('SESSION_CLOSED');
  });

  test.each([
    ['SELEC', 'INVALID_ARGUMENT', 'PARSE_SYNTAX_ERROR'],
    ['SELECT * FROM absent', 'NOT_FOUND', 'TABLE_OR_VIEW_NOT_FOUND'],
    ['SELECT absent FROM range(1)', 'SCHEMA_MISMATCH', 'UNRESOLVED_COLUMN.WITH_SUGGESTION'],
    ["SELECT CAST('x' || id AS INT) FROM range(1)", 'INVALID_VALUE', 'CAST_INVALID_INPUT'],
  ])('%s fails with %s', async (sql, code, errorClass) => {
    const message = expect.stringContaining(errorClass);
    await expect(spark.session.sql(sql)).rejects.toMatchObject({ code, message, cause: { errorClass } });
  });

  test("an error has Spark's root cause", async () => {
    const file = join(tempFolder(), 'damaged');
    writeFileSync(file, 'these are some words and no more');
    await expect(values(`SELECT * FROM parquet.\`${file}\``)).rejects.toThrow(
      /Caused by: .*not a Parquet file/,
    );
  });

  test('any text survives as a literal and as a name', async () => {
    const texts = fc.sample(awkwardText, { seed: 7, numRuns: 150 });
    const columns = texts.map(
      (text, i) => `${literal(text, 'spark')} AS ${identifier(`${i}.${text}`, 'spark')}`,
    );
    const table = await spark.session.sql(`SELECT ${columns.join(', ')}`);
    expect(table.schema.names).toEqual(texts.map((text, i) => `${i}.${text}`));
    expect(table.get(0).toArray()).toEqual(texts);
  });

  test.each(['', 'in[1]/'])('a path matches only itself, in the subfolder "%s"', async (folder) => {
    const root = tempFolder();
    const paths = ['a*', 'a?', 'a[b]', '{ab,c}', `$\{x}`, 'a\\b', 'a,b', '%41 +^'].map(
      (name) => folder + name,
    );
    const others = ['ab', 'c', 'in1/ab', 'in[1]/ab'];
    writeFiles(root, Object.fromEntries([...paths, ...others].map((path) => [path, 'x'])));
    const found = await values(`SELECT _metadata.file_path FROM text.${sparkFiles(new Folder(root), paths)}`);
    expect(found.map(pathOfUri).sort()).toEqual(paths.map((path) => `${root}/${path}`).sort());
  });

  test('gives each row once, though the connection drops again and again', async () => {
    const { proxy, session } = await throughProxy();
    let passed = 0;
    proxy.cutsAt = ({ length }) => {
      passed = passed > 1_000_000 ? 0 : passed + length;
      return passed === 0;
    };
    const ids = (await session.sql('SELECT id FROM range(0, 500000, 1, 10)')).getChild('id').toArray();
    expect([ids.length, ids.findIndex((id, row) => id !== BigInt(row))]).toEqual([500000, -1]);
    expect(proxy.connections).toBeGreaterThan(3);
  });

  test('runs a command once, whether the connection drops before it arrives or while it runs', async () => {
    const { proxy, session } = await throughProxy();
    await session.sql('CREATE TABLE once (id BIGINT, slept STRING) USING parquet');
    onTestFinished(() => spark.session.sql('DROP TABLE once'));
    proxy.cutsAt = (bytes) => proxy.connections === 1 && bytes.includes('INSERT');
    const onProgress = () => proxy.connections === 2 && proxy.drop();
    await session.sql(`INSERT INTO once ${slowRows(4, 500)}`, { onProgress });
    expect(proxy.connections).toBe(3);
    expect(await values('SELECT id FROM once ORDER BY id')).toEqual([0n, 1n, 2n, 3n]);
  });

  test('reports progress by stage', async () => {
    const seen = [];
    await values(slowRows(6, 600), { onProgress: ({ stages }) => seen.push(...stages) });
    expect(new Set(seen.map(({ tasks }) => tasks))).toEqual(new Set([6]));
    expect(seen.some(({ completedTasks }) => completedTasks > 0 && completedTasks < 6)).toBe(true);
  });

  test('aborting frees the executors', async () => {
    const abort = new AbortController();
    const folder = join(tempFolder(), 'out');
    const write = `INSERT OVERWRITE DIRECTORY ${literal(folder, 'spark')} USING parquet ${slowRows(2000, 1000)}`;
    const onProgress = ({ runningTasks }) => runningTasks > 0 && abort.abort();
    await expect(values(write, { signal: abort.signal, onProgress })).rejects.toMatchObject({
      code: 'ABORTED',
    });
    // Jobs run in order, so this one would wait a quarter of an hour behind that one.
    expect(await values('SELECT sum(id) FROM range(0, 100, 1, 2)')).toEqual([4950n]);
    expect(existsSync(join(folder, '_SUCCESS'))).toBe(false);
  });

  describeUnless(
    !existsSync('/proc/net/tcp') && 'only Linux lists its sockets in /proc',
    'the cluster',
    () => {
      test('listens on loopback only', () => {
        const [LISTENING, LOOPBACK] = ['0A', '0100007F'];
        const open = [spark.pid, ...executorPids(spark.pid)].flatMap(openFiles);
        const hosts = ['/proc/net/tcp', '/proc/net/tcp6']
          .filter(existsSync)
          .flatMap((table) => readFileSync(table, 'utf8').split('\n'))
          .map((line) => line.trim().split(/\s+/))
          .filter((fields) => fields[3] === LISTENING && open.includes(`socket:[${fields[9]}]`))
          .map((fields) => fields[1].split(':')[0]);
        expect(new Set(hosts)).toEqual(new Set([LOOPBACK]));
      });
    },
  );
});

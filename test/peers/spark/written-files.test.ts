// Files that Spark wrote, as a local import reads them, against Spark's own reading.

import { DurationSecond, makeData, makeVector, Table, tableToIPC } from 'apache-arrow';
import * as parquet from 'parquet-wasm/node';
import { expect, onTestFinished, test } from 'vitest';
import { SparkSession } from '../../../src/spark/connect/session.js';
import { importGraph } from '../../../src/spark.js';
import { fileWith, readAll } from '../../formats/source/support.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { tempFolder } from '../../support/temp.js';
import { describeOnSpark } from './suite.js';

const MOMENTS = [
  '-0044-03-15 12:00:00',
  '0001-01-01 00:00:00',
  '1000-02-28 23:30:00',
  '1500-03-01 01:02:03.004',
  '1582-10-04 23:59:59.999',
  '1582-10-15 00:00:00',
  '1899-12-31 23:59:59',
  '2020-07-01 00:00:00',
];
const ROWS = `SELECT /*+ COALESCE(1) */ CAST(split(text, ' ')[0] AS DATE) AS day, CAST(text AS TIMESTAMP) AS instant,
  CAST(text AS TIMESTAMP_NTZ) AS clock FROM VALUES ${MOMENTS.map((text) => `('${text}')`)} AS moments(text)`;

describeOnSpark('files that Spark wrote', (spark) => {
  async function write(query, format, settings) {
    const session = await SparkSession.connect(`${spark.url}/;session_id=${crypto.randomUUID()}`);
    onTestFinished(() => session.close());
    await session.setConfig({ 'spark.sql.session.timeZone': 'UTC', ...settings });
    const location = `${tempFolder()}/table`;
    await session.sql(query, { output: { location, format } });
    return { session, location };
  }

  test.each([
    ['INT96', 'UTC', 'LEGACY', 'CORRECTED'],
    ['INT96', '+05:30', 'CORRECTED', 'LEGACY'],
    ['TIMESTAMP_MICROS', '-08:00', 'LEGACY', 'LEGACY'],
    ['TIMESTAMP_MICROS', 'GMT-08:00', 'LEGACY', 'LEGACY'],
    ['TIMESTAMP_MICROS', 'UTC-08:00', 'LEGACY', 'LEGACY'],
    ['TIMESTAMP_MILLIS', 'UTC', 'LEGACY', 'CORRECTED'],
  ])('%s in %s, with %s dates and %s INT96', async (stored, zone, datetimeMode, int96Mode) => {
    const { session, location } = await write(ROWS, 'parquet', {
      'spark.sql.session.timeZone': zone,
      'spark.sql.parquet.outputTimestampType': stored,
      'spark.sql.parquet.datetimeRebaseModeInWrite': datetimeMode,
      'spark.sql.parquet.int96RebaseModeInWrite': int96Mode,
    });
    const table = await session.sql(`SELECT unix_date(day) AS day, unix_millis(instant) AS instant,
      timestampdiff(MILLISECOND, TIMESTAMP_NTZ '1970-01-01', clock) AS clock FROM parquet.\`${location}\``);
    const { columns } = await readAll(location);
    for (const name of ['day', 'instant', 'clock'])
      expect(columns[name], name).toEqual([...table.getChild(name)]);
  });

  test.each(['parquet', 'orc'])(
    'intervals and timestamps without a zone keep their meaning in %s',
    async (format) => {
      const query = `SELECT INTERVAL '1 00:00:00.5' DAY TO SECOND AS span, array(INTERVAL '-1-2' YEAR TO MONTH) AS ages,
      TIMESTAMP_NTZ '1970-01-01 00:00:05' AS clock`;
      const { types, columns } = await readAll((await write(query, format)).location);
      expect(types).toEqual({ span: 'string', ages: 'list<string>', clock: 'timestamp' });
      expect(columns).toEqual({ span: ['PT86400.5S'], ages: [['-P14M']], clock: [5000n] });
    },
  );

  test('a duration that only Arrow knows of is not stored by Spark without its unit', async () => {
    const span = makeVector(makeData({ type: new DurationSecond(), data: BigInt64Array.of(90n) }));
    const table = tableToIPC(new Table({ id: makeVector(BigInt64Array.of(1n)), span }));
    const vertices = [fileWith(parquet.writeParquet(parquet.Table.fromIPCStream(table)), 'v.parquet')];
    const [out, options] = [tempFolder(), { ...quiet, spark: spark.url }];
    await expect(importGraph({ vertices }, `${out}/text`, options)).rejects.toThrow('"duration[s]"');
    await importGraph({ vertices, types: { span: 'int64' } }, `${out}/ticks`, options);
    expect((await readGraph(`${out}/ticks`)).vertices.v).toEqual([{ id: 1n, span: 90n }]);
  });
});

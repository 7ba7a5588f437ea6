import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { bytesSource } from '../../../src/codec/codec.js';
import { codec } from '../../../src/codec/parquet/codec.js';
import { castColumn } from '../../../src/convert/cast.js';
import { openSource } from '../../../src/formats/open-source.js';
import { isWrongGuess } from '../../../src/formats/shared/source.js';
import { Context } from '../../../src/runtime/context.js';
import { askAll, batchesOf, readAll } from '../../formats/source/support.js';
import { batch, valuesOf } from '../../support/columns.js';
import { describeUnless, describeWithData } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { digestsOf } from './digests.js';
import { missing, python } from './peers.js';

const SCRIPT = fileURLToPath(new URL('input_files.py', import.meta.url));

function writeFiles(rows) {
  const folder = tempFolder();
  execFileSync(python, [SCRIPT, folder, String(rows)]);
  return folder;
}

describeUnless(missing, 'input files that pyarrow wrote', () => {
  test('every container gives the same table, past one piece', async () => {
    const rows = Array.from({ length: 270_000 }, (_, row) => row);
    const table = batch({
      id: ['int64', rows.map((row) => BigInt(row) << 40n)],
      tag: ['string', rows.map((row) => (row % 5 === 0 ? null : `é${row % 7}`))],
      list: ['list<int32>', rows.map((row) => Array(row % 3).fill(row))],
    });
    const expected = digestsOf([table]);
    const folder = writeFiles(rows.length);
    const names = readdirSync(folder).filter((name) => name.startsWith('table.'));
    expect(names).toHaveLength(7);
    for (const name of names) {
      const source = await openSource([join(folder, name)], {}, new Context({ threads: 1 }));
      const columns = await askAll(source);
      expect(columns.map(({ type }) => type)).toEqual(['int64', 'string', 'list<int32>']);
      expect(digestsOf(await batchesOf(source.read(columns))), name).toEqual(expected);
    }
  });

  test('microseconds widen a timestamp to its exact text', async () => {
    const folder = writeFiles(2);
    for (const path of ['fine.parquet', 'fine.feather'].map((name) => join(folder, name))) {
      await expect(readAll(path)).rejects.toSatisfy(isWrongGuess);
      const { types, columns } = await readAll(path, { whole: true });
      expect([types.at, columns.at[1]]).toEqual(['string', '1970-01-01T00:00:00.001001Z']);
    }
  });
});

// The codec itself is held to pyarrow in parquet-files.test.ts.
describeWithData('PARQUET_TEST_DATA', 'parquet-testing as input', (folder) => {
  test('every column is what the codec reads, or is refused with its name and type', async () => {
    let compared = 0;
    for (const path of readdirSync(folder)
      .filter((name) => name.endsWith('.parquet'))
      .map((name) => join(folder, name))) {
      const file = await codec.open(bytesSource(readFileSync(path)));
      const source = await openSource([path], {}, new Context({ threads: 1 }));
      for (const column of await askAll(source, { whole: true })) {
        const { name, fileType } = file.columns[column.at];
        const values = (batches, key) =>
          batches.flatMap(({ columns }) => valuesOf(castColumn(columns.get(key), column.type)));
        const found = await batchesOf(source.read([column])).catch((error) => error);
        if (found instanceof Error) {
          expect(found).toMatchObject({
            file: path,
            column: name,
            reason: expect.stringContaining(fileType),
          });
        } else {
          expect(values(found, column.name), `${path} ${name}`).toEqual(
            values(await file.read([name]), name),
          );
          compared++;
        }
      }
    }
    expect(compared).toBeGreaterThan(100);
  });
});

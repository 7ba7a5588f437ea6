import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { day, fileWith, readAll } from '../../formats/source/support.js';
import { fuzz, mutateBinary } from '../../support/fuzz.js';
import { describeUnless } from '../../support/needs.js';
import { missing, runScript } from './graph-tools.js';

/** Enough for several blocks of each compression, and of the spill. */
const ids = Array.from({ length: 60_000 }, (_, id) => BigInt(id));
const names = ids.map((id) => `name ${(id * 2654435761n) % 2n ** 32n}`);
const PACKED =
  `checked.zst frames.zst one.bz2 streams.bz2 stored.zip deflated.zip bzip2.zip streamed.zip zip64.zip
  pax.tar gnu.tar.gz ustar.tar.bz2 pax.tar.zst`.split(/\s+/);

describeUnless(missing, 'files that Python packed', () => {
  let at = (name) => name;
  beforeAll(() => {
    const folder = mkdtempSync(join(tmpdir(), 'graphar-test-'));
    at = (name) => join(folder, name);
    writeFileSync(at('people.csv'), `id,name\n${ids.map((id, row) => `${id},${names[row]}\n`).join('')}`);
    runScript('packed_files.py', folder);
    return () => rmSync(folder, { recursive: true });
  });

  test.each([...PACKED, 'links.tar/hard.csv', `gnu.tar.gz/${'a folder/'.repeat(14)}é.csv`])(
    '%s is read',
    async (name) => {
      const { columns } = await readAll(at(name));
      expect([columns.id.join(), columns.name.join()]).toEqual([ids.join(), names.join()]);
    },
  );

  test.each(PACKED)('%s is refused when it is cut off', async (name) => {
    const bytes = readFileSync(at(name));
    await expect(readAll(fileWith(bytes.subarray(0, bytes.length >> 1), name))).rejects.toMatchObject({
      code: 'CORRUPT',
    });
  });

  test.each(['checked.zst', 'one.bz2', 'stored.zip'])('%s is refused with one bit changed', async (name) => {
    const bytes = readFileSync(at(name));
    bytes[bytes.length >> 1] ^= 1;
    await expect(readAll(fileWith(bytes, name))).rejects.toMatchObject({ code: 'CORRUPT' });
  });

  test.each([
    ['bomb.zst', 'LIMIT_EXCEEDED', /500 times/],
    ['window.zst', 'LIMIT_EXCEEDED', /window/],
    ['links.tar/soft.csv', 'UNSUPPORTED', /link/],
    ['sheets.xlsx', 'AMBIGUOUS_INPUT', /"Sums & more", "Early"; name one/],
    ['sheets.xlsx/Earli', 'NOT_FOUND', /did you mean "Early"/],
    ['uncomputed.xlsx', 'INVALID_VALUE', /cell B2: the formula has no stored result/],
  ])('%s is refused', async (name, code, reason) => {
    await expect(readAll(at(name))).rejects.toMatchObject({ code, reason: expect.stringMatching(reason) });
  });

  test.each(['openpyxl-1900', 'openpyxl-1904', 'xlsxwriter-1900', 'xlsxwriter-1904'])(
    '%s.xlsx has its types',
    async (name) => {
      const { columns, warnings } = await readAll(at(`${name}.xlsx`), { delimiter: ';' });
      expect(columns).toEqual({
        id: [1n, 2n],
        zip: ['12', null],
        born: [day('1990-02-01'), day('2024-02-29')],
        seen: ['2020-01-02T03:04:05.678Z', '2020-01-03'].map((text) => BigInt(Date.parse(text))),
        at: [9.5 * 3_600_000, null],
        score: [0.1, 1 / 3],
        ok: [true, false],
        note: ['a,"b"\nc', 'rich text'],
      });
      expect(warnings).toEqual([]);
    },
  );

  test('formulas give their stored results, and errors null with a warning', async () => {
    const { columns, warnings, lines } = await readAll(at('sheets.xlsx/Sums & more'));
    expect([columns, lines]).toEqual([{ id: [1n, 2n], sum: [3n, null], text: ['a\r', 'b'] }, [2, 3]]);
    expect(warnings.join()).toMatch(/#DIV\/0! in B3.*as in B2, may never have been computed/);
  });

  test('dates around the leap day that 1900 lacked are right, and a duration is text', async () => {
    const { columns } = await readAll(at('sheets.xlsx/Early'));
    expect(columns.on).toEqual(['1900-01-02', '1900-02-28', '1900-03-01'].map(day));
    expect(columns.took[0]).toBe('PT90000S');
  });

  test('a damaged workbook is read, or refused with a reason', async () => {
    const bytes = readFileSync(at('openpyxl-1900.xlsx'));
    expect(await fuzz(150, (below) => readAll(fileWith(mutateBinary(bytes, below))))).toBeGreaterThan(0.2);
  });
});

// Damaged input files, through sniffing, inference and parsing. What comes out is compared with other parsers' rows.
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { MemoryStore } from '../../../src/store/memory.js';
import { checkShapes, fuzz, mutateText } from '../../support/fuzz.js';
import { readAll } from './support.js';

const TEXTS = ['ann', 'Zoë 名', 'a,b', 'say "hi"', 'two\nlines', 'back\\slash'];
const ROWS = Array.from({ length: 40 }, (_, id) => ({
  id,
  weight: id / 8 + 0.5,
  name: TEXTS[id % TEXTS.length],
}));

/** Gives the rows that were read, which must be sound, and how many were set aside. */
async function read(name, bytes, options) {
  const store = new MemoryStore();
  await store.write(name, bytes);
  const { batches, columns, lines, badRows } = await readAll(name, { store, whole: true, ...options });
  batches.forEach(checkShapes);
  const rowAt = (row) => Object.entries(columns).map(([key, values]) => [key, values[row]]);
  return { rows: lines.map((_, row) => Object.fromEntries(rowAt(row))), lines, badRows };
}

/** A column's type may have widened, so a number can come as a BigInt or as its text. */
function expectSameValue(found, wanted) {
  if (typeof found === 'number' || typeof found === 'bigint') expect(Number(found)).toBe(Number(wanted));
  else if (typeof wanted === 'number') expect(Number(found)).toBe(wanted);
  else if (typeof wanted === 'string' || wanted === null) expect(found).toBe(wanted);
}

test('damaged CSV gives an error, bad rows, or the rows that csv-parse reads', { timeout: 0 }, async () => {
  const lineOf = ({ id, weight, name }) => `${id},${weight},"${name.replaceAll('"', '""')}"\n`;
  const original = Buffer.from(`id,weight,name\n${ROWS.map(lineOf).join('')}`);
  const stated = {
    delimiter: ',',
    quote: '"',
    escape: 'doubled',
    header: true,
    skipLines: 0,
    comment: '',
    trim: false,
  };
  let compared = 0;
  await fuzz(120, async (below, run) => {
    const bytes = mutateText(original, below);
    // Nothing else can say what a sniffed dialect should give.
    if (run % 2 === 0) return read('t.csv', bytes);
    const { rows, badRows } = await read('t.csv', bytes, { ...stated, nullValues: [] });
    // Unlike csv-parse, we skip rows of blanks, and drop every carriage return before a line break.
    if (badRows.length > 0 || /^[ ,]+$|\r/m.test(Buffer.from(bytes).toString())) return;
    const [header, ...records] = parse(bytes, {
      relax_quotes: true,
      relax_column_count: true,
      skip_empty_lines: true,
    });
    if (String(header) !== 'id,weight,name') return;
    expect(rows.length).toBe(records.length);
    for (const [row, record] of records.entries())
      for (const [at, key] of header.entries())
        expectSameValue(rows[row][key] ?? '', record[at].trim() && record[at]);
    compared++;
  });
  expect(compared).toBeGreaterThan(5);
});

test.each([
  [
    't.jsonl',
    ROWS.map((row) => `${JSON.stringify(row)}\n`).join(''),
    (text, line) => JSON.parse(text.split('\n')[line - 1]),
  ],
  ['t.json', JSON.stringify(ROWS), (text, _, row) => JSON.parse(text)[row]],
])(
  'a damaged %s gives an error, bad rows, or what JSON.parse reads',
  { timeout: 0 },
  async (name, original, recordAt) => {
    let compared = 0;
    await fuzz(60, async (below) => {
      const bytes = mutateText(Buffer.from(original), below);
      const { rows, lines, badRows } = await read(name, bytes, { inputFormat: name.slice(2) });
      if (name === 't.json' && badRows.length > 0) return;
      for (const [at, row] of rows.entries()) {
        const record = recordAt(Buffer.from(bytes).toString(), lines[at], at);
        for (const [key, value] of Object.entries(record)) expectSameValue(row[key], value);
      }
      compared++;
    });
    expect(compared).toBeGreaterThan(5);
  },
);

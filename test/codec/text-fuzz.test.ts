import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesSource } from '../../src/codec/codec.js';
import { loadCodec } from '../../src/codec/load.js';
import { GraphArError } from '../../src/errors.js';
import { batch } from '../support/columns.js';
import { fieldsOf, partOf, tables } from '../text/support.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 3000);
const SYNTAX = Buffer.from('",\\\n\r[]{}:-+.eE09u \0');

/** A seeded source of integers below a bound. */
function randomInts(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

function mutate(original, random) {
  const bytes = [...original];
  for (let count = 1 + random(3); count > 0; count--) {
    const at = random(bytes.length);
    [
      () => bytes.splice(at, 1, bytes[at] ^ (1 << random(8))),
      () => bytes.splice(at, random(2), SYNTAX[random(SYNTAX.length)]),
      () => bytes.splice(at, random(12)),
      () => bytes.splice(random(bytes.length), 0, ...bytes.slice(at, at + random(40))),
      () => bytes.splice(at, bytes.length, 0x0a),
    ][random(5)]();
  }
  return Uint8Array.from(bytes);
}

function isSound(column) {
  if (column.values) return column.values.length === column.length;
  const { offsets, length } = column;
  const ordered =
    offsets.length === length + 1 && offsets.every((offset, i) => offset >= (offsets[i - 1] ?? 0));
  if (column.items) return ordered && offsets[length] === column.items.length && isSound(column.items);
  return ordered && offsets[length] === column.bytes.length && isUtf8(column.bytes);
}

test.each(['csv', 'json'])(
  'a damaged %s chunk gives sound columns or a GraphArError',
  { timeout: 0 },
  async (type) => {
    const codec = await loadCodec(type);
    const files = [];
    for (const table of fc.sample(tables, { seed: 1, numRuns: 200 })) {
      const fields = fieldsOf(partOf(table, 0));
      files.push({ fields, bytes: await codec.encode([batch(table)], fields) });
    }

    const random = randomInts(1);
    let refused = 0;
    for (let run = 0; run < RUNS; run++) {
      const { fields, bytes } = files[run % files.length];
      try {
        const file = await codec.open(bytesSource(mutate(bytes, random)), fields);
        const [{ length, columns }] = await file.read(fields.map(({ name }) => name));
        expect([...columns.values()].every((column) => column.length === length && isSound(column))).toBe(
          true,
        );
      } catch (error) {
        // An error with a cause is a crash that was wrapped on its way out.
        if (!(error instanceof GraphArError) || error.cause || !error.reason) throw error;
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(RUNS / 4);
    expect(refused).toBeLessThan(RUNS);
  },
);

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesSource } from '../../src/codec/codec.js';
import { loadCodec } from '../../src/codec/load.js';
import { batch } from '../support/columns.js';
import { checkShapes, fuzz, mutateText } from '../support/fuzz.js';
import { fieldsOf, partOf, tables } from '../text/support.js';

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
    const refused = await fuzz(3000, async (below, run) => {
      const { fields, bytes } = files[run % files.length];
      const file = await codec.open(bytesSource(mutateText(bytes, below)), fields);
      for (const rows of await file.read(fields.map(({ name }) => name))) checkShapes(rows);
    });
    expect(refused).toBeGreaterThan(1 / 4);
    expect(refused).toBeLessThan(1);
  },
);

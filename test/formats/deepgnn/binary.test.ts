import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AliasTable } from '../../../src/formats/deepgnn/binary/alias-table.js';
import { exportGraph, GraphWriter } from '../../../src/graphar.js';
import { collect } from '../../../src/runtime/concurrency.js';
import { Spill } from '../../../src/runtime/spill.js';
import { sandbox } from '../learning/support.js';

test('an alias table gives each item the chance of its weight, wherever its blocks end', async () => {
  const weight = fc.oneof(fc.nat(3), fc.float({ min: 0, max: 1e6, noNaN: true }));
  const givesChances = async (weights, blockItems) => {
    const [table, spill] = [new AliasTable(8), new Spill()];
    for (const [id, one] of weights.entries()) {
      table.add(one, BigInt(id));
      if (id % blockItems === 0) await table.items.spillTo(spill);
    }
    const records = Buffer.concat(await collect(table.bytes()));
    await spill.close();
    expect(records.length).toBe(20 * weights.length);
    const shares = weights.map(() => 0);
    for (let at = 0; at < records.length; at += 20) {
      shares[records.readInt32LE(at)] += records.readFloatLE(at + 16);
      shares[records.readInt32LE(at + 8)] += 1 - records.readFloatLE(at + 16);
    }
    const total = weights.reduce((sum, one) => sum + one, 0);
    for (const [id, one] of weights.entries())
      expect(shares[id]).toBeCloseTo(total === 0 ? 1 : (one * weights.length) / total, 4);
  };
  await fc.assert(
    fc.asyncProperty(fc.array(weight, { maxLength: 30 }), fc.integer({ min: 3, max: 30 }), givesChances),
    {
      seed: 3,
      numRuns: 60,
    },
  );
});

test.each([
  [{ node_weight: -1 }, /column "node_weight", value "-1".*rename the property/],
  [{ node_type: 70_000n }, /column "node_type".*from 0 to 65535/],
  [{ uint32_feature_0: [-1n] }, /value "-1": the value is outside the range of uint32/],
  [{ uint64_feature_0: [-1n] }, /outside the range of uint64/],
  [{ scores: [1.5, null] }, /no null inside a list/],
  [{ int64_feature_0: [1n], binary_feature_0: 'a' }, /another feature has the id 0/],
  [{ int64_feature_999999999: [1n] }, /id is at most 65535/],
  [{ float_feature_0_history: '[]' }, /temporal feature.*export as deepgnn/],
])('%o is refused, and no file appears', async (values, message) => {
  const { options, store } = await sandbox();
  await new GraphWriter().putVertexData('node', [{ id: 1n, ...values }]).write('g', options);
  await expect(exportGraph('g', 'out', { ...options, format: 'deepgnn-binary' })).rejects.toThrow(message);
  expect(await store.list('out')).toEqual([]);
});

test('fewer partitions replace more, and leave none of their files', async () => {
  const { options, exported, store } = await sandbox();
  await new GraphWriter().putVertexData('node', [{ id: 1n }, { id: 2n }]).write('g', options);
  expect(await exported('g', 'deepgnn-binary', { partitions: 3 })).toHaveProperty(['node_2_0.map'], '');
  const files = await exported('g', 'deepgnn-binary', { overwrite: true });
  expect(await store.list('out')).toEqual(Object.keys(files).sort());
  expect(JSON.parse(files['meta.json'])).toMatchObject({ node_count: 2, edge_count: 0, edge_type_count: 0 });
});

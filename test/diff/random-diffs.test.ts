import { join } from 'node:path';
import { Command } from 'commander';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import * as output from '../../src/cli/output.js';
import { checkGraph, diffGraphs, MemoryStore, mergeGraph, updateGraph } from '../../src/graphar.js';
import { SpilledKeys } from '../../src/index/spilled-keys.js';
import { quiet } from '../support/graphs.js';
import { countDifferences, graphPairs, readByKeys, writeKeyedGraph } from '../support/keyed-graphs.js';
import { layouts } from '../support/random-graphs.js';
import { tempFolder } from '../support/temp.js';
import { WAYS } from '../support/threads.js';

function expectCounts(summary, before, after) {
  for (const kind of ['vertices', 'edges']) {
    expect(Object.keys(summary[kind])).toEqual(
      expect.arrayContaining(Object.keys({ ...before[kind], ...after[kind] })),
    );
    for (const [type, counts] of Object.entries(summary[kind]))
      expect(counts, type).toEqual(countDifferences(before[kind][type], after[kind][type]));
  }
}

test.each(WAYS)(
  'updating a random graph $way with its diff from another gives that other',
  async ({ share, run }) => {
    const property = (resources) =>
      fc.asyncProperty(graphPairs, layouts, layouts, async ([one, other], layout, otherLayout) => {
        const store = new MemoryStore();
        const options = { ...quiet, ...resources, store };
        await writeKeyedGraph(one, layout, 'a', { store, keepVersions: 2 });
        await writeKeyedGraph(other, otherLayout, 'b', { store });
        const [before, after] = [await readByKeys('a', { store }), await readByKeys('b', { store })];

        const diff = await diffGraphs('a', 'b', options);
        expectCounts(diff.summary, before, after);
        const { version } = await updateGraph('a', diff, options);
        expect(await readByKeys('a', { store })).toEqual(after);
        expect((await checkGraph('a', { store })).faults).toEqual([]);
        const { summary } = await diffGraphs('a', 'b', options);
        expectCounts(summary, after, after);
        expect(summary.definitions).toEqual(
          diff.summary.definitions.filter(({ isUpdatable }) => !isUpdatable),
        );

        // The way back is a diff between two versions, which share the files that the update left alone.
        const back = await diffGraphs('a', 'a', { ...options, otherAt: Math.max(1, version - 1) });
        expectCounts(back.summary, after, before);
        await updateGraph('a', back, options);
        expect(await readByKeys('a', { store })).toEqual(before);
      });
    await run((resources) =>
      fc.assert(property(resources), { seed: 1, numRuns: 30 * share, endOnFailure: true }),
    );
  },
);

test('a diff whose keys spill has the right counts', async () => {
  const spy = vi.spyOn(SpilledKeys.prototype, 'number');
  const property = fc.asyncProperty(graphPairs, layouts, async ([one, other], layout) => {
    const store = new MemoryStore();
    await writeKeyedGraph(one, layout, 'a', { store });
    await writeKeyedGraph(other, layout, 'b', { store });
    const { summary } = await diffGraphs('a', 'b', { ...quiet, store, memory: '1KB' });
    expectCounts(summary, await readByKeys('a', { store }), await readByKeys('b', { store }));
  });
  await fc.assert(property, { seed: 2, numRuns: 10, endOnFailure: true });
  expect(spy).toHaveBeenCalled();
  spy.mockRestore();
});

test('the command that diff --out prints does the same', async () => {
  const cwd = tempFolder();
  const [printJson] = ['printJson', 'printMessage'].map((name) => vi.spyOn(output, name).mockReturnValue());
  onTestFinished(() => vi.restoreAllMocks());
  // The commands run in this process, because starting two for each case would leave time for only a few.
  const run = async (name, ...args) => {
    const command = new Command(name).exitOverride();
    (await import(`../../src/cli/commands/${name}.ts`)).define(command);
    await command.parseAsync(args, { from: 'user' });
    return printJson.mock.lastCall[0];
  };
  const cases = fc.sample(fc.tuple(graphPairs, layouts, layouts), { seed: 2, numRuns: 12 });
  for (const [at, [[one, other], layout, otherLayout]] of cases.entries()) {
    const [a, b, out] = ['a', 'b', 'out'].map((name) => join(cwd, name + at));
    await writeKeyedGraph(one, layout, a);
    await writeKeyedGraph(other, otherLayout, b);
    const { command } = await run('diff', a, b, '--out', out, '--json');
    if (command) await run(...command.slice(1), '--json');
    expect(await readByKeys(a), `case ${at}`).toEqual(await readByKeys(b));
  }
});

test('a random merge adds what the other graph has, and keeps the rest', async () => {
  // A merge matches edges by their ends, and keeps the values of columns that the other graph lacks.
  const withoutParallels = (graph) => {
    const ends = ({ src, dst }) => String([src, dst].sort());
    const isFirst = (row, at, rows) => rows.findIndex((one) => ends(one) === ends(row)) === at;
    return { ...graph, edges: graph.edges.map((edge) => ({ ...edge, rows: edge.rows.filter(isFirst) })) };
  };
  const property = fc.asyncProperty(graphPairs, layouts, layouts, async (pair, layout, otherLayout) => {
    const store = new MemoryStore();
    const [one, other] = pair.map(withoutParallels);
    await writeKeyedGraph(one, layout, 'a', { store });
    await writeKeyedGraph(other, otherLayout, 'b', { store });
    const [expected, given] = [await readByKeys('a', { store }), await readByKeys('b', { store })];
    for (const kind of ['vertices', 'edges']) {
      for (const [type, rows] of Object.entries(given[kind])) {
        const { fields, labels = [] } = other[kind].find(
          (table) => (table.type ?? `a:e:${table.to.type}`) === type,
        );
        expected[kind][type] ??= new Map();
        for (const [key, [text]] of rows) {
          const [oldValues, oldLabels] = JSON.parse(expected[kind][type].get(key)?.[0] ?? '[[], []]');
          const [values, newLabels] = JSON.parse(text);
          const kept = oldValues.filter(([name]) => !fields.some((field) => field.name === name));
          const merged = [...kept, ...values].sort(([a], [b]) => (a < b ? -1 : 1));
          expected[kind][type].set(key, [
            JSON.stringify([merged, labels.length > 0 ? newLabels : oldLabels]),
          ]);
        }
      }
    }
    await mergeGraph('a', 'b', { ...quiet, store });
    expect(await readByKeys('a', { store })).toEqual(expected);
    expect(await mergeGraph('a', 'b', { ...quiet, store })).toMatchObject({ outcome: 'unchanged' });
  });
  await fc.assert(property, { seed: 3, numRuns: 20 });
});

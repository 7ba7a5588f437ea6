import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GraphTransformer, MemoryStore } from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { filesOf, quiet, readGraph } from '../support/graphs.js';
import { contentOf, define, graphs, layouts, writerOf } from '../support/random-graphs.js';
import { WAYS } from '../support/threads.js';

test.each(WAYS)(
  'a random graph comes back the same through random layouts and file types, $way',
  async ({ share, run }) => {
    const property = (options) =>
      fc.asyncProperty(graphs, fc.array(layouts, { minLength: 3, maxLength: 3 }), async (graph, some) => {
        const store = new MemoryStore();
        const [first, ...others] = some.map((layout, at) => define(graph, layout, `g${at}`, store));
        await writerOf(graph).write(first, { ...quiet, ...options });
        expect(await readGraph(first)).toEqual(contentOf(graph));
        for (const [at, next] of others.entries()) {
          await GraphTransformer.transform([first, ...others][at], next, { ...quiet, ...options });
          expect(await readGraph(next)).toEqual(contentOf(graph));
        }
      });
    await run((options) => fc.assert(property(options), { seed: 1, numRuns: 40 * share }));
  },
);

test.each(WAYS)(
  'a transform $way gives the bytes of a direct write, whichever chunks it copies',
  async ({ share, run }) => {
    const changes = fc.subarray(['sizes', 'fileTypes', 'lists', 'cut'], { maxLength: 2 });
    const property = (options) =>
      fc.asyncProperty(graphs, layouts, layouts, changes, async (graph, layout, other, changed) => {
        const store = new MemoryStore();
        const target = { ...layout, ...Object.fromEntries(changed.map((key) => [key, other[key]])) };
        const source = define(graph, layout, 'source', store);
        await writerOf(graph).write(source, quiet);
        await GraphTransformer.transform(source, define(graph, target, 'transformed', store), {
          ...quiet,
          ...options,
        });
        await writerOf(graph).write(define(graph, target, 'direct', store), quiet);
        expect(await filesOf(new Folder('transformed', store))).toEqual(
          await filesOf(new Folder('direct', store)),
        );
      });
    await run((options) => fc.assert(property(options), { seed: 2, numRuns: 30 * share }));
  },
);

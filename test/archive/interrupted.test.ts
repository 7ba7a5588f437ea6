import { describe, expect, test } from 'vitest';
import {
  appendGraph,
  GraphReader,
  GraphTransformer,
  GraphWriter,
  MemoryStore,
  pruneVersions,
  recoverGraph,
} from '../../src/graphar.js';
import { withContext } from '../../src/runtime/context.js';
import { platform } from '../../src/runtime/platform.js';
import { Folder } from '../../src/store/folder.js';
import { appendTables } from '../../src/update/append-tables.js';
import { withUserTables } from '../../src/writer/open-tables.js';
import { filesOf, quiet, readGraph } from '../support/graphs.js';
import { LAYOUT, writer } from './support.js';

/** Each has an identity, as a command has, so that running it again completes it. */
const WRITES = {
  transform: { run: (store) => GraphTransformer.relayout('source', 'g', { ...LAYOUT, store }) },
  overwrite: {
    hasOld: true,
    run: (store) =>
      GraphTransformer.relayout('source', 'g', { ...LAYOUT, store, name: 'new', overwrite: true }),
  },
  append: {
    hasOld: true,
    run: (store) =>
      withContext(quiet, (context) =>
        withUserTables(context, (open) => {
          const { tables } = writer(5, 2).putVertexData('w', [{ id: 1 }]);
          const options = { store, identity: 'append', ...quiet };
          return appendTables(context, 'g', options, ({ info }) => open(tables, { graph: info }));
        }),
      ),
  },
};

/**
 * The store as seen by a process whose operation number `at` fails: before or after taking effect, and either
 * alone or with all that follow, as when the process dies. A move is a copy and a removal, as on S3.
 */
function failing(store, at, { isAfter, isFatal }) {
  const names = [];
  const guard =
    (name) =>
    async (...args) => {
      const number = names.push(name) - 1;
      if (number === at && isAfter) await store[name](...args);
      if (number === at || (number > at && isFatal)) throw new Error('no space left on device');
      return store[name](...args);
    };
  const [read, stat, list, write, remove] = ['read', 'stat', 'list', 'write', 'remove'].map(guard);
  const move = async (from, to) => {
    await write(to, await store.read(from));
    await remove(from);
  };
  return { read, stat, list, write, remove, move, names };
}

async function storeWith(files) {
  const store = new MemoryStore();
  for (const [path, text] of Object.entries(files)) await store.write(path, Buffer.from(text, 'base64'));
  return store;
}

function see(store) {
  return readGraph('g', { store }).catch((error) => error.code);
}

describe.each(Object.entries(WRITES))('a failure at any step of %s', async (_, { hasOld, run }) => {
  const start = new MemoryStore();
  await writer(10, 3).write('source', { ...LAYOUT, store: start });
  if (hasOld) await writer(0, 5).write('g', { ...LAYOUT, store: start });
  const before = await filesOf(new Folder('.', start));
  const clean = await storeWith(before);
  const counting = failing(clean, -1, {});
  const report = await run(counting);
  const [old, fresh, after] = [await see(start), await see(clean), await filesOf(new Folder('.', clean))];

  test.each([
    { isAfter: false, isFatal: false },
    { isAfter: true, isFatal: false },
    { isAfter: false, isFatal: true },
  ])('leaves the old graph or the new one, and a second run completes it: %j', async (how) => {
    const seen = [];
    for (const [at, name] of counting.names.entries()) {
      // What only looks at the store has no effect that a failure could come after, or a death prevent.
      if ((how.isAfter || how.isFatal) && name !== 'write' && name !== 'remove') continue;
      const store = await storeWith(before);
      const outcome = await run(failing(store, at, how)).catch((error) => error);
      const view = await see(store);
      expect([old, fresh]).toContainEqual(view);
      seen.push(view);
      if (outcome instanceof Error) {
        expect(outcome.name).toBe('GraphArError');
        // The very last step has taken effect, and only its answer was lost.
        const isDone = how.isAfter && at === counting.names.length - 1;
        if (!isDone) expect(await run(store)).toEqual(report);
        if (/was committed/.test(outcome.message)) expect(view).toEqual(fresh);
        else if (!/may have been committed/.test(outcome.message)) expect(view).toEqual(old);
      } else {
        // A move that has taken effect is done, whatever its answer.
        expect([how.isAfter, name, outcome]).toEqual([true, 'remove', report]);
      }
      expect(await filesOf(new Folder('.', store))).toEqual(after);
    }
    expect([seen[0], seen.at(-1)]).toEqual([old, fresh]);
  });

  test('can be settled without the input', async () => {
    const outcomes = new Set();
    for (let at = 0; at < counting.names.length; at += 3) {
      const store = await storeWith(before);
      await run(failing(store, at, { isFatal: true })).catch(() => {});
      const outcome = await recoverGraph('g', { store }).catch((error) => error.code);
      outcomes.add(outcome);
      expect(await filesOf(new Folder('.', store))).toEqual(outcome === 'finished' ? after : before);
    }
    expect([...outcomes]).toEqual(expect.arrayContaining(['finished', 'discarded']));
  });
});

test('a second writer is refused, and a reader sees the old graph until the first is done', async () => {
  const store = new MemoryStore();
  await writer(0, 2).write('g', { ...LAYOUT, store });
  const [old, meanwhile] = [await see(store), []];
  const edges = [
    { from: 0, to: 1 },
    { from: 0, to: 9 },
  ];
  const onBadRow = async () => {
    meanwhile.push(
      await see(store),
      await writer(0, 1)
        .write('g', { store, overwrite: true })
        .catch((error) => error.code),
    );
  };
  await new GraphWriter()
    .putVertexData('v', [{ id: 0 }, { id: 1 }])
    .putEdgeData(['v', 'e', 'v'], edges)
    .write('g', { store, overwrite: true, onBadRow });
  expect(meanwhile).toEqual([old, 'LOCKED']);
});

test('the lock of a writer on another host holds until its lease lapses', async () => {
  const store = new MemoryStore();
  const lock = (renewed) =>
    store.write(
      'g/_graphar.lock',
      Buffer.from(
        JSON.stringify({ token: 't', realm: 'r', process: { host: 'elsewhere', pid: 1 }, renewed }),
      ),
    );
  await lock(Date.now());
  await expect(writer(0, 1).write('g', { store })).rejects.toThrow('process 1 on elsewhere');
  await lock(Date.now() - 121_000);
  const outcomes = await Promise.allSettled([1, 2].map((count) => writer(0, count).write('g', { store })));
  expect(outcomes.map(({ status, reason }) => reason?.code ?? status).sort()).toEqual([
    'LOCKED',
    'fulfilled',
  ]);
});

test('a reader that was open before an overwrite gets an error, not a mixture', async () => {
  const store = new MemoryStore();
  await writer(0, 4).write('g', { ...LAYOUT, store });
  const reader = (await GraphReader.open('g', { store })).vertices('v');
  await writer(100, 4).write('g', { ...LAYOUT, store, overwrite: true });
  await expect(reader.readAllVertexPropertyGroups()).rejects.toThrow('rewritten since it was opened');
});

test('an interrupted transform keeps its finished work', async () => {
  const store = new MemoryStore();
  const source = writer(0, 9).putEdgeData(['v', 'f', 'v'], [{ from: 1, to: 2 }]);
  await source.write('source', { ...LAYOUT, store });
  const options = { store, fileType: 'orc', ...quiet };
  const controller = new AbortController();
  const onProgress = ({ subject }) => subject === 'v:f:v' && controller.abort();
  await expect(
    GraphTransformer.relayout('source', 'g', { ...options, signal: controller.signal, onProgress }),
  ).rejects.toMatchObject({ code: 'ABORTED' });

  const subjects = new Set();
  await GraphTransformer.relayout('source', 'g', {
    ...options,
    onProgress: ({ subject }) => subjects.add(subject),
  });
  await GraphTransformer.relayout('source', 'whole', options);
  expect([subjects.has('v:e:v'), subjects.has('v:f:v')]).toEqual([false, true]);
  expect(await filesOf(new Folder('g', store))).toEqual(await filesOf(new Folder('whole', store)));
});

test.each([
  ['an append', (options) => appendGraph('g', writer(3, 1), options), 4],
  ['pruning', (options) => pruneVersions('g', { ...options, keep: 1 }), 3],
])('%s that finishes another write says that the other was committed', async (_, write, count) => {
  const store = new MemoryStore();
  await writer(0, 2).write('g', { ...LAYOUT, store });
  const broken = Object.assign(failing(store, -1, {}), { move: () => Promise.reject(new Error('no disk')) });
  await expect(appendGraph('g', writer(2, 1), { store: broken })).rejects.toThrow('the write was committed');
  const warnings = [];
  await write({ store, onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([expect.stringContaining('had been committed')]);
  expect((await see(store)).vertices.v).toHaveLength(count);
});

test.each([
  ['another container with our host name', { namespace: 'other' }, 'LOCKED'],
  ['this container', {}, 'fulfilled'],
])('the lock of a process that cannot be found in %s', async (_, place, outcome) => {
  const store = new MemoryStore();
  const process = { ...platform.thisProcess(), pid: 2 ** 22 + 1, started: undefined, ...place };
  const lock = { token: 't', realm: 'r', process, renewed: Date.now() };
  await store.write('g/_graphar.lock', Buffer.from(JSON.stringify(lock)));
  const [{ status, reason }] = await Promise.allSettled([writer(0, 1).write('g', { ...LAYOUT, store })]);
  expect(reason?.code ?? status).toBe(outcome);
});

// Two writers, a recovery, a pruner and two readers share an archive, and writers crash, vanish and wake up late.
// Each write adds its name to the names in the version before it, and every file says which names it was made for.
import assert from 'node:assert/strict';
import { expect, onTestFinished, test, vi } from 'vitest';
import { pathsOf } from '../../src/archive/checksums.js';
import { recoverGraph } from '../../src/archive/commit/recover.js';
import { transact } from '../../src/archive/commit/transaction.js';
import { pruneVersions } from '../../src/archive/history.js';
import { openArchive } from '../../src/archive/open-archive.js';
import { Folder } from '../../src/store/folder.js';
import { MemoryStore } from '../../src/store/memory.js';
import { quiet } from '../support/graphs.js';
import { randomOf, Scheduler } from './scheduler.js';

/** Set the variable for a longer search after a change to the commit. */
const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 40);
const [NAMES, LARGE] = ['data/names', 'data/chunk9'];
const RANGE = [40_000, 40_100];

/** The files of the version that these writes made. Some paths come and go, and one file changes seldom. */
function filesFor(names) {
  const text = names.join();
  const chunks = [0, 1, 2].filter((chunk) => (names.length + chunk) % 2 === 0);
  return {
    'g.graph.yml': `name: g\nvertices: [v.vertex.yml]\nextra_info: [{key: names, value: "${text}"}]\n`,
    'v.vertex.yml': `type: v\nchunk_size: ${names.length}\nproperty_groups: []\n`,
    [NAMES]: text,
    [LARGE]: 'PAR1'.padEnd(66_000, names.slice(0, names.length | 1).length.toString()),
    ...Object.fromEntries(chunks.map((chunk) => [`data/chunk${chunk}`, `${chunk} of ${text}`])),
  };
}

const textOf = (bytes) => Buffer.from(bytes).toString();

function write(store, name, keepVersions, onNames) {
  return transact(new Folder('g', store), { keepVersions, ...quiet }, async (openStage, base) => {
    const names = [...(base.version ? textOf(await base.read(NAMES)).split(',') : []), name];
    onNames(names);
    const stage = await openStage('');
    stage.remove(pathsOf(base.records));
    for (const [path, text] of Object.entries(filesFor(names)))
      await (path.endsWith('.yml') ? stage.putDefinition(path, text) : stage.put(path, Buffer.from(text)));
  });
}

class SimulatedStore extends MemoryStore {
  async copy(from, to) {
    await this.write(to, (await this.read(from)) ?? assert.fail('there is no such file'));
  }
}

/** Throws if the seed's run breaks a promise. Gives how often each thing happened. */
async function simulate(seed, store = new SimulatedStore(), tally = {}) {
  const random = randomOf(seed);
  const count = (event) => {
    tally[event] = (tally[event] ?? 0) + 1;
  };
  const spy = vi.spyOn(crypto, 'getRandomValues');
  spy.mockImplementation((words) => words.map(() => random() * 2 ** 32));
  onTestFinished(() => spy.mockRestore());
  const scheduler = new Scheduler(store, random, (name, location) => {
    // The steps that no later writer can prevent are the ones most worth taking late.
    const isRisky = /^(write g\/_graphar\/versions|remove g\/data)/.test(`${name} ${location}`);
    if (random() > (isRisky ? 0.2 : 0.006)) return undefined;
    const mishap = ['stall', 'stall', 'stall', 'crash', 'vanish'][Math.floor(5 * random())];
    count(mishap);
    return mishap;
  });
  const keepVersions = [1, 1, 3, 100][seed % 4];
  const commits = [];
  const acknowledged = [];
  let isWriting = true;

  const writeOnce = async (name) => {
    let names = [];
    const onWrite = (location, bytes) => {
      const { version } = location.startsWith('g/_graphar/versions/') ? JSON.parse(textOf(bytes)) : {};
      if (version) commits.push({ version, names });
    };
    const onNames = (given) => {
      names = given;
    };
    const act = (own) => write(own, name, keepVersions, onNames);
    const outcome = await scheduler.start(act, { isWriter: true, onWrite }).catch(codeOf);
    if (outcome === undefined) acknowledged.push(name);
    if (outcome === 'LOCKED')
      assert(!commits.some((one) => one.names === names), 'a refused write committed');
    count(outcome ?? 'acknowledged');
    return outcome;
  };
  const pause = (steps) =>
    scheduler.start(async (own) => {
      for (let step = 0; step < steps; step++) await own.stat('g');
    });
  const writer = async (letter) => {
    for (let round = 0, done = 0; done < 4 && round < 60; round++) {
      if ((await writeOnce(letter + round)) !== 'LOCKED') done++;
      await pause(20 * random());
    }
  };
  const caretaker = async () => {
    while (isWriting) {
      await pause(100 * random());
      const act = (own) =>
        keepVersions === 3 && random() < 0.5
          ? pruneVersions('g', { keep: 2, store: own }).then(() => 'pruned')
          : recoverGraph('g', { store: own });
      count(`recovery: ${await scheduler.start(act, { isWriter: true }).catch(codeOf)}`);
    }
  };
  const readOnce = async (own) => {
    const before = [...acknowledged];
    const newest = await openArchive('g', { store: own });
    const at = keepVersions === 100 && random() < 0.5 ? newest.files.versions.at(-2) : undefined;
    const { info, files } = at ? await openArchive('g', { store: own, at }) : newest;
    const { names } =
      commits.find(({ version }) => version === files.version) ?? assert.fail('no version was opened');
    assert(at || before.every((name) => names.includes(name)), 'an acknowledged write is not seen');
    assert.deepEqual([info.extraInfo.names, info.vertices[0].chunkSize], [names.join(), names.length]);
    const expected = Object.entries(filesFor(names)).filter(([path]) => path.startsWith('data/'));
    try {
      const part = await (await files.open(LARGE)).read(...RANGE);
      assert.equal(textOf(part), filesFor(names)[LARGE].slice(...RANGE));
      for (const [path, text] of expected) assert.equal(textOf(await files.read(path)), text);
      const listed = (await files.list('data/')).map((name) => `data/${name}`);
      assert(
        listed.every((path) => path in filesFor(names)),
        "another version's file is listed",
      );
      count('read');
    } catch (error) {
      const later = commits.filter(({ version }) => version > files.version).length;
      if (error.code !== 'INCOMPLETE_WRITE' || later < Math.min(keepVersions, keepVersions === 3 ? 2 : 100))
        throw error;
      count('read refused');
    }
  };
  const reader = async () => {
    while (isWriting) await scheduler.start(readOnce).then(() => pause(40 * random()));
  };

  await write(store, 'first', keepVersions, (names) => commits.push({ version: 1, names }));
  const writers = Promise.all([writer('a'), writer('b')]).finally(() => {
    isWriting = false;
  });
  const ended = Promise.allSettled([writers, caretaker(), reader(), reader()]);
  await scheduler.run();
  for (const { reason } of await ended) if (reason) throw reason;

  for (const [at, { version, names }] of commits.slice(1).entries()) {
    assert(version > commits[at].version, 'a number was used twice');
    assert.deepEqual(names.slice(0, -1), commits[at].names, 'a commit was lost');
  }
  const { names } = commits.at(-1);
  assert(
    acknowledged.every((name) => names.includes(name)),
    'an acknowledged write was lost',
  );
  // What any GraphAr reader finds once the archive is recovered.
  await Promise.all([scheduler.start((own) => recoverGraph('g', { store: own })), scheduler.run()]);
  const plain = {};
  for (const path of await store.list('g', { recursive: true }))
    if (!path.startsWith('_graphar/')) plain[path] = textOf(await store.read(`g/${path}`));
  assert.deepEqual(plain, filesFor(names));
  return tally;
}

/** A writer may be refused, or die. Nothing else may go wrong for it. */
function codeOf(error) {
  if (error.code === 'LOCKED') return 'LOCKED';
  if (error.message.includes('the process has died')) return 'died';
  throw error;
}

test(
  'every read is one committed version, and no acknowledged commit is lost',
  async () => {
    const tally = {};
    for (let seed = 0; seed < SEEDS; seed++)
      await simulate(seed, undefined, tally).catch((cause) => {
        throw new Error(`seed ${seed}: ${cause.message}`, { cause });
      });
    const events = ['stall', 'crash', 'vanish', 'acknowledged', 'read', 'read refused', 'recovery: finished'];
    for (const event of [...events, 'recovery: discarded']) expect(tally[event], event).toBeGreaterThan(5);
  },
  3000 * SEEDS,
);

test.each([
  ['a manifest that is not created exclusively', /versions\//, (write) => write({ exclusive: false })],
  ['a commit that is not announced', /intents\/.*"version"/, async () => {}],
  ['a removal that is not announced', /intents\/.*"removals"/, async () => {}],
])('the simulation catches a planted fault: %s', async (_, affected, misbehave) => {
  class FaultyStore extends SimulatedStore {
    write(location, bytes, options) {
      const write = (changes) => super.write(location, bytes, { ...options, ...changes });
      return affected.test(location + textOf(bytes.subarray(0, 400))) ? misbehave(write) : write();
    }
  }
  const run = async () => {
    for (let seed = 0; seed < 60; seed++) await simulate(seed, new FaultyStore());
  };
  await expect(run()).rejects.toMatchObject({
    code: expect.stringMatching(/ERR_ASSERTION|NOT_FOUND|CORRUPT/),
  });
});

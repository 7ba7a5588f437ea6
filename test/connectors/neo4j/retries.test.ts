// A server cannot be made to fail at each of these points, so a scripted session stands in for it.
import * as sdk from 'neo4j-driver';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Database } from '../../../src/connectors/neo4j/database.js';
import { collect } from '../../../src/runtime/concurrency.js';

const DEADLOCK = 'Neo.TransientError.Transaction.DeadlockDetected';
const REPLICATION = 'Neo.TransientError.Cluster.ReplicationFailure';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Each step fails with its codes, one after another, and then succeeds. `steps` lists those that were tried. */
function scripted(failures, rowsBeforeFailure = 0) {
  const steps = [];
  const step = async (name) => {
    steps.push(name);
    const code = failures[name]?.shift();
    if (code) throw Object.assign(new Error(code), { code });
    return { records: [] };
  };
  const session = {
    beginTransaction: () =>
      step('begin').then(() => ({ run: () => step('run'), commit: () => step('commit') })),
    async *run() {
      for (let row = 0; row < rowsBeforeFailure; row++) yield [row];
      await step('pull');
    },
  };
  return { steps, database: new Database(sdk, 'server', session as never) };
}

async function outcomeOf(call) {
  const outcome = call.catch((error) => error.message);
  await vi.runAllTimersAsync();
  return outcome;
}

test.each([
  [{ begin: ['Neo.TransientError.General.DatabaseUnavailable'] }, 'begin begin run commit', undefined],
  [{ run: [DEADLOCK, REPLICATION] }, 'begin run begin run begin run commit', undefined],
  [{ commit: [DEADLOCK] }, 'begin run commit begin run commit', undefined],
  [{ commit: [REPLICATION] }, 'begin run commit', REPLICATION],
  [{ commit: ['ServiceUnavailable'] }, 'begin run commit', 'ServiceUnavailable'],
  [
    { run: ['Neo.ClientError.Transaction.Terminated'] },
    'begin run',
    'Neo.ClientError.Transaction.Terminated',
  ],
  [{ begin: Array(9).fill(DEADLOCK) }, Array(9).fill('begin').join(' '), `${DEADLOCK} (tried 9 times)`],
])('a write that meets %j takes the steps "%s"', async (failures, expected, message) => {
  const { steps, database } = scripted(failures);
  expect(await outcomeOf(database.write('', {}, () => {}))).toBe(message);
  expect(steps.join(' ')).toBe(expected);
});

test('a long answer starts again only if none of its rows has been handed on', async () => {
  const answer = (rows) => outcomeOf(collect(scripted({ pull: [DEADLOCK] }, rows).database.stream('')));
  expect(await answer(2)).toEqual([[[0], [1]]]);
  expect(await answer(2001)).toBe(DEADLOCK);
});

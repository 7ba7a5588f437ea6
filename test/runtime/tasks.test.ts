import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { findTasks } from '../../build/tasks.js';
import { withContext } from '../../src/runtime/context.js';
import { tempFolder } from '../support/temp.js';
import { onThreads } from '../support/threads.js';

const SOURCE = fileURLToPath(new URL('../../src/', import.meta.url));

/** Runs a task on a new worker, with no input, and gives its error. */
function failureOf(name) {
  const run = ({ workers }) =>
    workers.run({ name }, undefined, 0).then(
      () => undefined,
      (error) => error,
    );
  return onThreads((options) => withContext(options, run));
}

test('a worker finds every task of the source, whichever it runs first', async () => {
  const names = [...findTasks(SOURCE).keys()];
  expect(names).toContain('encodeChunk');
  // A task that is found fails too, but on its missing input.
  for (const name of names) expect((await failureOf(name))?.code, name).not.toBe('IO');
});

test('an unknown task is a clear error', async () => {
  expect(await failureOf('nothing')).toMatchObject({
    code: 'IO',
    reason: expect.stringContaining('no task "nothing"'),
  });
});

test.each([
  ["defineTask('a', f); defineTask<A, B>(\n'a', g);", 'also defines the task a'],
  ['defineTask(name, f);', 'must be a string literal'],
])('the build refuses %j', (code, message) => {
  const folder = tempFolder();
  writeFileSync(join(folder, 'tasks.ts'), code);
  expect(() => findTasks(folder)).toThrow(message);
});

test('only a context makes workers', () => {
  const files = readdirSync(SOURCE, { recursive: true }).filter((path) => path.endsWith('.ts'));
  const makers = files.filter((path) => readFileSync(SOURCE + path, 'utf8').includes('new Workers('));
  expect(makers).toEqual([join('runtime', 'context.ts')]);
});

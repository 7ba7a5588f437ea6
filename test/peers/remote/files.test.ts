// What s3.test.ts asks of several processes, on the file system.
import { expect, test } from 'vitest';
import { tempFolder } from '../../support/temp.js';
import { readDuringCommits, testProcesses } from './processes.js';

testProcesses(() => tempFolder());

test('without history no open fails either, and a look-up is right or says that its version is gone', async () => {
  const errors = await readDuringCommits(tempFolder(), 1);
  expect(errors.filter(({ code }) => code !== 'INCOMPLETE_WRITE')).toEqual([]);
});

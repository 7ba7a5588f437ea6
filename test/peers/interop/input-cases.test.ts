import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI } from '../../support/cli.js';
import { describeUnless } from '../../support/needs.js';
import { missing, python } from './peers.js';

const { TRY_INPUTS = '', INPUT_CASES = '' } = process.env;
const lacksCases =
  ![TRY_INPUTS, INPUT_CASES].every(existsSync) &&
  'TRY_INPUTS and INPUT_CASES do not name a script and a folder';

describeUnless(missing || lacksCases, 'small inputs that people have', () => {
  test('give the archives that Arrow C++ expects, or are refused for the right reason', () => {
    const { status, stdout, stderr } = spawnSync(python, ['-B', TRY_INPUTS, CLI, INPUT_CASES], {
      encoding: 'utf8',
    });
    expect(stdout + stderr).toMatch(/^(\d+) of \1 cases hold$/m);
    expect(status).toBe(0);
  });
});

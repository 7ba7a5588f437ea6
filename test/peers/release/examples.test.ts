import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeUnless } from '../../support/needs.js';
import { install, pack, run } from '../../support/packed.js';
import { tempFolder } from '../../support/temp.js';
import { RELEASES } from './releases.js';

for (const { commit, folder, missing } of RELEASES) {
  describeUnless(missing, `the examples of release ${commit}`, () => {
    test('print the same with the current package as with their own', () => {
      const home = tempFolder();
      const [current, released] = [join(home, 'current'), join(home, 'released')];
      install(current, pack(home));
      install(released);
      mkdirSync(join(released, 'node_modules'), { recursive: true });
      symlinkSync(folder, join(released, 'node_modules/graphar-ts'));

      const examples = readdirSync(join(folder, 'examples'));
      expect(examples).not.toEqual([]);
      for (const project of [current, released])
        cpSync(join(folder, 'examples'), project, { recursive: true });
      for (const name of examples) {
        const expected = run(released, 'node', name);
        expect(expected, name).not.toBe('');
        expect(run(current, 'node', name), name).toBe(expected);
      }
    });
  });
}

// Earlier releases, built from the git history. What they stored, and the programs written for them, must go on working.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ROOT, run } from '../../support/packed.js';

/** The commit of each release, oldest first. */
const COMMITS = ['1a1ff6d'];

const CACHE = join(ROOT, '.cache');

/** The working tree's build, in the form of a release, so that a test can put either on either side. */
export const CURRENT = builtIn(ROOT);

/** Each is `{ commit, folder, cli, library() }`. If it could not be built, `missing` says why, for `describeUnless`. */
export const RELEASES = COMMITS.map((commit) => {
  const folder = join(CACHE, `release-${commit}`);
  try {
    if (!existsSync(folder)) build(commit, folder);
    return { commit, ...builtIn(folder) };
  } catch (error) {
    return { commit, missing: `release ${commit} could not be built from the git history: ${error.message}` };
  }
});

function builtIn(folder) {
  // Node itself loads the library, so that the test runner does not transform it.
  const library = () => createRequire(join(folder, 'package.json'))('graphar-ts');
  return { folder, cli: join(folder, 'dist/cli/main.js'), library };
}

/** The folder gets its name last, so an interrupted build is never taken for a whole one. */
function build(commit, folder) {
  mkdirSync(CACHE, { recursive: true });
  const staged = mkdtempSync(`${folder}-`);
  try {
    run(ROOT, 'git', 'archive', '--output', join(staged, 'source.tar'), commit);
    run(staged, 'tar', '-xf', 'source.tar');
    // Installing also builds, through the `prepare` script.
    run(staged, 'npm', 'ci', '--no-audit', '--no-fund', '--prefer-offline');
    renameSync(staged, folder);
  } catch (error) {
    // Another test file may have finished the same build first.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(staged, { recursive: true, force: true });
  }
}

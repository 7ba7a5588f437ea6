import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { installedOnce } from './cache.js';

/**
 * A Python environment with these pinned packages, made once under `.cache/`.
 * Gives `{ python, bin }`, or `{ missing }` with the reason, for `describeUnless`.
 */
export function pythonWith(requirements) {
  const digest = createHash('sha256').update(requirements.join()).digest('hex');
  try {
    const home = installedOnce(`python-${digest.slice(0, 12)}`, (folder) => {
      execFileSync('python3', ['-m', 'venv', folder], { stdio: 'pipe' });
      const pip = ['-m', 'pip', 'install', '--quiet', ...requirements];
      execFileSync(join(folder, 'bin', 'python'), pip, { stdio: 'pipe' });
    });
    return { python: join(home, 'bin', 'python'), bin: join(home, 'bin') };
  } catch (error) {
    return {
      missing: `Python with ${requirements.join(', ')} could not be set up: ${error.stderr ?? error.message}`,
    };
  }
}

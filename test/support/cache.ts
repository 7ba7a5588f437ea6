import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../../.cache/', import.meta.url));

/**
 * The folder `name` under `.cache/`, which `install(folder)` fills if it is not there. An environment cannot be
 * moved, so the name is a link to it, made last. Of two suites that race, the first wins.
 */
export function installedOnce(name, install) {
  const home = join(CACHE, name);
  if (existsSync(home)) return home;
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${home}-`);
  try {
    install(draft);
    symlinkSync(draft, home);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (error.code !== 'EEXIST') throw error;
  }
  return home;
}

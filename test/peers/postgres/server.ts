// A real PostgreSQL, from conda-forge, and its driver.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installedOnce } from '../../support/cache.js';

const VERSION = '18.6';
const DRIVER = ['pg@8.23.1', 'pg-cursor@2.22.1'];
/** PostgreSQL refuses to run as root, so root hands it to the user `nobody`. */
const USER = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined;
/** The server ends with the shell's input, so it cannot outlive the tests. */
const SUPERVISOR = '"$@" >log 2>&1 & read line; kill -QUIT $!; wait';

export function loadDriver() {
  const home = installedOnce(DRIVER.join('-'), (folder) => {
    writeFileSync(join(folder, 'package.json'), '{ "private": true }');
    execFileSync('npm', ['install', '--no-audit', '--no-fund', '--ignore-scripts', ...DRIVER], {
      cwd: folder,
      stdio: 'pipe',
    });
  });
  const require = createRequire(join(home, 'package.json'));
  return { Pool: require('pg').Pool, Cursor: require('pg-cursor') };
}

/** The server is installed for each run, since its paths are fixed then, and that user may not be able to enter `.cache/`. */
export function install() {
  const folder = mkdtempSync(join(tmpdir(), 'postgres-'));
  try {
    const source = ['--override-channels', '--channel', 'conda-forge', `postgresql==${VERSION}`];
    execFileSync('micromamba', ['create', '--yes', '--prefix', join(folder, 'env'), ...source], {
      stdio: 'pipe',
    });
    return { folder };
  } catch (error) {
    rmSync(folder, { recursive: true });
    return {
      missing: `micromamba could not install PostgreSQL ${VERSION}: ${error.stderr ?? error.message}`,
    };
  }
}

/** Starts a server on loopback, and gives what a client needs to reach it. */
export async function start(folder) {
  const prefix = join(folder, 'env');
  if (USER) chownSync(folder, USER.uid, USER.gid);
  const options = { cwd: folder, ...USER };
  const cluster = ['--username=test', '--auth=trust', '--encoding=UTF8', '--no-locale', '--no-sync', 'data'];
  execFileSync(join(prefix, 'bin/initdb'), cluster, { ...options, stdio: 'pipe' });

  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const command = [
    join(prefix, 'bin/postgres'),
    '-D',
    'data',
    '-h',
    '127.0.0.1',
    '-p',
    String(port),
    '-k',
    '',
  ];
  const shell = spawn('sh', ['-c', SUPERVISOR, 'sh', ...command], {
    ...options,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const ended = once(shell, 'exit');
  return {
    address: { host: '127.0.0.1', port, user: 'test', database: 'postgres', ssl: false },
    async stop() {
      shell.stdin.end();
      await ended;
      rmSync(folder, { recursive: true });
    },
  };
}

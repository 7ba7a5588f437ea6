import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { GraphWriter } from '../../src/graphar.js';
import { CLI } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';

const ROOT = fileURLToPath(new URL('../../', import.meta.url));
const ONE_ERROR = /^error: .*\n$/;

/** A folder with an archive `g` of many small chunks. */
async function setUp(fileType = 'parquet') {
  const cwd = tempFolder();
  const people = Array.from({ length: 400 }, (_, id) => ({ id, name: `person ${id}` }));
  const knows = people.map(({ id }) => ({ from: 0, to: id }));
  await new GraphWriter()
    .putVertexData('v', people)
    .putEdgeData(['v', 'e', 'v'], knows)
    .write(join(cwd, 'g'), { fileType, name: 'g', vertexChunkSize: 16, onWarning() {} });
  return cwd;
}

describe.skipIf(!existsSync('/dev/full'))('when the system refuses', () => {
  const shell = (cwd, script) =>
    spawnSync('bash', ['-c', `graphar() { "$NODE" "$CLI" "$@"; }; ${script}`], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, NODE: process.execPath, CLI },
    });

  test.each([
    'graphar show g >/dev/full',
    'graphar --help >/dev/full',
    // This file takes the first kilobyte of the one write.
    'ulimit -f 1; graphar neighbors g --edge e --key 0 --json >out',
  ])('%s gives one error line', async (script) => {
    const { status, stderr } = shell(await setUp(), script);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: stdout: E(NOSPC|FBIG).*\n$/)]);
  });

  test('a full stderr leaves the exit code as it is', () => {
    expect(shell(tempFolder(), 'graphar show --nonsense 2>/dev/full').status).toBe(2);
  });

  test.each([
    [64, 2],
    [64, 16],
    [28, 2],
  ])(
    'with %i open files and %i threads, a transform succeeds or gives one error line',
    async (files, threads) => {
      const cwd = await setUp();
      const { status, stderr } = shell(
        cwd,
        `ulimit -n ${files}; graphar transform g --out h --format orc --threads ${threads}`,
      );
      const errors = stderr.replace(/^warning: .*\n/gm, '');
      expect([status, errors]).toEqual(status === 0 ? [0, ''] : [1, expect.stringMatching(ONE_ERROR)]);
      expect(existsSync(join(cwd, 'h/g.graph.yml'))).toBe(status === 0);
    },
  );
});

describe('a damaged installation is not taken for damaged data', () => {
  test.each([
    ['parquet', 'parquet.js', 1],
    ['parquet', 'zstd.js', 2],
    ['orc', 'zstd.js', 1],
  ])('reading %s without %s, with --threads %i', async (fileType, chunk, threads) => {
    const cwd = await setUp(fileType);
    cpSync(join(ROOT, 'dist'), join(cwd, 'dist'), {
      recursive: true,
      filter: (path) => !/(cjs|viewer)$/.test(path),
    });
    cpSync(join(ROOT, 'package.json'), join(cwd, 'package.json'));
    symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'), 'junction');
    expect(readdirSync(join(cwd, 'dist/chunks'))).toContain(chunk);
    const path = join(cwd, 'dist/chunks', chunk);
    const run = (...args) =>
      spawnSync(process.execPath, ['dist/cli/main.js', ...args], { cwd, encoding: 'utf8' });

    writeFileSync(path, 'export const cut = "');
    const transform = run('transform', 'g', '--out', 'h', '--format', 'csv', '--threads', `${threads}`);
    expect(transform.stderr).toMatch(/^error: a part of graphar-ts did not load.*\n$/m);
    rmSync(path);
    const check = run('check', 'g', '--json');
    expect([check.stdout, check.stderr]).toEqual(['', expect.stringContaining('did not load')]);
  });
});

// A real process meets a real signal. test/archive/interrupted.test.ts covers every step, in memory.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { GraphWriter } from '../../src/graphar.js';
import { CLI, graphar } from '../support/cli.js';
import { quiet, readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';

const HOOK = new URL('./signal-at.js', import.meta.url).href;
const FILES = ['--vertices', 'v=v.csv', '--edges', 'v:e:v=e.csv'];
const LAYOUT = ['--format', 'csv', '--vertex-chunk-size', '3', '--edge-chunk-size', '4'];
/** So small that edges spill to the temporary folder. */
const BUDGET = ['--memory', '1KB', '--temp-dir', 'temp'];

const COMMANDS = {
  import: { args: ['import', ...FILES, '--out', 'g', ...LAYOUT] },
  transform: { args: ['transform', 'source', '--out', 'g', ...LAYOUT] },
  overwrite: { args: ['import', ...FILES, '--out', 'g', ...LAYOUT, '--overwrite'], hasOld: true },
  append: { args: ['append', 'g', ...FILES], hasOld: true },
};

describe.skipIf(process.platform === 'win32')('a write that meets a signal', () => {
  test.each(Object.keys(COMMANDS))('%s', async (name) => {
    const { home, reset, args } = await setUp(name);
    const [old, sources] = [await see(home), contents(join(home, 'source'))];
    const renames = JSON.parse((await start(home, args).ended).told);
    const [whole, finished] = [await see(home), contents(join(home, 'g'))];
    expect(whole.vertices.v).toHaveLength(name === 'append' ? 9 : name === 'transform' ? 4 : 5);

    // The lock gets its receipt just before the commit.
    const commit = renames.lastIndexOf(join(home, 'g', '_graphar.lock'));
    const moments = [
      ['SIGKILL', 1, old],
      ['SIGKILL', commit, old],
      ['SIGKILL', (commit + renames.length) >> 1, whole],
      ['SIGINT', 1, old, 130],
      // Once publishing has begun, it is seen through.
      ['SIGINT', commit + 2, whole, 0],
    ];
    for (const [signal, at, seen, status = null] of moments) {
      const moment = `${signal} at ${at}`;
      reset();
      expect(await start(home, args, `${signal}:${at}`).ended, moment).toEqual({ status, told: 'signalled' });
      expect(await see(home), moment).toEqual(seen);
      if (status !== 0) expect(graphar(args, { cwd: home }).status, moment).toBe(0);
      expect(contents(join(home, 'g')), moment).toEqual(finished);
      expect(readdirSync(join(home, 'temp')), moment).toEqual([]);
    }
    expect(contents(join(home, 'source'))).toEqual(sources);
  });

  test('a second writer is refused while the first lives, and the first finishes', async () => {
    const { home, args } = await setUp('append');
    const first = start(home, args, 'SIGSTOP:2');
    await once(first.child.stdio[3], 'data');
    expect(graphar(COMMANDS.overwrite.args, { cwd: home })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(
        `another writer is at work on this archive (process ${first.child.pid} `,
      ),
    });
    first.child.kill('SIGCONT');
    expect((await first.ended).status).toBe(0);
    expect((await see(home)).vertices.v).toHaveLength(9);
  });

  test('a killed export has no import.yml until it is whole', async () => {
    const { home } = await setUp('transform');
    const args = ['export', 'source', '--out', 'g', '--part-rows', '3', '--overwrite'];
    const renames = JSON.parse((await start(home, args).ended).told);
    const finished = contents(join(home, 'g'));
    rmSync(join(home, 'g'), { recursive: true });
    const lastTable = renames.findLastIndex((path) => path.endsWith('.csv'));
    expect((await start(home, args, `SIGKILL:${lastTable}`).ended).status).toBe(null);
    expect(readdirSync(join(home, 'g'))).not.toContain('import.yml');
    expect(graphar(args, { cwd: home }).status).toBe(0);
    // The killed export had been committed, so our own files now tell of a second version.
    const tables = (files) => Object.entries(files).filter(([path]) => !/(checksums|\d)\.json$/.test(path));
    expect(Object.fromEntries(tables(contents(join(home, 'g'))))).toEqual(
      Object.fromEntries(tables(finished)),
    );
  });
});

/** A folder with an archive `source` of four vertices, files of five others, and perhaps a copy of it as `g`. */
async function setUp(name) {
  const { args, hasOld } = COMMANDS[name];
  const home = tempFolder();
  const ids = [1n, 2n, 3n, 4n];
  await new GraphWriter()
    .putVertexData(
      'v',
      ids.map((id) => ({ id })),
    )
    .putEdgeData(
      ['v', 'e', 'v'],
      ids.map((id) => ({ from: id, to: 1n, n: id })),
    )
    .write(join(home, 'source'), { fileType: 'csv', vertexChunkSize: 3, edgeChunkSize: 16, ...quiet });
  const edges = Array.from({ length: 20 }, (_, at) => `${5 + (at % 5)},${5 + (at % 3)},${at}\n`);
  writeFileSync(join(home, 'v.csv'), 'id\n5\n6\n7\n8\n9\n');
  writeFileSync(join(home, 'e.csv'), `from,to,n\n${edges.join('')}`);
  mkdirSync(join(home, 'temp'));
  const reset = () => {
    rmSync(join(home, 'g'), { recursive: true, force: true });
    if (hasOld) cpSync(join(home, 'source'), join(home, 'g'), { recursive: true });
  };
  reset();
  return { home, reset, args: [...args, ...BUDGET] };
}

function start(cwd, args, signalAt = '') {
  const child = spawn(process.execPath, ['--import', HOOK, CLI, ...args], {
    cwd,
    env: { ...process.env, SIGNAL_AT: signalAt, TMPDIR: join(cwd, 'temp') },
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let told = '';
  child.stdio[3].on('data', (text) => {
    told += text;
  });
  return { child, ended: once(child, 'close').then(([status]) => ({ status, told })) };
}

/** The graph, or the code of the error. */
function see(home) {
  return readGraph(join(home, 'g')).catch(({ code }) => code);
}

/** Every file and folder, so that an empty folder that is left behind shows too. */
function contents(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).map((entry) => {
    const path = join(entry.parentPath, entry.name);
    return [path, entry.isFile() ? readFileSync(path, 'latin1') : 'a folder'];
  });
  return Object.fromEntries(entries);
}

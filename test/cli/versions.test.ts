import { spawnSync } from 'node:child_process';
import { cpSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Folder } from '../../src/store/folder.js';
import { withoutOwnFiles } from '../archive/support.js';
import { serve } from '../store/server.js';
import { CLI, graphar } from '../support/cli.js';
import { readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';
import { view } from '../support/viewer.js';

/** An archive `g` with a first import, an append, and an overwrite with other types. */
function withHistory() {
  const cwd = tempFolder();
  const call = (words) => graphar(words.split(' '), { cwd });
  const run = (words) => {
    const { status, stdout, stderr } = call(words);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const files = { v: 'id\na\nb\n', e: 'src,dst\na,b\n', v2: 'id\nc\n', e2: 'src,dst\na,c\n' };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, `${name}.csv`), text);
  run('import --vertices v=v.csv --edges v:e:v=e.csv --out g --keep-versions 9');
  const first = join(cwd, 'first');
  run('transform g --out first');
  run('append g --vertices v=v2.csv --edges v:e:v=e2.csv');
  run('import --vertices w=v2.csv --out g --overwrite');
  return { cwd, first, call, run, log: (graph = 'g') => JSON.parse(run(`log ${graph} --json`)) };
}

test('log lists the versions, rollback adds one, and prune deletes them', async () => {
  const { cwd, first, call, run, log } = withHistory();
  const time = expect.stringMatching(/^\d{4}-.*Z$/);
  expect(log()).toEqual([
    { version: 1, operation: 'import', time, vertices: { v: 2 }, edges: { 'v:e:v': 1 } },
    { version: 2, operation: 'append', time, vertices: { v: 3 }, edges: { 'v:e:v': 2 } },
    { version: 3, operation: 'import', time, vertices: { w: 1 }, edges: {} },
  ]);
  expect(run('log g').split('\n')[1]).toBe(`2  append  3 vertices  2 edges  ${log()[1].time}`);

  expect(run('rollback g --to 1')).toBe('the newest version, 4, equals version 1\n');
  expect(await readGraph(join(cwd, 'g'))).toEqual(await readGraph(first));
  expect(run('prune g --keep 2')).toBe('deleted 2 versions: 1, 2\n');
  expect(call('rollback g --to 1')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('does not keep version 1'),
  });
  for (const words of ['rollback g', 'prune g', 'prune g --keep 0', 'show g --at 1.5'])
    expect(call(words).status, words).toBe(2);
  expect(log().map(({ version }) => version)).toEqual([3, 4]);

  await withoutOwnFiles(new Folder(first));
  expect([log('first'), run('log first')]).toEqual([[], expect.stringContaining('no versions')]);
});

test('every command that reads takes --at', async () => {
  const { cwd, first, call, run, log } = withHistory();
  for (const command of ['show', 'stats --degrees'])
    expect(JSON.parse(run(`${command} g --at 2 --json`)).edges['v:e:v'].count, command).toBe(2);
  expect(run('neighbors g --at 2 --edge e --key a')).toBe('b\nc\n');
  expect(run('check g --at 1')).toContain('no faults in 2 vertices and 1 edge');
  expect(run('sample g --at 2 --fan-out 1 --out samples')).toContain('3 roots');

  expect(run('export g --at 1 --out tables')).toBe('v: 2 vertices\nv:e:v: 1 edge\n');
  run('transform g --at 1 --out copy --keep-versions 2');
  expect(await readGraph(join(cwd, 'copy'))).toEqual(await readGraph(first));
  expect(log('copy')[0]).toHaveProperty('time');
  const spark = (await serve((_, response) => response.end())).origin.replace('http', 'sc');
  expect(call(`transform g --at 1 --out copy2 --spark ${spark} --dry-run`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('reads only the newest version'),
  });

  const { url } = await view(join(cwd, 'g'), '--at', '1');
  const { at } = await (await fetch(`${url}open`)).json();
  expect(await readGraph(`${url}archive/view.graph.yml`, { at })).toEqual(await readGraph(first));
  const sizes = await (await fetch(`${url}files`)).json();
  const chunk = 'vertex/v/id/chunk0';
  expect(sizes).toContainEqual([chunk, statSync(join(first, chunk)).size]);
});

test.skipIf(process.platform === 'win32')('recover says whether a killed append must be run again', () => {
  const { cwd, first, run, log } = withHistory();
  const appendUntil = (graph, SIGNAL_AT) => {
    cpSync(first, join(cwd, graph), { recursive: true });
    const hook = new URL('./signal-at.js', import.meta.url).href;
    return spawnSync(process.execPath, ['--import', hook, CLI, 'append', graph, '--edges', 'v:e:v=e.csv'], {
      cwd,
      env: { ...process.env, SIGNAL_AT },
      stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    });
  };
  const renames = JSON.parse(appendUntil('whole', '').output[3]);
  appendUntil('early', 'SIGKILL:1');
  appendUntil('late', `SIGKILL:${renames.length - 2}`);
  expect(run('recover early')).toMatch(/^discarded/);
  expect(run('recover late')).toMatch(/^finished.*had been committed, so do not run it again/);
  expect(['early', 'late'].map((graph) => log(graph)[0].edges)).toEqual([{ 'v:e:v': 1 }, { 'v:e:v': 2 }]);
});

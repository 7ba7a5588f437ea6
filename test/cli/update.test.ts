import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { GraphChanges, importGraph, updateFiles, updateGraph } from '../../src/graphar.js';
import { Folder } from '../../src/store/folder.js';
import { folderWith } from '../import/support.js';
import { CLI, graphar } from '../support/cli.js';
import { filesOf, quiet, readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';

const KNOWS = 'person:knows:person';
const fileInProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Runs lines of a shell script, in which `graphar` is the built command line. */
function shell(script, cwd) {
  const start = `set -e; graphar() { "$NODE" "$CLI" "$@"; }\n`;
  return spawnSync('sh', ['-c', start + script], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NODE: process.execPath, CLI },
  });
}

/** A folder with the graph `g` and these files. */
async function social(files = {}) {
  const at = folderWith({
    'person.csv': 'name,age,zip,:LABEL\nann,30,007,admin\nbob,40,008,admin\ncy,50,009,\n',
    'knows.csv': 'src,dst,since\nann,bob,2001\nann,bob,2002\nbob,cy,2003\n',
    ...files,
  });
  await importGraph({ vertices: [at('person.csv')], edges: [at('knows.csv')] }, at('g'), quiet);
  const run = (line, ...more) => graphar([...line.split(' '), ...more], { cwd: at('') });
  const people = async (graph = 'g') => (await readGraph(at(graph))).vertices.person;
  return { at, run, people };
}

describe('graphar update', () => {
  test('upserts and deletes in one commit, after a dry run that writes nothing', async () => {
    const { at, run, people } = await social({
      'new.csv': 'age,name,city\n,ann,Oslo\n20,di,\n',
      'met.csv': 'src,dst,since\ndi,ann,2020\nann,bob,2002\n',
      'closed.csv': 'name,age\ncy,not read\nzed,\n',
      'ended.csv': 'src,dst,since,why\nann,bob,2001,moved\n',
    });
    const line =
      'update g --vertices person=new.csv --edges knows=met.csv --delete-vertices person=closed.csv ' +
      '--delete-edges knows=ended.csv --edge-key knows=since';
    const before = await filesOf(new Folder(at('g')));
    expect(JSON.parse(run(line, '--dry-run', '--json').stdout)).toMatchObject({
      outcome: 'dry run',
      vertices: { person: { added: 1, changed: 1, removed: 1, notFound: 1, count: 3 } },
      edges: { [KNOWS]: { added: 1, unchanged: 1, removed: 2, count: 2 } },
    });
    expect(await filesOf(new Folder(at('g')))).toEqual(before);

    const { stdout } = run(line);
    expect(stdout).toMatch(
      /^type +added +changed +unchanged +removed +not found +count\nperson +1 +1 +0 +1 +1 +3\n/,
    );
    expect(stdout).toMatch(/committed as version 2\n$/);
    expect(await people()).toEqual([
      { name: 'ann', age: null, zip: '007', city: 'Oslo', labels: ['admin'] },
      { name: 'bob', age: 40n, zip: '008', city: null, labels: ['admin'] },
      { name: 'di', age: 20n, zip: null, city: null, labels: [] },
    ]);
    expect((await readGraph(at('g'))).edges[KNOWS]).toEqual([
      { src: 0, dst: 1, since: 2002n },
      { src: 2, dst: 0, since: 2020n },
    ]);
    expect(run(line).stdout).toMatch(/nothing changed/);
  });

  test('a batch that was committed is not appended again', async () => {
    const { at, run } = await social();
    const outputs = [1, 2].map(() => run('append g --edges knows.csv --batch monday'));
    expect(outputs.map(({ status }) => status)).toEqual([0, 0]);
    expect(outputs[1].stdout).toBe('the batch was committed before, so nothing was written\n');
    expect((await readGraph(at('g'))).edges[KNOWS]).toHaveLength(6);
  });

  test('--from merges a part that transform carved out', async () => {
    const { run, people } = await social();
    const carving = '--where person=age>35 --where person=:admin --rename person.age=years --drop knows';
    expect(
      run(`transform g --out part ${carving} --around person=ann --around person=bob --hops 0`).stdout,
    ).toBe('person: 1 vertex\n');
    expect(run('update g --from part').status).toBe(0);
    expect((await people()).map(({ years }) => years)).toEqual([null, 40n, null]);
  });

  test.each([
    'update g',
    'update g --vertices person.csv --overwrite',
    'update g --edges knows.csv --edge-key since',
    'diff g',
  ])('%s is a bad call', async (line) => expect((await social()).run(line).status).toBe(2));
});

describe('updateFiles', () => {
  const person = (at, name = 'in.csv') => [{ type: 'person', path: at(name) }];
  const knows = (at) => [{ edgeType: 'knows', path: at('in.csv') }];

  test.each([
    ['vertices', 'name,age\nann,31\nbob,old\n', { code: 'INVALID_VALUE', line: 3, column: 'age' }],
    ['vertices', 'name,age\ndi,1\nann,2\ndi,3\n', { code: 'DUPLICATE_KEY', line: 4, column: 'name' }],
    ['edges', 'src,dst,since\ncy,ann,1\ncy,zed,2\n', { code: 'MISSING_ENDPOINT', line: 3, column: 'dst' }],
    ['edges', 'src,dst,since\ncy,ann,1\ncy,ann,2\n', { code: 'DUPLICATE_KEY', line: 3 }],
    ['edges', 'src,dst,since\ncy,ann,1\nann,bob,2\n', { code: 'AMBIGUOUS_INPUT', line: 3 }],
    ['deleteVertices', 'name,age\nann,1\n,2\n', { code: 'NULL_KEY', line: 3, column: 'name' }],
    ['deleteVertices', 'who,age\nann,1\n', { code: 'SCHEMA_MISMATCH' }],
    ['deleteVertices', 'age\n30\n', { code: 'SCHEMA_MISMATCH', column: 'age' }],
    [
      'deleteVertices',
      '_graphArVertexIndex\n1\n',
      { code: 'SCHEMA_MISMATCH', column: '_graphArVertexIndex' },
    ],
  ])('a fault in %s %j names its place, and changes nothing', async (kind, text, error) => {
    const { at } = await social({ 'in.csv': text });
    const before = await filesOf(new Folder(at('g')));
    const files = { [kind]: kind === 'edges' ? knows(at) : person(at) };
    await expect(updateFiles(at('g'), files)).rejects.toMatchObject({
      ...error,
      file: expect.stringMatching(/in\.csv$/),
    });
    expect(await filesOf(new Folder(at('g')))).toEqual(before);
  });

  test('the first line of a list of keys is never lost as a header', async () => {
    const { at, people } = await social({ 'in.csv': 'ann\nbob\n' });
    const files = { deleteVertices: person(at) };
    await expect(updateFiles(at('g'), files)).rejects.toThrow(/--no-header/);
    await updateFiles(at('g'), files, { header: false });
    expect((await people()).map(({ name }) => name)).toEqual(['cy']);
  });

  test('a stored property whose name looks like a typed heading gets its column', async () => {
    const { at, people } = await social({ 'in.csv': 'name,xsd:string\nann,new\n' });
    await updateGraph(
      at('g'),
      new GraphChanges().upsertVertices('person', [{ name: 'ann', 'xsd:string': 'old' }]),
      quiet,
    );
    await updateFiles(at('g'), { vertices: person(at) }, quiet);
    const [ann] = await people();
    expect(ann['xsd:string']).toBe('new');
    expect(ann).not.toHaveProperty('xsd');
  });

  test('a column of labels replaces them, even if it is empty', async () => {
    const { at, people } = await social({
      'in.csv': 'name,:LABEL\nann,\n',
      'more.csv': 'name,:LABEL\ncy,new;admin\n',
    });
    for (const name of ['in.csv', 'more.csv']) await updateFiles(at('g'), { vertices: person(at, name) });
    expect((await people()).map(({ labels }) => labels)).toEqual([[], ['admin'], ['admin', 'new']]);
  });

  test("one file's missing column does not become nulls because another file has it", async () => {
    const { at } = await social({ 'in.csv': 'name,age\nann,1\n', 'more.csv': 'name,zip\nbob,1\n' });
    const vertices = [...person(at), ...person(at, 'more.csv')];
    await expect(updateFiles(at('g'), { vertices })).rejects.toThrow(
      /more\.csv, column "age": the file lacks this column/,
    );
  });
});

test('diff prints counts, and a command that a shell can run', async () => {
  const { at, run } = await social({ 'closed.csv': 'name\nann\n' });
  expect(run('transform g --out other --drop person.zip').status).toBe(0);
  expect(run('update other --delete-vertices person=closed.csv').status).toBe(0);
  const { stdout } = run('diff g other --out', "it's $HOME");
  expect(stdout).toMatch(
    /^type +added +changed +removed +unchanged\nperson +0 +2 +1 +0\nperson:knows:person +0 +0 +2 +1\n/,
  );
  expect(stdout).toContain('person: the property "zip" is dropped; an update only sets it to null');
  expect(shell(stdout.slice(stdout.indexOf('graphar update')), at('')).status).toBe(0);

  expect(run('diff g other --out', "it's $HOME").stderr).toMatch(/--overwrite/);
  const again = JSON.parse(run('diff g other --json --overwrite --out', "it's $HOME").stdout);
  expect(again).toMatchObject({ command: null, tables: [], vertices: { person: { unchanged: 2 } } });
  expect(existsSync(at("it's $HOME/delete_person.parquet"))).toBe(false);
});

test("the nightly job prints what its guide shows, and the guide's commands give the same graph", async () => {
  const cwd = tempFolder();
  const guide = readFileSync(fileInProject('docs/guides/nightly-job.md'), 'utf8');
  const ran = spawnSync(process.execPath, [fileInProject('examples/nightly-job.js')], {
    cwd,
    encoding: 'utf8',
  });
  expect(ran).toMatchObject({ stderr: '', stdout: /nightly-job\.js\n([^`]*)```/.exec(guide)[1] });

  const commands = [...guide.matchAll(/```sh\n([^`]*)```/g)].map(([, lines]) => lines).join('');
  const { status, stdout } = shell(`${commands}graphar diff live bank`, join(cwd, 'out/nightly'));
  expect(status).toBe(0);
  expect(stdout).toMatch(/account +0 +0 +3 +1\naccount:paid:account +0 +0 +3 +0\n/);
  expect(stdout).toMatch(/the graphs are the same\n$/);
});

// The package as its users get it: installed into an empty project, outside the checkout.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { describeUnless } from '../../support/needs.js';
import { install, pack, ROOT, run } from '../../support/packed.js';
import { missing, python } from '../interop/peers.js';

const { GAR_TEST_DATA, GARCHECK } = process.env;
const home = mkdtempSync(join(tmpdir(), 'graphar-package-'));
const tool = (name) => join(ROOT, 'node_modules/.bin', name);

/** Compiles a TypeScript program strictly against the installed types, and runs it. */
function runProgram(project, name, code) {
  writeFileSync(join(project, `${name}.ts`), code);
  run(project, tool('tsc'), '--strict', '--module', 'nodenext', '--target', 'es2023', `${name}.ts`);
  return run(project, 'node', `${name}.js`);
}

let tarball = '';
beforeAll(() => {
  tarball = pack(home);
  install(join(home, 'tarball'), tarball);
  install(join(home, 'git'), `git+${pathToFileURL(ROOT)}`);
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

const lacksPeers = missing ?? (!(GAR_TEST_DATA && GARCHECK) && 'GAR_TEST_DATA or GARCHECK is not set');

describeUnless(lacksPeers, 'ldbc_sample becomes CSV ordered by destination', () => {
  const source = join(GAR_TEST_DATA, 'ldbc_sample/parquet/ldbc_sample.graph.yml');
  const agrees = (project, file) => {
    const chunk = join(project, file, '../edge/person_knows_person/ordered_by_dest/adj_list/part1/chunk1');
    expect(readFileSync(chunk, 'utf8').trim().split('\n')).toHaveLength(1 + 50);
    run(project, python, GARCHECK, '--strict', file, source);
    run(project, python, GARCHECK, source, file);
  };

  test.each(['tarball', 'git'])('installed from %s, in code and on the command line', (name) => {
    const project = join(home, name);
    const flags = '--format csv --adj-list ordered_by_dest --vertex-chunk-size 333 --edge-chunk-size 50';
    run(project, 'npx', '--no', 'graphar', 'transform', source, '--out', 'cli', ...flags.split(' '));
    agrees(project, 'cli/ldbc_sample.graph.yml');

    cpSync(join(project, 'cli'), join(project, 'code'), {
      recursive: true,
      filter: (path) => /(cli|yml)$/.test(path),
    });
    const program = `import { GraphTransformer, type WriteReport } from 'graphar-ts';
      const report: WriteReport = await GraphTransformer.transform(${JSON.stringify(source)}, 'code/ldbc_sample.graph.yml');
      console.log(JSON.stringify(report.edges));`;
    expect(JSON.parse(runProgram(project, 'transform', program))).toEqual({ 'person:knows:person': 6626 });
    agrees(project, 'code/ldbc_sample.graph.yml');
  });
});

describe('the tarball', () => {
  const project = join(home, 'tarball');

  test('passes publint and the types check', () => {
    expect(run(ROOT, tool('publint'), '--strict', '--level', 'warning', tarball)).toContain('All good');
    run(ROOT, tool('attw'), '--profile', 'esm-only', '--no-definitely-typed', tarball);
  });

  test('loads every entry as ESM and as CommonJS, without the optional peers', () => {
    const { exports, peerDependenciesMeta } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    const installed = Object.keys(
      JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8')).packages,
    );
    expect(
      Object.keys(peerDependenciesMeta).filter((name) => installed.includes(`node_modules/${name}`)),
    ).toEqual([]);
    const entries = Object.keys(exports).filter((entry) => !entry.endsWith('.json'));
    const names = entries.map((entry) => `'graphar-ts${entry.slice(1)}'`);
    const program = `(async () => { for (const name of [${names}]) {
      const [required, imported] = [require(name), await import(name)];
      console.log(Object.keys(required).length > 0 && Object.keys(imported).every((key) => required[key] === imported[key]));
    } })()`;
    writeFileSync(join(project, 'load.cjs'), program);
    expect(run(project, 'node', 'load.cjs')).toBe('true\n'.repeat(entries.length));
    runProgram(
      project,
      'entries',
      names.map((name, at) => `export * as entry${at} from ${name};`).join('\n'),
    );
  });

  test('says what to install for SQL', () => {
    expect(() => run(project, 'npx', '--no', 'graphar', 'sql', '.', 'SELECT 1')).toThrow(
      'npm install @duckdb/node-api',
    );
  });

  test("runs the README's code", () => {
    const [, code] = /```ts\n(.*?)```/s.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'));
    const [, expected] = /\/\/ (.*)\n$/.exec(code);
    expect(runProgram(project, 'readme', code).trim()).toBe(expected);
  });

  test('runs the tour', () => {
    cpSync(join(ROOT, 'examples/tour.js'), join(project, 'tour.js'));
    expect(run(project, 'node', 'tour.js')).toContain('from Harbour, Old Mill, Airport.');
  });
});

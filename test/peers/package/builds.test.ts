// The packed package in other people's builds: bundlers, Jest and old and new compilers.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { tempFolder } from '../../support/temp.js';

const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
const TOOLS = ['esbuild@0.28.2', 'webpack@5.114.1', 'jest@30.5.2', 'typescript@5.4.5'];
const home = mkdtempSync(join(tmpdir(), 'graphar-builds-'));
const project = join(home, 'project');

function run(cwd, program, ...args) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return { stdout, stderr };
}

beforeAll(() => {
  run(ROOT, 'npm', 'pack', '--ignore-scripts', '--pack-destination', home);
  const tarball = join(home, readdirSync(home)[0]);
  cpSync(new URL('programs', import.meta.url), project, { recursive: true });
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  run(
    project,
    'npm',
    'install',
    '--no-audit',
    '--no-fund',
    '--prefer-offline',
    '--ignore-scripts',
    tarball,
    ...TOOLS,
  );
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

const esbuild = (format) => (outfile) => {
  const flags = [
    '--bundle',
    '--platform=node',
    `--format=${format}`,
    '--log-level=warning',
    `--outfile=${outfile}`,
  ];
  expect(run(project, 'node_modules/.bin/esbuild', 'app.mjs', ...flags).stderr).toBe('');
};

function webpack(outfile) {
  const output = { path: join(outfile, '..'), filename: 'app.cjs', asyncChunks: false };
  const script = `require('webpack')(${JSON.stringify({ entry: './app.mjs', target: 'node', mode: 'production', output })},
    (error, stats) => console.log(error ?? stats.toString('errors-warnings')))`;
  const { stdout } = run(project, 'node', '-e', script);
  expect(stdout).toMatch(/compiled with \d+ warnings/);
  // The only warnings are those of the optional peers.
  const causes = [...stdout.matchAll(/^WARNING in .*\n(.*)/gm)].map(([, cause]) => cause);
  expect(
    causes.filter((cause) => !/Can't resolve '(@aws-sdk|@duckdb|@grpc|neo4j-driver)/.test(cause)),
  ).toEqual([]);
}

test.each([
  ['esbuild as an ES module', 'app.mjs', esbuild('esm')],
  ['esbuild as CommonJS', 'app.cjs', esbuild('cjs')],
  ['webpack', 'app.cjs', webpack],
])('a program bundled by %s runs the main job from its one file', (_, file, bundle) => {
  const [built, alone] = [tempFolder(), tempFolder()];
  bundle(join(built, file));
  // Webpack writes the project's path into the bundle, so that must be gone too.
  cpSync(join(built, file), join(alone, file));
  run(home, 'mv', 'project', 'away');
  try {
    const steps = ['orc', 'csv', 'json', 'parquet'].map((fileType) => `${fileType} p21 5.25`);
    const { stdout, stderr } = run(alone, 'node', file);
    expect([JSON.parse(stdout), stderr]).toEqual([
      {
        small: { steps, aboutThreads: 0 },
        threaded: { steps, aboutThreads: 1 },
        withoutPeer: 'UNSUPPORTED',
        entries: ['function', 'function', 'function', 'function'],
      },
      '',
    ]);
  } finally {
    run(home, 'mv', 'away', 'project');
  }
});

test('Jest runs it as CommonJS, with no configuration', () => {
  expect(run(project, 'node_modules/.bin/jest', '--no-colors').stderr).toContain('4 passed, 4 total');
});

const NEWEST = join(ROOT, 'node_modules/.bin/tsc');
const OLDEST = 'node_modules/.bin/tsc';

test.each(
  [
    ['5.4', OLDEST, 'nodenext', 'nodenext', ['mts', 'cts']],
    ['5.4', OLDEST, 'commonjs', 'node10', ['ts']],
    ['5.4', OLDEST, 'esnext', 'bundler', ['ts']],
    ['newest', NEWEST, 'nodenext', 'nodenext', ['mts', 'cts']],
  ].map(([version, tsc, module, resolution, endings]) => ({ version, tsc, module, resolution, endings })),
)(
  'the types compile under TypeScript $version, resolved as $resolution',
  ({ tsc, module, resolution, endings }) => {
    const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    const entries = Object.keys(exports).filter((entry) => !entry.endsWith('.json'));
    const code = `${entries.map((entry, at) => `export * as entry${at} from 'graphar-ts${entry.slice(1)}';`).join('\n')}
      import type { Table } from 'apache-arrow';
      import { GraphReader } from 'graphar-ts';
      export const read = async (): Promise<Table> => (await GraphReader.open('g')).vertices('v').readAllVertexPropertyGroups();
      // @ts-expect-error A location is text, which shows that the types are not \`any\`.
      GraphReader.open(7);`;
    mkdirSync(join(project, 'types'), { recursive: true });
    const files = endings.map((ending) => `types/use.${ending}`);
    for (const file of files) writeFileSync(join(project, file), code);
    const flags = `--noEmit --strict --skipLibCheck false --target es2022 --module ${module} --moduleResolution ${resolution}`;
    run(project, tsc, ...flags.split(' '), ...files);
  },
);

test('row types compile, narrow and refuse wrong columns, and programs without them still compile', () => {
  expect(run(project, 'node', 'row-types.mjs').stdout).toBe('30\n30\n');
  const files = ['typed-rows.mts', 'untyped-rows.mts', 'odd.mts', 'odd-bigint.mts'];
  const flags = '--noEmit --strict --skipLibCheck --target es2022 --module nodenext';
  for (const tsc of [OLDEST, NEWEST]) run(project, tsc, ...flags.split(' '), ...files);
});

// Each job has contenders, ours first. A contender is a command that writes to `out`, and a check of what it did.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { cached, importArguments, SCALE, usualCsv } from '../support/data.js';
import { CLI, run, runCli, scratchFolder } from '../support/measure.js';
import { peerPython } from '../support/python.js';
import { verifyArchive, verifyExport, verifyFile, verifyOfficial, verifyParts } from './verify.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const node = process.execPath;
const python = await peerPython();
const duckdb = [node, here('../peers/duckdb.js')];
const pyarrow = [python, here('../peers/arrow.py')];
const MB = 2 ** 20;
const GROWTH = { megabytes: 512, target: 1.3 };
const scratch = scratchFolder();

/**
 * By name; each gives `{ title, rows, contenders }`. A peer's `target` is the most that our time may be of its own.
 * A slow peer that is far behind runs only once.
 */
export const USUAL_JOBS = {
  csv() {
    const input = usualCsv();
    return job('Import CSV', input, [
      ourImport(input),
      duckdbImport(input, 0.6),
      {
        name: 'pyarrow',
        runs: 1,
        command: (out) => [...pyarrow, 'import', input.vertices, input.edges, out],
        verify: (out) => verifyFile(input, out),
      },
    ]);
  },
  small() {
    const input = usualCsv({ scale: 14 });
    return job('Import 262,144 edges', input, [ourImport(input), duckdbImport(input, 1)]);
  },
  official() {
    const input = usualCsv({ scale: Math.min(SCALE, 18) });
    return job('Import CSV, smaller graph', input, [
      ourImport(input),
      {
        name: 'official',
        target: 1 / 3,
        runs: 1,
        command: (out) => [python, here('../peers/official.py'), input.vertices, input.edges, out],
        verify: (out) => verifyOfficial(input, out),
      },
    ]);
  },
  strings() {
    const input = usualCsv({ stringKeys: true });
    return job('Import CSV, string keys', input, [ourImport(input), duckdbImport(input, 0.5)]);
  },
  parquet() {
    const input = usualCsv();
    const convert = (name) =>
      cached(`scale-${SCALE}/${name}.parquet`, (path) => run([...duckdb, 'parquet', input[name], path]));
    const files = { vertices: convert('vertices'), edges: convert('edges') };
    return job('Import Parquet', input, [ourImport(input, [], files), duckdbImport(input, 0.7, files)]);
  },
  transform() {
    const input = usualCsv();
    const source = flatFilesOf(input);
    return job('Transform CSR to CSC', input, [
      ourTransform(input),
      {
        name: 'DuckDB',
        target: 0.8,
        command: (out) => [...duckdb, 'transform', source, out],
        verify: (out) => verifyFile(input, out, 'dst'),
      },
    ]);
  },
  scan() {
    const input = usualCsv();
    const archive = archiveOf(input);
    const theirs = [...pyarrow, 'scan', `${archive}/edge/v_e_v/ordered_by_source`];
    const expected = JSON.parse(run(theirs));
    const verify = (_, output) =>
      assert.deepEqual(JSON.parse(output), [input.edgeCount, ...expected.slice(1)]);
    return job('Scan all edges into Arrow', input, [
      { name: 'graphar-ts', command: () => [node, here('scan.js'), archive], verify },
      { name: 'pyarrow', target: 1.1, command: () => theirs, verify },
    ]);
  },
  'export-csv': () => exportJob('Export CSV with keys', 'csv'),
  'export-parquet': () => exportJob('Export Parquet with keys', 'parquet'),
  show() {
    const input = usualCsv({ scale: 10 });
    const archive = archiveOf(input);
    return {
      ...job('Show a small graph', input, [
        {
          name: 'graphar-ts',
          command: () => [node, CLI, 'show', archive],
          verify: (_, output) => assert.match(output, /16,384/),
        },
        { name: 'node -e 0', target: 4, command: () => [node, '-e', '0'] },
      ]),
      runs: 15,
    };
  },
};

/** These hold the whole process to its budget plus 150 MB. Most need large inputs, and take minutes. */
export const BUDGET_JOBS = {
  'least-import': () => budgeted('Import', {}, ourImport, { megabytes: 128 }),
  'least-transform': () => budgeted('Transform', {}, ourTransform, { megabytes: 128 }),
  hub: () => budgeted('Import, one vertex with half the edges', { hub: true }, ourImport, GROWTH),
  'large-import': () => budgeted('Import ten times the edges', { times: 10 }, ourImport, GROWTH),
  'large-transform': () => budgeted('Transform ten times the edges', { times: 10 }, ourTransform, GROWTH),
  'many-vertices': () => budgeted('Import ten times the vertices', { copies: 10 }, ourImport, GROWTH),
};

/** Our archive of the input, made once a run. */
export function archiveOf(input) {
  if (!archives.has(input.edges)) {
    archives.set(input.edges, `${scratch}/archive-${archives.size}`);
    runCli(importArguments(input, archives.get(input.edges)));
  }
  return archives.get(input.edges);
}

const archives = new Map();

/** The graph as DuckDB would keep it: one Parquet file of vertices, and one of sorted edges. */
function flatFilesOf({ vertices, edges }) {
  return cached(`scale-${SCALE}/flat`, (path) => run([...duckdb, 'flatten', vertices, edges, path]));
}

function job(title, input, contenders) {
  return { title, rows: rowsOf(input), contenders };
}

function rowsOf({ vertexCount, edgeCount }) {
  return vertexCount + edgeCount;
}

/** Against ourselves on the usual graph in 512 MB. Times are compared per row, which is a vertex or an edge. */
function budgeted(title, shape, contender, { megabytes, target }) {
  const [input, usual] = [usualCsv(shape), usualCsv()];
  return job(`${title}, in ${megabytes} MB`, input, [
    { ...contender(input, ['--memory', `${megabytes}MB`]), maxPeakBytes: (megabytes + 150) * MB },
    {
      name: 'the usual graph in 512 MB',
      command: contender(usual, ['--memory', '512MB']).command,
      target,
      rows: rowsOf(usual),
    },
  ]);
}

function exportJob(title, format) {
  const input = usualCsv();
  const [archive, source] = [archiveOf(input), flatFilesOf(input)];
  const filesOf = (stem) => (existsSync(stem) ? `${stem}/*.${format}` : `${stem}.${format}`);
  const verify = (vertices, edges) => (out) =>
    verifyExport(input, { vertices: filesOf(`${out}/${vertices}`), edges: filesOf(`${out}/${edges}`) });
  return job(title, input, [
    {
      name: 'graphar-ts',
      command: (out) => [node, CLI, 'export', archive, '--format', format, '--out', out],
      verify: verify('v', 'v_e_v'),
    },
    {
      name: 'DuckDB',
      target: 0.8,
      command: (out) => [...duckdb, 'export', source, format, out],
      verify: verify('vertices', 'edges'),
    },
  ]);
}

function ourImport(input, flags = [], files = input) {
  return {
    name: 'graphar-ts',
    command: (out) => [node, CLI, ...importArguments(files, out), ...flags],
    verify: (out) => verifyArchive(input, out),
  };
}

function ourTransform(input, flags = []) {
  const source = archiveOf(input);
  return {
    name: 'graphar-ts',
    command: (out) => [
      node,
      CLI,
      'transform',
      source,
      '--out',
      out,
      '--adj-list',
      'ordered_by_dest',
      ...flags,
    ],
    verify: (out) => verifyArchive(input, out, 'dst'),
  };
}

function duckdbImport(input, target, { vertices, edges } = input) {
  return {
    name: 'DuckDB',
    target,
    command: (out) => [...duckdb, 'import', vertices, edges, out],
    verify: (out) => verifyParts(input, out),
  };
}

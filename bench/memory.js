// The peak memory of each command that takes --memory, against its limit of the budget plus 150 MB.
// Arguments choose rows and columns: `node bench/memory.js texts orc import check 128MB`.
import { cpSync, createReadStream, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { importArguments, usualCsv } from './support/data.js';
import { CLI, measure, printTable, runCli, scratchFolder } from './support/measure.js';
import { embeddingFiles, textFiles } from './support/wide.js';

const MB = 2 ** 20;
const ALLOWANCE = 150;
const BUDGETS = ['128MB', '256MB', '512MB'];
const FILE_TYPES = ['parquet', 'orc', 'csv', 'json'];
const WRITER = fileURLToPath(new URL('memory/writer.js', import.meta.url));
const scratch = scratchFolder();

/** The wide graphs are tried in every file type, and with the commands that read their wide column. */
const GRAPHS = {
  usual: { files: () => usualCsv() },
  vertices: { files: () => usualCsv({ copies: 10 }) },
  embeddings: { files: embeddingFiles, isWide: true },
  texts: { files: textFiles, isWide: true },
};

const cli = (...args) => [process.execPath, CLI, ...args];

/** Each gives a command line. `graph()` is an archive to read, `copy()` one to change, and `out` is free. */
const COMMANDS = {
  import: ({ files, fileType, out }) => cli(...importArguments(files, out), '--format', fileType),
  writer: ({ name, fileType, out, isWide }) => isWide && [process.execPath, WRITER, name, fileType, out],
  transform: ({ graph, out, isWide }) =>
    cli(
      'transform',
      graph(),
      '--out',
      out,
      ...(isWide ? ['--vertex-chunk-size', '250000'] : ['--adj-list', 'ordered_by_dest']),
    ),
  export: ({ graph, out }) => cli('export', graph(), '--out', out),
  check: ({ graph }) => cli('check', graph()),
  update: ({ copy, changes }) => cli('update', copy(), ...changes),
  diff: ({ graph, changed }) => cli('diff', graph(), changed()),
  append: ({ copy, files, isWide }) => !isWide && cli('append', copy(), '--edges', `v:e:v=${files.edges}`),
  stats: ({ graph, isWide }) => !isWide && cli('stats', graph(), '--degrees', '--components', '--triangles'),
  rank: ({ graph, isWide }) => !isWide && cli('rank', graph(), '--edge', 'e'),
  path: ({ graph, ends: [from, to], isWide }) =>
    !isWide && cli('path', graph(), '--edge', 'e', '--from', from, '--to', to, '--weight', 'weight'),
  sample: ({ graph, out, isWide }) =>
    !isWide && cli('sample', graph(), '--out', out, '--fan-out', '10,10', '--max-roots', '100000'),
};

function chosen(names) {
  const named = names.filter((name) => process.argv.includes(name));
  return named.length > 0 ? named : names;
}

function lazily(make) {
  let value;
  return () => (value ??= make());
}

function copyOf(from, to) {
  rmSync(to, { recursive: true, force: true });
  cpSync(from, to, { recursive: true });
  return to;
}

/** The ends of the first thousand edges. */
async function firstEdges(path) {
  const edges = [];
  const input = createReadStream(path);
  for await (const line of createInterface(input)) if (edges.push(line.split(',')) > 1000) break;
  input.destroy();
  return edges.slice(1);
}

/** The changes give some vertices another age, and delete one. */
async function setUp(name, fileType) {
  const { files: filesOf, isWide } = GRAPHS[name];
  const files = filesOf();
  const edges = await firstEdges(files.edges);
  const [deleted, ...keys] = new Set(edges.map(([src]) => src));
  const at = (path) => join(scratch, path);
  writeFileSync(at('ages.csv'), `id,age\n${keys.map((key) => `${key},-1\n`).join('')}`);
  writeFileSync(at('deleted.csv'), `id\n${deleted}\n`);
  const changes = ['--vertices', `v=${at('ages.csv')}`, '--delete-vertices', `v=${at('deleted.csv')}`];
  const graph = lazily(() => {
    runCli([...importArguments(files, at('graph')), '--format', fileType]);
    return at('graph');
  });
  const changed = lazily(() => {
    runCli(['update', copyOf(graph(), at('changed')), ...changes]);
    return at('changed');
  });
  const [out, ends] = [at('out'), [edges[0][0], edges[500][1]]];
  return {
    name,
    fileType,
    isWide,
    files,
    changes,
    ends,
    out,
    graph,
    changed,
    copy: () => copyOf(graph(), out),
  };
}

/** A command that cannot keep to a budget refuses it, with a message that says what it needs. */
function peakOf(title, command, budget) {
  const { peakBytes, cpuSeconds, status } = measure([...command, '--memory', budget], { mayFail: true });
  const peak = Math.round(peakBytes / MB);
  const isOver = peak > Number.parseInt(budget, 10) + ALLOWANCE;
  if (isOver) process.exitCode = 1;
  const text = status === 0 ? `${peak} MB` : `failed at ${peak} MB`;
  console.error(`${title} ${budget}: ${text}, ${cpuSeconds.toFixed(1)} CPU s`);
  return isOver ? `**${text}**` : text;
}

const budgets = chosen(BUDGETS);
const rows = [['Graph', 'File type', 'Command', ...budgets]];
for (const name of chosen(Object.keys(GRAPHS))) {
  const isNamed = FILE_TYPES.some((one) => process.argv.includes(one));
  for (const fileType of GRAPHS[name].isWide || isNamed ? chosen(FILE_TYPES) : ['parquet']) {
    const setting = await setUp(name, fileType);
    for (const command of chosen(Object.keys(COMMANDS))) {
      const peaks = budgets.map((budget) => {
        rmSync(setting.out, { recursive: true, force: true });
        const line = COMMANDS[command](setting);
        return line && peakOf(`${name} ${fileType} ${command}`, line, budget);
      });
      if (peaks[0]) rows.push([name, fileType, command, ...peaks]);
    }
    for (const folder of ['graph', 'changed', 'out'])
      rmSync(join(scratch, folder), { recursive: true, force: true });
  }
}
printTable(rows);

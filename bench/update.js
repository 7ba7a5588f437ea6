// Times updates of the usual graph against a full import, as whole processes that run in turn.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checkGraph, GraphChanges, GraphReader, updateGraph } from '../dist/graphar.js';
import { importArguments, usualCsv } from './support/data.js';
import { CLI, measure, median, printTable, RUNS, scratchFolder } from './support/measure.js';

const EDGE = ['v', 'e', 'v'];
const NEW_KEY = -1;

/** Each job takes keys and pairs of ends that the graph has, scattered over all of it. */
const JOBS = {
  'Change a property of 1,000 vertices': {
    changes: ({ keys }) =>
      new GraphChanges().upsertVertices(
        'v',
        keys.map((id) => ({ id, age: -1 })),
      ),
    isRight: ({ vertices }) => vertices.v.changed === 1000,
  },
  'Add one vertex': {
    changes: () => new GraphChanges().upsertVertices('v', [{ id: NEW_KEY, name: 'new', age: 0 }]),
    isRight: ({ vertices }) => vertices.v.added === 1,
  },
  'Add, change and delete 1,000 edges': {
    target: 0.5,
    changes: ({ keys, pairs }) =>
      new GraphChanges()
        .deleteEdges(EDGE, pairs.slice(0, 300))
        .upsertEdges(
          EDGE,
          pairs.slice(300, 600).map((pair) => ({ ...pair, weight: -1 })),
        )
        .appendEdges(
          EDGE,
          keys.slice(0, 400).map((src, at) => ({ src, dst: keys[999 - at], weight: 1 })),
        ),
    isRight: ({ edges }) =>
      ['added', 'changed', 'removed'].map((name) => edges['v:e:v'][name]).join() === '400,300,300',
  },
  'Delete 100 vertices': {
    target: 0.7,
    changes: ({ keys }) =>
      new GraphChanges().deleteVertices(
        'v',
        keys.filter((_, at) => at % 10 === 0),
      ),
    isRight: ({ vertices }) => vertices.v.removed === 100,
  },
};

/** 1,000 keys, and 600 pairs of ends that have one edge each. */
async function chooseRows(graph, { vertices, vertexCount }) {
  const lines = readFileSync(vertices, 'utf8').split('\n').slice(1);
  const keyOf = (id) => Number.parseInt(lines[Number(id)], 10);
  const ids = Array.from({ length: 1000 }, (_, at) => Math.floor((at * vertexCount) / 1000));
  const edges = (await GraphReader.open(graph)).edges(...EDGE);
  const pairs = [];
  for (
    let id = 0;
    pairs.length < 600;
    id = Math.max(id + 1, Math.floor((pairs.length * vertexCount) / 600))
  ) {
    const neighbors = [...(await edges.neighbors(id))];
    const single = neighbors.find((one) => neighbors.indexOf(one) === neighbors.lastIndexOf(one));
    if (single !== undefined) pairs.push({ src: keyOf(id), dst: keyOf(single) });
  }
  return { keys: ids.map(keyOf), pairs };
}

async function compare() {
  const [input, scratch] = [usualCsv(), scratchFolder()];
  const [imported, copy, rows] = ['imported', 'copy', 'rows.json'].map((name) => join(scratch, name));
  const runs = new Map(['Import', ...Object.keys(JOBS)].map((name) => [name, []]));
  for (let run = 0; run < RUNS; run++) {
    rmSync(imported, { recursive: true, force: true });
    runs.get('Import').push(measure([process.execPath, CLI, ...importArguments(input, imported)]));
    if (run === 0) writeFileSync(rows, JSON.stringify(await chooseRows(imported, input)));
    for (const [name, { isRight }] of Object.entries(JOBS)) {
      rmSync(copy, { recursive: true, force: true });
      cpSync(imported, copy, { recursive: true });
      const result = measure([process.execPath, fileURLToPath(import.meta.url), name, copy, rows]);
      const faults = run === 0 ? (await checkGraph(copy)).faults : [];
      if (!isRight(JSON.parse(result.output)) || faults.length > 0)
        throw new Error(`${name} went wrong: ${result.output}`);
      runs.get(name).push(result);
    }
  }
  const middle = (name, figure) => median(runs.get(name).map((result) => result[figure]));
  const ratio = (name, figure) => (middle(name, figure) / middle('Import', figure)).toFixed(2);
  printTable([
    ['Job', 'Time', 'Peak memory', 'Ratio to an import', 'In CPU time', 'Target'],
    ...[...runs].map(([name, results]) => [
      name,
      `${middle(name, 'seconds').toFixed(1)} s`,
      `${Math.round(Math.max(...results.map(({ peakBytes }) => peakBytes)) / 1e6)} MB`,
      ratio(name, 'seconds'),
      ratio(name, 'cpuSeconds'),
      JOBS[name]?.target?.toFixed(2) ?? '',
    ]),
  ]);
}

const [job, graph, rows] = process.argv.slice(2);
if (job === undefined) await compare();
else
  console.log(
    JSON.stringify(await updateGraph(graph, JOBS[job].changes(JSON.parse(readFileSync(rows, 'utf8'))))),
  );

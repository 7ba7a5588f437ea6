// Building, converting and scanning a graph: whole processes, ours and the peers' in turn.
// Usage: node bench/build.js [JOB...], where `usual` and `budget` stand for those groups of jobs. By default all.
// A run with every charted job redraws docs/performance.svg.
import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { drawChart } from './build/chart.js';
import { archiveOf, BUDGET_JOBS, USUAL_JOBS } from './build/jobs.js';
import { SCALE, usualCsv } from './support/data.js';
import { measure, median, printTable, RUNS, scratchFolder } from './support/measure.js';

const CHARTED = ['csv', 'official', 'strings', 'parquet', 'transform', 'scan'];
const JOBS = { ...USUAL_JOBS, ...BUDGET_JOBS };
const GROUPS = { usual: Object.keys(USUAL_JOBS), budget: Object.keys(BUDGET_JOBS) };
const named = process.argv.slice(2).flatMap((name) => GROUPS[name] ?? name);
const unknown = named.find((name) => !(name in JOBS));
if (unknown) throw new Error(`no job is called ${unknown}; there are ${Object.keys(JOBS).join(', ')}`);
const out = join(scratchFolder(), 'out');

const results = new Map();
for (const name of named.length > 0 ? named : Object.keys(JOBS))
  results.set(name, await runJob(JOBS[name]()));

const memory = `${Math.round(totalmem() / 2 ** 30)} GB`;
console.log(`Scale ${SCALE}; ${cpus().length} × ${cpus()[0].model}, ${memory}; Node ${process.version}\n`);
printTable([
  ['Job', 'graphar-ts', 'Against', 'Its figures', 'CPU ratio', 'Time ratio', 'Target', 'Met'],
  ...[...results.values()].flatMap(tableRows),
]);
if (results.has('csv')) printSerialShare(results.get('csv').contenders[0]);
if (CHARTED.every((name) => results.has(name))) {
  console.log(`\nAdjacency list with its offsets: ${bytesPerEdge().toFixed(2)} bytes an edge (target 2.5)`);
  const chart = drawChart(CHARTED.map((name) => results.get(name)));
  if (SCALE === 20) writeFileSync(new URL('../docs/performance.svg', import.meta.url), chart);
}

async function runJob({ title, rows, contenders, runs = RUNS }) {
  const samples = contenders.map(() => []);
  for (let round = 0; round < runs; round++) {
    for (const [at, { name, command, verify, runs: ownRuns = runs }] of contenders.entries()) {
      if (round >= ownRuns) continue;
      rmSync(out, { recursive: true, force: true });
      const sample = measure(command(out));
      console.error(`${title}, ${name}: ${figures(sample)}, ${sample.cpuSeconds.toFixed(1)} s of CPU`);
      samples[at].push(sample);
      if (round === 0) await verify?.(out, sample.output);
    }
  }
  const measured = contenders.map((contender, at) => ({
    rows,
    ...contender,
    seconds: median(samples[at].map(({ seconds }) => seconds)),
    cpuSeconds: median(samples[at].map(({ cpuSeconds }) => cpuSeconds)),
    mainSeconds: median(samples[at].map(({ mainSeconds }) => mainSeconds)),
    peakBytes: Math.max(...samples[at].map(({ peakBytes }) => peakBytes)),
  }));
  return { title, contenders: measured };
}

function tableRows({ title, contenders: [ours, ...peers] }) {
  return peers.map((peer) => {
    const ratioOf = (time) => ours[time] / ours.rows / (peer[time] / peer.rows);
    const [cpuRatio, ratio] = [ratioOf('cpuSeconds'), ratioOf('seconds')];
    const isMet = !(ratio > peer.target || ours.peakBytes > ours.maxPeakBytes);
    const targets = [peer.target?.toFixed(2), ours.maxPeakBytes && megabytes(ours.maxPeakBytes)].filter(
      Boolean,
    );
    const verdict = targets.length > 0 ? [targets.join(', '), isMet ? 'yes' : 'NO'] : ['', ''];
    return [
      title,
      figures(ours),
      peer.name,
      figures(peer),
      cpuRatio.toFixed(2),
      ratio.toFixed(2),
      ...verdict,
    ];
  });
}

/** No more cores can share the main thread's work, so its CPU time is the least that the job can take. */
function printSerialShare({ seconds, cpuSeconds, mainSeconds }) {
  if (!mainSeconds) return;
  const percentOf = (whole) => `${Math.round((100 * mainSeconds) / whole)}%`;
  console.log(
    `\nSerial share of the CSV import: the main thread runs for ${mainSeconds.toFixed(2)} s, which is ` +
      `${percentOf(cpuSeconds)} of its ${cpuSeconds.toFixed(1)} s of CPU and ${percentOf(seconds)} of its time. ` +
      `More cores could make it at most ${(seconds / mainSeconds).toFixed(1)} times as fast.`,
  );
}

function figures({ seconds, peakBytes }) {
  return `${seconds.toFixed(seconds < 1 ? 3 : 1)} s, ${megabytes(peakBytes)}`;
}

/** In the unit of `--memory`. */
function megabytes(bytes) {
  return `${Math.round(bytes / 2 ** 20)} MB`;
}

function bytesPerEdge() {
  const input = usualCsv();
  const list = join(archiveOf(input), 'edge/v_e_v/ordered_by_source');
  const files = ['adj_list', 'offset'].flatMap((name) =>
    readdirSync(join(list, name), { recursive: true }).map((path) => statSync(join(list, name, path))),
  );
  return files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0) / input.edgeCount;
}

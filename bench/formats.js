// The import of a GraphML file against NetworkX's reading of it, and the memory that ten times that file takes.
// Usage: node bench/formats.js [EDGES]
import { closeSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, measure, median, printTable, RUNS, scratchFolder } from './support/measure.js';
import { peerPython } from './support/python.js';

const EDGES = Number(process.argv[2] ?? 1_000_000);
const LEAST_SPEED_UP = 5;
const [BUDGET_MB, ALLOWANCE_MB] = [256, 150];
const NETWORKX = 'import sys, networkx; print(networkx.read_graphml(sys.argv[1]).number_of_edges())';

const folder = scratchFolder();
const file = join(folder, 'graph.graphml');

/** A vertex for every ten edges, laid out as NetworkX writes it. */
function writeGraphml(edges) {
  const vertices = edges / 10;
  const descriptor = openSync(file, 'w');
  const writeAll = (count, textOf) => {
    for (let start = 0; start < count; start += 10_000)
      writeSync(
        descriptor,
        Array.from({ length: Math.min(10_000, count - start) }, (_, at) => textOf(start + at)).join(''),
      );
  };
  const data = (key, value) => `      <data key="${key}">${value}</data>\n`;
  const scattered = (number) => Math.imul(number, 2654435761) >>> 0;
  writeSync(
    descriptor,
    `<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="name" attr.type="string" />
  <key id="d1" for="node" attr.name="age" attr.type="long" />
  <key id="d2" for="edge" attr.name="weight" attr.type="double" />
  <graph edgedefault="directed">\n`,
  );
  writeAll(
    vertices,
    (id) => `    <node id="${id}">\n${data('d0', `person ${id}`)}${data('d1', id % 90)}    </node>\n`,
  );
  writeAll(edges, (at) => {
    const ends = `source="${Math.floor(at / 10)}" target="${scattered(at) % vertices}"`;
    return `    <edge ${ends}>\n${data('d2', (scattered(at) % 100_000) / 1000)}    </edge>\n`;
  });
  writeSync(descriptor, '  </graph>\n</graphml>\n');
  closeSync(descriptor);
}

/** The median of some runs, each of which must report all edges. */
function timed(name, edges, runs, command) {
  const results = Array.from({ length: runs }, () => {
    rmSync(join(folder, 'out'), { recursive: true, force: true });
    const result = measure(command);
    if (!result.output.replaceAll(',', '').includes(String(edges))) throw new Error(`${name} lost edges`);
    return result;
  });
  const [seconds, cpuSeconds, peakBytes] = ['seconds', 'cpuSeconds', 'peakBytes'].map((key) =>
    median(results.map((one) => one[key])),
  );
  return {
    name,
    edges,
    fileMb: statSync(file).size / 2 ** 20,
    seconds,
    cpuSeconds,
    peakMb: peakBytes / 2 ** 20,
  };
}

const python = await peerPython('graph-tools.ts');
const command = [process.execPath, CLI, 'import', '--graph', file, '--out', join(folder, 'out')];
writeGraphml(EDGES);
const ours = timed('graphar import --graph', EDGES, RUNS, command);
const theirs = timed('networkx.read_graphml', EDGES, 1, [python, '-c', NETWORKX, file]);
writeGraphml(10 * EDGES);
const large = timed(`with --memory ${BUDGET_MB}MB`, 10 * EDGES, 1, [
  ...command,
  '--memory',
  `${BUDGET_MB}MB`,
]);

printTable([
  ['GraphML', 'Edges', 'File, MB', 'Seconds', 'CPU seconds', 'Peak, MB'],
  ...[ours, theirs, large].map(({ name, edges, fileMb, seconds, cpuSeconds, peakMb }) => [
    name,
    edges.toLocaleString('en'),
    fileMb.toFixed(0),
    seconds.toFixed(1),
    cpuSeconds.toFixed(1),
    peakMb.toFixed(0),
  ]),
]);
const speedUp = theirs.seconds / ours.seconds;
console.log(`\n${speedUp.toFixed(1)} times as fast as NetworkX; the goal is ${LEAST_SPEED_UP}`);
console.log(`${large.peakMb.toFixed(0)} MB at ten times the size; the limit is ${BUDGET_MB + ALLOWANCE_MB}`);
if (speedUp < LEAST_SPEED_UP || large.peakMb > BUDGET_MB + ALLOWANCE_MB) process.exitCode = 1;

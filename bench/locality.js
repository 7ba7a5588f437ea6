// What `--order locality` gains in size and costs in time.
// Usage: node bench/locality.js
import { appendFileSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cached, importArguments, SCALE, usualCsv } from './support/data.js';
import { runCli } from './support/measure.js';

const GROUP = 256;

/** Groups of 256 vertices, shuffled among all. `stray` is the share of the edges that leave their group. */
function clusteredCsv(stray) {
  const count = 2 ** (SCALE - 2);
  let seed = 1;
  const below = (limit) => {
    seed = (48271 * seed) % (2 ** 31 - 1);
    return Math.floor((seed / 2 ** 31) * limit);
  };
  const keys = new Int32Array(count).map((_, vertex) => vertex);
  for (let at = count - 1; at > 0; at--) {
    const other = below(at + 1);
    [keys[at], keys[other]] = [keys[other], keys[at]];
  }
  const edgeOf = (vertex) => {
    const other = below(1e6) < 1e6 * stray ? below(count) : vertex - (vertex % GROUP) + below(GROUP);
    return `${keys[vertex]},${keys[other]}\n`;
  };
  const writeEdges = (path) => {
    writeFileSync(path, 'src,dst\n');
    for (let first = 0; first < count; first += GROUP)
      appendFileSync(
        path,
        Array.from({ length: 16 * GROUP }, (_, at) => edgeOf(first + (at % GROUP))).join(''),
      );
  };
  return {
    vertices: cached(`clustered-${count}/vertices.csv`, (path) =>
      writeFileSync(path, `id\n${keys.toSorted().join('\n')}\n`),
    ),
    edges: cached(`clustered-${count}/edges-${stray}.csv`, writeEdges),
  };
}

const airRoutes = process.env.AIR_ROUTES_DATA;
if (!airRoutes) console.error('air-routes is left out, since AIR_ROUTES_DATA is not set');
const GRAPHS = {
  ...(airRoutes && {
    'air-routes': (out) => [
      'import',
      '--vertices',
      `${airRoutes}/nodes.csv`,
      '--edges',
      `${airRoutes}/edges.csv`,
      '--out',
      out,
    ],
  }),
  'groups, no stray edges': (out) => importArguments(clusteredCsv(0), out),
  'groups, 1% stray edges': (out) => importArguments(clusteredCsv(0.01), out),
  'groups, 10% stray edges': (out) => importArguments(clusteredCsv(0.1), out),
  'R-MAT, a quarter of the usual graph': (out) => importArguments(usualCsv({ scale: SCALE - 2 }), out),
};

function importOnce(argumentsFor, flags) {
  const folder = mkdtempSync(join(tmpdir(), 'graphar-bench-'));
  try {
    const all = [...argumentsFor(folder), ...flags];
    const start = performance.now();
    runCli(all);
    const seconds = (performance.now() - start) / 1000;
    const bytesOf = (pattern) =>
      readdirSync(folder, { recursive: true })
        .filter((path) => pattern.test(path))
        .reduce((sum, path) => sum + statSync(join(folder, path)).size, 0);
    return { seconds, lists: bytesOf(/(adj_list|offset).*chunk\d+$/), all: bytesOf(/chunk\d+$/) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const results = {};
for (const [name, argumentsFor] of Object.entries(GRAPHS)) {
  const [plain, near] = [[], ['--order', 'locality']].map((flags) => importOnce(argumentsFor, flags));
  const ratio = (one, other) => Number((one / other).toFixed(2));
  results[name] = {
    'bytes of lists': plain.lists,
    'with locality': near.lists,
    'lists, times smaller': ratio(plain.lists, near.lists),
    'archive, times smaller': ratio(plain.all, near.all),
    'import, times longer': ratio(near.seconds, plain.seconds),
  };
}
console.table(results);

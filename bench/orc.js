// The size and decoding time of id columns in ORC, against pyarrow in the same run.
// Usage: node bench/orc.js
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'rolldown';
import { embedded } from '../build/embedded.js';
import { peerPython } from './support/python.js';

// The package does not export its codecs, so this one is bundled from the source.
const BUNDLE = 'node_modules/.cache/bench/orc.mjs';
await build({
  input: 'src/codec/orc/codec.ts',
  platform: 'node',
  plugins: [embedded()],
  output: { file: BUNDLE, codeSplitting: false },
});
const { codec } = await import(pathToFileURL(BUNDLE));

const python = await peerPython();

const ROWS = 2 ** 22;
const VERTICES = 2 ** 20;
const RUNS = 15;
const MAX_SIZE_RATIO = 1.1;
const MAX_TIME_RATIO = 2;

// Rewrites our file in its own way, and prints the least CPU time in which it reads that back.
const PYARROW = `
import sys, time
import pyarrow as pa, pyarrow.orc as orc
ours, theirs, raw, compression, runs = sys.argv[1:]
table = orc.read_table(ours).combine_chunks()
assert table['id'].chunk(0).buffers()[1].to_pybytes() == open(raw, 'rb').read()
orc.write_table(table, theirs, compression=compression.replace('none', 'uncompressed'))
content = open(theirs, 'rb').read()
def read():
    start = time.process_time()
    orc.ORCFile(pa.BufferReader(content)).read()
    return 1000 * (time.process_time() - start)
print(min(read() for _ in range(int(runs))))
`;

// Prints the least CPU time in which we read a file. As for pyarrow, the process holds nothing else.
const OURS = `
import { readFileSync } from 'node:fs';
const [bundle, file, runs] = process.argv.slice(1);
const { codec } = await import(bundle);
const bytes = new Uint8Array(readFileSync(file));
const source = { size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
let least = Infinity;
for (let run = 0; run < runs; run++) {
  const before = process.cpuUsage();
  await (await codec.open(source)).read(['id']);
  const { user, system } = process.cpuUsage(before);
  least = Math.min(least, (user + system) / 1000);
}
console.log(String(least));
`;

let seed = 1;
function random() {
  seed ^= seed << 13;
  seed ^= seed >>> 17;
  seed ^= seed << 5;
  return (seed >>> 0) / 2 ** 32;
}

function ids(next) {
  const values = new BigInt64Array(ROWS);
  const words = new Int32Array(values.buffer);
  for (let row = 0; row < ROWS; row++) words[2 * row] = next();
  return values;
}

function rising(step) {
  let total = 0;
  return ids(() => {
    total += step();
    return total;
  });
}

const COLUMNS = {
  'sorted sources': () => rising(() => (random() < 1 / 16 ? 1 : 0)),
  'random destinations': () => ids(() => random() * VERTICES),
  'skewed destinations': () => ids(() => random() ** 8 * VERTICES),
  offsets: () => rising(() => Math.floor(-16 * Math.log(1 - random()))),
};

async function measure(values, compression, folder) {
  const [ours, theirs, raw] = ['ours', 'theirs', 'raw'].map((name) => join(folder, name));
  const batch = { length: ROWS, columns: new Map([['id', { kind: 'int64', length: ROWS, values }]]) };
  const decodeMillis = (file) =>
    Number(
      execFileSync(process.execPath, [
        '--input-type=module',
        '-e',
        OURS,
        pathToFileURL(BUNDLE).href,
        file,
        `${RUNS}`,
      ]),
    );

  const ourBytes = await codec.encode([batch], [{ name: 'id', type: 'int64' }], { compression });
  writeFileSync(ours, ourBytes);
  writeFileSync(raw, values);
  const pyarrowMillis = Number(
    execFileSync(python, ['-c', PYARROW, ours, theirs, raw, compression, `${RUNS}`]),
  );
  const theirBytes = readFileSync(theirs);
  const round = (value) => Number(value.toFixed(2));
  return {
    bytes: ourBytes.length,
    sizeRatio: round(ourBytes.length / theirBytes.length),
    pyarrowMillis: Math.round(pyarrowMillis),
    timeRatio: round(decodeMillis(ours) / pyarrowMillis),
    timeRatioOnItsFile: round(decodeMillis(theirs) / pyarrowMillis),
  };
}

const folder = mkdtempSync(join(tmpdir(), 'graphar-bench-'));
const results = {};
try {
  for (const [name, make] of Object.entries(COLUMNS)) {
    const values = make();
    for (const compression of ['zstd', 'zlib', 'none']) {
      results[`${name}, ${compression}`] = await measure(values, compression, folder);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.table(results);
const misses = Object.entries(results).filter(
  ([, { sizeRatio, timeRatio }]) => sizeRatio > MAX_SIZE_RATIO || timeRatio > MAX_TIME_RATIO,
);
if (misses.length > 0) {
  console.error(`Over ${MAX_SIZE_RATIO} times the size or ${MAX_TIME_RATIO} times the time:`);
  for (const [name] of misses) console.error(`  ${name}`);
  process.exitCode = 1;
}

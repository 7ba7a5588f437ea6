// The packed package with the oldest and the newest apache-arrow that it accepts, and beside a second copy.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize } from 'node:v8';
import * as arrow from 'apache-arrow';
import { compress } from 'lz4js';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { HARBOURS } from '../../../gar-test-data/harbours.js';
import { itemType } from '../../../src/column/types.js';
import { readGraph } from '../../support/graphs.js';
import { install, pack, ROOT, run } from '../../support/packed.js';
import { tableOf } from '../../support/random-graphs.js';

const jsonAt = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'));
const [OLDEST] = /[\d.]+/.exec(jsonAt('package.json').peerDependencies['apache-arrow']);
const NEWEST = jsonAt('node_modules/apache-arrow/package.json').version;
/** The newest version that LanceDB accepts. */
const LANCEDB = '18.1.0';
const DAY = 86_400_000;

const [harbour] = HARBOURS.vertices;
const length = harbour.rows.length;
const vectorOf = (type, data) => arrow.makeVector(arrow.makeData({ type, data, length }));
const everyRow = (valueAt) => Array.from({ length }, (_, row) => valueAt(row));
/** Seconds on both sides of 1970, which need more than 32 bits. */
const seconds = everyRow((row) => BigInt(row - 3) * 2_300_000_001n);
const days = everyRow((row) => (row - 3) * 20_011);
const words = everyRow((row) => ['ebb', 'flöd', null][row % 3]);
const ticks = (type, perSecond) =>
  vectorOf(
    type,
    BigInt64Array.from(seconds, (one) => one * perSecond),
  );
const millis = seconds.map((one) => one * 1000n);

/** Arrow's types that are not GraphAr's own: the input, the type that it is stored as, and the stored values. */
const CONVERTED = {
  date64: [
    vectorOf(
      new arrow.DateMillisecond(),
      BigInt64Array.from(days, (day) => BigInt(day * DAY)),
    ),
    'date',
    days,
  ],
  seconds: [ticks(new arrow.TimestampSecond(), 1n), 'timestamp', millis],
  micros: [ticks(new arrow.TimestampMicrosecond('UTC'), 10n ** 6n), 'timestamp', millis],
  nanos: [ticks(new arrow.TimestampNanosecond(), 10n ** 9n), 'timestamp', millis],
  time64: [
    vectorOf(new arrow.TimeMicrosecond(), BigInt64Array.from(everyRow((row) => BigInt(row * 9e9)))),
    'time',
    everyRow((row) => row * 9e6),
  ],
  uint32: [
    arrow.makeVector(new Uint32Array(length).fill(2 ** 32 - 1)),
    'int64',
    everyRow(() => 2n ** 32n - 1n),
  ],
  decimal: [
    vectorOf(new arrow.Decimal(2, 9), new Uint32Array(4 * length).fill(-1)),
    'string',
    everyRow(() => '-0.01'),
  ],
  large: [arrow.vectorFromArray(words, new arrow.LargeUtf8()), 'string', words],
  dictionary: [arrow.vectorFromArray(words), 'string', words],
};
const mapConverted = (map) =>
  Object.fromEntries(Object.entries(CONVERTED).map(([name, one]) => [name, map(one)]));

const INPUT = tableOf(harbour.fields, harbour.rows).assign(
  new arrow.Table(mapConverted(([vector]) => vector)),
);
const TYPES = {
  ...Object.fromEntries(harbour.fields.map(({ name, type }) => [name, type])),
  ...mapConverted(([, type]) => type),
};
const ROWS = harbour.rows.map(({ labels, ...row }, at) => ({
  ...row,
  ...mapConverted(([, , values]) => values[at]),
}));

/** The columns of these rows as Arrow's getters give them, with dates and timestamps in milliseconds. */
function asRead(rows) {
  const convert = (value, type) => {
    if (Array.isArray(value)) return value.map((item) => convert(item, type));
    if (value === null) return null;
    return type === 'date' ? value * DAY : type === 'timestamp' ? Number(value) : value;
  };
  const columnOf = ([name, type]) => [name, rows.map((row) => convert(row[name], itemType(type)))];
  return Object.fromEntries(Object.entries(TYPES).map(columnOf));
}

function inputFiles() {
  const { CompressionType, compressionRegistry, Table, tableToIPC, vectorFromArray } = arrow;
  compressionRegistry.set(CompressionType.LZ4_FRAME, { encode: compress });
  const nested = new Table({
    struct: vectorFromArray(everyRow((row) => ({ at: new Date(row * 1e12), size: row }))),
    duration: vectorOf(new arrow.DurationSecond(), BigInt64Array.from(seconds)),
    binary: vectorFromArray(
      everyRow((row) => Uint8Array.of(row, 255)),
      new arrow.Binary(),
    ),
  });
  return {
    stream: tableToIPC(INPUT, 'stream'),
    file: tableToIPC(INPUT, 'file'),
    compressed: tableToIPC(INPUT, 'file', CompressionType.LZ4_FRAME),
    view: tableToIPC(new Table({ key: vectorFromArray(['ebb', 'flood'], new arrow.Utf8View()) })),
    nested: tableToIPC(INPUT.assign(nested)),
  };
}

const home = mkdtempSync(join(tmpdir(), 'graphar-arrow-'));
let tarball = '';
beforeAll(() => {
  tarball = pack(home);
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

describe.each([
  [OLDEST, NEWEST],
  [LANCEDB, OLDEST],
  // It lacks the registry of compressions that later versions of 21 have.
  ['21.0.0', OLDEST],
  [NEWEST, OLDEST],
])('with apache-arrow %s, and a second copy of version %s', (version, otherVersion) => {
  const project = join(home, version);
  const storedIn = async (name) => (await readGraph(join(project, name))).vertices.v;
  let results = {};
  beforeAll(() => {
    install(project, tarball, `apache-arrow@${version}`, `other-arrow@npm:apache-arrow@${otherVersion}`);
    for (const [name, bytes] of Object.entries(inputFiles()))
      writeFileSync(join(project, `${name}.arrow`), bytes);
    cpSync(new URL('arrow-program.js', import.meta.url), join(project, 'program.js'));
    run(project, 'node', 'program.js');
    results = deserialize(readFileSync(join(project, 'results')));
  });

  describe.each(['installed', 'other', 'commonjs'])('a table of the %s copy', (copy) => {
    test('is stored exactly', async () => {
      expect(await storedIn(copy)).toEqual(ROWS.slice(1));
    });

    test('is read back exactly, into a table that Arrow can write', () => {
      const { read, readAsIpc } = results.tables[copy];
      expect(read).toMatchObject(asRead(ROWS.slice(1)));
      const surveyed = arrow.tableFromIPC(readAsIpc).getChild('surveyed');
      expect([...surveyed]).toEqual(asRead(ROWS.slice(1)).surveyed);
    });

    test('comes back from IndexGenerator with every column as it was', () => {
      const { numbered, matched } = results.tables[copy];
      const ids = (count) => Array.from({ length: count }, (_, id) => BigInt(id));
      expect(results.nested.surveyed).toEqual(asRead(ROWS.slice(1)).surveyed);
      expect(numbered).toEqual({ _graphArVertexIndex: ids(length - 1), ...results.nested });
      const { key, ...others } = results.nested;
      const kept = Object.entries(others).map(([name, values]) => [name, values.slice(1)]);
      expect(matched).toEqual({ _graphArSrcIndex: ids(length - 2), ...Object.fromEntries(kept) });
    });
  });

  test.each(['stream', 'file'])('imports an IPC %s', async (name) => {
    expect(results.files[name]).toBe('imported');
    expect(await storedIn(name)).toEqual(ROWS);
  });

  if (version === NEWEST) {
    test('imports compressed data and views', async () => {
      expect(results.files).toMatchObject({ compressed: 'imported', view: 'imported' });
      expect(await storedIn('compressed')).toEqual(ROWS);
      expect(await storedIn('view')).toEqual([{ key: 'ebb' }, { key: 'flood' }]);
    });
  } else {
    test('says which version compressed data and views need', () => {
      expect(results.files.compressed).toMatch(/^UNSUPPORTED: .*compressed\.arrow.*needs version 21\.1/);
      expect(results.files.view).toMatch(/^UNSUPPORTED: .*view\.arrow.*views need 21\.2/);
    });
  }

  test('has types that compile', () => {
    const program = `import type { Table } from 'apache-arrow';
      import { GraphReader, GraphWriter } from 'graphar-ts';
      const table: Table = await (await GraphReader.open('file')).vertices('v').readAllVertexPropertyGroups();
      new GraphWriter().putVertexData('v', table);`;
    writeFileSync(join(project, 'types.ts'), program);
    const flags = '--strict --noEmit --module nodenext --target es2023 types.ts';
    run(project, join(ROOT, 'node_modules/.bin/tsc'), ...flags.split(' '));
  });
});

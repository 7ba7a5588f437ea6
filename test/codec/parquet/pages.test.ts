// Our pages against those of Parquet's Rust library, which is the oracle for the kernels of text, bounds and dictionaries.
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import * as parquet from 'parquet-wasm/node';
import { beforeEach, expect, test, vi } from 'vitest';
import { bytesSource } from '../../../src/codec/codec.js';
import { codec } from '../../../src/codec/parquet/codec.js';
import * as rare from '../../../src/codec/parquet/decode-rare.js';
import { fileSections, footerOf } from '../../../src/codec/parquet/footer.js';
import { footerValue, PAGE_HEADER } from '../../../src/codec/parquet/metadata.js';
import { writeStruct } from '../../../src/codec/parquet/thrift.js';
import { rebatch } from '../../../src/column/batch.js';
import { fromArrowData } from '../../../src/convert/arrow/from-arrow.js';
import { toTable } from '../../../src/convert/arrow/to-arrow.js';
import { bytesOf, totalLength } from '../../../src/runtime/plain-data.js';
import { dataTypes, valuesOfType } from '../../support/arbitraries.js';
import { batch, columnsOf, valuesOf } from '../../support/columns.js';
import { checkShapes, fuzz, mutateBinary, randomBelow } from '../../support/fuzz.js';

// Test files share their modules, so `vi.mock` would come too late for those that are loaded already.
const decodeRarePages = vi.spyOn(rare, 'decodeRarePages');
beforeEach(() => vi.clearAllMocks());

const ours = (type, values, options) =>
  codec.encode([batch({ x: [type, values] })], [{ name: 'x', type }], options);
const read = async (bytes, range) =>
  columnsOf(await (await codec.open(bytesSource(bytes))).read(['x'], range)).x;
const chunkOf = (bytes) => footerOf(bytes).rowGroups[0].columns[0].metadata;

function rustWrites(type, values, configure = (settings) => settings) {
  const table = toTable([batch({ x: [type, values] })], [{ name: 'x', type }]);
  const settings = configure(new parquet.WriterPropertiesBuilder()).build();
  return parquet.writeParquet(parquet.Table.fromIPCStream(arrow.tableToIPC(table)), settings);
}

function rustReads(bytes) {
  const table = arrow.tableFromIPC(parquet.readParquet(bytes, { batchSize: 2 ** 20 }).intoIPCStream());
  return table.getChild('x').data.flatMap((data) => valuesOf(fromArrowData(data)));
}

/** Drawing from a few values makes dictionaries and runs, and from many makes neither. */
const columns = dataTypes.chain((type) =>
  fc
    .tuple(
      fc.array(valuesOfType(type), { minLength: 1, maxLength: 40, size: 'max' }),
      fc.array(fc.nat(), { maxLength: 60, size: 'max' }),
    )
    .map(([some, picks]) => [type, picks.length % 2 ? picks.map((pick) => some[pick % some.length]) : some]),
);

test('the Rust library reads what we write, and records the same bounds', async () => {
  const compressions = fc.constantFrom('zstd', 'zlib', 'snappy', 'none');
  const property = fc.asyncProperty(columns, compressions, async ([type, values], compression) => {
    const bytes = await ours(type, values, { compression });
    expect(rustReads(bytes)).toEqual(values);
    expect(await read(bytes)).toEqual(values);
    const [found, expected] = [bytes, rustWrites(type, values)].map((file) => {
      const { min, max, nullCount } = chunkOf(file).statistics;
      return { min: min && [...min], max: max && [...max], nullCount };
    });
    expect(found).toEqual(values.flat().includes(Number.NaN) ? { nullCount: expected.nullCount } : expected);
  });
  await fc.assert(property, { seed: 7, numRuns: 400 });
  expect(decodeRarePages).not.toHaveBeenCalled();
});

/** Pages of a few values each, in either version, and a dictionary that is soon full. */
const smallPages = (seed) => (settings) =>
  settings
    .setWriterVersion(seed % 2 ? parquet.WriterVersion.V1 : parquet.WriterVersion.V2)
    .setCompression(parquet.Compression[['UNCOMPRESSED', 'SNAPPY', 'ZSTD'][seed % 3]])
    .setDictionaryEnabled(seed % 5 > 0)
    .setDictionaryPageSizeLimit(40)
    .setDataPageSizeLimit(seed % 7 > 0 ? 10 : 1000)
    .setWriteBatchSize(9);

test('we read any range of what the Rust library writes', async () => {
  const property = fc.asyncProperty(columns, fc.nat(), fc.nat(), async ([type, values], seed, other) => {
    const bytes = rustWrites(type, values, smallPages(seed));
    const start = other % values.length;
    const end = start + 1 + (seed % (values.length - start));
    vi.clearAllMocks();
    expect(await read(bytes)).toEqual(values);
    expect(await read(bytes, { start, end })).toEqual(values.slice(start, end));
    // Only the second version's own encoding of text is rare.
    if (seed % 2 || !type.includes('string')) expect(decodeRarePages).not.toHaveBeenCalled();
  });
  await fc.assert(property, { seed: 8, numRuns: 400 });
});

test.each([
  ['string', (row, below) => (below(9) ? `the value ${below(row < 30_000 ? 50 : 1e9)}` : null), [3, 0, 8]],
  [
    'list<int64>',
    (row, below) => Array.from({ length: below(4) }, () => BigInt(below(row < 20_000 ? 9 : 1e9))),
    [3, 0, 8],
  ],
  ['double', (row) => (row < 25_000 ? null : row), [3, 0]],
])('many pages of %s, past the end of any dictionary', async (type, valueAt, encodings) => {
  const below = randomBelow(5);
  const values = Array.from({ length: 50_000 }, (_, row) => valueAt(row, below));
  const bytes = await ours(type, values);
  const text = (some) => some.map(String).join(';');
  expect(chunkOf(bytes).encodings).toEqual(encodings);
  expect(text(rustReads(bytes))).toBe(text(values));
  expect(text(await read(bytes, { start: 7, end: 49_999 }))).toBe(text(values.slice(7, -1)));
  const again = await codec.encode([...rebatch([batch({ x: [type, values] })], 7001)], [{ name: 'x', type }]);
  expect(Buffer.compare(again, bytes)).toBe(0);
});

test('long text is bounded by short text', async () => {
  const { statistics } = chunkOf(await ours('string', [`a${'é'.repeat(40)}`, 'z'.repeat(70)]));
  expect([statistics.min, statistics.max].map((bound) => String(Buffer.from(bound)))).toEqual([
    `a${'é'.repeat(31)}`,
    `${'z'.repeat(63)}{`,
  ]);
  expect(statistics).toMatchObject({ isMinExact: false, isMaxExact: false });
});

test('text that is not UTF-8 is refused', async () => {
  const bytes = await ours('string', ['abc'], { compression: 'none' });
  bytes[Buffer.from(bytes).indexOf('abc')] = 0xc3;
  await expect(read(bytes)).rejects.toMatchObject({ code: 'CORRUPT', column: 'x' });
});

test('a file with dates tells Spark that they are Gregorian, and we read them so', async () => {
  const versionIn = (bytes) => footerValue(footerOf(bytes), 'org.apache.spark.version');
  for (const [type, old] of [
    ['date', -330_000],
    ['list<timestamp>', [-(2n ** 45n)]],
  ]) {
    const bytes = await ours(type, [old]);
    expect([versionIn(bytes), await read(bytes)]).toEqual(['3.1.0', [old]]);
  }
  expect(versionIn(await ours('int32', [1]))).toBeUndefined();
});

test('damaged files give sound columns or our error', async () => {
  const files = [];
  for (const [seed, [type, values]] of fc.sample(columns, { seed: 9, numRuns: 60 }).entries()) {
    const compression = ['none', 'none', 'snappy', 'zstd'][seed % 4];
    files.push(await ours(type, values, { compression }), rustWrites(type, values, smallPages(3 * seed)));
  }
  files.push(
    await ours(
      'int64',
      Array.from({ length: 300 }, (_, row) => row * row),
      { compression: 'none', deltaColumns: ['x'] },
    ),
  );
  const refused = await fuzz(3000, async (below) => {
    const original = files[below(files.length)];
    // Left to itself, nearly all the damage would go to the footer.
    const pages = original.subarray(0, below(2) ? original.length : 4 + chunkOf(original).compressedSize);
    const bytes = Uint8Array.from(original);
    bytes.set(mutateBinary(pages, below));
    const file = await codec.open(bytesSource(bytes));
    const rows = file.segments.at(-1)?.end ?? 0;
    const range = below(2) ? undefined : { start: below(rows), end: rows };
    for (const some of await file.read(['x'], range)) checkShapes(some);
    for (const { statistics } of file.segments) statistics('x');
  });
  expect(refused).toBeGreaterThan(0.3);
  expect(refused).toBeLessThan(0.9);
});

test('a large column of lists without a page index is read in parts, though its lists cross pages', async () => {
  const [rows, length, pageValues] = [4400, 500, 20_100];
  const items = Int32Array.from({ length: rows * length }, (_, at) => at);
  const levels = (runs) => [
    Uint32Array.of(2 * runs.length),
    Uint8Array.from(runs.flatMap(([count, level]) => [2 * count, level])),
  ];
  const pages = [];
  for (let start = 0; start < items.length; start += pageValues) {
    const values = items.subarray(start, start + pageValues);
    const fifties = Array.from({ length: values.length / 50 }, (_, at) => start + 50 * at);
    const repetitions = fifties.flatMap((at) => [
      [1, Number(at % length > 0)],
      [49, 1],
    ]);
    const body = Buffer.concat(
      [...levels(repetitions), ...levels(fifties.map(() => [50, 3])), values].map(bytesOf),
    );
    const data = { valueCount: values.length, encoding: 0, definitionEncoding: 3, repetitionEncoding: 3 };
    pages.push(
      writeStruct(PAGE_HEADER, { type: 0, uncompressedSize: body.length, compressedSize: body.length, data }),
      body,
    );
  }
  const footer = footerOf(await ours('list<int32>', [[1]], { compression: 'none' }));
  const [group] = footer.rowGroups;
  const sizes = { valueCount: items.length, compressedSize: totalLength(pages) };
  group.columns = [{ fileOffset: 0, metadata: { ...group.columns[0].metadata, ...sizes } }];
  footer.rowCount = group.rowCount = rows;
  const bytes = Buffer.concat(fileSections(pages, footer));
  expect(rustReads(bytes)[40].at(-1)).toBe(41 * length - 1);

  let moved = 0;
  const read = async (start, end) => {
    moved += end - start;
    return bytes.subarray(start, end);
  };
  const file = await codec.open({ size: bytes.length, read });
  await file.read(['x'], { start: 0, end: 1 });
  // Row 40 crosses a page's end, and row 201 starts a page.
  for (const [start, end] of [
    [39, 41],
    [40, 41],
    [41, 42],
    [200, 201],
    [201, 203],
    [4399, 4400],
  ]) {
    moved = 0;
    const { x } = columnsOf(await file.read(['x'], { start, end }));
    expect(x.map(String)).toEqual(
      Array.from({ length: end - start }, (_, at) =>
        items.subarray((start + at) * length, (start + at + 1) * length).join(),
      ),
    );
    expect(moved).toBeLessThan(200_000);
  }
});

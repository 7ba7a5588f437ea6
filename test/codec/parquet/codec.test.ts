import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import * as parquet from 'parquet-wasm/node';
import { describe, expect, test } from 'vitest';
import { bytesSource } from '../../../src/codec/codec.js';
import { codec } from '../../../src/codec/parquet/codec.js';
import { fileSections, footerOf } from '../../../src/codec/parquet/footer.js';
import { withWasm } from '../../../src/codec/parquet/wasm.js';
import { batchOf, sliceBatch } from '../../../src/column/batch.js';
import { int32Column, int64Column } from '../../../src/column/column.js';
import { widen } from '../../../src/column/int64.js';
import { GraphArError } from '../../../src/errors.js';
import { dataTypes, valuesOfType } from '../../support/arbitraries.js';
import { batch, columnsOf } from '../../support/columns.js';

const open = (bytes) => codec.open(bytesSource(bytes));
const read = async (bytes, names, range) => columnsOf(await (await open(bytes)).read(names, range));
const encode = (spec, options) =>
  codec.encode(
    [batch(spec)],
    Object.entries(spec).map(([name, [type]]) => ({ name, type })),
    options,
  );
const same = (a, b) => Buffer.compare(a, b) === 0;
/** The whole file, by the Rust reader alone. */
const rustTable = (bytes) =>
  arrow.tableFromIPC(parquet.readParquet(bytes, { batchSize: 2 ** 20 }).intoIPCStream());
const rustFile = (columns, compression = parquet.Compression.UNCOMPRESSED) =>
  parquet.writeParquet(
    parquet.Table.fromIPCStream(arrow.tableToIPC(new arrow.Table(columns))),
    new parquet.WriterPropertiesBuilder().setCompression(compression).build(),
  );

function randomInts(length, bound, seed = 1) {
  let state = seed;
  return Int32Array.from({ length }, () => {
    state = (state * 48_271) % (2 ** 31 - 1);
    return state % bound;
  });
}

function withFooter(bytes, change) {
  const metadata = footerOf(bytes);
  change(metadata, metadata.rowGroups[0].columns[0]);
  return Buffer.concat(fileSections([bytes.subarray(4)], metadata));
}

function counted(bytes) {
  const source = {
    size: bytes.length,
    moved: 0,
    async read(start, end) {
      source.moved += end - start;
      return bytes.subarray(start, end);
    },
  };
  return source;
}

const ids = randomInts(600_000, 2 ** 20);
const idRows = batchOf(ids.length, [
  ['a', int32Column(ids)],
  ['a.b', int32Column(ids.toReversed())],
]);
const idFields = ['a', 'a.b'].map((name) => ({ name, type: 'int64' }));
const idFile = await codec.encode([idRows], idFields, { deltaColumns: ['a', 'a.b'] });

describe('encoding', () => {
  test('any rows come back, from bytes that do not depend on the batches', async () => {
    const cases = dataTypes.chain((type) =>
      fc.tuple(
        fc.constant(type),
        fc.array(valuesOfType(type), { minLength: 1, maxLength: 30 }),
        fc.nat(),
        fc.constantFrom('zstd', 'zlib', 'snappy', 'none'),
      ),
    );
    const property = fc.asyncProperty(cases, async ([type, values, seed, compression]) => {
      const options = { compression, deltaColumns: seed % 2 ? ['x'] : undefined };
      const bytes = await encode({ x: [type, values] }, options);
      const cut = seed % values.length;
      const parts = [values.slice(0, cut), values.slice(cut)].map((part) => batch({ x: [type, part] }));
      expect(same(await codec.encode(parts, [{ name: 'x', type }], options), bytes)).toBe(true);
      expect(await read(bytes, ['x'])).toEqual({ x: values });
      expect(await read(bytes, ['x'], { start: cut, end: values.length })).toEqual({ x: values.slice(cut) });
      expect(rustTable(bytes).numRows).toBe(values.length);
    });
    await fc.assert(property, { seed: 2, numRuns: 200 });
  });

  test('the Rust reader agrees with our delta pages, at every bit width and length', async () => {
    for (let bits = 0; bits <= 31; bits++) {
      const values = randomInts([1, 2, 33, 129, 130, 16_385][bits % 6], 2 ** bits, bits + 1);
      if (bits > 27 && values.length > 2) values.set([2 ** 31 - 1, 0, 2 ** 31 - 1]);
      const fields = [{ name: 'x', type: 'int64', nullable: bits % 2 === 0 }];
      const write = (column) =>
        codec.encode([batchOf(values.length, [['x', column]])], fields, { deltaColumns: ['x'] });
      const bytes = await write(int32Column(values));
      expect(rustTable(bytes).getChild('x').toArray().join()).toBe(values.join());
      expect(same(await write(int64Column(widen(values))), bytes)).toBe(true);
    }
  });

  test.each([[[-1n, 0n]], [[2n ** 31n]], [[2n ** 32n]], [[1n, null]]])(
    'delta columns hold %s too',
    async (x) => {
      expect([
        ...rustTable(await encode({ x: ['int64', x] }, { deltaColumns: ['x'] })).getChild('x'),
      ]).toEqual(x);
    },
  );

  test('row groups have a fixed size, unless undivided', async () => {
    const parts = [sliceBatch(idRows, 0, 7), sliceBatch(idRows, 7, ids.length)];
    expect(same(await codec.encode(parts, idFields, { deltaColumns: ['a', 'a.b'] }), idFile)).toBe(true);
    expect((await open(idFile)).segments.map(({ end }) => end)).toEqual([2 ** 18, 2 ** 19, 600_000]);
    const whole = await open(await codec.encode([idRows], idFields.slice(0, 1), { undivided: true }));
    expect(whole.segments).toHaveLength(1);
    expect((await whole.read(['a'])).map(({ length }) => length)).toEqual([2 ** 18, 2 ** 18, 75_712]);
  });

  test('every column gets its settings, and a dictionary only where values repeat', async () => {
    const values = [...randomInts(5000, 2 ** 30)];
    const spec = {
      id: ['int64', values],
      unique: ['double', values],
      few: ['string', values.map((n) => `${n % 9}`)],
      flag: ['bool', values.map((n) => n % 2)],
    };
    const chunks = footerOf(await encode(spec, { deltaColumns: ['id'] })).rowGroups[0].columns;
    const [PLAIN, DELTA, DICTIONARY, ZSTD] = [0, 5, 8, 6];
    expect(chunks.map(({ metadata }) => metadata.encodings.filter((code) => code !== 3))).toEqual([
      [DELTA],
      [PLAIN],
      [PLAIN, DICTIONARY],
      [PLAIN],
    ]);
    expect(chunks.map(({ metadata }) => metadata.compression)).toEqual(Array(4).fill(ZSTD));
  });

  test('numbers that hardly shrink go into raw ZSTD frames, unless ZSTD is stated', async () => {
    const spec = { x: ['double', [...randomInts(30_000, 100_000)].map((n) => n / 100_000)] };
    const [quick, small] = [await encode(spec), await encode(spec, { compression: 'zstd' })];
    expect(small.length).toBeLessThan(0.85 * quick.length);
    expect([...rustTable(quick).getChild('x')]).toEqual(spec.x[1]);
    expect((await read(quick, ['x'])).x).toEqual(spec.x[1]);
  });

  test('a time has the older annotation too, as the format demands', async () => {
    expect(footerOf(await encode({ x: ['time', [1]] })).schema[1].convertedType).toBe(7);
  });

  test('no rows still make a file with its columns', async () => {
    const bytes = await codec.encode([], [{ name: 'l', type: 'list<date>' }]);
    expect((await open(bytes)).columns).toMatchObject([{ name: 'l', type: 'list<date>' }]);
    expect(await (await open(bytes)).read(['l'])).toEqual([]);
    expect(String(rustTable(bytes).schema.fields[0].type)).toBe('List<Date32<DAY>>');
  });
});

describe('decoding', () => {
  test('columns come in the order asked, and `a` is not a prefix of `a.b`', async () => {
    const range = { start: 0, end: 1 };
    expect(Object.entries(await read(idFile, ['a.b', 'a'], range))).toEqual([
      ['a.b', [BigInt(ids.at(-1))]],
      ['a', [BigInt(ids[0])]],
    ]);
    expect(Object.keys(await read(idFile, ['a'], range))).toEqual(['a']);
    await expect(read(idFile, ['b'])).rejects.toMatchObject({ code: 'SCHEMA_MISMATCH', column: 'b' });
  });

  test.each([
    [100_000, 80_000],
    [2 ** 18 - 8, 130_000],
  ])('a range from row %i fetches only its pages', async (start, limit) => {
    const source = counted(idFile);
    const batches = await (await codec.open(source)).read(['a'], { start, end: start + 16 });
    expect(columnsOf(batches).a).toEqual([...widen(ids.subarray(start, start + 16))]);
    expect(source.moved).toBeLessThan(limit);
  });

  test('without a page index, a column chunk is fetched whole only once', async () => {
    const source = counted(withFooter(idFile, (_, chunk) => delete chunk.offsetIndexOffset));
    const file = await codec.open(source);
    await file.read(['a'], { start: 5, end: 6 });
    expect(source.moved).toBeLessThan(idFile.length / 4);
    source.moved = 0;
    expect(columnsOf(await file.read(['a'], { start: 99_999, end: 100_000 })).a).toEqual([
      BigInt(ids[99_999]),
    ]);
    expect(source.moved).toBeLessThan(50_000);
  });

  test('a large column chunk without a page index is searched in windows', async () => {
    const values = Float64Array.from(randomInts(1_500_000, 2 ** 30));
    const rows = batchOf(values.length, [['x', { kind: 'double', length: values.length, values }]]);
    const bytes = await codec.encode([rows], [{ name: 'x', type: 'double' }], {
      undivided: true,
      compression: 'none',
    });
    const plain = withFooter(bytes, (_, chunk) => delete chunk.offsetIndexOffset);
    const sizes = [];
    const read = async (start, end) => sizes.push(end - start) && plain.subarray(start, end);
    const file = await codec.open({ size: plain.length, read });
    const found = columnsOf(await file.read(['x'], { start: 1_400_000, end: 1_400_003 }));
    expect(found.x).toEqual([...values.subarray(1_400_000, 1_400_003)]);
    expect(Math.max(...sizes)).toBe(8 * 2 ** 20);
  });

  test('ranges of lists over many pages, with an index and without', async () => {
    const lists = [...randomInts(50_000, 2 ** 30)].map((n) => (n % 5 === 4 ? null : Array(n % 5).fill(n)));
    const bytes = await encode({ l: ['list<int32>', lists] });
    for (const file of [bytes, withFooter(bytes, (_, chunk) => delete chunk.offsetIndexOffset)]) {
      expect(await read(file, ['l'], { start: 41_000, end: 41_020 })).toEqual({
        l: lists.slice(41_000, 41_020),
      });
    }
  });

  test('a failure of the source is passed on as it is', async () => {
    for (const failure of [new Error('offline'), new GraphArError('ABORTED', 'stop')]) {
      const fail = () => Promise.reject(failure);
      await expect(codec.open({ size: 99, read: fail })).rejects.toBe(failure);
      const source = bytesSource(idFile);
      const file = await codec.open(source);
      source.read = fail;
      await expect(file.read(['a', 'a.b'])).rejects.toBe(failure);
    }
  });

  test('an unsupported column is refused only when asked for', async () => {
    const bytes = rustFile({ s: arrow.vectorFromArray([{ x: 1 }]), n: arrow.vectorFromArray([2]) });
    expect(await read(bytes, ['n'])).toEqual({ n: [2] });
    await expect(read(bytes, ['s'])).rejects.toThrow(
      `column "s": GraphAr has no type for Parquet's STRUCT<"x">`,
    );
  });
});

describe('statistics', () => {
  const statistics = async (bytes) => (await open(bytes)).segments[0].statistics('x');

  test.each([
    ['int64', [5, null, -3], { min: -3n, max: 5n, hasNull: true }],
    ['string', ['é', 'a'], { min: 'a', max: 'é', hasNull: false }],
    ['double', [null, 0, 2], { min: -0, max: 2, hasNull: true }],
    ['double', [Number.NaN, 0, 2], { hasNull: false }],
    ['date', [4, 2], { min: 2, max: 4, hasNull: false }],
    ['list<int32>', [[1]], undefined],
  ])('of %s', async (type, values, expected) => {
    expect(await statistics(await encode({ x: [type, values] }))).toEqual(expected);
  });

  test.each([
    ['float', [1, null], true],
    ['float', [1, Number.NaN], false],
    ['list<int32>', [[null, 7]], false],
  ])('a column index is written only where it would be true: %s %o', async (type, values, indexed) => {
    const [chunk] = footerOf(await encode({ x: [type, values] })).rowGroups[0].columns;
    expect([chunk.columnIndexLength > 0, chunk.offsetIndexLength > 0]).toEqual([indexed, true]);
  });

  test('of ids', async () => {
    const bytes = await encode({ x: ['int64', [7, 2, 9]] }, { deltaColumns: ['x'] });
    expect(await statistics(bytes)).toEqual({ min: 2n, max: 9n, hasNull: false });
  });

  test('in finer units are widened to whole milliseconds', async () => {
    const data = arrow.makeData({
      type: new arrow.TimestampMicrosecond(),
      data: BigInt64Array.of(-1500n, 1500n),
    });
    expect(await statistics(rustFile({ x: arrow.makeVector(data) }))).toMatchObject({ min: -2n, max: 2n });
  });

  test('in signed byte order, or with a NaN, are not trusted', async () => {
    const recorded = async (type, value, stored) =>
      statistics(
        withFooter(await encode({ x: [type, [value]] }), (_, chunk) =>
          Object.assign(chunk.metadata, { statistics: stored }),
        ),
      );
    expect(
      await recorded('string', 'a', { signedMin: Buffer.from('é'), signedMax: Buffer.from('a') }),
    ).toEqual({});
    const [one, nan] = [1, Number.NaN].map((value) => new Uint8Array(Float64Array.of(value).buffer));
    expect(await recorded('double', 1, { min: one, max: nan })).toEqual({});
    expect(await recorded('double', 1, { signedMin: one, signedMax: one })).toEqual({ min: 1, max: 1 });
  });
});

describe('damage', () => {
  const spec = {
    n: ['int64', [1, 500, 70_000]],
    s: ['string', ['a', 'a', null]],
    l: ['list<bool>', [[true], null, []]],
  };
  const memory = () => withWasm((wasm) => wasm.wasmMemory());

  test('a flipped bit gives all the rows or our error, and the codec works afterwards', async () => {
    const bytes = await encode(spec, { compression: 'none', deltaColumns: ['n'] });
    const outcomes = new Set();
    for (let bit = 0; bit < 8 * bytes.length; bit += 5) {
      const flipped = bytes.with(bit >> 3, bytes[bit >> 3] ^ (1 << (bit & 7)));
      outcomes.add(
        await read(flipped, ['n', 's', 'l']).then(
          ({ l }) => l.length,
          ({ name }) => name,
        ),
      );
    }
    expect(outcomes).toEqual(new Set([3, 'GraphArError']));
    expect((await read(bytes, ['s'])).s).toEqual(spec.s[1]);
  });

  test('truncation and absurd counts are refused', async () => {
    const bytes = await encode(spec);
    const files = [0, 4, 11, bytes.length - 1].map((length) => bytes.subarray(0, length));
    files.push(bytes.subarray(-20));
    files.push(withFooter(bytes, (_, chunk) => Object.assign(chunk.metadata, { compressedSize: 2 ** 40 })));
    for (const rowCount of [2, 2 ** 30, 2 ** 50]) {
      files.push(
        withFooter(bytes, (file, chunk) => {
          file.rowCount = file.rowGroups[0].rowCount = chunk.metadata.valueCount = rowCount;
        }),
      );
    }
    // So many bytes a row would cut these rows into over a hundred million batches.
    files.push(
      withFooter(bytes, (file, chunk) => {
        file.rowCount = file.rowGroups[0].rowCount = chunk.metadata.valueCount = 2 ** 31 - 1;
        chunk.metadata.uncompressedSize = 2 ** 52;
      }),
    );
    for (const file of files) await expect(read(file, ['n'])).rejects.toMatchObject({ code: 'CORRUPT' });
  });

  test('a trap, or grown memory, brings a new instance', async () => {
    const first = await memory();
    const trap = (wasm) => wasm.readParquet(idFile, { limit: 1 }).recordBatch(0).slice(5, 5);
    await expect(withWasm(trap)).rejects.toThrow('the codec gave up');
    const second = await memory();
    expect(second).not.toBe(first);
    await withWasm(() => second.grow(4096));
    expect((await memory()).buffer.byteLength).toBeLessThan(2 ** 24);
  });

  test('a thousand files leave WebAssembly memory as it was', async () => {
    const texts = [...ids.subarray(0, 200)].map(String);
    const bytes = rustFile({ a: arrow.vectorFromArray(texts, new arrow.Utf8()) }, parquet.Compression.BROTLI);
    const cycle = () => read(bytes, ['a']);
    for (let i = 0; i < 20; i++) await cycle();
    const before = await memory();
    const size = before.buffer.byteLength;
    for (let i = 0; i < 1000; i++) await cycle();
    expect(await memory()).toBe(before);
    expect(before.buffer.byteLength).toBe(size);
  });
});

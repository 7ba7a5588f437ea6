import { createRequire } from 'node:module';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromArrowData, typeOfArrow } from '../../../src/convert/arrow/from-arrow.js';
import { toRecordBatch, toTable } from '../../../src/convert/arrow/to-arrow.js';
import { dataTypes, valuesOfType } from '../../support/arbitraries.js';
import { batch, valuesOf } from '../../support/columns.js';

const otherArrow = createRequire(import.meta.url)('apache-arrow');
const built = (values, type, library = arrow) => library.vectorFromArray(values, type).data[0];
const read = (data) => valuesOf(fromArrowData(data));
const raw = (type, data, more = {}) => arrow.makeData({ type, data, ...more });
const item = (type) => new arrow.Field('item', type, true);

describe('to Arrow', () => {
  test('any column survives Arrow’s own serialisation, and any slice of it', () => {
    const cases = dataTypes.chain((type) =>
      fc.tuple(fc.constant(type), fc.array(valuesOfType(type), { maxLength: 20 }), fc.nat(9)),
    );
    const property = fc.property(cases, ([type, values, skip]) => {
      const table = arrow.tableFromIPC(
        arrow.tableToIPC(toTable([batch({ x: [type, values] })], [{ name: 'x', type }])),
      );
      expect(typeOfArrow(table.schema.fields[0].type)).toBe(type);
      expect(table.getChild('x').slice(skip).data.flatMap(read)).toEqual(values.slice(skip));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('Arrow sees our values, in our memory', () => {
    const rows = batch({ n: ['int64', [1, null]], t: ['timestamp', [5, -1]], b: ['bool', [null, true]] });
    const fields = [
      { name: 'n', type: 'int64' },
      { name: 't', type: 'timestamp', nullable: false },
      { name: 'b', type: 'bool' },
    ];
    const result = toRecordBatch(rows, fields);
    expect(result.toArray().map((row) => row.toJSON())).toEqual([
      { n: 1n, t: 5, b: null },
      { n: null, t: -1, b: true },
    ]);
    expect(result.schema.fields[1]).toMatchObject({ nullable: false, type: { timezone: 'UTC', unit: 1 } });
    expect(result.data.children[0].values.buffer).toBe(rows.columns.get('n').values.buffer);
    expect(() => toRecordBatch(rows, [{ name: 'n', type: 'int32' }])).toThrow('holds int64, not int32');
  });
});

describe('from Arrow', () => {
  const text = ['a', null, '', 'longer than twelve bytes é', 'a'];
  test.each([
    ['Int8', [1, null, -128]],
    ['Uint16', [1, null, 65535]],
    ['Uint32', [1, null, 2 ** 32 - 1], [1n, null, 2n ** 32n - 1n]],
    ['Uint64', [1n, null, 2n ** 63n - 1n]],
    ['Uint64', [1n, null, 2n ** 63n], ['1', null, '9223372036854775808']],
    ['Float16', [1.5, null, -65504, Number.POSITIVE_INFINITY]],
    ['LargeUtf8', text],
    ['Utf8View', text],
    ['Binary', [Uint8Array.of(1), null, Uint8Array.of(255, 0)], [[1], null, [255, 0]]],
    ['Null', [null, null]],
  ])('%s, sliced, from another copy of the library', (name, values, expected = values) => {
    expect(otherArrow.Utf8).not.toBe(arrow.Utf8);
    const data = built(values, new otherArrow[name](), otherArrow);
    expect(read(data)).toEqual(expected);
    expect(read(data.slice(1, values.length - 1))).toEqual(expected.slice(1));
  });

  test('dictionaries', () => {
    const data = built(text, new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()));
    expect(read(data.slice(1, 4))).toEqual(text.slice(1));
    const stray = raw(data.type, Int8Array.of(0, 9), { dictionary: data.dictionary });
    expect(() => read(stray)).toThrow('row 1, value "9": not in the dictionary');
  });

  test.each([
    [new arrow.TimestampSecond(), [-2n], [-2000n]],
    [new arrow.TimestampMicrosecond('Asia/Tokyo'), [-1000n, 9223372036854775000n], [-1n, 9223372036854775n]],
    [new arrow.TimestampNanosecond(), [1700000000123000000n], [1700000000123n]],
    [
      new arrow.TimestampNanosecond(),
      [-1n, 0n],
      ['1969-12-31T23:59:59.999999999Z', '1970-01-01T00:00:00.000Z'],
    ],
    [new arrow.DateMillisecond(), [-86_400_000n], [-1]],
    [new arrow.DateMillisecond(), [5n], [5n]],
    [new arrow.TimeMicrosecond(), [2000n], [2]],
    [new arrow.TimeNanosecond(), [2001n], ['00:00:00.000002001']],
  ])('%s %s', (type, ticks, expected) => {
    expect(read(raw(type, BigInt64Array.from(ticks)))).toEqual(expected);
  });

  test('times that fit nothing are refused', () => {
    expect(read(raw(new arrow.TimeSecond(), Int32Array.of(3)))).toEqual([3000]);
    expect(() => read(raw(new arrow.TimeSecond(), Int32Array.of(0, 86_400)))).toThrow(/row 1.*time of day/);
    expect(() => read(raw(new arrow.TimestampSecond(), BigInt64Array.of(2n ** 62n)))).toThrow(
      'too many seconds',
    );
  });

  test('decimals are exact text', () => {
    const words = new Uint32Array(BigInt64Array.of(-5n, -1n, 0n, 1n).buffer);
    expect(read(raw(new arrow.Decimal(2, 38, 128), words))).toEqual(['-0.05', '184467440737095516.16']);
  });

  test('what lies under a null is dropped, and the caller’s buffers stay as they were', () => {
    const nulls = { nullBitmap: Uint8Array.of(0b101) };
    const numbers = raw(new arrow.Int32(), Int32Array.of(1, 2, 3), nulls);
    expect([...fromArrowData(numbers).values]).toEqual([1, 0, 3]);
    expect([...numbers.values]).toEqual([1, 2, 3]);
    const strings = raw(new arrow.Utf8(), Uint8Array.of(97, 255, 98), {
      ...nulls,
      valueOffsets: [0, 1, 2, 3],
    });
    expect(fromArrowData(strings)).toMatchObject({ kind: 'string', bytes: Uint8Array.of(97, 98) });
    const child = raw(new arrow.Int32(), Int32Array.of(1, 2, 3, 4, 5, 6));
    for (const list of [
      { type: new arrow.FixedSizeList(2, item(child.type)) },
      { type: new arrow.LargeList(item(child.type)), valueOffsets: BigInt64Array.of(0n, 2n, 4n, 6n) },
    ]) {
      const data = arrow.makeData({ ...list, ...nulls, child });
      expect(valuesOf(fromArrowData(data).items)).toEqual([1, 2, 5, 6]);
      expect(read(data.slice(1, 2))).toEqual([null, [5, 6]]);
    }
  });

  test('a string that is not UTF-8 is binary', () => {
    const split = raw(new arrow.Utf8(), Uint8Array.of(0xc3, 0xa9), { valueOffsets: [0, 1, 2] });
    expect(fromArrowData(split).kind).toBe('binary');
  });

  test('a duration is text with its unit', () => {
    expect(read(raw(new arrow.DurationSecond(), BigInt64Array.of(100n)))).toEqual(['PT100S']);
    const millis = raw(new arrow.DurationMillisecond(), BigInt64Array.of(0n, 100_000n, -50n));
    expect(read(millis)).toEqual(['PT0S', 'PT100S', '-PT0.05S']);
  });

  test('other types are refused by name', () => {
    const data = raw(new arrow.IntervalYearMonth(), Int32Array.of(1));
    expect(() => read(data)).toThrow(/no type for Arrow's Interval/);
    expect(typeOfArrow(new arrow.List(item(new arrow.List(item(new arrow.Int32())))))).toBeUndefined();
  });
});

import { createRequire } from 'node:module';
import * as arrow from 'apache-arrow';
import { expect, test } from 'vitest';
import { IndexGenerator } from '../../../src/graphar.js';

/** The CommonJS build has classes of its own, as any second copy does. */
const other = createRequire(import.meta.url)('apache-arrow');

const { Field, Int32, Utf8 } = arrow;
const item = new Field('item', new Int32(), true);
const entry = new arrow.Struct([new Field('key', new Utf8()), new Field('value', new Int32())]);
const lists = [[1, 2], null, [3, 4]];
const members = [new Field('a', new Int32()), new Field('b', new Utf8())];
const union = arrow.makeData({
  type: new arrow.DenseUnion([0, 1], members),
  length: 3,
  typeIds: Int8Array.of(0, 1, 0),
  valueOffsets: Int32Array.of(0, 0, 1),
  children: [arrow.makeVector(Int32Array.of(7, 8)).data[0], arrow.vectorFromArray(['x'], new Utf8()).data[0]],
});

test.each([
  [new arrow.Null(), [null, null, null]],
  [new arrow.Float16(), [0.5, null, 2]],
  [new arrow.Utf8View(), ['short', null, 'longer than twelve bytes']],
  [new arrow.FixedSizeBinary(2), [Uint8Array.of(1, 2), null, Uint8Array.of(3, 4)]],
  [new arrow.TimestampMillisecond('Europe/Oslo'), [1, null, -1e12]],
  [new arrow.IntervalYearMonth(), [Int32Array.of(1, 2), null, Int32Array.of(3, 4)]],
  [new arrow.LargeList(item), lists],
  [new arrow.FixedSizeList(2, item), lists],
  [new arrow.Map_(new Field('entries', entry), true), [new Map([['a', 1]]), null, new Map([['b', 2]])]],
  [new arrow.Dictionary(new Utf8(), new arrow.Int16(), 4, true), ['a', 'b', 'a']],
  [union.type, undefined],
])('a column of type %s from another copy of Arrow comes back as our own', (type, values) => {
  const column = values ? arrow.vectorFromArray(values, type) : arrow.makeVector(union);
  const bytes = arrow.tableToIPC(new arrow.Table({ column }));
  const expected = arrow.tableFromIPC(bytes).getChild('column');

  const table = IndexGenerator.generateVertexIndexColumn(other.tableFromIPC(bytes));
  expect(table.getChild('column').type).toStrictEqual(expected.type);
  const rewritten = arrow.tableFromIPC(arrow.tableToIPC(table)).getChild('column');
  expect(String(rewritten)).toBe(String(expected));
});

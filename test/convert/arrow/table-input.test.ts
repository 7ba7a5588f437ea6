import { Readable } from 'node:stream';
import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { PIECE_BYTES, PIECE_ROWS } from '../../../src/column/piece.js';
import { openInput } from '../../../src/convert/arrow/table-input.js';
import { columnsOf } from '../../support/columns.js';

async function piecesOf(opened, names) {
  const pieces = [];
  for await (const piece of opened.pieces(names)) pieces.push(piece);
  return pieces;
}
const read = async (input, options) => columnsOf(await piecesOf(await openInput(input, options)));
const numbers = (length) => arrow.tableFromArrays({ n: new Int32Array(length) });

describe('Arrow input', () => {
  test('large batches are cut and tiny ones joined', async () => {
    const batches = [...numbers(PIECE_ROWS + 5).batches, ...numbers(2).batches, ...numbers(3).batches];
    const pieces = await piecesOf(await openInput(batches, { file: 'f' }));
    expect(pieces.map(({ file, rows, length }) => [file, rows, length])).toEqual([
      ['f', 0, PIECE_ROWS],
      ['f', PIECE_ROWS, 10],
    ]);
    const wide = new arrow.Table({
      s: arrow.vectorFromArray(Array(4).fill('x'.repeat(PIECE_BYTES / 2)), new arrow.Utf8()),
    });
    expect((await piecesOf(await openInput(wide))).map(({ length }) => length)).toEqual([2, 2]);
  });

  test('a lone batch, a reader, and a table without rows', async () => {
    expect(await read(numbers(1).batches[0])).toEqual({ n: [0] });
    expect(await read(arrow.RecordBatchReader.from(arrow.tableToIPC(numbers(2))))).toEqual({ n: [0, 0] });
    const empty = await openInput(new arrow.Table(numbers(1).schema));
    expect([empty.fields, await piecesOf(empty)]).toEqual([[{ name: 'n', type: 'int32' }], []]);
  });

  test('columns of one name are told apart by position', async () => {
    const fields = ['id', 'id'].map((name) => new arrow.Field(name, new arrow.Int32()));
    const children = [1, 2].map((value) => arrow.makeVector(Int32Array.of(value)).data[0]);
    const twins = { schema: new arrow.Schema(fields), numRows: 1, data: { children } };
    expect(await read([twins], { renameFirst: ['a', 'b'] })).toEqual({ a: [1], b: [2] });
    await expect(read([twins])).rejects.toThrow('column "id": two columns have this name');
  });

  test('only the columns asked for are converted, and a fault names its row in the whole input', async () => {
    const times = (value) =>
      new arrow.RecordBatch({
        n: numbers(1).data[0].children[0],
        t: arrow.makeData({ type: new arrow.TimeSecond(), data: [value] }),
      });
    const opened = await openInput([times(1), times(-1)], { file: 'f' });
    expect(columnsOf(await piecesOf(opened, ['n']))).toEqual({ n: [0, 0] });
    await expect(piecesOf(opened)).rejects.toMatchObject({ file: 'f', row: 1, column: 't', value: '-1' });
  });

  test('a change of schema is refused', async () => {
    const other = arrow.tableFromArrays({ n: Float64Array.of(1) });
    await expect(read([...numbers(1).batches, ...other.batches])).rejects.toMatchObject({
      code: 'SCHEMA_MISMATCH',
      row: 1,
    });
  });
});

describe('plain objects', () => {
  test('types are inferred over all rows of an array', async () => {
    const rows = [
      { i: 1, d: 1, s: null, l: [], t: new Date(7), f: Float32Array.of(1) },
      { i: 2n ** 62n, d: 0.5, l: [1, null], b: true, ['__proto__']: 'p' },
    ];
    const { fields } = await openInput(rows);
    expect(fields.map(({ type }) => type)).toEqual([
      'int64',
      'double',
      'string',
      'list<int64>',
      'timestamp',
      'list<float>',
      'bool',
      'string',
    ]);
    expect(Object.values(await read(rows))).toEqual([
      [1n, 2n ** 62n],
      [1, 0.5],
      [null, null],
      [[], [1n, null]],
      [7n, null],
      [[1], null],
      [null, true],
      [null, 'p'],
    ]);
    expect((await openInput([])).fields).toEqual([]);
  });

  test('stated types take any exact form', async () => {
    const rows = [{ d: new Date(86_400_000) }, { d: '1970-01-03' }, {}, { d: 3 }];
    const fields = [
      { name: 'd', type: 'date' },
      { name: 'absent', type: 'int32' },
    ];
    expect(await read(rows, { fields })).toEqual({ d: [1, 2, null, 3], absent: [null, null, null, null] });
    expect((await openInput(rows, { fields })).fields).toEqual([fields[0], { ...fields[1], absent: true }]);
  });

  test.each([
    ['int64', 2 ** 53, '9007199254740992'],
    ['int64', 2n ** 63n, '9223372036854775808'],
    ['int32', 1.5, '1.5'],
    ['int32', true, 'true'],
    ['double', 2n ** 53n + 1n, '9007199254740993'],
    ['string', 'a\ud800', 'a\ud800'],
    ['string', {}, '[object Object]'],
    ['timestamp', new Date(Number.NaN), 'Invalid Date'],
    ['list<int32>', [1, 2, 'x'], 'x'],
    ['list<int32>', 1, '1'],
  ])('%s refuses %s', async (type, x, value) => {
    await expect(read([{ x: null }, { x }], { fields: [{ name: 'x', type }] })).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      row: 1,
      column: 'x',
      value,
    });
  });

  test.each([
    [{ n: 0.5 }, 'n'],
    [{ late: 1 }, 'late'],
  ])('a stream’s later row %o must fit the first piece', async (last, column) => {
    function* rows() {
      for (let n = 0; n < PIECE_ROWS; n++) yield { n };
      yield last;
    }
    await expect(read(rows())).rejects.toMatchObject({
      row: PIECE_ROWS,
      column,
      message: expect.stringContaining("state the column's type"),
    });
  });

  test('a generator may fill one object again and again', async () => {
    function* rows() {
      const row = { l: [0] };
      for (; row.l[0] < 2; row.l[0]++) yield row;
    }
    expect(await read(rows())).toEqual({ l: [[0n], [1n]] });
  });

  test.each([['text'], [null], [[[1, 2]]], [[5]]])('%j is not a table', async (input) => {
    await expect(read(input)).rejects.toThrow('expected a');
  });
});

describe('one-shot input', () => {
  test('is read lazily, and closed on an early exit', async () => {
    const events = [];
    async function* endless() {
      try {
        for (;;) {
          events.push('batch');
          yield* numbers(PIECE_ROWS).batches;
        }
      } finally {
        events.push('closed');
      }
    }
    for await (const _ of (await openInput(endless())).pieces()) break;
    expect(events).toEqual(['batch', 'closed']);
  });

  test.each([() => [{ n: 1 }].values(), () => Readable.from([{ n: 1 }])])(
    'cannot be read twice',
    async (make) => {
      const input = make();
      const opened = await openInput(input);
      expect(columnsOf(await piecesOf(opened))).toEqual({ n: [1n] });
      await expect(piecesOf(opened)).rejects.toThrow('only once');
      await expect(openInput(input)).rejects.toThrow('only once');
    },
  );
});

import { bytesSource } from '../../../src/codec/codec.js';
import { codec } from '../../../src/codec/orc/codec.js';
import { batch, columnsOf } from '../../support/columns.js';
import { randomBelow } from '../../support/fuzz.js';

export const COMPRESSIONS = ['zstd', 'zlib', 'snappy', 'none'];

/** `write({ id: ['int64', [1n, 2n]] })` */
export function write(spec, options?) {
  return codec.encode([batch(spec)], fieldsOf(spec), options);
}

export function fieldsOf(spec) {
  return Object.entries(spec).map(([name, [type]]) => ({ name, type }));
}

export function valuesIn(spec) {
  return Object.fromEntries(Object.entries(spec).map(([name, [, values]]) => [name, values]));
}

export function open(bytes) {
  return codec.open(bytesSource(bytes));
}

export async function readAll(bytes, range?) {
  const file = await open(bytes);
  const names = file.columns.map(({ name }) => name);
  return columnsOf(await file.read(names, range));
}

/** A column of every type, with nulls, extremes, and integers shaped for every kind of run. */
export function everyType(rows) {
  const below = randomBelow(7);
  const make = (type, value, first = []) => [
    type,
    Array.from({ length: rows }, (_, row) =>
      row < first.length ? first[row] : below(9) ? value(row) : null,
    ),
  ];
  const wide = () => (BigInt(below(2 ** 32) - 2 ** 31) << 32n) + BigInt(below(2 ** 32));
  const scalars = {
    bool: make('bool', () => below(2) === 1),
    int32: make('int32', () => below(2 ** 32) - 2 ** 31, [-(2 ** 31), 2 ** 31 - 1]),
    int64: make('int64', wide, [-(2n ** 63n), 2n ** 63n - 1n]),
    float: make('float', () => Math.fround(below(1e6) / 7), [Number.NaN, -0, Number.POSITIVE_INFINITY]),
    double: make('double', () => below(1e9) / 7 - 1e7, [-0, Number.MIN_VALUE]),
    string: make('string', (row) => `né ${row} ${below(1e6)}`, ['', '\uFEFF\u{1F600}']),
    date: make('date', () => below(60_000) - 30_000, [-719_162, -141_428, 2_932_896]),
    timestamp: make('timestamp', () => BigInt(below(8e12) - 4e12), [-1001n, -1000n, -999n, -1n, 0n, 1n]),
    time: make('time', () => below(86_400_000)),
  };
  const lists = Object.entries(scalars).map(([name, [type, items]]) => [
    `${name}s`,
    make(`list<${type}>`, (row) => items.slice(row, row + below(4))),
  ]);
  return {
    id: ['int64', Array.from({ length: rows }, (_, row) => BigInt(row))],
    ...scalars,
    ...Object.fromEntries(lists),
    repeats: make('int64', (row) => BigInt(Math.floor(Math.sqrt(row)))),
    falling: make('int64', (row) => 2n ** 60n - BigInt(row * 1000 + below(1000))),
    outliers: make('int64', (row) => BigInt(row % 300 === 17 ? below(2 ** 45) : below(100) - 5000)),
    word: make('string', () => ['red', '', 'grün', 'blue'][below(4)]),
    nothing: make('string', () => null),
  };
}

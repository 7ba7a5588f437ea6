import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { PIECE_ROWS } from '../../src/column/piece.js';
import { fromArrowData } from '../../src/convert/arrow/from-arrow.js';
import { IndexGenerator } from '../../src/index/index-generator.js';
import { valuesOfType } from '../support/arbitraries.js';
import { valuesOf } from '../support/columns.js';

const [VERTEX, SRC, DST, PRIMARY] = ['VertexIndex', 'SrcIndex', 'DstIndex', 'Primary'].map(
  (end) => `_graphAr${end}`,
);
const TYPES = {
  int32: new arrow.Int32(),
  int64: new arrow.Int64(),
  string: new arrow.Utf8(),
  double: new arrow.Float64(),
  bool: new arrow.Bool(),
};

/** `table({ id: ['int64', [1n]] })`, cut into batches of `size` rows. */
function table(spec, size = Infinity) {
  const vectors = Object.entries(spec).map(([name, [type, values]]) => [
    name,
    arrow.vectorFromArray(values, TYPES[type]),
  ]);
  const whole = new arrow.Table(Object.fromEntries(vectors));
  const batches = [];
  for (let row = 0; row < whole.numRows; row += size)
    batches.push(...whole.slice(row, Math.min(whole.numRows, row + size)).batches);
  return new arrow.Table(whole.schema, batches);
}

/** Columns in order, as [name, values]. */
const read = (result) => result.schema.fields.map(({ name }) => [name, [...result.getChild(name)]]);
const values = (result, name) => [...result.getChild(name)];
// Not Arrow's getter, which drops a leading byte order mark.
const keysOf = (mapping) => mapping.toTable().getChild(PRIMARY).data.map(fromArrowData).flatMap(valuesOf);
const mappingOf = (type, keys) =>
  IndexGenerator.constructVertexIndexMapping(table({ id: [type, keys] }), 'id');
const failure = (code, details = {}) => expect.objectContaining({ name: 'GraphArError', code, ...details });
const saying = (text) => ({ message: expect.stringContaining(text) });

describe('vertices', () => {
  const people = table({ name: ['string', ['c', 'a', 'b']], id: ['int64', [30n, 2n ** 63n - 1n, -5n]] }, 2);

  it('numbers rows across batches, and shares the other columns', () => {
    const numbered = IndexGenerator.generateVertexIndexColumn(people);
    expect(read(numbered)).toEqual([[VERTEX, [0n, 1n, 2n]], ...read(people)]);
    expect(numbered.batches[1].data.children[1]).toBe(people.batches[1].data.children[0]);
    expect(read(IndexGenerator.generateEdgeIndexColumn(people))[0]).toEqual([
      '_graphArEdgeIndex',
      [0n, 1n, 2n],
    ]);
    expect(() => IndexGenerator.generateVertexIndexColumn(numbered)).toThrow(
      failure('SCHEMA_MISMATCH', { column: VERTEX }),
    );
  });

  it('maps keys to row numbers', () => {
    const mapping = IndexGenerator.constructVertexIndexMapping(people, 'id');
    expect(mapping.size).toBe(3);
    expect([30, 30n, '30', 2n ** 63n - 1n, -5].map((key) => mapping.get(key))).toEqual([0, 0, 0, 1, 2]);
    for (const key of [31, 30.5, Number.NaN, 'x', 2n ** 63n - 2n, 2n ** 64n + 30n])
      expect(mapping.get(key)).toBeUndefined();
    for (const key of [2 ** 53, null, {}])
      expect(() => mapping.get(key)).toThrow(failure('INVALID_ARGUMENT'));
    expect(read(mapping.toTable())).toEqual([
      [VERTEX, [0n, 1n, 2n]],
      [PRIMARY, values(people, 'id')],
    ]);
  });

  it('takes the first column for the key unless one is named', () => {
    const [numbered, byName] = IndexGenerator.generateVertexIndexColumnAndIndexMapping(people);
    expect(values(numbered, VERTEX)).toEqual([0n, 1n, 2n]);
    expect(byName.get('b')).toBe(2);
    expect(IndexGenerator.generateVertexIndexColumnAndIndexMapping(people, 'id')[1].get(-5)).toBe(2);
  });

  it("takes Arrow's own choices for JavaScript values: doubles and dictionaries", () => {
    const inferred = arrow.tableFromJSON([
      { id: 4, name: 'x' },
      { id: 2 ** 40, name: 'y' },
    ]);
    expect(values(IndexGenerator.constructVertexIndexMapping(inferred, 'id').toTable(), PRIMARY)).toEqual([
      4n,
      2n ** 40n,
    ]);
    expect(IndexGenerator.constructVertexIndexMapping(inferred, 'name').get('y')).toBe(1);
  });

  it('takes a record batch, or plain objects', () => {
    expect(values(IndexGenerator.generateVertexIndexColumn(people.batches[1]), 'name')).toEqual(['b']);
    const objects = JSON.parse('[{ "id": "a" }, { "id": "b", "__proto__": "x" }]');
    expect(read(IndexGenerator.generateVertexIndexColumn(objects))).toEqual([
      [VERTEX, [0n, 1n]],
      ['id', ['a', 'b']],
      ['__proto__', [null, 'x']],
    ]);
  });

  it('refuses repeated, null and unfit keys, with their count and rows', () => {
    const construct = (type, keys) => () =>
      IndexGenerator.constructVertexIndexMapping(table({ id: [type, keys] }, 2), 'id');
    expect(construct('string', ['a', 'b', 'b', 'c', 'a'])).toThrow(
      failure('DUPLICATE_KEY', { count: 2, row: 2, column: 'id', value: 'b', ...saying('row 4, value "a"') }),
    );
    expect(construct('int32', [0, 1, 2, ...Array(9).fill(null)])).toThrow(
      failure('NULL_KEY', { count: 9, row: 3 }),
    );
    expect(construct('double', [1, 2, 2.5])).toThrow(
      failure('INVALID_VALUE', { row: 2, column: 'id', value: '2.5' }),
    );
    expect(construct('bool', [true])).toThrow(failure('UNSUPPORTED', { column: 'id' }));
  });

  it('keeps counting past one slice of a large batch', () => {
    const id = Int32Array.from({ length: PIECE_ROWS + 2 }, (_, row) => -row);
    const mapping = IndexGenerator.constructVertexIndexMapping(arrow.makeTable({ id }), 'id');
    expect(
      mapping
        .toTable()
        .get(PIECE_ROWS + 1)
        .toArray(),
    ).toEqual([BigInt(PIECE_ROWS + 1), -PIECE_ROWS - 1]);
    id[PIECE_ROWS + 1] = 1;
    expect(() =>
      IndexGenerator.generateSrcIndexForEdgesFromMapping(arrow.makeTable({ id }), 'id', mapping),
    ).toThrow(failure('MISSING_ENDPOINT', { row: PIECE_ROWS + 1, count: 1 }));
  });
});

describe('edges', () => {
  const edges = table(
    { from: ['int32', [7, 9, 8]], to: ['string', ['b', 'b', 'a']], weight: ['double', [0.5, null, 2]] },
    2,
  );
  const [numbers, letters] = [mappingOf('int64', [9n, 8n, 7n]), mappingOf('string', ['a', 'b'])];
  const [src, dst, weight] = [
    [SRC, [2n, 0n, 1n]],
    [DST, [1n, 1n, 0n]],
    ['weight', [0.5, null, 2]],
  ];

  it('puts the columns where Spark does', () => {
    const half = IndexGenerator.generateSrcIndexForEdgesFromMapping(edges, 'from', numbers);
    expect(read(half)).toEqual([src, ['to', ['b', 'b', 'a']], weight]);
    expect(read(IndexGenerator.generateDstIndexForEdgesFromMapping(half, 'to', letters))).toEqual([
      dst,
      src,
      weight,
    ]);
    expect(read(IndexGenerator.generateSrcAndDstIndexForEdgesFromMapping(edges, numbers, letters))).toEqual([
      dst,
      src,
      weight,
    ]);
    const names = { srcColumnName: 'to', dstColumnName: 'from' };
    const reversed = IndexGenerator.generateSrcAndDstIndexForEdgesFromMapping(edges, letters, numbers, names);
    expect(read(reversed)).toEqual([[DST, src[1]], [SRC, dst[1]], weight]);
  });

  it('numbers one side in order of first appearance', () => {
    const onMapping = vi.fn();
    expect(read(IndexGenerator.generateDstIndexForEdges(edges, 'to', { onMapping }))[0]).toEqual([
      DST,
      [0n, 0n, 1n],
    ]);
    expect(keysOf(onMapping.mock.calls[0][0])).toEqual(['b', 'a']);
    expect(read(IndexGenerator.generateSrcIndexForEdges(edges, 'from'))[0]).toEqual([SRC, [0n, 1n, 2n]]);
  });

  it('unites integers of two widths, but not integers and strings', () => {
    const mixed = table({ a: ['int32', [1, 2]], b: ['int64', [2n ** 32n + 1n, 1n]] });
    expect(read(IndexGenerator.generateSrcAndDstIndexUnitedlyForEdges(mixed, 'a', 'b'))).toEqual([
      [DST, [1n, 0n]],
      [SRC, [0n, 2n]],
    ]);
    expect(() => IndexGenerator.generateSrcAndDstIndexUnitedlyForEdges(edges, 'from', 'to')).toThrow(
      failure('SCHEMA_MISMATCH'),
    );
  });

  it('uses the ids that a mapping table states', () => {
    const stated = (ids) => table({ [PRIMARY]: ['string', ['b', 'a']], [VERTEX]: ['int64', ids] }, 1);
    const match = (mapping, options) =>
      IndexGenerator.generateDstIndexForEdgesFromMapping(edges, 'to', mapping, options);
    expect(values(match(stated([2n ** 60n, 4n])), DST)).toEqual([2n ** 60n, 2n ** 60n, 4n]);
    expect(values(match(stated([1n, 4n]).slice(1), { onMissingEndpoint: 'skip' }), DST)).toEqual([4n]);
    expect(match(mappingOf('string', []).toTable(), { onMissingEndpoint: 'skip' }).numRows).toBe(0);
    for (const id of [null, -1n])
      expect(() => match(stated([0n, id]))).toThrow(failure('INVALID_VALUE', { row: 1 }));
    expect(() => match(stated([0n, 1n]), { onMissingEndpoint: 'create' })).toThrow(
      failure('INVALID_ARGUMENT'),
    );
  });

  it.each([
    ['int64', [1n, 2n ** 32n + 1n], '4294967297'],
    ['double', [1, 1.5], '1.5'],
    ['string', ['1', '01'], '01'],
  ])('finds no int32 key for a %s that is only like one', (type, keys, value) => {
    const match = (options) =>
      IndexGenerator.generateSrcIndexForEdgesFromMapping(
        table({ a: [type, keys] }),
        'a',
        mappingOf('int32', [0, 1]),
        options,
      );
    expect(match).toThrow(failure('MISSING_ENDPOINT', { count: 1, row: 1, column: 'a', value }));
    expect(values(match({ onMissingEndpoint: 'skip' }), SRC)).toEqual([1n]);
    expect(() => match({ onMissingEndpoint: 'create' })).toThrow(failure('INVALID_VALUE', { row: 1, value }));
  });

  it('skips a null endpoint only when asked, and creates nothing in a call that fails', () => {
    const mapping = mappingOf('int32', [0]);
    const holed = table({ a: ['int32', [5, 0, 0]], b: ['int32', [6, 0, null]] }, 1);
    const match = (onMissingEndpoint) =>
      IndexGenerator.generateSrcAndDstIndexForEdgesFromMapping(holed, mapping, mapping, {
        onMissingEndpoint,
      });
    for (const policy of ['error', 'create'])
      expect(() => match(policy)).toThrow(failure('NULL_KEY', { row: 2, column: 'b', count: 1 }));
    expect(mapping.size).toBe(1);
    expect(match('skip').numRows).toBe(1);
  });

  it('extends each side of a bipartite graph on its own', () => {
    const [left, right, onReport] = [mappingOf('int32', [8]), mappingOf('string', []), vi.fn()];
    const result = IndexGenerator.generateSrcAndDstIndexForEdgesFromMapping(edges, left, right, {
      onMissingEndpoint: 'create',
      onReport,
    });
    expect(read(result)).toEqual([[DST, [0n, 0n, 1n]], [SRC, [1n, 2n, 0n]], weight]);
    expect(onReport.mock.calls).toEqual([[{ skippedEdges: 0, createdVertices: 4 }]]);
  });

  it.each(['int32', 'int64', 'string'])('agrees with a Map on %s keys', (type) => {
    const graphs = fc
      .uniqueArray(
        valuesOfType(type).filter((key) => key !== null),
        { minLength: 1 },
      )
      .chain((keys) =>
        fc.tuple(
          fc.shuffledSubarray(keys),
          fc.array(fc.tuple(fc.constantFrom(...keys), fc.constantFrom(...keys)), { maxLength: 30 }),
        ),
      );
    const property = fc.property(graphs, fc.integer({ min: 1, max: 12 }), ([known, pairs], size) => {
      const input = table(
        {
          a: [type, pairs.map(([a]) => a)],
          b: [type, pairs.map(([, b]) => b)],
          row: ['int32', [...pairs.keys()]],
        },
        size,
      );
      const number = (keys) => new Map([...new Set(keys)].map((key, id) => [key, BigInt(id)]));
      const expected = (ids) => {
        const rows = [...pairs.keys()].filter((row) => pairs[row].every((key) => ids.has(key)));
        return [
          [DST, rows.map((row) => ids.get(pairs[row][1]))],
          [SRC, rows.map((row) => ids.get(pairs[row][0]))],
          ['row', rows],
        ];
      };
      const [mapping, onReport, onMapping] = [mappingOf(type, known), vi.fn(), vi.fn()];
      const match = (onMissingEndpoint) =>
        read(
          IndexGenerator.generateSrcAndDstIndexForEdgesFromMapping(input, mapping, mapping, {
            onMissingEndpoint,
            onReport,
          }),
        );

      const [before, after] = [number(known), number([...known, ...pairs.flat()])];
      const missing = pairs.flat().filter((key) => !before.has(key));
      const row = pairs.findIndex((pair) => pair.includes(missing[0]));
      if (row < 0) expect(match('error')).toEqual(expected(before));
      else
        expect(() => match('error')).toThrow(
          failure('MISSING_ENDPOINT', { count: missing.length, row, value: String(missing[0]) }),
        );

      expect(match('skip')).toEqual(expected(before));
      expect(onReport).toHaveBeenLastCalledWith({
        skippedEdges: pairs.length - expected(before)[2][1].length,
        createdVertices: 0,
      });
      expect(match('create')).toEqual(expected(after));
      expect(onReport).toHaveBeenLastCalledWith({
        skippedEdges: 0,
        createdVertices: after.size - before.size,
      });
      expect(keysOf(mapping)).toEqual([...after.keys()]);

      const united = number(pairs.flat());
      expect(
        read(IndexGenerator.generateSrcAndDstIndexUnitedlyForEdges(input, 'a', 'b', { onMapping })),
      ).toEqual(expected(united));
      expect(keysOf(onMapping.mock.calls[0][0])).toEqual([...united.keys()]);
    });
    fc.assert(property, { seed: 2, numRuns: 40 });
  });

  it('names what is wrong with a call', () => {
    const match =
      (...rest) =>
      () =>
        IndexGenerator.generateSrcAndDstIndexForEdgesFromMapping(...rest);
    const invalid = (text) => failure('INVALID_ARGUMENT', saying(text));
    expect(match(edges, numbers, letters, { onMissingEndpoint: 'skipp' })).toThrow(
      invalid('error, skip, create'),
    );
    expect(match(edges, numbers, letters, { srcColumn: 'from' })).toThrow(invalid('no option "srcColumn"'));
    expect(match(edges, numbers, letters, { onReport: true })).toThrow(invalid('must be a function'));
    expect(match(edges, numbers, letters, { srcColumnName: 'to' })).toThrow(invalid('give both'));
    expect(match(edges, numbers, letters, null)).toThrow(invalid('an object of options'));
    expect(match(edges, 'from', 'to', numbers, letters)).toThrow(invalid('srcColumnName'));
    expect(match(edges, numbers, new Map())).toThrow(invalid('a mapping is'));
    expect(match('edges.csv', numbers, letters)).toThrow(invalid('Arrow table'));
    expect(match([[7, 'a']], numbers, letters)).toThrow(failure('INVALID_VALUE', { row: 0 }));
    expect(match(edges.select(['from']), numbers, letters)).toThrow(failure('SCHEMA_MISMATCH'));
    expect(match(edges, numbers, letters, { srcColumnName: 'form' })).toThrow(
      failure('SCHEMA_MISMATCH', saying('"from"')),
    );
  });
});

// Files as common tools write them with their default settings.
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { loadCodec } from '../../../src/codec/index.js';
import { batchOf, int32Column } from '../../../src/column/index.js';
import { createBuilder, ESCAPABLE_SEMICOLON } from '../../../src/text/builder.js';
import { columnsOf } from '../../support/columns.js';
import { batchesOf, day, folderWith, readAll, readText } from './support.js';

async function expectColumns(content, expected, options?) {
  const { columns, badRows, warnings } = await readText(content, options);
  expect({ columns, badRows, warnings }).toEqual({ columns: expected, badRows: [], warnings: [] });
}

describe("NetworkX's edge list", () => {
  test.each([' ', '\t', ','])('has a column for each attribute, with %j between fields', (mark) => {
    const lines = [
      ['1', '2', '{}'],
      ['2', '3', `{'w': np.float64(0.5), 'say': "it's {a} b", 'ok': True, 'at': (1, 2)}`],
      ['3', '1', String.raw`{'w': inf, 'say': 'None\n\xe9\'"', 'ok': None, 'at': (3,)}`],
    ];
    return expectColumns(lines.map((line) => `${line.join(mark)}\n`).join(''), {
      src: [1n, 2n, 3n],
      dst: [2n, 3n, 1n],
      w: [null, 0.5, Infinity],
      say: [null, "it's {a} b", `None\né'"`],
      ok: [null, true, null],
      at: [null, [1n, 2n], [3n]],
    });
  });

  test('keeps the spelling of names', () =>
    expectColumns('007 1.10 {}\r\n#a "b {}\r\n', { src: ['007', '#a'], dst: ['1.10', '"b'] }));

  test('with weights is a plain table', () =>
    expectColumns('a b 0.5\nb c 2.0\n', { f0: ['a', 'b'], f1: ['b', 'c'], f2: [0.5, 2] }, { name: 'g' }));

  test('is refused where a name has a space', async () => {
    await expect(readText('Oslo Rome {}\nNew York Rome {}\n')).rejects.toThrow(/line 2.*two names/);
  });

  test('has a bad row for a value that is no literal', async () => {
    expect((await readText("a b {}\nb c {'on': datetime.date(2020, 1, 2)}\n")).badRows).toMatchObject([
      { line: 2 },
    ]);
  });
});

describe('a table from R', () => {
  const columns = { f0: ['1', '2'], from: ['NA', null], w: [null, 'Inf'], n: [1.5, 2] };
  const table = '"from" "w" "n"\n"1" "NA" NA 1.5\n"2" NA Inf 2\n';
  test.each([
    ['write.table', table],
    ['write.table with tabs', table.replaceAll(' ', '\t')],
    ['write.csv', `"",${table.replaceAll(' ', ',')}`],
    ['write.csv2', `"";${table.replaceAll(' ', ';').replace('.', ',')}`],
  ])('by %s has its row names first, and NA as null', async (name, content) => {
    const f0 = name === 'write.csv2' ? [1n, 2n] : columns.f0;
    await expectColumns(content, { ...columns, f0 }, { name: 'e.txt' });
  });

  test('has null for an NA far down', async () => {
    const { columns } = await readText(`"id","n"\n${'"a",1\n'.repeat(600)}"b",NA\n`);
    expect(columns.n.slice(-2)).toEqual([1n, null]);
  });

  test('without quotes is refused, since any name may be the missing one', async () => {
    await expect(readText('from to\n1 ant bee\n2 bee cat\n', { name: 'e.txt' })).rejects.toThrow(
      /one name fewer/,
    );
  });
});

describe('inf and nan', () => {
  test('are numbers among numbers, and text by themselves', () =>
    expectColumns('id,cost,unit\na,inf,inf\nb,2,nan\nc,-Inf,inf\nd,nan,\n', {
      id: ['a', 'b', 'c', 'd'],
      cost: [Infinity, 2, -Infinity, Number.NaN],
      unit: ['inf', 'nan', 'inf', null],
    }));

  test.each([
    ['inf', '2'],
    ['2', 'inf'],
  ])('make a double wherever they stand: %s, and late %s', async (early, late) => {
    const content = `id,cost\n${`a,${early}\n`.repeat(90_000)}b,${late}\n`;
    expect((await readText(content, { whole: true })).types.cost).toBe('double');
  });
});

describe('a list that is stated', () => {
  const read = (text, type) =>
    readText(`id\txs\n1\t${text}\n`, { types: { xs: `list<${type}>` }, quote: '' });
  test.each([
    [`['a', "it's", 'b, c', None, 'None', 'x\\\\y']`, 'string', ['a', "it's", 'b, c', null, 'None', 'x\\y']],
    ["[d, e f, NULL, 'g, h', it's]", 'string', ['d', 'e f', null, 'g, h', "it's"]],
    ['[one item]', 'string', ['one item']],
    ["['a' 'b c']", 'string', ['a', 'b c']],
    ['[ 1.   2.5  nan]', 'double', [1, 2.5, Number.NaN]],
    ['[np.int64(1), None]', 'int64', [1n, null]],
    ['[True, False]', 'bool', [true, false]],
    ['[2024-01-31, NULL]', 'date', [day('2024-01-31'), null]],
  ])('may be %s', async (text, type, items) => {
    expect((await read(text, type)).columns.xs).toEqual([items]);
  });

  test.each(["['a', 'b'", "['a',]", "['a' ... 'z']", '[[a], [b]]', "['a', 'b]"])(
    'is a bad row as %s',
    async (text) => {
      expect((await read(text, 'string')).badRows).toMatchObject([{ line: 2, column: 'xs' }]);
    },
  );

  test.each([
    [ESCAPABLE_SEMICOLON, ['a;b', 'c\\d']],
    [';', ['a\\', 'b', 'c\\d']],
  ])('is cut at %j', (listSeparator, items) => {
    const builder = createBuilder('list<string>', 1, { strictness: 'stated', listSeparator });
    builder.set(0, Buffer.from('a\\;b;c\\d'), 0, 8);
    expect(columnsOf([batchOf(1, [['xs', builder.finish(1)]])]).xs).toEqual([items]);
  });
});

describe('single quotes', () => {
  test.each([
    ["'id','note'\n1,'a, b'\n2,'it''s'\n", ['a, b', "it's"]],
    ["'id';'note'\n'1';'a'\n'2';'it\\'s'\n", ['a', "it's"]],
    ["id,note\n1,'a, b'\n2,c\n", ['a, b', 'c']],
    ["id,note\n1,'tis\n2,dogs'\n", ["'tis", "dogs'"]],
    ["id,note\n1,'a'\n2,b\n", ["'a'", 'b']],
  ])('in %j', (content, note) => expectColumns(content, { id: [1n, 2n], note }));

  test('that may belong to the values stay, with a warning', async () => {
    const { columns, warnings } = await readText("id,note\n1,'a'\n2,'b'\n");
    expect([columns.note, warnings]).toEqual([["'a'", "'b'"], [expect.stringContaining('--quote')]]);
  });
});

describe('short rows', () => {
  test.each(['\t', ',', ' '])('are padded on request, with %j between fields', async (mark) => {
    const content = 'id size note\na 1 x\nb 2.5 \nc\nd 4\ne 5 y\n'.replaceAll(' ', mark);
    const options = { delimiter: mark === ' ' ? 'blanks' : mark };
    expect((await readText(content, options)).badRows[0].reason).toContain('--pad-short-rows');
    const columns = { id: [...'abcde'], size: [1, 2.5, null, 4, 5], note: ['x', null, null, null, 'y'] };
    await expectColumns(content, columns, { ...options, padShortRows: true });
  });

  test('without a header are as long as the longest', () =>
    expectColumns(
      '1 2\n2 3\n3 1 9\n',
      { f0: [1n, 2n, 3n], f1: [2n, 3n, 1n], f2: [null, null, 9n] },
      { padShortRows: true },
    ));

  test('do not excuse a long one', async () => {
    const { badRows } = await readText('id,n\na,1\nb\nc,2,3\nd,4\n', { padShortRows: true });
    expect(badRows).toMatchObject([{ line: 4, reason: 'has 3 fields, not 2' }]);
  });
});

describe('partition folders', () => {
  const parquet = async (n) =>
    (await loadCodec('parquet')).encode(
      [batchOf(1, [['n', int32Column(Int32Array.of(n))]])],
      [{ name: 'n', type: 'int32' }],
      {},
    );

  test.each([
    ['CSV', (n) => `n\n${n}\n`],
    ['JSON', (n) => `{"n":${n}}\n`],
    ['Parquet', parquet],
  ])('give columns to %s', async (_, part) => {
    const folder = folderWith({
      'zip=007/e/year=2023/town=S%C3%A3o%2FP%3D/p': await part(1),
      'zip=007/e/year=NULL/town=100%/p': await part(2),
      'zip=007/e/year=__HIVE_DEFAULT_PARTITION__/town=__HIVE_DEFAULT_PARTITION__/p': await part(3),
    });
    const added = { year: [2023n, null, null], town: ['São/P=', '100%', null] };
    const { columns, source } = await readAll(join(folder, 'zip=007/e'));
    expect({ ...columns, n: columns.n.map(Number) }).toEqual({ n: [1, 2, 3], ...added });
    const years = await batchesOf(source.read([{ at: 1, name: 'year', type: 'int32' }]));
    expect(columnsOf(years).year).toEqual([2023, null, null]);
    expect((await readAll(join(folder, '*/e/**/p'))).columns.zip).toEqual(['007', '007', '007']);
    expect((await readAll(folder, { partitions: false })).source.header).toEqual(['n']);
  });

  test('yield to a column of the files', async () => {
    expect((await readAll(folderWith({ 'year=1/p': 'id,Year\na,2\n' }))).columns).toEqual({
      id: ['a'],
      Year: [2n],
    });
  });

  test('keep their place when a JSON key appears late', async () => {
    const folder = folderWith({ 'k=a/p': '{"n":1}\n'.repeat(70_000), 'k=b/p': '{"n":2,"late":3}\n' });
    const { columns, source } = await readAll(folder, { whole: true });
    expect(source.header.map((name) => [name, columns[name].at(-1)])).toEqual([
      ['n', 2n],
      ['k', 'b'],
      ['late', 3n],
    ]);
  });

  test('must fit a stated type', async () => {
    const reading = readAll(folderWith({ 'year=x/p': 'id\na\n' }), { types: { year: 'int32' } });
    await expect(reading).rejects.toMatchObject({ code: 'INVALID_VALUE', column: 'year', value: 'x' });
  });
});

describe('one JSON document', () => {
  const rows = [{ id: 'a]"}' }, { id: 'b' }];
  const graph = { directed: true, graph: {}, nodes: rows, links: [{ source: 'a', target: 'b' }] };
  test.each([
    ['with nothing else', JSON.stringify({ people: rows })],
    ['with a count', JSON.stringify({ count: 2, data: rows, next: null })],
    ['over many lines', JSON.stringify({ result: { items: rows }, tags: ['x'] }, undefined, 2)],
    ['gzipped, after a long member', gzipSync(JSON.stringify({ note: 'x'.repeat(300_000), rows }))],
    ['that is named', JSON.stringify(graph), { jsonRows: 'nodes' }],
  ])('gives the rows of its array %s', (_, content, options) =>
    expectColumns(content, { id: ['a]"}', 'b'] }, options),
  );

  test.each([
    [graph, {}, /"nodes" and "links".*--json-rows/],
    [{ elements: { nodes: rows, edges: rows } }, {}, /"elements.nodes" and "elements.edges"/],
    [graph, { jsonRows: 'edges' }, /"edges" is no array of objects; there are "nodes"/],
    [{ name: 'ann', pets: rows }, {}, /--json-rows, or pass --input-format jsonl/],
    [{ id: { 0: 'a', 1: 'b' } }, {}, /orient='records'/],
    [{ columns: ['id'], data: [['a'], ['b']] }, {}, /orient='records'/],
  ])('is refused as %j', async (document, options, message) => {
    await expect(readText(JSON.stringify(document), options)).rejects.toThrow(message);
  });

  test.each([
    ['{"id":1,"data":[{"a":1}]}\n', {}, 1],
    ['{"data":[{"a":1}]}\n{"data":[{"a":2}]}\n', {}, 2],
    ['{"data":[{"a":1},{"a":2}]}\n', { inputFormat: 'jsonl' }, 1],
  ])('is not seen in %j', async (content, options, count) => {
    expect((await readText(content, options)).columns.data).toHaveLength(count);
  });
});

import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { day, readText } from './support.js';

const CLEAN = 'id,name,score,joined\n1,"Müller, Zoë",1234.5,2021-03-14\n2,Bo €,,2020-12-25\n3,,-0.25,\n';
const COLUMNS = {
  id: [1n, 2n, 3n],
  name: ['Müller, Zoë', 'Bo €', null],
  score: [1234.5, null, -0.25],
  joined: [day('2021-03-14'), day('2020-12-25'), null],
};
const utf16 = (text) => Buffer.from(text, 'utf16le');
const delimited = (delimiter) => CLEAN.replace(/,(?! )/g, delimiter);
const dated = (one, other) => CLEAN.replace('2021-03-14', one).replace('2020-12-25', other);
const cp1252 = Buffer.from(CLEAN.replace('€', '\x80'), 'latin1');

describe('gives the rows of the clean file', () => {
  test.each([
    ['as it is', CLEAN],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16', utf16(`\ufeff${CLEAN}`)],
    ['in big-endian UTF-16', utf16(`\ufeff${CLEAN}`).swap16()],
    ['in UTF-16 without a mark', utf16(CLEAN)],
    ['in a code page that is named', cp1252, { encoding: 'windows-1252' }],
    ['gzipped, in UTF-16', gzipSync(utf16(`\ufeff${CLEAN}`))],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with CRCRLF', CLEAN.replaceAll('\n', '\r\r\n')],
    ['without a last line break', CLEAN.trimEnd()],
    ...['\t', ';', '|', '::', '||', '\x01'].map((mark) => [`with ${JSON.stringify(mark)}`, delimited(mark)]),
    ['with a delimiter that is named', delimited('§'), { delimiter: '§' }],
    ['with a sep= line', `sep=^\r\n${delimited('^')}`],
    ['with a space after each comma', delimited(', ')],
    ['with a space after each comma but before a quote', delimited(', ').replace(' "', '"')],
    ['with decimal commas', delimited(';').replaceAll('.', ',')],
    [
      'with points between thousands',
      delimited(';').replaceAll('.', ',').replace('1234', '1.234'),
      { thousands: '.' },
    ],
    ['with commas between thousands', CLEAN.replace('1234.5', '"1,234.5"'), { thousands: ',' }],
    ['with no-break spaces between thousands', CLEAN.replace('1234', '1\u00a0234'), { thousands: ' ' }],
    ['with a title', `Members,,,\n,,,\n${CLEAN}`],
    ['with the details of an export', `Report: members\nExported,2024-01-31\n\n${CLEAN}`],
    ['with group names above the header', `who,,what,\n${CLEAN}`],
    ['in a code fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ['with comments on top', `# made by hand\n# in 2024\n${CLEAN}`],
    ['with lines that are skipped', `a,b,c,d\n"\n${CLEAN}`, { skipLines: 2 }],
    ['with empty rows', `\n${CLEAN.replace('\n2', '\n\n  \n,,,\n2')},,,\n,,,\n`],
    ['with empty last columns', CLEAN.replaceAll('\n', ',,\n')],
    ['with a delimiter after each row but the header', CLEAN.replaceAll('\n', ',\n').replace(',\n', '\n')],
    ['with a delimiter after the header alone', CLEAN.replace('\n', ',\n')],
    ['with a padded header', CLEAN.replace('id,name,', ' id , name ,')],
    ['with a padded number', CLEAN.replace('1234.5', ' 1234.5 ')],
    ['with \\N', CLEAN.replace(/,(?=[,\n])/g, ',\\N')],
    ['with NULL', CLEAN.replace(/,(?=[,\n])/g, ',NULL')],
    ['with a marker that is named', CLEAN.replace(/,(?=[,\n])/g, ',NA'), { nullValues: ['NA'] }],
    ['with every field in quotes', CLEAN.replace(/(?<=^|,|\n)([^,\n" ][^,\n"]*|)(?=[,\n])/g, '"$1"')],
    ['with the day first', dated('14/03/2021', '25/12/2020')],
    ['with the month first', dated('3/14/2021', '12/25/2020')],
    ['with dotted dates', dated('14.03.2021', '25.12.2020')],
    ['with the names of months', dated('14 Mar 2021', '25 December 2020')],
    ['with a date format that is named', dated('14-03-21', '25-12-20'), { dateFormat: 'DD-MM-YY' }],
  ])('%s', async (_, content, options) => {
    const { columns, badRows, source } = await readText(content, options);
    expect({ columns, badRows }).toEqual({ columns: COLUMNS, badRows: [] });
    expect((await readText(content, source.dialect)).columns).toEqual(COLUMNS);
  });
});

describe('an edge list', () => {
  test.each([
    ['from SNAP', '# Directed graph\n# Nodes: 3 Edges: 3\n# FromNodeId\tToNodeId\n0\t1\n0\t20\n20\t1\n'],
    ['with spaces and tabs', '0\t1\n0   20\n 20 \t1 \n'],
    ['with comments throughout', '0 1\n#more\n0 20\n20 1\n# end'],
    ['from KONECT', '% sym unweighted\n% 3 3 3\n0 1\n0 20\n20 1\n'],
    ['from Matrix Market', '%%MatrixMarket matrix coordinate pattern general\n21 21 3\n0 1\n0 20\n20 1\n'],
    ['with commas', '0,1\n0,20\n20,1\n'],
  ])('%s needs no option', async (_, content) => {
    const { columns, badRows, warnings } = await readText(content, { name: 'edges.txt' });
    expect(columns).toEqual({ f0: [0n, 0n, 20n], f1: [1n, 20n, 1n] });
    expect([...badRows, ...warnings]).toEqual([]);
  });

  test('of names keeps its first edge', async () => {
    const { columns } = await readText('ann bo\nbo cy\n', { name: 'edges.txt' });
    expect(columns).toEqual({ f0: ['ann', 'bo'], f1: ['bo', 'cy'] });
  });
});

test.each([
  ['a header that starts with #', '#id,tag\n#a,1\n#b,2\n', { '#id': ['#a', '#b'], tag: [1n, 2n] }],
  ['one column with spaces', 'full name\nAnn Lee\nBo Ek\n', { 'full name': ['Ann Lee', 'Bo Ek'] }],
  ['an unnamed index', ',name\n0,a\n1,b\n', { f0: [0n, 1n], name: ['a', 'b'] }],
  ['years as names', 'id,2019\nx,1\ny,2\n', { id: ['x', 'y'], 2019: [1n, 2n] }],
  ['a header like a magic word', 'ORCID,PAR1\nx,1\n', { ORCID: ['x'], PAR1: [1n] }],
  [
    'lists between bars',
    'id|tags|at\n1|a;b;c|x,y\n2|d;e;f|z,w\n',
    { id: [1n, 2n], tags: ['a;b;c', 'd;e;f'], at: ['x,y', 'z,w'] },
  ],
  ['backslash escapes', 'id,say\n1,"a \\"b\\", c"\n', { id: [1n], say: ['a "b", c'] }],
  ['tabs without quoting', 'id\tsay\n1\t"a" b\n2\t"c\n', { id: [1n, 2n], say: ['"a" b', '"c'] }],
  [
    'strings that are quoted to stay strings',
    '"id","zip"\n1,"12"\n2,""\n',
    { id: [1n, 2n], zip: ['12', ''] },
  ],
  ['CR between rows and LF within a value', 'id,say\r1,"a\nb\nc"\r', { id: [1n], say: ['a\nb\nc'] }],
  ['NA among text', 'id,country\n1,NA\n2,SE\n', { id: [1n, 2n], country: ['NA', 'SE'] }],
  [
    'a clock after a date',
    'id,at\n1,3/14/2021 12:05 AM\n',
    { id: [1n], at: [BigInt(Date.parse('2021-03-14T00:05Z'))] },
  ],
])('reads %s', async (_, content, expected) => {
  const { columns, badRows, warnings } = await readText(content);
  expect({ columns, badRows, warnings }).toEqual({ columns: expected, badRows: [], warnings: [] });
});

test.each([
  ['a code page', cp1252, /line 2.*not UTF-8.*--encoding/],
  ['a first row like the others', 'ann,bo\nbo,cy\n', /line 1.*--header or --no-header/],
  ['a title over text', 'Friends\nwho,whom\nann,bo\ncy,di\n', /line 1, value "Friends".*--skip-lines 1/],
])('asks about %s', async (_, content, message) => {
  await expect(readText(content)).rejects.toMatchObject({
    code: 'AMBIGUOUS_INPUT',
    message: expect.stringMatching(message),
  });
});

describe('a row for the eye', () => {
  test.each([
    ['units', CLEAN.replace('\n', '\n,,kg,\n'), ',,kg,'],
    ['units', CLEAN.replace('\n', '\n[-],,(points),[date]\n'), '[-],,(points),[date]'],
    ['totals', `${CLEAN}Total,,1234.25,\n`, 'Total,,1234.25,'],
    ['totals', `${CLEAN}\n,Summe:,1234.25,\n,,,\n`, ',Summe:,1234.25,'],
  ])('with %s is refused with the flag that skips it: %#', async (kind, content, comment) => {
    await expect(readText(content)).rejects.toThrow(`a row of ${kind}; pass --comment '${comment}'`);
    expect((await readText(content, { comment })).columns).toEqual(COLUMNS);
    expect((await readText(content, { comment: '' })).columns.id).toHaveLength(4);
  });

  test.each([2, 50_000])(
    'that is called a total, but is not seen to add up, gets a warning after %i rows',
    async (count) => {
      const { columns, warnings } = await readText(`firm,staff\n${'Acme,1\n'.repeat(count)}Total,7\n`);
      expect([columns.firm.at(-1), warnings]).toEqual(['Total', [expect.stringContaining('may be totals')]]);
    },
  );
});

test.each([
  ['01/02/2024', '03/04/2024', '--date-format DD/MM/YYYY or MM/DD/YYYY'],
  ['2024.1.13', '2024.2.1', '--date-format YYYY.MM.DD'],
  ['1,234', '5', '--decimal-comma or --thousands ,'],
  ['1.234,5', '7', '--thousands .'],
  ['NA', '5', "--null 'NA'"],
  ['NULL', 'word', "--null 'NULL'"],
  ['#DIV/0!', '5', 'state its type'],
  [' padded ', 'word', '--trim'],
])('keeps %j as text, and says what else it may be', async (first, second, advice) => {
  const content = `id;value\n1;${first}\n2;${second}\n`;
  const { columns, warnings } = await readText(content);
  expect(columns.value).toEqual([first, second]);
  expect(warnings).toEqual([expect.stringContaining(`line 2, column "value", value "${first}"`)]);
  expect(warnings[0]).toContain(advice);
});

test("says that a column of dates may hold a spreadsheet's day numbers", async () => {
  const { columns, warnings } = await readText('id,start_date,salary\n1,44269,44269\n');
  expect(columns.start_date).toEqual([44_269n]);
  expect(warnings).toEqual([expect.stringMatching(/"start_date".*spreadsheet's dates/)]);
});

test('there is no doubt about a stated type, or stated nulls', async () => {
  const content = '"id","on","zip"\n"1","01/02/2024","12"\n"2","01/02/2024",""\n';
  const { columns, warnings } = await readText(content, {
    types: { on: 'string', zip: 'string' },
    nullValues: [],
  });
  expect({ zip: columns.zip, warnings }).toEqual({ zip: ['12', ''], warnings: [] });
});

test('a bad row has its file, line, column and value, and a flag to try', async () => {
  const content = 'Ages\n\nid,say,age,\n1,"a\nb",5,\n2,c,NA,\n3,d\n4,e,6,7\n5,f,8,\n6,g,9,\n';
  const { badRows, lines, source } = await readText(content, { types: { age: 'int32' } });
  expect(source.header).toEqual(['id', 'say', 'age', 'f3']);
  expect(lines).toEqual([4, 8, 9, 10]);
  expect(badRows).toMatchObject([
    {
      file: source.files[0].location,
      line: 6,
      column: 'age',
      value: 'NA',
      reason: expect.stringContaining("--null 'NA'"),
    },
    { line: 7, reason: expect.stringMatching(/^has 2 fields, not 4; .*--pad-short-rows$/) },
  ]);
});

test('a late value in a column that seemed empty and has no name is a bad row', async () => {
  const { badRows } = await readText(`id,name,\n${'1,a,\n'.repeat(600)}2,b,c\n`);
  expect(badRows).toMatchObject([{ line: 602, value: 'c' }]);
});

describe('JSON', () => {
  const lines = ['{"id":1,"tags":["é"],"on":"14/03/2021"}', '{"on":null,"id":2,"zip":"12"}'];
  test.each([
    ['lines', lines.join('\n')],
    ['lines with CR', lines.join('\r')],
    ['lines in UTF-16', utf16(`\ufeff${lines.join('\r\n\r\n')}\r\n`)],
    ['an array', `\ufeff[\n${lines.join(',\n')}\n]\n`],
    ['a gzipped array', gzipSync(`[${lines}]`)],
  ])('as %s, whatever the name', async (_, content) => {
    expect((await readText(content, { name: 'table' })).columns).toEqual({
      id: [1n, 2n],
      tags: [['é'], null],
      on: [day('2021-03-14'), null],
      zip: [null, '12'],
    });
  });

  test('that is one object over many lines is refused', async () => {
    await expect(readText('{\n "nodes": []\n}\n', { name: 'graph.json' })).rejects.toThrow(
      /an object spans lines/,
    );
  });
});

import { describe, expect, test } from 'vitest';
import { folderWith, readAll, readText } from './support.js';

const TRIANGLE = { f0: [1n, 2n, 3n], f1: [2n, 3n, 1n] };

describe('a first row of text', () => {
  test.each([
    ['dog\teel\nant\tbee\nbee\tcat\n', true],
    ['Oslo,Rome\nBern,Lyon\nParis,Nice\n', true],
    ['tom victor\nann bo\ncy benjamin\n', true],
    ['alexandra,bo\nann,cy\ndi,ed\n', false],
    ['x9,7\n1,3\n4,5\n', undefined],
    ['src,dst\nant,bee\ncat,dog\n', undefined],
    ['userA,userB\nantQ,beeR\ncatS,dogT\n', undefined],
    ['dog,eel\nant,1\nbee,2\n', undefined],
    [`mentor,pupil\n${'Ann Lee,Bo Ek\n'.repeat(30)}`, undefined],
  ])('%j is like data: %s', async (content, isLikeData) => {
    const { uncertainHeader } = (await readText(content, { name: 'e.txt' })).source;
    expect(uncertainHeader?.isLikeData).toBe(isLikeData);
    if (uncertainHeader) expect(uncertainHeader.error.message).toMatch(/e.txt, line 1.*--no-header/);
    expect((await readText(content, { header: true })).source.uncertainHeader).toBeUndefined();
  });
});

describe('a header in some parts only', () => {
  test.each([
    ['1,2\n2,3\n', 'src,dst\n3,1\n'],
    ['1,2\n2,3\n', 'giver,taker\n3,1\n'],
    ['1,2\n2,3\n', 'src,dst\n'],
    ['ann bo\nbo cy\n', 'source target\ncy ann\n'],
  ])('is refused if the first part lacks it: %j and %j', async (first, second) => {
    const folder = folderWith({ 'a.txt': first, 'b.txt': second });
    await expect(readAll(folder)).rejects.toThrow(/b.txt, line 1.*starts with a header/);
  });

  test('names the columns of the parts that split cut off', async () => {
    const { columns } = await readAll(folderWith({ xaa: 'src,dst\n1,2\n', xab: '2,3\n3,1\n' }));
    expect(columns).toEqual({ src: TRIANGLE.f0, dst: TRIANGLE.f1 });
  });

  test('is refused if a later part of text may have another', async () => {
    const folder = folderWith({ xaa: 'src,dst\nann,bo\n', xab: 'bo,cy\n' });
    await expect(readAll(folder)).rejects.toThrow(/xab, line 1.*header of the first/);
  });
});

describe('a header that cat repeated', () => {
  const rows = '1,2\n'.repeat(700);
  test.each([
    ['plain', 'src,dst\n', '\n'],
    ['with CRLF', 'src,dst\r\n', '\r\n'],
    ['with byte-order marks', '\ufeffsrc,dst\n', '\n'],
    ['in quotes', '"src","dst"\n', '\n'],
  ])('is skipped above numbers: %s', async (_, header, newline) => {
    const part = header + rows.replaceAll('\n', newline);
    const { columns, lines, badRows } = await readText(header + part + part + header);
    expect(columns).toEqual({ src: Array(1400).fill(1n), dst: Array(1400).fill(2n) });
    expect([lines[0], lines[700], badRows]).toEqual([3, 704, []]);
  });

  test('is skipped although only text is read', async () => {
    const part = `id,n\n${'idle,1\n'.repeat(20)}`;
    const { columns } = await readText(part + part, { types: { n: 'string' } });
    expect(columns.id).toEqual(Array(40).fill('idle'));
  });

  test('among text is a bad row until a flag decides', async () => {
    const part = `from,to\n${'fromage,today\n'.repeat(20)}`;
    const { badRows } = await readText(part + part);
    expect(badRows).toMatchObject([{ line: 22, reason: expect.stringContaining('--repeated-header') }]);
    expect((await readText(part + part, { repeatedHeader: 'skip' })).columns.to).toEqual(
      Array(40).fill('today'),
    );
    expect((await readText(part + part, { repeatedHeader: 'keep' })).columns.to[20]).toBe('to');
  });

  test('is a value in a single column of text', async () => {
    expect((await readText('word\nant\nword\n')).columns).toEqual({ word: ['ant', 'word'] });
  });
});

describe('a size line', () => {
  const banner = '%%MatrixMarket matrix coordinate integer general\n';
  const weighted = '1 2 7\n2 3 8\n3 1 9\n';
  const marked = (mark) => weighted.replace(/^(?=.)/gm, `${mark} `);

  test.each([
    ['Matrix Market', `${banner}% note\n3 3 3\n${weighted}`],
    ['Matrix Market, in a comment', `${banner}% 3 3 3\n${weighted}`],
    ['Matrix Market, twice', `${banner}% 3 3 3\n3 3 3\n${weighted}`],
    ['Matrix Market, left out', `${banner}1 2\n2 3\n3 1\n`],
    ['DIMACS arcs', `c roads\nc\np sp 3 3\nc more\n${marked('a')}c end\n`],
    ['DIMACS after blank lines', `c${'\n'.repeat(99)}p sp 3 3\n${marked('a')}`],
    ['DIMACS with CRLF', `c roads\np sp 3 3\n${marked('a')}`.replaceAll('\n', '\r\n')],
    ['DIMACS edges, counted both ways', 'p edge 3 6\ne 1 2\ne 2 3\ne 3 1\n'],
  ])('of %s is no edge', async (_, content) => {
    const { columns, badRows, warnings, source } = await readText(content, { name: 'g' });
    expect(columns).toMatchObject(TRIANGLE);
    expect(columns.f2).toEqual(content.includes('7') ? [7n, 8n, 9n] : undefined);
    expect([...badRows, ...warnings]).toEqual([]);
    expect((await readText(content, source.dialect)).columns).toEqual(columns);
  });

  test.each([
    [
      'a cut-off Matrix Market file',
      `${banner}3 3 4\n${weighted}`,
      /announces 4 entries, but 3.*--skip-lines 2/,
    ],
    ['a wrong comment', `${banner}% 3 3 9\n1 2\n2 3\n`, /announces 9 entries, but 2.*--skip-lines 2/],
    ['a dense matrix', '%%MatrixMarket matrix array real general\n2 1\n1\n2\n', /dense/],
    ['a cut-off DIMACS file', `p sp 3 4\n${marked('a')}`, /line 1.*announces 4 edges, but 3/],
    ['a DIMACS flow', `p max 3 3\nn 1 s\n${marked('a')}`, /"n 1 s".*DIMACS/],
    ['vertices and edges', '4 3\n0 1\n1 2\n2 3\n', /size line.*--skip-lines 1.*--skip-lines 0/],
    ['counts with commas', '# roads\n4,3\n0,1\n1,2\n2,3\n', /line 2.*--skip-lines 2/],
    ['counts above weights', `3 3\n${weighted}`, /size line/],
    ['a matrix without its banner', `3 3 3\n${weighted}`, /size line/],
    ['edges listed both ways', '3 2\n0 1\n1 0\n1 2\n2 1\n', /size line/],
    ['a count on each of two lines', '3\n2\n0 1\n1 2\n', /--skip-lines 2/],
    ['the counts of a long file', `9 70000\n${'1 2\n'.repeat(70_000)}`, /size line/],
    ['METIS', '% mesh\n4 4\n2 3\n1 3\n1 2 4\n3\n', /METIS's adjacency list/],
    ['METIS for a ring', '3 3\n2 3\n1 3\n1 2\n', /METIS's adjacency list/],
    ['METIS with weights', '2 1 001\n2 5\n1 5\n', /METIS's adjacency list/],
    ['rows of neighbors', '1 2 3 4\n2 3 4\n3 4\n4\n', /an adjacency list/],
    ["NetworkX's neighbors", '#x.py\n# GMT Thu\n# \na b c\nb c a\nc a b\n', /NetworkX's adjacency list/],
    ["NetworkX's multiline list", '#x.py\n# GMT Thu\n# \na 1\nb {}\nb 0\n', /NetworkX's adjacency list/],
  ])('is refused for %s', async (_, content, message) => {
    await expect(readText(content, { name: 'g' })).rejects.toThrow(message);
  });

  test('is a row if its counts are wrong, or the user says so', async () => {
    expect((await readText('3 1\n1 2\n2 3\n2 1\n')).columns.f0).toEqual([3n, 1n, 2n, 2n]);
    expect((await readText('3 2\n1 2\n2 3\n', { skipLines: 0 })).columns.f0).toEqual([3n, 1n, 2n]);
    expect((await readText(`${banner}3 3 4\n${weighted}`, { skipLines: 2 })).columns).toMatchObject(TRIANGLE);
    const { warnings } = await readText('4 9\n0 1\n1 2\n2 3\n');
    expect(warnings).toEqual([expect.stringContaining('size line')]);
  });
});

import { describe, expect, test } from 'vitest';
import { imported } from './support.js';

const market = (symmetry, size, marks = '%%') =>
  `${marks}MatrixMarket matrix coordinate real ${symmetry}\n% a note\n${size} 2\n2 1 0.5\n3 1 1.5\n`;
const edgesIn = (text, files = {}, options = {}) =>
  imported({ 'e.txt': text }, { edges: ['e.txt'], ...files }, options);

describe.each([
  ['KONECT', '% bip unweighted\n2 1\n3 1\n', '% sym unweighted\n2 1\n3 1\n'],
  ['Matrix Market', market('general', '3 1'), market('symmetric', '3 3')],
])('a file of %s', (_, rectangular, symmetric) => {
  test('whose ends are numbered apart needs their types', async () => {
    await expect(edgesIn(rectangular)).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT' });
    const counts = async (dstType) => {
      const edges = [{ path: 'e.txt', srcType: 'user', edgeType: 'rates', dstType }];
      return (await edgesIn(rectangular, { edges })).report.vertices;
    };
    expect(await counts('film')).toEqual({ user: 2, film: 1 });
    expect(await counts('user')).toEqual({ user: 3 });
  });

  test('that is symmetric gets a warning, unless it is imported as undirected', async () => {
    expect((await edgesIn(symmetric)).warnings).toEqual([expect.stringContaining('--undirected')]);
    expect((await edgesIn(symmetric, { undirected: true })).warnings).toEqual([]);
  });
});

test.each([
  ['its banner has one %', market('general', '3 3', '%'), {}],
  ['the comment mark is stated', market('general', '3 3'), { comment: '%' }],
])("a matrix's size is no edge when %s", async (_, text, options) => {
  const { report, warnings } = await edgesIn(text, {}, options);
  expect([report.edges, warnings]).toEqual([{ 'vertex:e:vertex': 2 }, []]);
});

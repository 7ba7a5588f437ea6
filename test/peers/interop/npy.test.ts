import { expect, test } from 'vitest';
import { exportGraph, GraphWriter } from '../../../src/graphar.js';
import { quiet } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { AUTHORS, answerOf, CITES, missing, PAPERS, WROTE, writePapers } from './learning.js';

/** A Python that has torch and torch-geometric. They take 2 GB, so the suite does not install them. */
const { PYG_PYTHON } = process.env;

async function exportedPapers() {
  const [graph, out] = [await writePapers(tempFolder()), tempFolder()];
  await exportGraph(graph, out, { ...quiet, format: 'npy' });
  return out;
}

describeUnless(missing, 'an npy export', () => {
  test('is mapped by NumPy, with every value', async () => {
    const arrays = answerOf('npy.py', ['numpy', await exportedPapers()]);
    const array = (dtype, values) => ({ dtype, values });
    const inOrder = (edges) => edges.toSorted((a, b) => a.src - b.src || a.dst - b.dst);
    const index = (edges) =>
      array(
        'int64',
        ['src', 'dst'].map((end) => inOrder(edges).map((edge) => edge[end])),
      );
    expect(arrays).toEqual({
      'paper.keys.npy': array(
        'int64',
        PAPERS.map(({ id }) => String(id)),
      ),
      'paper.x.npy': array(
        'float32',
        PAPERS.map(({ year, words }) => [year, ...words]),
      ),
      'paper.y.npy': array(
        'int64',
        PAPERS.map(({ label }) => String(['ai', 'db', 'os'].indexOf(label))),
      ),
      'paper.y_mask.npy': array(
        'bool',
        PAPERS.map(({ label }) => (label ? 'True' : 'False')),
      ),
      'author.keys.npy': array(
        '<U13',
        AUTHORS.map(({ name }) => name),
      ),
      'author.x.npy': array(
        'float32',
        AUTHORS.map(({ isSenior }) => [Number(isSenior)]),
      ),
      'paper_cites_paper.edge_index.npy': index(CITES),
      'paper_cites_paper.edge_attr.npy': array(
        'float32',
        inOrder(CITES).map(({ weight }) => [weight]),
      ),
      'author_wrote_paper.edge_index.npy': index(WROTE),
    });
  });

  test("has moments as NumPy's own, labels as flags, and NaN for a missing float", async () => {
    const [graph, out] = [tempFolder(), tempFolder()];
    await new GraphWriter()
      .putVertexData('event', [
        { at: new Date('1969-07-20T20:17:40.5Z'), label: 0.25, ':LABEL': ['old', 'far'] },
        { at: new Date('2020-01-01Z'), label: null, ':LABEL': ['old'] },
      ])
      .write(graph, quiet);
    await exportGraph(graph, out, { ...quiet, format: 'npy' });
    expect(answerOf('npy.py', ['numpy', out])).toMatchObject({
      'event.keys.npy': { values: ['1969-07-20T20:17:40.500', '2020-01-01T00:00:00.000'] },
      'event.y.npy': { dtype: 'float64', values: ['0.25', 'nan'] },
      'event.labels.npy': {
        values: [
          [true, true],
          [true, false],
        ],
      },
    });
  });

  test.runIf(PYG_PYTHON)('makes a valid HeteroData without a copy, on which a layer runs', async () => {
    const sumAt = (id) =>
      CITES.reduce((sum, { src, dst, weight }) => sum + (dst === id ? weight * PAPERS[src].year : 0), 0);
    expect(answerOf('npy.py', ['pyg', await exportedPapers()], PYG_PYTHON)).toEqual({
      valid: true,
      nodes: 57,
      edges: 221,
      sums: PAPERS.map((_, id) => sumAt(id)),
    });
  });
});

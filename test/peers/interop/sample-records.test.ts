import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { beforeEach, expect, test } from 'vitest';
import { graphar } from '../../support/cli.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { answerOf, missing, PAPERS, writePapers } from './learning.js';

const FLAGS = [
  ...'--root-type paper --fan-out 3,2 --direction both --seed 5 --batch-size 16'.split(' '),
  ...'--vertex-properties year,words --edge-properties paper:cites:paper=weight'.split(' '),
];
const LINK = ['--link', 'cites', '--positives', '2', '--negatives', '3'];

describeUnless(missing, 'samples as TFRecords', () => {
  let graph = '';
  beforeEach(async () => {
    graph = await writePapers(tempFolder());
  });

  function sample(...flags) {
    const out = tempFolder();
    expect(graphar(['sample', graph, '--out', out, ...FLAGS, ...flags])).toMatchObject({ status: 0 });
    return out;
  }

  /** The Parquet output, with a sample for each root in the shape of the messages. */
  async function parquetSamples(out) {
    const connection = await (await DuckDBInstance.create()).connect();
    const rowsOf = async (folder) =>
      (await connection.runAndReadAll('FROM read_parquet(?)', [join(out, folder, '*')])).getRowObjectsJS();
    const samples = PAPERS.map(() => ({ graph: { nodes: [], edges: [] } }));
    const edgeOf = (row, type) => ({
      src: Number(row._graphArSrcIndex),
      dst: Number(row._graphArDstIndex),
      type,
      features: 'weight' in row ? [row.weight] : [],
    });
    for (const [type, name] of ['paper', 'author'].entries()) {
      for (const row of await rowsOf(`vertices/${name}`)) {
        const features = row.words ? [Number(row.year), ...(row.words as number[])] : [];
        const node = { id: Number(row._graphArVertexIndex), type, features };
        samples[Number(row._root)].root ??= node;
        samples[Number(row._root)].graph.nodes.push(node);
      }
    }
    for (const [type, name] of ['paper_cites_paper', 'author_wrote_paper'].entries())
      for (const row of await rowsOf(`edges/${name}`))
        samples[Number(row._root)].graph.edges.push(edgeOf(row, type));
    for (const row of readdirSync(out).includes('links') ? await rowsOf('links') : []) {
      const own = samples[Number(row._root)];
      const kind = row._positive ? 'positives' : 'negatives';
      own[kind] = [...(own[kind] ?? []), edgeOf(row, 0)];
    }
    return samples;
  }

  test('are framed as the tfrecord package frames them, and parse into the samples of the Parquet output', async () => {
    const out = sample(...LINK, '--format', 'tfrecord', '--label-property', 'label');
    const records = answerOf('sample_records.py', [out]);
    const { classes, graphMetadata } = JSON.parse(readFileSync(join(out, 'records/legend.json'), 'utf8'));
    const [rooted, linked] = [await parquetSamples(sample()), await parquetSamples(sample(...LINK))];

    expect(graphMetadata.condensedNodeTypeMap).toEqual({ 0: 'paper', 1: 'author' });
    expect(records.rooted_neighborhoods).toEqual(rooted);
    expect(records.node_classification).toEqual(
      PAPERS.flatMap(({ label }, id) =>
        label ? { ...rooted[id], labels: [{ name: 'label', value: classes.indexOf(label) }] } : [],
      ),
    );
    // The last ten papers cite nothing, and so are no samples for link prediction.
    expect(records.link_prediction).toEqual(linked.slice(0, 40));
  });

  test.each([
    [['--vertex-properties', 'author=name'], /column "name".*holds numbers, not string/],
    [['--vertex-properties', 'id'], /column "id".*a 32-bit float cannot hold this number/],
    [['--label-property', 'words'], /column "words".*a label is text, a whole number/],
  ])('%j is refused, and no file appears', (flags, message) => {
    const out = tempFolder();
    const { stderr } = graphar(['sample', graph, '--out', out, ...FLAGS, '--format', 'tfrecord', ...flags]);
    expect(stderr).toMatch(message);
    expect(readdirSync(out).filter((name) => name !== '_graphar')).toEqual([]);
  });
});

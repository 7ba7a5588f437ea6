import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportGraph, importDeepGnn } from '../../../src/graphar.js';
import { quiet } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { AUTHORS, answerOf, CITES, missing, PAPERS, WROTE, writePapers } from './learning.js';

const readJson = (folder, name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
const edge = (src_id, dst_id, edge_type, more = {}) => ({ src_id, dst_id, edge_type, weight: 0.5, ...more });

const JSON_NODES = [
  {
    node_id: 9,
    node_type: 2,
    node_weight: 1.5,
    float_feature: { 0: [0.1, -2] },
    binary_feature: { 2: 'é,"' },
    float16_feature: { 3: [0.1, -65504, 65520, 6e-8, 2049, 2051, 0, 1e-9] },
    uint64_feature: { 4: [1, 1e19] },
    sparse_int8_feature: {
      6: {
        coordinates: [
          [5, 13],
          [7, 25],
        ],
        values: [-1, 9],
      },
    },
    edge: [
      edge(9, 4, 1, { double_feature: { 1: [0.1] } }),
      edge(9, 9, 0),
      edge(9, 4, 0, { uint16_feature: { 0: [65535] } }),
    ],
  },
  { node_id: 4, node_type: 0, node_weight: 2, uint32_feature: { 0: [4e9] }, edge: [edge(4, 77, 1)] },
];

const INPUTS = {
  JsonDecoder: JSON_NODES.map((node) => JSON.stringify(node)),
  EdgeListDecoder: [
    '0,-1,1,.5,int32,3,1,-1,1,float32,2,1.1,1e-3,int8,0,binary,1,a\\,b\\\\,uint64,1,18446744073709551615',
    '0,0,1,.25,uint8,3/0,0,4,10,1,2,3',
    '0,2,0,1,float64,2/2,1,2,3,4,.5,nan',
    '1,-1,0,2',
    '1,0,0,.5,float,1,0.1,binary,1, é ',
  ],
  TsvDecoder: [
    '1\t0\t0.5\tf:0.1 0.2;b:some text;;i16:1 -2 3;d:0.1\t3,1,0.25,u8:7|2,0,0.5,f16:1.5;b:x',
    '2\t1\t\t"b:a\t""b"""',
    '3',
  ],
};

describeUnless(missing, "DeepGNN's own programs", () => {
  test('the engine loads two partitions, and gives the features, neighbours and draws of the graph', async () => {
    const [graph, out] = [await writePapers(tempFolder()), tempFolder()];
    await exportGraph(graph, out, { ...quiet, format: 'deepgnn-binary', partitions: 2 });
    const [paper, author] = readJson(out, 'legend.json').vertices.map(({ features }) => features);
    const request = {
      words: [paper.words.id, 3, 'float64'],
      label: [paper.label.id, 1, 'binary'],
      name: [author.name.id, 1, 'binary'],
      isSenior: [author.isSenior.id, 1, 'uint8'],
    };
    const answer = answerOf('deepgnn_engine.py', ['query', out, JSON.stringify(request)]);

    const nodes: Record<string, unknown>[] = [...PAPERS, ...AUTHORS];
    expect(Object.keys(readJson(out, 'meta.json').partitions)).toEqual(['0', '1']);
    expect(answer.types).toEqual(nodes.map((_, id) => Number(id >= PAPERS.length)));
    expect(answer.features).toEqual({
      words: nodes.map(({ words }) => words ?? [0, 0, 0]),
      label: nodes.map(({ label }) => label ?? ''),
      name: nodes.map(({ name }) => name ?? ''),
      isSenior: nodes.map(({ isSenior }) => [Number(isSenior ?? 0)]),
    });
    const edges = [
      ...CITES.map(({ src, dst, weight }) => [src, 0, dst, weight]),
      ...WROTE.map(({ src, dst }) => [PAPERS.length + src, 1, dst, 1]),
    ].sort((a, b) => a[2] - b[2]);
    expect(answer.neighbors).toEqual(
      nodes.map((_, id) => edges.filter(([src]) => src === id).map((one) => one.slice(1))),
    );
    expect(answer.drawnAuthors).toEqual(AUTHORS.map((_, at) => PAPERS.length + at));

    const total = CITES.reduce((sum, { weight }) => sum + weight, 0);
    const chances = {};
    for (const { src, dst, weight } of CITES.filter(({ weight }) => weight > 0))
      chances[`${src} ${dst}`] = (chances[`${src} ${dst}`] ?? 0) + weight / total;
    expect(Object.keys(answer.edgeChances).sort()).toEqual(Object.keys(chances).sort());
    for (const pair in chances)
      expect(Math.abs(answer.edgeChances[pair] / chances[pair] - 1)).toBeLessThan(0.2);
  });

  test.each(Object.keys(INPUTS))(
    'the converter makes the bytes with its %s that import and export make',
    async (decoder) => {
      const [file, graph, ours, theirs] = [
        join(tempFolder(), 'graph'),
        tempFolder(),
        tempFolder(),
        tempFolder(),
      ];
      writeFileSync(file, INPUTS[decoder].join('\n').replace('10000000000000000000', '18446744073709551615'));
      const meta = answerOf('deepgnn_engine.py', ['convert', decoder, file, theirs]);
      await importDeepGnn(file, graph, quiet);
      const { files } = await exportGraph(graph, ours, { ...quiet, format: 'deepgnn-binary' });

      expect(files.filter((name) => !name.endsWith('.json')).sort()).toEqual(readdirSync(theirs).sort());
      // Many alias tables give the same chances.
      for (const name of readdirSync(theirs).filter((name) => !name.endsWith('.alias')))
        expect(readFileSync(join(ours, name), 'hex'), name).toBe(readFileSync(join(theirs, name), 'hex'));
      expect(readJson(ours, 'meta.json')).toMatchObject(meta);
    },
  );
});

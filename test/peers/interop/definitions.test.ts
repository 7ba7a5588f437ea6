import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { defineGraph } from '../../../src/info/layout.js';
import { portabilityWarnings } from '../../../src/info/portability.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { missing, python } from './peers.js';

const READ_NAMES = `
import graphar, json, sys

def names(path):
    try:
        graph = graphar.GraphInfo.load(path)
        vertex, edge = graph.get_vertex_infos()[0], graph.get_edge_infos()[0]
        key = vertex.get_property_groups()[0].get_properties()[0]
        return graph.is_validated() and [
            graph.get_name(), vertex.get_type(), vertex.get_labels()[0], key.name, edge.get_edge_type()]
    except Exception:
        return False

print(json.dumps([names(path) for path in sys.argv[1:]]))
`;

const NAMES = [
  'yes',
  '007',
  '1e3',
  'a: b',
  '#',
  "it's",
  ' a ',
  '- a',
  '[a]',
  '|',
  'é',
  'a~',
  'a"b',
  'a\\b',
  'a\nb',
];
const TYPES = ['bool', 'date', 'timestamp', 'time', 'list<float>', 'list<bool>', 'list<date>'];
const CASES = [
  ...NAMES.map((name) => ({ name, type: 'string', fileType: 'parquet' })),
  ...TYPES.map((type) => ({ name: 'a', type, fileType: 'orc' })),
  { name: 'a', type: 'list<int64>', fileType: 'csv' },
  { name: 'a', type: 'string', fileType: 'csv' },
  { name: 'a', type: 'string', fileType: 'json' },
];

describeUnless(missing, 'the official C++ library', () => {
  test('reads a saved definition rightly exactly when no warning says otherwise', async () => {
    const folder = tempFolder();
    const graphs = CASES.map(({ name, type, fileType }) => {
      const fields = [
        { name, type: 'int64' },
        { name: 'value', type },
      ];
      const vertices = [{ type: name, fields, primaryKey: name, labels: [name] }];
      const edges = [{ srcType: name, edgeType: name, dstType: name, fields }];
      return defineGraph({ vertices, edges }, { name, fileType });
    });
    const files = graphs.map((_, at) => join(folder, `${at}/g.graph.yml`));
    await Promise.all(graphs.map((graph, at) => graph.save(files[at])));
    const output = execFileSync(python, ['-c', READ_NAMES, ...files], { encoding: 'utf8' });
    const read = JSON.parse(output.split('\n').find((line) => line.startsWith('[')));
    const isRight = (names, name) => names !== false && names.every((each) => each === name);
    expect(CASES.map((each, at) => [each, isRight(read[at], each.name)])).toEqual(
      CASES.map((each, at) => [each, !portabilityWarnings(graphs[at]).some((one) => one.includes('C++'))]),
    );
  });
});

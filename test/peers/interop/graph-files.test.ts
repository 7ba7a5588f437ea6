import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importedFile } from '../../formats/graph-files/support.js';
import { graphar } from '../../support/cli.js';
import { readGraph } from '../../support/graphs.js';
import { describeUnless, describeWithData } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { missing, runScript } from './graph-tools.js';

function run(...args) {
  const { status, stdout, stderr } = graphar(args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

describeUnless(missing, 'graph files and NetworkX', () => {
  test('what NetworkX and igraph write is read with its types, direction and isolated vertices', async () => {
    const folder = tempFolder();
    runScript('graph_files.py', 'samples', folder);
    for (const name of ['nx.graphml', 'nx.gexf', 'nx-edges.json', 'nx-links.json']) {
      const { rows, undirected } = await importedFile(join(folder, name));
      expect(rows.node, name).toMatchObject([
        { id: 'a\tb', age: 30n, score: 0.1, ok: true, note: ' <x> & "y"\n' },
        { id: '2', age: 2n ** 40n, score: 2, ok: false, note: '' },
        { id: 'alone' },
      ]);
      const edges = rows['node:edge:node'].map(({ ends, weight }) => [ends, weight]);
      expect(edges.sort(), name).toEqual([
        ['a\tb>2', 0.5],
        ['a\tb>2', 1],
      ]);
      expect(undirected, name).toEqual(['node:edge:node']);
    }
    const { rows, undirected } = await importedFile(join(folder, 'igraph.graphml'));
    expect([rows, undirected]).toEqual([
      {
        node: [
          { id: 'n0', name: 'a', size: 1, ok: true },
          { id: 'n1', name: 'b', size: 2.5, ok: false },
          { id: 'n2', name: 'é', size: 3, ok: true },
        ],
        'node:edge:node': [{ ends: 'n0>n1', weight: 0.25 }],
      },
      [],
    ]);
  });

  describeWithData('AIR_ROUTES_DATA', 'air-routes', (data) => {
    test.each([
      ['graphml', 'graph.graphml'],
      ['node-link', 'graph.json'],
    ])('goes through %s to NetworkX and back with every value equal', async (format, name) => {
      const folder = tempFolder();
      const at = (path) => join(folder, path);
      run(
        'import',
        '--vertices',
        join(data, 'nodes.csv'),
        '--edges',
        join(data, 'edges.csv'),
        '--out',
        at('air'),
      );
      run('export', at('air'), '--format', format, '--out', at('file'), '--threads', '2');
      const counts = runScript('graph_files.py', 'through_networkx', at(`file/${name}`), at('copy'), data);
      expect(counts.trim()).toBe('3749 57645');
      run('import', '--graph', at('copy'), '--out', at('back'), '--threads', '2', '--memory', '16MB');
      const [back, air] = [await readGraph(at('back')), await readGraph(at('air'))];
      expect(back).toEqual(air);
      expect(JSON.parse(run('show', at('back'), '--json'))).toEqual(
        JSON.parse(run('show', at('air'), '--json').replaceAll(at('air'), at('back'))),
      );
    });
  });
});

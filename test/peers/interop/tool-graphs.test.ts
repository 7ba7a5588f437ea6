import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { importGraph } from '../../../src/import/import-graph.js';
import { GraphInfo } from '../../../src/info/graph-info.js';
import { MemoryStore } from '../../../src/store/memory.js';
import { byKeys, OPTIONS } from '../../import/support.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { missing, python } from './tools.js';

const SCRIPT = fileURLToPath(new URL('tool_graphs.py', import.meta.url));
const { GRAPH_SEED = '1' } = process.env;
const GRAPHS_PER_TOOL = 60;
/** Refusing is safe, so without this bound the test would pass on an import that refuses everything. */
const LEAST_IMPORTED = 0.8;

/** Rows as the script spells them, with just the columns that it wrote as values. */
function asWritten(rows, expected) {
  const names = Object.keys(Object.values(expected)[0]);
  const plain = (value) => (typeof value === 'bigint' ? Number(value) : value);
  const entries = rows.map(({ key, row }) => [
    key,
    Object.fromEntries(names.map((name) => [name, plain(row[name])])),
  ]);
  return { count: rows.length, rows: Object.fromEntries(entries) };
}

describeUnless(missing, 'random graphs that pandas, Polars, DuckDB and NetworkX wrote', () => {
  test('import without flags as the same graph, or with an error that names the flag to pass', async () => {
    const written = execFileSync(python, [SCRIPT, tempFolder(), GRAPH_SEED, String(GRAPHS_PER_TOOL)], {
      encoding: 'utf8',
    });
    const imported = { pandas: 0, polars: 0, duckdb: 0, networkx: 0 };
    for (const { tool, files, ...expected } of JSON.parse(written)) {
      const [store, about] = [new MemoryStore(), `${tool}: ${JSON.stringify(files)}`];
      const error = await importGraph(files, 'g', { ...OPTIONS, destStore: store }).then(
        () => undefined,
        (failure) => failure,
      );
      if (error) {
        expect
          .soft([error.code, error.message], about)
          .toEqual(['AMBIGUOUS_INPUT', expect.stringMatching(/ --[a-z]/)]);
        continue;
      }
      const info = await GraphInfo.load('g', { ...quiet, store });
      const graph = byKeys({ ...(await readGraph('g', { store })), info });
      for (const [side, rows] of Object.entries(expected))
        expect.soft(asWritten(graph[side], rows), about).toEqual({ count: Object.keys(rows).length, rows });
      imported[tool]++;
    }
    for (const [tool, count] of Object.entries(imported))
      expect(count / GRAPHS_PER_TOOL, tool).toBeGreaterThanOrEqual(LEAST_IMPORTED);
  });
});

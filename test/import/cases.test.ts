// Small files as people have them. The README of the folder describes a case.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { GraphInfo } from '../../src/info/graph-info.js';
import { graphar } from '../support/cli.js';
import { quiet, readGraph } from '../support/graphs.js';
import { tempFolder } from '../support/temp.js';
import { byKeys } from './support.js';

const CASES = fileURLToPath(new URL('../fixtures/inputs/', import.meta.url));
const NAMES = readdirSync(CASES).filter((name) => name !== 'README.md');

/** A value as `case.json` spells it. */
function asJson(value, type) {
  if (value !== null && type === 'date') return new Date(value * 86_400_000).toISOString().slice(0, 10);
  return typeof value === 'bigint' ? Number(value) : value;
}

test.each(NAMES)('%s', async (name) => {
  const { args, refusal, ...expected } = JSON.parse(readFileSync(join(CASES, name, 'case.json'), 'utf8'));
  const out = join(tempFolder(), 'g');
  const { status, stderr } = graphar(['import', ...args, '--out', out, '--threads', '1'], {
    cwd: join(CASES, name),
  });
  const hasGraph = expected.vertices || expected.edges || expected.values;
  if (!hasGraph || (refusal && status !== 0)) {
    expect([status, stderr]).toEqual([1, expect.stringMatching(new RegExp(refusal, 'i'))]);
    return;
  }
  expect(status, stderr).toBe(0);
  const info = await GraphInfo.load(out, quiet);
  const graph = byKeys({ ...(await readGraph(out)), info });
  for (const side of ['vertices', 'edges']) {
    for (const [wanted, keys] of Object.entries(expected[side] ?? {})) {
      const found = graph[side].filter(({ type }) => wanted === '*' || wanted === type);
      expect(found.map(({ key }) => key).sort()).toEqual(keys.sort());
    }
  }
  const properties = [...info.vertices, ...info.edges].flatMap((one) => one.properties);
  for (const [column, values] of Object.entries(expected.values ?? {})) {
    const type = properties.find((property) => property.name === column)?.dataType;
    const found = [...graph.vertices, ...graph.edges].filter(
      ({ key, row }) => key in values && column in row,
    );
    expect(Object.fromEntries(found.map(({ key, row }) => [key, asJson(row[column], type)]))).toEqual(values);
  }
  if ('directed' in expected) expect(info.edges.map(({ directed }) => directed)).toEqual([expected.directed]);
});

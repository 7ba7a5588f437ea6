import { mkdirSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { identifier, literal, pathPattern, sparkLocation } from '../../src/sql/expressions.js';
import { tempFolder } from '../support/temp.js';
import { openDuckDb } from './duckdb.js';
import { awkwardText } from './text.js';

test('any text survives in DuckDB as a literal and as a name', async () => {
  const query = await openDuckDb();
  for (const text of fc.sample(awkwardText, { seed: 7, numRuns: 150 })) {
    const name = `.${text.replaceAll('\0', '')}`;
    const select = `SELECT ${literal(text, 'duckdb')} AS ${identifier(name, 'duckdb')}`;
    expect(await query(select)).toEqual([[text]]);
    expect(await query(`SELECT column_name FROM (DESCRIBE ${select})`)).toEqual([[name]]);
  }
});

test('a path matches only itself in DuckDB', async () => {
  const [query, root] = [await openDuckDb(), tempFolder()];
  const names = ['ab', 'a*', 'a?', 'a[b]', 'a]', '**', '{ab,c}', "it's", 'a\\b'];
  for (const name of names) {
    mkdirSync(`${root}/${name}`);
    writeFileSync(`${root}/${name}/file`, name);
  }
  for (const name of names) {
    const path = literal(pathPattern(`${root}/${name}/file`, 'duckdb'), 'duckdb');
    expect(await query(`SELECT content FROM read_text(${path})`)).toEqual([[name]]);
  }
  expect(() => pathPattern('/a\\b*', 'duckdb')).toThrow(expect.objectContaining({ code: 'UNSUPPORTED' }));
});

test('locations get the schemes that Hadoop knows', () => {
  const locations = ['/a b', 's3://bucket/a', 'hdfs://node:8020/a'];
  expect(locations.map(sparkLocation)).toEqual(['file:/a b', 's3a://bucket/a', 'hdfs://node:8020/a']);
});

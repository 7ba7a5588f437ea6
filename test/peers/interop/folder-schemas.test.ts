import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { GraphInfo } from '../../../src/graphar.js';
import { GraphChanges } from '../../../src/update/changes.js';
import { updateGraph } from '../../../src/update/update-graph.js';
import { quiet, readGraph } from '../../support/graphs.js';
import { describeUnless, describeWithData } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { missing, python } from './peers.js';

const SCRIPT = fileURLToPath(new URL('folder_schemas.py', import.meta.url));
const schemasIn = (folder) => JSON.parse(execFileSync(python, [SCRIPT, folder], { encoding: 'utf8' }));

/** Deleting the first vertex rewrites chunks in every folder of its type and edges, and the new vertices add chunks. */
async function keepsSchemas(source, name, trait) {
  const folder = tempFolder();
  cpSync(source, folder, { recursive: true });
  for (const other of readdirSync(folder))
    if (other.endsWith('.graph.yml') && other !== `${name}.graph.yml`) rmSync(join(folder, other));
  const [schemas, before] = [schemasIn(folder), await readGraph(folder)];
  expect(JSON.stringify(schemas)).toMatch(trait);

  const [{ type, properties }] = (await GraphInfo.load(folder, quiet)).vertices;
  const key = properties.find(({ isPrimary }) => isPrimary).name;
  const [first] = before.vertices[type];
  const added = Array.from({ length: 120 }, (_, at) => ({
    ...first,
    [key]: typeof first[key] === 'string' ? `new${at}` : -1n - BigInt(at),
  }));
  const changes = new GraphChanges().deleteVertices(type, [first[key]]).upsertVertices(type, added);
  await updateGraph(folder, changes, quiet);

  expect(schemasIn(folder)).toEqual(schemas);
  const after = await readGraph(folder);
  expect(after.vertices[type].slice(-120)).toEqual(added);
  const valuesOf = (rows) => rows.map(({ src: _src, dst: _dst, ...values }) => Object.values(values).join());
  for (const [edge, rows] of Object.entries<unknown[]>(after.edges)) {
    const known = new Set(valuesOf(before.edges[edge]));
    expect(valuesOf(rows).filter((values) => !known.has(values))).toEqual([]);
  }
}

describeUnless(missing, 'after an update, pyarrow finds in each folder the schema that it had', () => {
  describeWithData('GAR_TEST_DATA', 'the official fixtures', (data) => {
    test("Spark's, with 32-bit offsets and no vertex index", () =>
      keepsSchemas(join(data, 'nebula'), 'basketballplayergraph', /_graphArOffset: int32/));
    test('with timestamps in microseconds', () =>
      keepsSchemas(join(data, 'ldbc_sample/parquet'), 'ldbc_sample_timestamp', /timestamp\[us\]/));
  });
  describeWithData('GAR_TEST_DATA_2023', 'the fixtures of 2023, without a vertex index', (data) => {
    test.each(['parquet', 'orc'])('%s', (type) =>
      keepsSchemas(join(data, 'ldbc_sample', type), 'ldbc_sample', /Field<id: int64>"/),
    );
  });
});

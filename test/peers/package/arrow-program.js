// Runs in a project that has graphar-ts, apache-arrow, and another version of it under the name other-arrow.
// It hands graphar-ts the tables of each copy, and saves what comes back for arrow.test.ts to judge.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { serialize } from 'node:v8';
import * as arrow from 'apache-arrow';
import { GraphReader, GraphWriter, IndexGenerator, importGraph } from 'graphar-ts';
import * as other from 'other-arrow';

const copies = { installed: arrow, other, commonjs: createRequire(import.meta.url)('apache-arrow') };
const quiet = { onWarning: () => {} };

/** Older versions give a `Date` where newer ones give milliseconds. */
function plain(value) {
  if (value instanceof Date) return value.getTime();
  if (typeof value !== 'object' || value === null) return value;
  return value instanceof arrow.StructRow || value instanceof arrow.MapRow
    ? Array.from(value, ([name, member]) => [name, plain(member)])
    : Array.from(value, plain);
}

/** The values as the installed copy's getters give them. */
function valuesOf(table) {
  return Object.fromEntries(table.schema.fields.map(({ name }) => [name, plain(table.getChild(name))]));
}

const results = { tables: {}, files: {} };
for (const [name, { tableFromIPC }] of Object.entries(copies)) {
  // The first row is cut off, so that every buffer has an offset.
  const open = (file) => tableFromIPC(readFileSync(file)).slice(1);
  await new GraphWriter().putVertexData('v', open('stream.arrow')).write(name, quiet);
  const read = await (await GraphReader.open(name)).vertices('v').readAllVertexPropertyGroups();

  const table = open('nested.arrow');
  const numbered = IndexGenerator.generateVertexIndexColumn(table);
  const mapping = IndexGenerator.constructVertexIndexMapping(table.slice(1), 'key');
  const skip = { onMissingEndpoint: 'skip' };
  const matched = IndexGenerator.generateSrcIndexForEdgesFromMapping(table.batches[0], 'key', mapping, skip);
  results.tables[name] = {
    read: valuesOf(read),
    readAsIpc: arrow.tableToIPC(read),
    numbered: valuesOf(numbered),
    matched: valuesOf(matched),
  };
}
results.nested = valuesOf(arrow.tableFromIPC(readFileSync('nested.arrow')).slice(1));

for (const name of ['stream', 'file', 'compressed', 'view']) {
  const files = { vertices: [{ type: 'v', path: `${name}.arrow` }] };
  results.files[name] = await importGraph(files, name, quiet).then(
    () => 'imported',
    (error) => `${error.code}: ${error.message}`,
  );
}
writeFileSync('results', serialize(results));

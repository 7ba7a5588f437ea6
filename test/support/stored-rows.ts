import { GraphReader, GraphWriter, MemoryStore } from '../../src/graphar.js';
import { collect } from '../../src/runtime/concurrency.js';
import { quiet } from './graphs.js';

/** Writes one vertex type, and gives its data types and rows as they were stored. */
export async function storedRows(data, options = {}) {
  const store = new MemoryStore();
  await new GraphWriter().putVertexData('v', data, options).write('g', { ...quiet, store, threads: 1 });
  const vertices = (await GraphReader.open('g', { store })).vertices('v');
  const types = Object.fromEntries(vertices.info.properties.map(({ name, dataType }) => [name, dataType]));
  return { types, rows: await collect(vertices.rows()) };
}

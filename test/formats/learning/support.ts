import { exportGraph, MemoryStore } from '../../../src/graphar.js';

/** A store with these files, and calls' options that use it and gather `warnings`. */
export async function sandbox(files = {}) {
  const [store, warnings] = [new MemoryStore(), []];
  for (const [name, content] of Object.entries(files))
    await store.write(name, typeof content === 'string' ? new TextEncoder().encode(content) : content);
  const options = { store, threads: 1, onWarning: (message) => warnings.push(message) };
  /** Exports into `out`, and gives the text of each file. */
  const exported = async (graph, format, more = {}) => {
    const { files } = await exportGraph(graph, 'out', { ...options, format, ...more });
    const read = async (name) => [name, new TextDecoder().decode(await store.read(`out/${name}`))];
    return Object.fromEntries(await Promise.all(files.map(read)));
  };
  return { store, warnings, options, exported };
}

export const linesOf = (text) => text.split('\n').slice(0, -1);

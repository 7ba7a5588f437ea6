import { exportGraph } from '../../src/export/export-graph.js';
import { Folder } from '../../src/store/folder.js';

/** Exports the archive `g` of a store to `out` there. `files` has the text of all that a user sees in it. */
export async function exported({ root: { store } }, options = {}) {
  const warnings = [];
  const report = await exportGraph('g', 'out', {
    store,
    onWarning: (text) => warnings.push(text),
    ...options,
  });
  const out = new Folder('out', store);
  const files = {};
  for (const path of await out.list('', { recursive: true }))
    if (!path.startsWith('_graphar/')) files[path] = Buffer.from(await out.require(path)).toString();
  return { report, warnings, files };
}

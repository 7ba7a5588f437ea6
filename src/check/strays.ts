import { graphPatterns, MARKER_FILE, readMarker, STAGE_FOLDER } from '../archive/index.js';
import { isTemporary } from '../store/index.js';
import type { Inspection } from './inspection.js';

/** Spark skips such names, and writes some itself: `_SUCCESS`, `.chunk0.crc`. */
const HIDDEN = /(^|\/)[_.]/;

/** Finds the files among the archive's own that its counts do not call for. Call it once all else is checked. */
export async function checkStrays(inspection: Inspection): Promise<void> {
  const { graph, findings, expected, unknown, options } = inspection;
  const { root } = graph.files;
  if (!root.store.list)
    return findings.warn('this store cannot list folders, so stray files are not looked for');
  for (const { folder, pattern, recursive } of graphPatterns(graph.info)) {
    const names = await findings.attempt(() => root.list(folder, { recursive, signal: options.signal }));
    for (const name of names ?? []) {
      const path = folder + name;
      if (expected.has(path) || graph.info.files.includes(root.locate(path))) continue;
      const file = root.display(path);
      if (isTemporary(name)) findings.note('an interrupted write left a temporary file', file);
      if (HIDDEN.test(name) || path.startsWith('_graphar/') || unknown.some((stem) => path.startsWith(stem)))
        continue;
      if (pattern.test(name)) {
        const reason = "the archive's counts do not call for this file: it is stale, or a count is too low";
        findings.fault('CORRUPT', reason, { file });
      } else if (recursive) {
        findings.fault('CORRUPT', 'a stray file among the chunks, which Spark would read as one', { file });
      }
    }
  }
}

/** A write that has not begun to publish leaves the graph whole, so it is no fault. */
export async function noteUnfinishedWrite({ graph, findings }: Inspection): Promise<void> {
  const { root } = graph.files;
  if (await readMarker(root)) {
    findings.warn(
      `${root.display(MARKER_FILE)}: a write is under way, or was interrupted before it changed the graph; ` +
        'if it was interrupted, run it again or run `graphar recover`',
    );
  } else if (root.store.list && (await root.list(STAGE_FOLDER, { recursive: true })).length > 0) {
    findings.warn(`${root.display(STAGE_FOLDER)}: an interrupted write left this folder; it can be deleted`);
  }
}

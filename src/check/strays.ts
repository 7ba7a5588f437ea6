import { graphPatterns } from '../archive/index.js';
import { isTemporary, joinLocation } from '../store/index.js';
import type { Inspection } from './inspection.js';

/** Spark skips such names, and writes some itself: `_SUCCESS`, `.chunk0.crc`. */
const HIDDEN = /(^|\/)[_.]/;

/** Finds the files among the archive's own that its counts do not call for. Call it once all else is checked. */
export async function checkStrays(inspection: Inspection): Promise<void> {
  const { graph, findings, expected, unknown, context } = inspection;
  const { files } = graph;
  if (!files.canList)
    return findings.warn('this store cannot list folders, so stray files are not looked for');
  for (const { folder, pattern, recursive } of graphPatterns(graph.info)) {
    const names = await findings.attempt(() => files.list(folder, { recursive, signal: context.signal }));
    for (const name of names ?? []) {
      const path = folder + name;
      if (expected.has(path) || graph.info.files.includes(joinLocation(files.location, path))) continue;
      const file = files.display(path);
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

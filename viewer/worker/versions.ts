import { DIFF_PATH, VERSIONS_PATH } from '../../src/cli/view/protocol.js';
import type { DiffSummary } from '../../src/diff/summary.js';
import type { GraphVersion } from '../../src/update/list-versions.js';
import type { Archive, Call } from './open.js';

export function versions({ askServer }: Archive, _: undefined, { signal }: Call): Promise<GraphVersion[]> {
  return askServer(VERSIONS_PATH, signal);
}

/** The server compares the rows, since it has threads and a disk to spill to. */
export function changes(
  { askServer }: Archive,
  { from, to }: { from: number; to: number },
  { signal }: Call,
): Promise<DiffSummary> {
  return askServer(`${DIFF_PATH}?from=${from}&to=${to}`, signal);
}

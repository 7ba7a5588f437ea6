import { once } from '../../src/runtime/concurrency.js';
import { degrees } from './degrees.js';
import { neighbours } from './neighbours.js';
import { type Archive, type Call, describeError, freshness, openArchive } from './open.js';
import { overview } from './overview.js';
import { edgePage, vertexPage } from './pages.js';
import { findPath } from './path.js';
import { search } from './search.js';
import { sizes } from './sizes.js';
import { changes, versions } from './versions.js';
import { findVertex, vertexProperties } from './vertices.js';

/** These read the graph that was opened, and their answers are worth nothing once it is gone. */
const READS = {
  overview,
  sizes,
  vertexPage,
  edgePage,
  degrees,
  search,
  findVertex,
  vertexProperties,
  neighbours,
  findPath,
};
const QUERIES = { ...READS, freshness, versions, changes };
const GONE = 'The archive has changed since this page opened it, so this cannot be shown.';

export type Queries = typeof QUERIES;
export type Request = { id: number } & ({ name: keyof Queries; question: unknown } | { abort: true });
export type Reply = { id: number } & (
  | { progress: number }
  | { result: unknown }
  | { error: string; isGone?: boolean }
);

const open = once(openArchive);
const running = new Map<number, AbortController>();

addEventListener('message', async ({ data }: MessageEvent<Request>) => {
  const { id } = data;
  if ('abort' in data) return running.get(id)?.abort();
  const reply = (message: Reply) => postMessage(message);
  const controller = new AbortController();
  const call: Call = { signal: controller.signal, onProgress: (progress) => reply({ id, progress }) };
  const query: (archive: Archive, question: never, call: Call) => Promise<unknown> = QUERIES[data.name];
  running.set(id, controller);
  try {
    const archive = await open();
    const [outcome] = await Promise.allSettled([query(archive, data.question as never, call)]);
    // Asked afterwards, so that the bytes that were read cannot be newer than the answer.
    const isGone = data.name in READS && (await freshness(archive, { checksFiles: true }, call)) === 'gone';
    if (isGone) reply({ id, error: GONE, isGone });
    else if (outcome.status === 'rejected') throw outcome.reason;
    else reply({ id, result: outcome.value });
  } catch (error) {
    reply({ id, error: describeError(error) });
  } finally {
    running.delete(id);
  }
});

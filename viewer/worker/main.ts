import { once } from '../../src/runtime/concurrency.js';
import { degrees } from './degrees.js';
import { neighbours } from './neighbours.js';
import { type Archive, type Call, describeError, openArchive } from './open.js';
import { overview } from './overview.js';
import { edgePage, vertexPage } from './pages.js';
import { sizes } from './sizes.js';
import { findVertex, vertexProperties } from './vertices.js';

const QUERIES = { overview, sizes, vertexPage, edgePage, degrees, findVertex, vertexProperties, neighbours };

export type Queries = typeof QUERIES;
export type Request = { id: number } & ({ name: keyof Queries; question: unknown } | { abort: true });
export type Reply = { id: number } & ({ progress: number } | { result: unknown } | { error: string });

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
    reply({ id, result: await query(await open(), data.question as never, call) });
  } catch (error) {
    reply({ id, error: describeError(error) });
  } finally {
    running.delete(id);
  }
});

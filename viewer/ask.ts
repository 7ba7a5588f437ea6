import type { Queries, Reply, Request } from './worker/main.js';
import type { Call } from './worker/open.js';

// Decoding a large chunk takes seconds, so the library runs in a worker.
const worker = new Worker('worker.js', { type: 'module', name: location.search });
const failure = new Promise<never>((_, reject) =>
  worker.addEventListener('error', ({ message = 'it did not load' }) =>
    reject(new Error(`the page's worker failed: ${message}`)),
  ),
);
let asked = 0;

/** The graph that the page opened can no longer be read. */
export class GoneError extends Error {}

/** Runs one of the worker's queries. */
export function ask<Name extends keyof Queries>(
  name: Name,
  question: Parameters<Queries[Name]>[1],
  { signal, onProgress }: Partial<Call> = {},
): Promise<Awaited<ReturnType<Queries[Name]>>> {
  const id = ++asked;
  const settled = new AbortController();
  const send = (request: Request) => worker.postMessage(request);
  return new Promise<Awaited<ReturnType<Queries[Name]>>>((resolve, reject) => {
    signal?.throwIfAborted();
    const receive = ({ data }: MessageEvent<Reply>) => {
      if (data.id !== id) return;
      if ('progress' in data) onProgress?.(data.progress);
      else if ('error' in data) reject(new (data.isGone ? GoneError : Error)(data.error));
      else resolve(data.result as Awaited<ReturnType<Queries[Name]>>);
    };
    const abort = () => {
      send({ id, abort: true });
      reject(signal?.reason);
    };
    worker.addEventListener('message', receive, { signal: settled.signal });
    signal?.addEventListener('abort', abort, { signal: settled.signal });
    failure.catch(reject);
    send({ id, name, question });
  }).finally(() => settled.abort());
}

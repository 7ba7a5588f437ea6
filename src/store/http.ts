import { GraphArError } from '../errors.js';
import { CALLBACK, COUNT, checkOptions, joinBytes } from '../runtime/index.js';
import { checkRange, isHttpUrl } from './arguments.js';
import { type Download, Downloads } from './downloads.js';
import { attempt } from './failure.js';
import { HttpClient, isPage } from './http-client.js';
import {
  contentRange,
  isEncoded,
  isFound,
  isMissing,
  isPartial,
  placePart,
  type RangeReply,
  versionOf,
} from './http-response.js';
import { isHttp, parseUrl } from './location.js';
import { waitFor } from './retry.js';
import type { ByteRange, FileStatus, ReadRequest, Store } from './store.js';

/** How an `HttpStore` makes its requests. */
export interface HttpStoreOptions {
  /** The one origin that receives `headers`. By default, that of the first URL that the store is asked for. */
  readonly origin?: string | URL;
  /** Sent with every request to `origin`, and never to another, not even through a redirect. */
  readonly headers?: Record<string, string> | [string, string][] | Headers;
  /** How often a request is repeated after 408, 429, 5xx, a timeout or a broken connection. Default 4. */
  readonly retries?: number;
  /** How long the server may stay silent, in milliseconds. Default 30,000. */
  readonly timeout?: number;
  /** Stands in for the global `fetch`. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/** Why a request for a range gave no part. */
type NoPart = 'missing' | 'unsatisfiable' | 'encoded';

/** A page cannot set Accept-Encoding, but a range keeps the answer from being compressed as well. */
const HEAD_RANGE = isPage() ? 'bytes=0-' : undefined;

/** Reads files over HTTP(S), with range requests. */
export class HttpStore implements Store {
  readonly #client: HttpClient;
  readonly #downloads = new Downloads();
  readonly #originsWithRanges = new Set<string>();
  readonly #originsWithoutHead = new Set<string>();
  readonly #trials = new Map<string, Promise<unknown>>();

  constructor(options: HttpStoreOptions = {}) {
    checkOptions('HttpStore', options, {
      origin: ['an http(s) URL', isHttpUrl],
      headers: ['names and values that HTTP allows', areHeaders],
      retries: COUNT,
      timeout: [
        'from 1 to 2147483647 ms',
        (value) => typeof value === 'number' && value >= 1 && value < 2 ** 31,
      ],
      fetch: CALLBACK,
    });
    this.#client = new HttpClient({
      origin: options.origin && new URL(options.origin).origin,
      headers: new Headers(options.headers),
      retries: options.retries ?? 4,
      timeout: options.timeout ?? 30_000,
      fetch: options.fetch ?? ((url, init) => fetch(url, init)),
    });
  }

  read(location: string, { range, signal }: ReadRequest = {}): Promise<Uint8Array | undefined> {
    return attempt(location, signal, async () => {
      checkRange(range, location);
      const url = urlOf(location);
      if (!range) return (await this.#download(url, signal))?.bytes;
      // HTTP has no empty range.
      if (range.start === range.end) return (await this.#stat(url, signal)) && new Uint8Array();
      return this.#inTurn(url, signal, () => this.#readRange(url, range, signal));
    });
  }

  stat(location: string, { signal }: { signal?: AbortSignal } = {}): Promise<FileStatus | undefined> {
    return attempt(location, signal, () => this.#stat(urlOf(location), signal));
  }

  /** Until a server has shown that it gives ranges, reads of a file go one by one, lest each fetch it all. */
  async #inTurn<Result>(url: URL, signal: AbortSignal | undefined, read: () => Promise<Result>) {
    while (!this.#originsWithRanges.has(url.origin) && !signal?.aborted) {
      const running = this.#trials.get(url.href);
      if (!running) {
        const trial = read().finally(() => this.#trials.delete(url.href));
        this.#trials.set(url.href, trial);
        return trial;
      }
      await waitFor(running, signal);
    }
    return read();
  }

  async #readRange(url: URL, { start, end }: ByteRange, signal?: AbortSignal) {
    const parts: RangeReply[] = [];
    // A server may give less than was asked for.
    for (let next = start; next < Math.min(end, parts[0]?.size ?? end); ) {
      const kept = this.#downloads.get(url.href);
      if (kept) return kept.bytes.slice(start, end);
      const part = await this.#requestPart(url, { start: next, end }, signal);
      if (part === 'missing') return undefined;
      if (part === 'unsatisfiable' && next >= ((await this.#stat(url, signal))?.size ?? 0)) break;
      if (typeof part === 'string') return (await this.#whole(url, signal))?.bytes.slice(start, end);
      if (parts.length > 0 && (part.version !== parts[0].version || part.size !== parts[0].size))
        throw new Error('the file changed while it was being read');
      parts.push({ ...part, bytes: part.bytes.subarray(next - part.start, end - part.start) });
      next = part.start + part.bytes.length;
    }
    return joinBytes(parts.map((part) => part.bytes));
  }

  #requestPart(url: URL, range: ByteRange, signal?: AbortSignal): Promise<RangeReply | NoPart> {
    const request = { range: `bytes=${range.start}-${range.end - 1}`, signal };
    return this.#client.send<RangeReply | NoPart>(url, request, async (response, body) => {
      const kept = this.#revalidate(url, response);
      if (response.status === 416) return 'unsatisfiable';
      if (!isFound(response)) return 'missing';
      const version = versionOf(response);
      if (!isPartial(response)) {
        const { bytes } = kept ?? this.#downloads.keep(url.href, { bytes: await body(), version });
        return { bytes, version, start: 0, size: bytes.length };
      }
      // A range of the compressed bytes is of no use.
      if (isEncoded(response)) return 'encoded';
      const part = placePart(response, await body(), range.start);
      this.#originsWithRanges.add(url.origin);
      return part;
    });
  }

  async #stat(url: URL, signal?: AbortSignal): Promise<FileStatus | undefined> {
    const head = this.#originsWithoutHead.has(url.origin) ? 'refused' : await this.#head(url, signal);
    if (head === 'missing') return undefined;
    if (typeof head === 'object') return head;
    const part = await this.#requestPart(url, { start: 0, end: 1 }, signal);
    if (part === 'missing') return undefined;
    if (head === 'refused') this.#originsWithoutHead.add(url.origin);
    if (typeof part === 'object' && part.size !== undefined)
      return { size: part.size, version: part.version };
    const whole = await this.#whole(url, signal);
    return whole && { size: whole.bytes.length, version: whole.version };
  }

  #head(url: URL, signal?: AbortSignal): Promise<FileStatus | 'missing' | 'refused' | 'sizeless'> {
    return this.#client.send(url, { method: 'HEAD', range: HEAD_RANGE, signal }, (response) => {
      if (!response.ok && !isMissing(response)) return response.status === 416 ? 'sizeless' : 'refused';
      const kept = this.#revalidate(url, response);
      if (isMissing(response)) return 'missing';
      // Some servers say 0 for every HEAD.
      const size = contentRange(response)?.size ?? Number(response.headers.get('content-length'));
      if (size > 0 && !isEncoded(response)) return { size, version: versionOf(response) };
      return kept ? { size: kept.bytes.length, version: kept.version } : 'sizeless';
    });
  }

  /** The file as it was downloaded, if this answer shows that it still is so; otherwise that is forgotten. */
  #revalidate(url: URL, response: Response): Download | undefined {
    const kept = this.#downloads.get(url.href);
    if (response.ok && kept?.version && kept.version === versionOf(response)) return kept;
    this.#downloads.forget(url.href);
    return undefined;
  }

  async #whole(url: URL, signal?: AbortSignal): Promise<Download | undefined> {
    const download = this.#downloads.get(url.href) ?? (await this.#download(url, signal));
    return download && this.#downloads.keep(url.href, download);
  }

  #download(url: URL, signal?: AbortSignal): Promise<Download | undefined> {
    this.#downloads.forget(url.href);
    return this.#client.send(url, { signal }, async (response, body) => {
      if (!isFound(response)) return undefined;
      const bytes = await body();
      if (isPartial(response) && contentRange(response)?.size !== bytes.length)
        throw new Error('the server sent a part of the file when asked for all of it');
      return { bytes, version: versionOf(response) };
    });
  }
}

function urlOf(location: string): URL {
  if (isHttp(location)) return parseUrl(location);
  throw new GraphArError('INVALID_ARGUMENT', 'an HTTP store reads only http:// and https:// URLs');
}

function areHeaders(value: unknown): boolean {
  try {
    // An unset variable would be sent as the word "undefined".
    return new Headers(value as HeadersInit) && Object.values(value as object).every((item) => item != null);
  } catch {
    return false;
  }
}

import { GraphArError } from '../errors.js';
import { joinBytes } from '../runtime/index.js';
import { codeOf } from './failure.js';
import { decodePart, isHttp } from './location.js';
import { Transient, withRetries } from './retry.js';

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 20;
const LARGEST_BODY = 2 ** 31;
const LASTING_FAULTS = /CERT|SSL|SIGNATURE|ENOTFOUND|redirect count|bad port|scheme/;

export const isPage = () => 'location' in globalThis;
/** Unless told to ask the server, a browser may give some files as they were before the archive was rewritten. */
const caching = (): RequestInit => (isPage() ? { cache: 'no-cache' } : {});

export interface HttpSettings {
  readonly origin: string | undefined;
  readonly headers: Headers;
  readonly retries: number;
  readonly timeout: number;
  readonly fetch: (url: string, init: RequestInit) => Promise<Response>;
}

export interface HttpRequest {
  readonly method?: 'HEAD';
  /** The value of the Range header. */
  readonly range?: string;
  readonly signal: AbortSignal | undefined;
}

/** Makes sense of a response. It is run again after a broken `body()` or a `Transient` of its own. */
type Receiver<Result> = (response: Response, body: () => Promise<Uint8Array>) => Result | Promise<Result>;

/** Requests with retries and timeouts, whose private headers reach one origin only. */
export class HttpClient {
  readonly #settings: HttpSettings;
  #origin: string | undefined;

  constructor(settings: HttpSettings) {
    this.#settings = settings;
    this.#origin = settings.origin;
  }

  send<Result>(url: URL, request: HttpRequest, receive: Receiver<Result>): Promise<Result> {
    this.#origin ??= url.origin;
    return withRetries(this.#settings.retries, request.signal, async () => {
      const watch = new Watch(this.#settings.timeout, request.signal);
      const response = await this.#follow(url, request, watch);
      try {
        if (isTransient(response.status))
          throw new Transient(describeStatus(response), { delay: requestedDelay(response) });
        return await receive(response, () => readBody(response, watch));
      } finally {
        discard(response);
      }
    });
  }

  /** `fetch` would carry every header but Authorization to another origin, so it follows only without them. */
  async #follow(first: URL, { method, range }: HttpRequest, watch: Watch): Promise<Response> {
    const { fetch } = this.#settings;
    let secrets = this.#privateHeaders(first);
    let url = new URL(first);
    for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
      url.username = url.password = '';
      const headers = new Headers(secrets);
      if (range) headers.set('range', range);
      // A size must be that of the file itself. With a range, `fetch` asks for that of its own accord.
      else if (method === 'HEAD') headers.set('accept-encoding', 'identity');
      const redirect = secrets.length > 0 ? 'manual' : 'follow';
      const response = await watch.wait(() =>
        fetch(url.href, { method, headers, redirect, signal: watch.signal, ...caching() }),
      );
      const target = REDIRECTS.includes(response.status) ? response.headers.get('location') : null;
      // A browser hides where a redirect leads; then the same URL is asked again, without the headers.
      if (target === null && response.type !== 'opaqueredirect') return response;
      discard(response);
      if (target !== null) url = redirected(url, target);
      if (target === null || url.origin !== first.origin) secrets = [];
    }
    throw new Error(`the server redirects more than ${MOST_REDIRECTS} times`);
  }

  #privateHeaders({ origin, username, password }: URL): [string, string][] {
    const headers = new Headers(origin === this.#origin ? this.#settings.headers : undefined);
    if ((username || password) && !headers.has('authorization')) {
      const bytes = new TextEncoder().encode(`${decodePart(username)}:${decodePart(password)}`);
      headers.set('authorization', `Basic ${btoa(String.fromCharCode(...bytes))}`);
    }
    return [...headers];
  }
}

export function describeStatus({ status, statusText }: Response): string {
  return `the server answered ${status} ${statusText}`.trimEnd();
}

/** Ends one try when its caller aborts, or when the server is silent for too long. */
class Watch {
  readonly #controller = new AbortController();
  readonly #timeout: number;
  readonly signal: AbortSignal;

  constructor(timeout: number, outer: AbortSignal | undefined) {
    this.#timeout = timeout;
    this.signal = outer ? AbortSignal.any([outer, this.#controller.signal]) : this.#controller.signal;
  }

  async wait<Result>(step: () => Promise<Result>): Promise<Result> {
    const timer = setTimeout(() => this.#controller.abort(), this.#timeout);
    try {
      return await step();
    } catch (cause) {
      if (this.signal.aborted)
        throw new Transient(`timed out: the server sent nothing for ${this.#timeout} ms`);
      throw connectionFailure(cause);
    } finally {
      clearTimeout(timer);
    }
  }
}

function connectionFailure(cause: unknown): Error {
  // Node says "fetch failed", and keeps the reason one level down.
  const inner = cause instanceof Error && cause.cause instanceof Error ? cause.cause : cause;
  const message = `the request failed: ${inner instanceof Error ? inner.message || codeOf(inner) : inner}`;
  const Failure = LASTING_FAULTS.test(`${codeOf(inner)} ${message}`) ? Error : Transient;
  return new Failure(message, { cause });
}

function redirected(from: URL, target: string): URL {
  const url = URL.canParse(target, from) && new URL(target, from);
  if (url && isHttp(url.href)) return url;
  throw new Error('the server redirects to something that is not an http(s) URL');
}

function isTransient(status: number): boolean {
  return status === 408 || status === 429 || (status >= 500 && status !== 501);
}

/** Retry-After holds seconds or a date. */
function requestedDelay({ headers }: Response): number {
  const text = headers.get('retry-after') ?? '';
  if (!Number.isNaN(Number(text))) return Number(text) * 1000;
  // The date is by the server's clock, which may differ from ours.
  return parseDate(text) - (parseDate(headers.get('date') ?? '') || Date.now()) || 0;
}

/** One of HTTP's three forms ends with the year and names no zone; it is in UTC like the others. */
function parseDate(text: string): number {
  return Date.parse(text.replace(/ \d{4}$/, '$& GMT'));
}

async function readBody(response: Response, watch: Watch): Promise<Uint8Array> {
  checkBodySize(Number(response.headers.get('content-length')));
  const reader = response.body?.getReader();
  const pieces: Uint8Array[] = [];
  try {
    for (let size = 0; reader; ) {
      const { done, value } = await watch.wait(() => reader.read());
      if (done) break;
      pieces.push(value);
      size += value.length;
      checkBodySize(size);
    }
  } finally {
    reader?.releaseLock();
  }
  return joinBytes(pieces);
}

function checkBodySize(size: number): void {
  if (size > LARGEST_BODY)
    throw new GraphArError(
      'LIMIT_EXCEEDED',
      'the answer is over 2 GiB; a file so large must be read in ranges',
    );
}

/** An unread body would hold its connection. */
function discard(response: Response): void {
  response.body?.cancel().catch(() => {});
}

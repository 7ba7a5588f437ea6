import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isDenied } from '../../src/store/failure.js';
import { Folder } from '../../src/store/folder.js';
import { HttpStore } from '../../src/store/http.js';
import { encode, ODD_NAMES, pattern } from './contract.js';
import { sendFile, serve } from './server.js';

const CONTENT = Uint8Array.from(pattern(200), (byte) => byte & 3);
const range = (start, end) => ({ range: { start, end } });
const plain = (request, response, content = CONTENT) => sendFile(request, response, content);
const status = (code, headers?) => (_, response) => response.writeHead(code, headers).end();
const fileWith =
  (options) =>
  (request, response, content = CONTENT) =>
    sendFile(request, response, content, options);
const gzipped =
  (options) =>
  (request, response, content = CONTENT) =>
    sendFile(request, response, gzipSync(content), { headers: { 'content-encoding': 'gzip' }, ...options });
const onHead = (handle) => (request, response, content) =>
  (request.method === 'HEAD' ? handle : plain)(request, response, content);
const withoutRanges = fileWith({ adjust: () => undefined });

async function open(handle, options?) {
  const { origin, requests } = await serve((request, response) => handle(request, response));
  return { url: `${origin}/file`, origin, requests, store: new HttpStore(options) };
}

/** Handlers for the first requests; later ones get the file. */
const first =
  (...handlers) =>
  (request, response) =>
    (handlers.shift() ?? plain)(request, response);

/** What a page sees of another origin's answer, when the server exposes no headers. */
async function crossOriginFetch(url, init) {
  const response = await fetch(url, init);
  const headers = [...response.headers].filter(([name]) => name === 'content-length');
  return Object.defineProperty(new Response(response.body, { status: response.status, headers }), 'type', {
    value: 'cors',
  });
}

describe.each([
  ['honours ranges', plain],
  ['ignores ranges', withoutRanges],
  ['gives at most 30 bytes', fileWith({ adjust: ([start, last]) => [start, Math.min(last, start + 29)] })],
  ['rounds ranges to blocks', fileWith({ adjust: ([start, last]) => [start & ~63, last | 63] })],
  [
    'refuses ranges that pass the end',
    fileWith({ adjust: ([start, last]) => (last < 200 ? [start, last] : [1, 0]) }),
  ],
  ['always compresses', gzipped({ adjust: () => undefined })],
  ['gives ranges of compressed bytes', gzipped({})],
  ['answers HEAD with 405', onHead(status(405))],
  ['answers HEAD with 403', onHead(status(403))],
  ['answers HEAD with 501', onHead(status(501))],
  ['gives no length for HEAD', onHead(status(200))],
  ['hides Content-Range from a page', plain, { fetch: crossOriginFetch }],
])('a server that %s', (_, handle, options?) => {
  test('gives the right size and bytes, with or without a stat first', async () => {
    const { url } = await open(handle);
    const property = fc.asyncProperty(
      fc.nat(220),
      fc.nat(220),
      fc.boolean(),
      async (start, length, isStatFirst) => {
        const store = new HttpStore(options);
        if (isStatFirst) expect(await store.stat(url)).toMatchObject({ size: 200 });
        for (const from of [start, 0])
          expect(await store.read(url, range(from, from + length))).toEqual(
            CONTENT.slice(from, from + length),
          );
      },
    );
    await fc.assert(property, {
      seed: 1,
      numRuns: 12,
      examples: [
        [200, 5, false],
        [150, 100, false],
        [5, 0, false],
      ],
    });
    expect(await new HttpStore(options).read(url)).toEqual(CONTENT);
  });

  test('gives an empty file', async () => {
    const { url, store } = await open((request, response) => handle(request, response, encode('')), options);
    expect(await store.read(url, range(0, 5))).toEqual(encode(''));
    expect(await store.stat(url)).toMatchObject({ size: 0 });
  });
});

describe('requests', () => {
  test('a stat and a range take one each', async () => {
    const { url, store, requests } = await open(plain);
    expect(await store.stat(url)).toEqual({ size: 200, version: '"1"' });
    await store.read(url, range(190, 999));
    expect(requests.map(({ method, headers }) => [method, headers.range])).toEqual([
      ['HEAD', undefined],
      ['GET', 'bytes=190-998'],
    ]);
  });

  test('a file without ranges is fetched once, until a stat shows that it changed', async () => {
    let text = 'abcdef';
    const { url, store, requests } = await open((request, response) =>
      sendFile(request, response, encode(text), { adjust: () => undefined, headers: { etag: text } }),
    );
    const parts = await Promise.all([0, 2, 4].map((start) => store.read(url, range(start, start + 2))));
    expect(parts).toEqual(['ab', 'cd', 'ef'].map(encode));
    parts[0].fill(0);
    await store.stat(url);
    expect(await store.read(url, range(0, 2))).toEqual(encode('ab'));
    expect(requests.map(({ method }) => method)).toEqual(['GET', 'HEAD']);
    text = 'uvwxyz';
    await store.stat(url);
    expect(await store.read(url, range(0, 2))).toEqual(encode('uv'));
  });

  test.each([
    ['always compresses', { adjust: () => undefined }, true],
    ['gives ranges of compressed bytes', {}, true],
    ['has neither ranges nor HEAD', { adjust: () => undefined }, false],
  ])('a stat keeps the unchanged file of a server that %s', async (_, options, isGzip) => {
    let [text, etag] = ['abcdef', '"1"'];
    const { url, store } = await open((request, response) => {
      if (!isGzip && request.method === 'HEAD') return status(405)(request, response);
      const headers = { etag, ...(isGzip && { 'content-encoding': 'gzip' }) };
      sendFile(request, response, isGzip ? gzipSync(text) : encode(text), { ...options, headers });
    });
    const look = async () => [await store.stat(url), await store.read(url, range(0, 2))];
    expect(await look()).toEqual([{ size: 6, version: '"1"' }, encode('ab')]);
    // A second download would show this.
    text = 'uvw';
    expect(await look()).toEqual([{ size: 6, version: '"1"' }, encode('ab')]);
    etag = '"2"';
    expect(await look()).toEqual([{ size: 3, version: '"2"' }, encode('uv')]);
  });

  test("a page's requests are not answered from the browser's cache unchecked", async () => {
    const { url, store, requests } = await open(plain);
    onTestFinished(() => void vi.unstubAllGlobals());
    vi.stubGlobal('location', {});
    await new HttpStore().read(url);
    vi.unstubAllGlobals();
    await store.read(url);
    expect(requests.map(({ headers }) => headers['cache-control'])).toEqual(['max-age=0', undefined]);
  });

  test('HEAD is not tried again where it was refused', async () => {
    const { url, store, requests } = await open(onHead(status(405)));
    for (const name of ['a', 'b']) await store.stat(url + name);
    expect(requests.map(({ method }) => method)).toEqual(['HEAD', 'GET', 'GET']);
  });

  test("odd names arrive as they are, with the folder's query", async () => {
    const { origin } = await serve((request, response) => response.end(decodeURIComponent(request.url)));
    const folder = new Folder(`${origin}/g?sig=1`);
    for (const name of ODD_NAMES) expect(await folder.read(name)).toEqual(encode(`/g/${name}?sig=1`));
  });
});

describe('failures', () => {
  test('404 is a missing file', async () => {
    const { url, store } = await open(status(404));
    for (const options of [{}, range(0, 1), range(1, 1)])
      expect(await store.read(url, options)).toBeUndefined();
    expect(await store.stat(url)).toBeUndefined();
  });

  test.each([400, 401, 403])('%i is an error at once, which shows no secret', async (code) => {
    const { url, store, requests } = await open(status(code));
    const error = await store.read(`${url.replace('//', '//user:secret@')}?secret`).catch((error) => error);
    expect(error).toMatchObject({ code: 'IO', file: url, reason: expect.stringContaining(String(code)) });
    expect(error.message).not.toContain('secret');
    expect([isDenied(error), requests.length]).toEqual([true, 1]);
    expect(isDenied(await new Folder(url, store).stat('').catch((error) => error))).toBe(true);
  });

  const breaksOff = (_, response) =>
    response.writeHead(200, { 'content-length': 200 }).write('abc', () => response.destroy());
  const stalls = (_, response) => response.writeHead(200).write('abc');

  test.concurrent.for([
    ['429', status(429), '429 Too Many Requests'],
    ['503', status(503), '503 Service Unavailable'],
    ['a dropped connection', (request) => request.destroy(), 'the request failed'],
    ['a body that breaks off', breaksOff, 'the request failed'],
    ['silence', () => {}, 'timed out'],
    ['silence in the body', stalls, 'timed out'],
    [
      'a short body',
      (_, response) => response.writeHead(206, { 'content-range': 'bytes 0-9/200' }).end('abc'),
      'announced 10 bytes and sent 3',
    ],
  ])('%s is tried again, and then reported', async ([, fault, reason], { expect, onTestFinished }) => {
    let isMended = false;
    const { origin } = await serve(
      (request, response, count) => (isMended && count > 3 ? plain : fault)(request, response),
      onTestFinished,
    );
    const store = new HttpStore({ retries: 1, timeout: 1000 });
    await expect(store.read(origin, range(0, 10))).rejects.toThrow(new RegExp(`${reason}.*tried 2 times`));
    isMended = true;
    expect(await store.read(origin, range(0, 10))).toEqual(CONTENT.slice(0, 10));
  });

  test('waits double, and are at least what Retry-After asks for', async () => {
    vi.useFakeTimers({ now: 0 });
    onTestFinished(() => void vi.useRealTimers());
    const asked = ['', '', '7', new Date(30_000).toUTCString(), '3600'];
    const times = [];
    const fetch = async () =>
      new Response(null, { status: 429, headers: { 'retry-after': asked[times.push(Date.now()) - 1] } });
    const failure = new HttpStore({ fetch, retries: 9 }).read('http://127.0.0.1/a').catch((error) => error);
    await vi.runAllTimersAsync();
    expect((await failure).message).toContain('asks to wait 3600 seconds');
    const [, one, two, three, four] = times;
    expect([one >= 100 && one <= 200, two - one >= 200 && two - one <= 400, three - two, four]).toEqual([
      true,
      true,
      7000,
      30_000,
    ]);
  });

  test.each(['Sun, 06 Nov 1994 09:00:00 GMT', 'Sunday, 06-Nov-94 09:00:00 GMT', 'Sun Nov  6 09:00:00 1994'])(
    "a Retry-After of %s is in UTC, by the server's clock",
    async (date) => {
      vi.stubEnv('TZ', 'Asia/Tokyo');
      onTestFinished(() => void vi.unstubAllEnvs());
      const { url, store } = await open(
        status(503, { date: 'Sun, 06 Nov 1994 08:58:00 GMT', 'retry-after': date }),
      );
      await expect(store.read(url)).rejects.toThrow('asks to wait 120 seconds');
    },
  );

  test.each([
    ['an answer', () => {}],
    ['a body', stalls],
    ['a retry', status(503, { 'retry-after': '59' })],
  ])('an abort ends the wait for %s', async (_, handle) => {
    const controller = new AbortController();
    const { url, store, requests } = await open(
      (request, response) => {
        handle(request, response);
        setTimeout(() => controller.abort(), 30);
      },
      { timeout: 2 ** 30 },
    );
    const reads = [0, 1].map((start) =>
      store.read(url, { ...range(start, 9), signal: controller.signal }).catch((error) => error.code),
    );
    expect([await Promise.all(reads), requests.length]).toEqual([['ABORTED', 'ABORTED'], 1]);
  });

  test.each([
    ['later bytes', fileWith({ adjust: () => [15, 19] }), 'sent bytes 15-19 of 200'],
    ['earlier bytes', fileWith({ adjust: () => [0, 9] }), 'sent bytes 0-9 of 200'],
    [
      'bytes from nowhere',
      (_, response) => response.writeHead(206).end('abc'),
      'without a valid Content-Range',
    ],
    [
      'parts of two versions',
      first(fileWith({ adjust: () => [10, 12], headers: { etag: 'old' } })),
      'the file changed',
    ],
    [
      'too much',
      (_, response) => response.writeHead(200, { 'content-length': 2 ** 32 }).write('a'),
      'over 2 GiB',
    ],
  ])('%s are never passed off as the range', async (_, handle, reason) => {
    const { url, store } = await open(handle);
    await expect(store.read(url, range(10, 20))).rejects.toThrow(reason);
  });

  test('a part is never passed off as the file', async () => {
    const { url, store } = await open((_, response) =>
      response.writeHead(206, { 'content-range': 'bytes 0-2/9' }).end('abc'),
    );
    await expect(store.read(url)).rejects.toThrow('a part of the file');
  });

  test('other locations and wrong options are refused', async () => {
    for (const location of ['/a', 'file:///a', 's3://bucket/a', 'data:,a'])
      await expect(new HttpStore().read(location)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
    const wrong = [
      null,
      { retry: 1 },
      { retries: -1 },
      { timeout: 0 },
      { origin: 'host' },
      { fetch: 1 },
      { headers: { a: 'secret\nb' } },
      { headers: { a: undefined } },
    ];
    for (const options of wrong)
      expect(() => new HttpStore(options)).toThrow(
        expect.objectContaining({ code: 'INVALID_ARGUMENT', message: expect.not.stringContaining('secret') }),
      );
  });
});

describe('headers', () => {
  const headers = { 'x-key': 'secret' };
  const keys = ({ requests }) => requests.map((request) => request.headers['x-key']);

  test.each([false, true])('go to one origin (named: %s)', async (isNamed) => {
    const [one, two] = [await open(plain), await open(plain)];
    const store = new HttpStore({ headers, origin: isNamed ? two.url : undefined });
    for (const { url } of [one, two]) await store.read(url);
    expect([keys(one), keys(two)]).toEqual(isNamed ? [[undefined], ['secret']] : [['secret'], [undefined]]);
  });

  test('follow a redirect within the origin, but not out of it', async () => {
    const other = await open(plain);
    const home = await open(
      first(status(302, { location: '/moved' }), status(307, { location: other.url })),
      { headers },
    );
    const bytes = await home.store.read(home.url.replace('//', '//us%40r:pw@'), range(3, 9));
    expect(bytes).toEqual(CONTENT.slice(3, 9));
    expect([keys(home), keys(other)]).toEqual([['secret', 'secret'], [undefined]]);
    const logins = [...home.requests, ...other.requests].map((request) => request.headers.authorization);
    expect(logins).toEqual([`Basic ${btoa('us@r:pw')}`, `Basic ${btoa('us@r:pw')}`, undefined]);
  });

  test('stay behind when a browser hides where a redirect leads', async () => {
    const other = await open(plain);
    const hiding = async (url, init) =>
      init.redirect === 'manual'
        ? Object.defineProperty(Response.error(), 'type', { value: 'opaqueredirect' })
        : fetch(url, init);
    const home = await open(status(302, { location: other.url }), { headers, fetch: hiding });
    expect([await home.store.read(home.url), keys(other)]).toEqual([CONTENT, [undefined]]);
  });

  test.each([
    ['/file', /redirect/],
    ['data:,a', /http\(s\)/i],
  ])('a redirect to %s fails without retries', async (location, reason) => {
    for (const options of [{ headers }, {}]) {
      const { url, store } = await open(status(302, { location }), options);
      const { message } = await store.read(url).catch((error) => error);
      expect(message).toMatch(reason);
      expect(message).not.toContain('tried');
    }
  });
});

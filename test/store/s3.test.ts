import { S3Client } from '@aws-sdk/client-s3';
import { expect, test, vi } from 'vitest';
import { S3Store } from '../../src/s3.js';
import { isDenied } from '../../src/store/failure.js';
import { explainMissingSdk } from '../../src/store/s3-client.js';
import { encode, pattern } from './contract.js';
import { sendFile, serve } from './server.js';

// Faults that a working server does not show; the rest is tested in test/peers/remote.

vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');
const credentials = { accessKeyId: 'test', secretAccessKey: 'test' };
const FILE = 's3://bucket/key';

async function open(handle, options = {}) {
  const { origin, requests } = await serve(handle);
  return { requests, store: new S3Store({ endpoint: origin, region: 'us-east-1', credentials, ...options }) };
}

const refuse = (response, status, code) =>
  response.writeHead(status).end(`<Error><Code>${code}</Code><Message>no</Message></Error>`);

test.each([{}, { 'x-amz-checksum-crc32': 'AAAAAA==' }])(
  'a download that breaks off is repeated (%o)',
  async (headers) => {
    const { store } = await open((request, response, count) => {
      if (count > 1) return sendFile(request, response, pattern(100));
      response
        .writeHead(200, { 'content-length': 100, ...headers })
        .write('abc', () => setTimeout(() => response.destroy(), 20));
    });
    expect(await store.read(FILE)).toEqual(pattern(100));
  },
);

test('an abort ends a stalled download', async () => {
  const controller = new AbortController();
  const { store } = await open((_, response) =>
    response
      .writeHead(200, { 'content-length': 100 })
      .write('abc', () => setTimeout(() => controller.abort(), 20)),
  );
  await expect(store.read(FILE, controller)).rejects.toMatchObject({ code: 'ABORTED' });
});

test('a server that ignores Range still gives the range', async () => {
  const { store } = await open((_, response) => response.end('abcdef'));
  expect(await store.read(FILE, { range: { start: 2, end: 4 } })).toEqual(encode('cd'));
});

test('other bytes are never passed off as the range', async () => {
  for (const sent of [
    [0, 1],
    [2, 2],
  ]) {
    const { store } = await open((request, response) =>
      sendFile(request, response, encode('abcdef'), { adjust: () => sent }),
    );
    await expect(store.read(FILE, { range: { start: 2, end: 4 } })).rejects.toThrow(
      `sent bytes ${sent.join('-')}/6`,
    );
  }
});

test('a refusal says so', async () => {
  const { store } = await open((_, response) => refuse(response, 403, 'InvalidAccessKeyId'));
  const error = await store.read(FILE).catch((error) => error);
  expect(error).toMatchObject({
    code: 'IO',
    file: FILE,
    reason: expect.stringMatching(/denied.*InvalidAccessKeyId/),
  });
  expect(isDenied(error)).toBe(true);
});

test.each([true, false])('an exclusive write whose answer was lost knows if it won (%s)', async (hasWon) => {
  const mark = 'x-amz-meta-graphar-write';
  const { store, requests } = await open((request, response, count) => {
    if (request.method === 'HEAD')
      response.writeHead(200, { [mark]: hasWon ? requests[0].headers[mark] : 'other' }).end();
    else if (count === 1) refuse(response, 500, 'InternalError');
    else refuse(response, 412, 'PreconditionFailed');
  });
  const code = await store.write(FILE, encode('x'), { exclusive: true }).catch((error) => error.code);
  expect(code).toBe(hasWon ? undefined : 'ALREADY_EXISTS');
});

test.each([
  [[409, 200], undefined],
  [[409, 412, 404], 'ALREADY_EXISTS'],
  [[500, 412, 404], 'ALREADY_EXISTS'],
  [[409, 409, 409, 409], 'IO'],
])('an exclusive write that is answered %j ends with %s', async (statuses, code) => {
  const { store, requests } = await open((_, response, count) =>
    statuses[count - 1] === 200 ? response.end() : refuse(response, statuses[count - 1], 'Refused'),
  );
  expect(await store.write(FILE, encode('x'), { exclusive: true }).catch((error) => error.code)).toBe(code);
  expect(requests).toHaveLength(statuses.length);
});

test.each([501, 400])('a %i NotImplemented for an exclusive write names the way out', async (status) => {
  const { store } = await open((_, response) => refuse(response, status, 'NotImplemented'));
  await expect(store.write(FILE, encode('x'), { exclusive: true })).rejects.toMatchObject({
    code: 'UNSUPPORTED',
    reason: expect.stringMatching(/If-None-Match.*--only-writer.*onlyWriter/),
  });
  await expect(store.write(FILE, encode('x'))).rejects.toMatchObject({ code: 'IO' });
});

test('the only writer sends no condition, and still replaces no file exclusively', async () => {
  const { store, requests } = await open(
    (_, response, count) => response.writeHead(count === 1 ? 404 : 200, { 'content-length': 0 }).end(),
    { onlyWriter: true },
  );
  await store.write(FILE, encode('x'), { exclusive: true });
  const again = store.write(FILE, encode('y'), { exclusive: true });
  await expect(again).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
  expect(requests.map(({ method }) => method)).toEqual(['HEAD', 'PUT', 'HEAD']);
  expect(requests[1].headers).not.toHaveProperty('if-none-match');
});

test("the whole object's checksum is held against the whole object, and not against a range", async () => {
  const headers = { 'x-amz-checksum-crc32': 'AAAAAA==' };
  const { origin } = await serve((request, response) =>
    sendFile(request, response, encode('abcdef'), { headers }),
  );
  const client = new S3Client({ endpoint: origin, region: 'us-east-1', credentials, forcePathStyle: true });
  const store = new S3Store({ client, onlyWriter: true });
  expect(await store.read(FILE, { range: { start: 2, end: 4 } })).toEqual(encode('cd'));
  await expect(store.read(FILE)).rejects.toThrow('Checksum mismatch');
});

test.each([
  [400, '<Error><Code>MissingContentMD5</Code></Error>', ['a', 'b']],
  [501, '<Error><Code>NotImplemented</Code></Error>', ['a', 'b']],
  [200, '<DeleteResult><Deleted><Key>a</Key></Deleted><Error><Key>b</Key></Error></DeleteResult>', ['b']],
])('what a batch leaves (%i) is removed singly, and a failure names its file', async (status, body, left) => {
  const { store, requests } = await open(({ method, url }, response) => {
    if (method === 'POST') response.writeHead(status).end(body);
    else if (url.startsWith('/bucket/b')) refuse(response, 403, 'AccessDenied');
    else response.writeHead(204).end();
  });
  const removal = store.removeBatch(['s3://bucket/a', 's3://bucket/b']);
  await expect(removal).rejects.toMatchObject({ code: 'IO', file: 's3://bucket/b' });
  expect(
    requests
      .slice(1)
      .map(({ url }) => url['/bucket/'.length])
      .sort(),
  ).toEqual(left);
});

test("a subclass's own remove sees every removal", async () => {
  const { origin, requests } = await serve((_, response) => response.end());
  const seen = [];
  class Guarded extends S3Store {
    async remove(location) {
      seen.push(location);
    }
  }
  await new Guarded({ endpoint: origin, region: 'us-east-1', credentials }).removeBatch([FILE, `${FILE}2`]);
  expect([seen, requests]).toEqual([[FILE, `${FILE}2`], []]);
});

test('a write keeps a backslash in its key, and names a missing bucket', async () => {
  const { store, requests } = await open((_, response) => refuse(response, 404, 'NoSuchBucket'));
  await expect(store.write('s3://none/a\\b', encode(''))).rejects.toMatchObject({
    code: 'NOT_FOUND',
    message: 's3://none/a\\b: there is no such bucket',
  });
  expect(requests[0].url).toMatch(/^\/none\/a%5Cb(\?|$)/);
});

test('a move past 5 GiB copies every byte in parts, and only then removes', async () => {
  const size = 5 * 2 ** 30 + 1;
  const { store, requests } = await open((request, response) => {
    if (request.method === 'HEAD') response.writeHead(200, { 'content-length': size }).end();
    else response.end('<Result><UploadId>1</UploadId><ETag>e</ETag></Result>');
  });
  await store.move(FILE, 's3://bucket/other');
  expect(requests.map(({ method }) => method).join(' ')).toBe(
    'HEAD POST PUT PUT PUT PUT PUT PUT POST DELETE',
  );
  expect(requests[7].headers['x-amz-copy-source-range']).toBe(`bytes=${size - 1}-${size - 1}`);
});

test('other locations and wrong options are refused before any request', async () => {
  const { store, requests } = await open((_, response) => response.end());
  for (const location of ['/a', 'http://127.0.0.1/a', 's3://', 's3://bucket', 's3://id:secret@bucket/a'])
    await expect(store.write(location, encode(''))).rejects.toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.not.stringContaining('secret'),
    });
  expect(requests).toEqual([]);
  const wrong = [
    { bucket: 'a' },
    { endpoint: 'host:9000' },
    { credentials: {} },
    { onlyWriter: 'yes' },
    { client: {} },
    { client: { send() {} }, region: 'a' },
  ];
  for (const options of wrong)
    expect(() => new S3Store(options)).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
});

test('a missing SDK is named, and other faults in loading it are not hidden', () => {
  expect(() => explainMissingSdk({ code: 'ERR_MODULE_NOT_FOUND' })).toThrow(
    'npm install @aws-sdk/client-s3 @aws-sdk/lib-storage',
  );
  expect(() => explainMissingSdk(new SyntaxError('damaged'))).toThrow('damaged');
});

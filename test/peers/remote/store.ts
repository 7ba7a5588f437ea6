import * as sdk from '@aws-sdk/client-s3';
import { describe, expect, test, vi } from 'vitest';
import { S3Store } from '../../../src/s3.js';
import { Folder } from '../../../src/store/folder.js';
import { connect, objectName } from '../../../src/store/s3-client.js';
import { copyInParts } from '../../../src/store/s3-transfer.js';
import { encode, ODD_NAMES, pattern, sameBytes, testWritableStore } from '../../store/contract.js';

const MIB = 2 ** 20;
const LARGE = pattern(17 * MIB);
/** SeaweedFS takes a backslash for a slash. test/store/s3.test.ts shows that one is sent as it is. */
const NAMES = ODD_NAMES.filter((name) => !name.includes('\\'));

export function testStore(s3) {
  /** A client whose commands pass `intercept(name, input)` first. */
  function clientWith(intercept) {
    const client = new sdk.S3Client(s3.options);
    client.middlewareStack.add((next, { commandName }) => (command) => {
      intercept(commandName, command.input);
      return next(command);
    });
    return client;
  }

  async function fetchObject(location) {
    const { Body, ETag } = await s3.client.send(new sdk.GetObjectCommand(objectName(location)));
    return { bytes: await Body.transformToByteArray(), parts: Number(/-(\d+)/.exec(ETag)?.[1] ?? 1) };
  }

  async function openUploads(root) {
    const { Bucket } = objectName(root);
    return (await s3.client.send(new sdk.ListMultipartUploadsCommand({ Bucket }))).Uploads ?? [];
  }

  describe('at the top of a bucket', () =>
    testWritableStore(async () => ({ store: new S3Store(s3.options), root: await s3.newBucket() }), NAMES));

  describe("under a prefix, with the user's client", () =>
    testWritableStore(
      async () => ({
        store: new S3Store({ client: s3.client }),
        root: `${await s3.newBucket()}/a b`,
      }),
      NAMES,
    ));

  test('the default store needs only the AWS variables, and no region', async () => {
    const root = await s3.newBucket();
    await new Folder(`${root}/graph`).write('file', encode('x'));
    expect((await fetchObject(`${root}/graph/file`)).bytes).toEqual(encode('x'));
    expect((await connect({})).client.config.forcePathStyle).toBe(true);
  });

  test('a configured region is kept', async () => {
    vi.stubEnv('AWS_REGION', 'eu-west-1');
    const region = await (await connect({})).client.config.region();
    vi.stubEnv('AWS_REGION', undefined);
    expect(region).toBe('eu-west-1');
  });

  test('a listing runs over pages, skips folder markers, and keeps control characters', async () => {
    const root = await s3.newBucket();
    const names = ['a', 'b\u0001\r', 'c/d', 'e', 'f'];
    for (const name of ['', 'c/', ...names])
      await s3.client.send(
        new sdk.PutObjectCommand({ Bucket: objectName(root).Bucket, Key: `g/${name}`, Body: 'x' }),
      );
    let pages = 0;
    const client = clientWith((_, input) => {
      input.MaxKeys = 2;
      pages++;
    });
    expect(await new S3Store({ client }).list(`${root}/g`, { recursive: true })).toEqual(names);
    expect(pages).toBe(4);
  });

  test('a large file goes up in parts, also exclusively', async () => {
    const root = await s3.newBucket();
    const store = new S3Store(s3.options);
    await store.write(`${root}/large`, LARGE, { exclusive: true });
    const again = store.write(`${root}/large`, LARGE.subarray(1), { exclusive: true });
    await expect(again).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
    const { bytes, parts } = await fetchObject(`${root}/large`);
    expect([sameBytes(bytes, LARGE), parts, await openUploads(root)]).toEqual([true, 2, []]);
  });

  test.each([
    ['IO', 'UploadPartCommand'],
    ['IO', 'CompleteMultipartUploadCommand'],
    ['ABORTED', 'CreateMultipartUploadCommand'],
    ['ABORTED', 'UploadPartCommand'],
  ])('an upload that ends with %s at %s leaves no parts', async (code, command) => {
    const root = await s3.newBucket();
    const controller = new AbortController();
    const client = clientWith((name) => {
      if (name === command && code === 'IO') throw new Error('simulated');
      if (name === command) controller.abort();
    });
    const store = new S3Store({ client });
    await expect(store.write(`${root}/large`, LARGE, controller)).rejects.toMatchObject({ code });
    expect([await openUploads(root), await store.list(root)]).toEqual([[], []]);
  });

  test('a copy in parts is exact, and leaves no parts when it fails', async () => {
    const root = await s3.newBucket();
    const [from, to] = [`${root}/a b+c`, `${root}/to`].map(objectName);
    await s3.client.send(new sdk.PutObjectCommand({ ...from, Body: LARGE }));
    const failing = clientWith((_, input) => {
      if (input.PartNumber === 2) throw new Error('simulated');
    });
    await expect(copyInParts({ sdk, client: failing }, from, to, LARGE.length, 6 * MIB)).rejects.toThrow(
      'simulated',
    );
    expect(await openUploads(root)).toEqual([]);
    await copyInParts({ sdk, client: s3.client }, from, to, LARGE.length, 6 * MIB);
    const { bytes, parts } = await fetchObject(`${root}/to`);
    expect([sameBytes(bytes, LARGE), parts]).toEqual([true, 3]);
  });

  test('the server lets one of several exclusive writes win', async () => {
    const [store, file] = [new S3Store(s3.options), `${await s3.newBucket()}/file`];
    const write = (text) =>
      store.write(file, encode(text), { exclusive: true }).then(
        () => text,
        ({ code }) => code,
      );
    const outcomes = await Promise.all(['a', 'b', 'c'].map(write));
    const winner = Buffer.from(await store.read(file)).toString();
    expect(outcomes.sort()).toEqual(['ALREADY_EXISTS', 'ALREADY_EXISTS', winner]);
  });

  test('1,001 removals take two requests', async () => {
    const [root, commands] = [await s3.newBucket(), []];
    const folder = new Folder(root, new S3Store({ client: clientWith((name) => commands.push(name)) }));
    for (const name of ['0', '999', '1000', 'kept']) await folder.write(name, encode('x'));
    commands.length = 0;
    await folder.removeAll(Array.from({ length: 1001 }, (_, at) => String(at)));
    expect(commands).toEqual(['DeleteObjectsCommand', 'DeleteObjectsCommand']);
    expect(await folder.list()).toEqual(['kept']);
  });

  test('a missing bucket is named', async () => {
    const store = new S3Store(s3.options);
    // SeaweedFS creates the bucket for a write, so test/store/s3.test.ts has that case.
    for (const call of [() => store.read('s3://none/a'), () => store.list('s3://none/a')])
      await expect(call()).rejects.toMatchObject({
        code: 'NOT_FOUND',
        message: 's3://none/a: there is no such bucket',
      });
  });
}

import type { GetObjectCommand } from '@aws-sdk/client-s3';
import { GraphArError } from '../errors.js';
import { checkOptions, FLAG, isObject, mapAll } from '../runtime/index.js';
import { checkBytes, checkRange, isHttpUrl } from './arguments.js';
import { alreadyExists, attempt, notFound } from './failure.js';
import { parseContentRange } from './http-response.js';
import { ownSignal, Transient, withRetries } from './retry.js';
import {
  type Connection,
  connect,
  explain,
  ignoreMissingKey,
  type ObjectName,
  objectName,
  outcomeOf,
} from './s3-client.js';
import { copy, deleteObjects, upload, uploadStream } from './s3-transfer.js';
import type {
  ByteRange,
  FileStatus,
  ListRequest,
  ReadRequest,
  WritableStore,
  WriteRequest,
} from './store.js';

/** The SDK repeats failed requests, but not a download that breaks off. */
const DOWNLOAD_RETRIES = 3;

/** AWS keys; temporary ones come with a session token. */
export interface S3Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken?: string;
  readonly expiration?: Date;
}

/** Whatever is left out comes from the AWS SDK's usual sources: variables, profiles and roles. */
export interface S3StoreOptions {
  /** An `S3Client` of your own, in place of all other options but `onlyWriter`. */
  readonly client?: { send(...args: never[]): unknown };
  /** The URL of another implementation of S3. */
  readonly endpoint?: string;
  /** `us-east-1` if none is configured; a redirect to the bucket's region is followed. */
  readonly region?: string;
  readonly credentials?: S3Credentials | (() => Promise<S3Credentials>);
  /** Puts the bucket in the path, not in the host name. The default with a custom endpoint. */
  readonly forcePathStyle?: boolean;
  /**
   * Promises that nobody else writes the archive meanwhile, for a server that refuses `If-None-Match`.
   * Default: whether the variable `GRAPHAR_ONLY_WRITER` is `true`.
   */
  readonly onlyWriter?: boolean;
}

/** Objects at `s3://bucket/key`. It loads `@aws-sdk/client-s3` and `@aws-sdk/lib-storage` on first use. */
export class S3Store implements WritableStore {
  readonly #options: S3StoreOptions;
  readonly #isOnlyWriter: boolean;
  #connection: Promise<Connection> | undefined;

  constructor(options: S3StoreOptions = {}) {
    checkOptions('S3Store', options, {
      client: ['an S3Client', (value) => isObject(value) && typeof value.send === 'function'],
      endpoint: ['an http(s) URL in a string', (value) => typeof value === 'string' && isHttpUrl(value)],
      region: ['a name', (value) => typeof value === 'string' && value !== ''],
      credentials: ['{ accessKeyId, secretAccessKey } or a function that gives them', areCredentials],
      forcePathStyle: FLAG,
      onlyWriter: FLAG,
    });
    const { onlyWriter = globalThis.process?.env.GRAPHAR_ONLY_WRITER === 'true', ...settings } = options;
    this.#isOnlyWriter = onlyWriter;
    const given = Object.entries(settings).filter(([, value]) => value !== undefined);
    if (options.client && given.length > 1)
      throw new GraphArError(
        'INVALID_ARGUMENT',
        'S3Store takes either a client or the settings for one, not both',
      );
    this.#options = Object.fromEntries(given);
  }

  read(location: string, { range, signal }: ReadRequest = {}): Promise<Uint8Array | undefined> {
    return this.#run(location, signal, async (connection, name) => {
      checkRange(range, location);
      // S3 has no empty range, and a request without a key would be one for the bucket.
      if (name.Key === '' || (range && range.start === range.end))
        return (await head(connection, name, signal)) && new Uint8Array();
      return withRetries(DOWNLOAD_RETRIES, signal, () => download(connection, name, range, signal));
    });
  }

  stat(location: string, { signal }: { signal?: AbortSignal } = {}): Promise<FileStatus | undefined> {
    return this.#run(location, signal, (connection, name) => head(connection, name, signal));
  }

  list(folder: string, { recursive, signal }: ListRequest = {}): Promise<string[]> {
    return this.#run(folder, signal, async ({ sdk, client }, { Bucket, Key }) => {
      const Prefix = Key && `${Key}/`;
      // Encoded, since XML cannot carry every character of a key.
      const query = { Bucket, Prefix, Delimiter: recursive ? undefined : '/', EncodingType: 'url' as const };
      const names: string[] = [];
      let ContinuationToken: string | undefined;
      do {
        const command = new sdk.ListObjectsV2Command({ ...query, ContinuationToken });
        const page = await client.send(command, { abortSignal: ownSignal(signal) });
        for (const { Key: listed = '' } of page.Contents ?? []) {
          const key = page.EncodingType === 'url' ? decodeURIComponent(listed.replaceAll('+', ' ')) : listed;
          // Consoles and Hadoop mark a folder with an empty object.
          if (!key.endsWith('/')) names.push(key.slice(Prefix.length));
        }
        ContinuationToken = page.NextContinuationToken;
        if (page.IsTruncated && !ContinuationToken)
          throw new Error('the listing is cut short, with no way to go on');
      } while (ContinuationToken);
      return names.sort();
    });
  }

  write(location: string, bytes: Uint8Array, { exclusive, signal }: WriteRequest = {}): Promise<void> {
    return this.#run(location, signal, async (connection, name) => {
      checkBytes(bytes, location);
      // Without a rival, no file can appear between the look and the upload.
      if (exclusive && this.#isOnlyWriter && (await head(connection, name, signal)))
        throw alreadyExists(location);
      const request = { exclusive: exclusive && !this.#isOnlyWriter, signal };
      if (!(await upload(connection, withKey(name), bytes, request))) throw alreadyExists(location);
    });
  }

  writeStream(location: string, blocks: AsyncIterable<Uint8Array>): Promise<void> {
    return this.#run(location, undefined, (connection, name) =>
      uploadStream(connection, withKey(name), blocks),
    );
  }

  /** A copy and then a removal: a crash between them leaves both objects. */
  move(from: string, to: string): Promise<void> {
    return this.#run(from, undefined, async (connection, source) => {
      const target = withKey(objectName(to));
      const status = await head(connection, source);
      if (!status) throw notFound(from);
      if (source.Bucket === target.Bucket && source.Key === target.Key) return;
      await copy(connection, source, target, status.size);
      await this.remove(from);
    });
  }

  remove(location: string): Promise<void> {
    return this.#run(location, undefined, async ({ sdk, client }, name) => {
      if (name.Key !== '') await client.send(new sdk.DeleteObjectCommand(name)).catch(ignoreMissingKey);
    });
  }

  /** Removes up to 1,000 objects with one request, and singly those that the server does not confirm. */
  async removeBatch(locations: readonly string[]): Promise<void> {
    let left = locations;
    // A subclass with a `remove` of its own may guard or redirect removals, and must see each one.
    if (locations.length > 0 && this.remove === S3Store.prototype.remove) {
      const deleted = await this.#run(locations[0], undefined, (connection, { Bucket }) => {
        const names = locations.map(objectName).filter((name) => name.Bucket === Bucket);
        return deleteObjects(
          connection,
          Bucket,
          names.map(({ Key }) => Key),
        );
      });
      left = locations.filter((location) => !deleted.has(location));
    }
    await mapAll(left, (location) => this.remove(location));
  }

  #run<Result>(
    location: string,
    signal: AbortSignal | undefined,
    operation: (connection: Connection, name: ObjectName) => Promise<Result>,
  ): Promise<Result> {
    return attempt(location, signal, async () => {
      const name = objectName(location);
      this.#connection ??= connect(this.#options);
      try {
        return await operation(await this.#connection, name);
      } catch (error) {
        throw explain(error);
      }
    });
  }
}

function areCredentials(value: unknown): boolean {
  if (!isObject(value)) return typeof value === 'function';
  return typeof value.accessKeyId === 'string' && typeof value.secretAccessKey === 'string';
}

function withKey(name: ObjectName): ObjectName {
  if (name.Key === '') throw new GraphArError('INVALID_ARGUMENT', 'a file needs a key after its bucket');
  return name;
}

async function head(
  { sdk, client }: Connection,
  name: ObjectName,
  signal?: AbortSignal,
): Promise<FileStatus | undefined> {
  if (name.Key === '') return undefined;
  const object = await client
    .send(new sdk.HeadObjectCommand(name), { abortSignal: ownSignal(signal) })
    .catch(ignoreMissingKey);
  if (!object) return undefined;
  if (object.ContentLength === undefined) throw new Error("the server does not tell the object's size");
  return { size: object.ContentLength, version: object.ETag };
}

async function download(
  { sdk, client }: Connection,
  name: ObjectName,
  range: ByteRange | undefined,
  signal: AbortSignal | undefined,
): Promise<Uint8Array | undefined> {
  const command = new sdk.GetObjectCommand({
    ...name,
    Range: range && `bytes=${range.start}-${range.end - 1}`,
  });
  if (range) skipChecksum(command);
  try {
    const { Body, ContentRange, ETag } = await client.send(command, { abortSignal: ownSignal(signal) });
    const bytes = await (Body?.transformToByteArray() ?? Promise.resolve(new Uint8Array())).catch((cause) => {
      throw new Transient(`the download broke off: ${cause.message}`, { cause });
    });
    // SeaweedFS answers for a folder as for an empty object, but with an empty entity tag.
    if (ETag === '""' && bytes.length === 0) return undefined;
    return range ? partOf(bytes, range, ContentRange) : bytes;
  } catch (error) {
    return outcomeOf(error).httpStatusCode === 416 ? new Uint8Array() : ignoreMissingKey(error);
  }
}

/**
 * The SDK compares any checksum in an answer with the bytes that it got, and some servers send the whole
 * object's with a range. No option of the command turns that off, and the client may be the user's.
 */
function skipChecksum(command: GetObjectCommand): void {
  command.middlewareStack.add(
    (next) => (call) => {
      call.input.ChecksumMode = undefined;
      delete (call.request as { headers: Record<string, string> }).headers['x-amz-checksum-mode'];
      return next(call);
    },
    { step: 'build' },
  );
}

function partOf(bytes: Uint8Array, { start, end }: ByteRange, contentRange: string | undefined): Uint8Array {
  // A server that ignores Range sends the whole object.
  if (!contentRange) return bytes.slice(start, end);
  const sent = parseContentRange(contentRange);
  if (sent?.start === start && start + bytes.length === Math.min(end, sent.size ?? sent.end)) return bytes;
  throw new Error(`the server sent ${contentRange} when asked for ${start}-${end - 1}`);
}

import type { CompletedPart, S3Client } from '@aws-sdk/client-s3';
import { GraphArError } from '../errors.js';
import { ownSignal, Transient, withRetries } from './retry.js';
import {
  type Connection,
  explainMissingSdk,
  ignoreMissingKey,
  type ObjectName,
  outcomeOf,
} from './s3-client.js';

const UPLOAD_PART = 16 * 1024 * 1024;
const COPY_PART = 1024 ** 3;
const LARGEST_SINGLE_COPY = 5 * 1024 ** 3;
const WRITE_MARK = 'graphar-write';
const CONFLICT_RETRIES = 3;
const DELETE_BATCH = 1000;
const NO_CONDITIONS =
  'this server refuses If-None-Match, which keeps two writers apart; if no other program writes the archive ' +
  "meanwhile, say so with --only-writer, S3Store's option onlyWriter, or GRAPHAR_ONLY_WRITER=true";

/** Uploads, in parts if large. False if the upload was exclusive and the object was there. */
export async function upload(
  connection: Connection,
  name: ObjectName,
  bytes: Uint8Array,
  { exclusive, signal }: { exclusive?: boolean; signal?: AbortSignal },
): Promise<boolean> {
  const { Upload } = await import('@aws-sdk/lib-storage').catch(explainMissingSdk);
  const mark = Math.random().toString(36);
  const condition = exclusive && { IfNoneMatch: '*', Metadata: { [WRITE_MARK]: mark } };
  const params = { ...name, ...condition, Body: bytes };
  let tries = 0;
  return withRetries(CONFLICT_RETRIES, signal, async () => {
    try {
      await new Upload({ client: abortable(connection, signal), params, partSize: UPLOAD_PART }).done();
      return true;
    } catch (cause) {
      const { httpStatusCode: status, attempts = 1 } = outcomeOf(cause);
      // Backblaze B2 and Aliyun OSS answer NotImplemented.
      if (exclusive && (status === 501 || (cause as Error).name === 'NotImplemented'))
        throw new GraphArError('UNSUPPORTED', NO_CONDITIONS, { cause });
      if (!exclusive || (status !== 412 && status !== 409)) throw cause;
      tries += attempts;
      // This says only that another request for the key was under way, which may have been its removal.
      if (status === 409) throw new Transient('S3 answered 409: others are changing this key', { cause });
      // After a lost answer, a later try runs into what an earlier one stored.
      return tries > 1 && (await markOf(connection, name, signal)) === mark;
    }
  });
}

/** Uploads a part at a time. If the blocks end in an error, the upload is abandoned. */
export async function uploadStream(
  connection: Connection,
  name: ObjectName,
  blocks: AsyncIterable<Uint8Array>,
): Promise<void> {
  const { Upload } = await import('@aws-sdk/lib-storage').catch(explainMissingSdk);
  const iterator = blocks[Symbol.asyncIterator]();
  const Body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  const client = abortable(connection, undefined);
  try {
    await new Upload({ client, params: { ...name, Body }, partSize: UPLOAD_PART / 2, queueSize: 2 }).done();
  } finally {
    await iterator.return?.();
  }
}

async function markOf({ sdk, client }: Connection, name: ObjectName, signal: AbortSignal | undefined) {
  const object = await client
    .send(new sdk.HeadObjectCommand(name), { abortSignal: ownSignal(signal) })
    .catch(ignoreMissingKey);
  return object?.Metadata?.[WRITE_MARK];
}

/** Gives the locations of the objects that are now gone. It stops early at a server that refuses batches. */
export async function deleteObjects(
  { sdk, client }: Connection,
  Bucket: string,
  keys: readonly string[],
): Promise<Set<string>> {
  // XML cannot carry every character of a key, and may turn one kind of line break into another.
  const objects = keys.filter((key) => /^[^\p{Cc}\uFFFE\uFFFF]+$/u.test(key)).map((Key) => ({ Key }));
  const deleted = new Set<string>();
  for (let start = 0; start < objects.length; start += DELETE_BATCH) {
    const Delete = { Objects: objects.slice(start, start + DELETE_BATCH) };
    try {
      const { Deleted = [] } = await client.send(new sdk.DeleteObjectsCommand({ Bucket, Delete }));
      for (const { Key } of Deleted) deleted.add(`s3://${Bucket}/${Key}`);
    } catch (error) {
      // Some servers lack this request, and some demand the Content-MD5 that the SDK has stopped sending.
      if (outcomeOf(error).httpStatusCode === undefined) throw error;
      break;
    }
  }
  return deleted;
}

export async function copy(
  connection: Connection,
  from: ObjectName,
  to: ObjectName,
  size: number,
): Promise<void> {
  const { sdk, client } = connection;
  if (size > LARGEST_SINGLE_COPY) await copyInParts(connection, from, to, size, COPY_PART);
  else await client.send(new sdk.CopyObjectCommand({ ...to, CopySource: copySource(from) }));
}

export async function copyInParts(
  { sdk, client }: Connection,
  from: ObjectName,
  to: ObjectName,
  size: number,
  partSize: number,
): Promise<void> {
  const { UploadId } = await client.send(new sdk.CreateMultipartUploadCommand(to));
  const target = { ...to, UploadId };
  try {
    const Parts: CompletedPart[] = [];
    for (let start = 0; start < size; start += partSize) {
      const PartNumber = Parts.length + 1;
      const CopySourceRange = `bytes=${start}-${Math.min(start + partSize, size) - 1}`;
      const part = { ...target, PartNumber, CopySource: copySource(from), CopySourceRange };
      const { CopyPartResult } = await client.send(new sdk.UploadPartCopyCommand(part));
      Parts.push({ PartNumber, ETag: CopyPartResult?.ETag });
    }
    await client.send(new sdk.CompleteMultipartUploadCommand({ ...target, MultipartUpload: { Parts } }));
  } catch (error) {
    await client.send(new sdk.AbortMultipartUploadCommand(target)).catch(() => {});
    throw error;
  }
}

function copySource({ Bucket, Key }: ObjectName): string {
  return [Bucket, ...Key.split('/').map(encodeURIComponent)].join('/');
}

/** `Upload.abort` returns while requests go on. Failing its requests makes it clean up first. */
function abortable({ sdk, client }: Connection, signal: AbortSignal | undefined): S3Client {
  const send = (command: Parameters<S3Client['send']>[0]) => {
    // An upload that is cut off while it is being created could never be aborted.
    const mustFinish =
      command instanceof sdk.CreateMultipartUploadCommand ||
      command instanceof sdk.AbortMultipartUploadCommand;
    return client.send(command as Parameters<S3Client['send']>[0], {
      abortSignal: mustFinish ? undefined : ownSignal(signal),
    });
  };
  return Object.create(client, { send: { value: send } });
}

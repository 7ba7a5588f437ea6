import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ByteRange } from '../../store/index.js';

export interface ServedFile {
  readonly size: number;
  /** A media type. */
  readonly type: string;
  /** Changes when the content does. */
  readonly version?: string;
  read(range?: ByteRange): Promise<Uint8Array>;
}

/** Answers a GET or a HEAD. Any range but `bytes=first-` and `bytes=first-last` is ignored, as HTTP allows. */
export async function sendFile(
  { method, headers }: IncomingMessage,
  response: ServerResponse,
  { size, type, version, read }: ServedFile,
): Promise<void> {
  const range = parseRange(headers.range, size);
  if (range && range.start >= size)
    return void response.writeHead(416, { 'content-range': `bytes */${size}` }).end();
  const body = method === 'HEAD' ? undefined : await read(range);
  const length = body?.length ?? (range ? range.end - range.start : size);
  response.writeHead(range ? 206 : 200, {
    'accept-ranges': 'bytes',
    'content-type': type,
    'content-length': length,
    ...(version !== undefined && { etag: `"${Buffer.from(version).toString('base64url')}"` }),
    ...(range && { 'content-range': `bytes ${range.start}-${range.start + length - 1}/${size}` }),
  });
  response.end(body);
}

export function fileOfBytes(bytes: Uint8Array, type: string): ServedFile {
  return { size: bytes.length, type, read: async (range) => bytes.subarray(range?.start, range?.end) };
}

function parseRange(header: string | undefined, size: number): ByteRange | undefined {
  const asked = /^bytes=(\d+)-(\d*)$/.exec(header ?? '');
  if (!asked) return undefined;
  const [first, last] = [Number(asked[1]), asked[2] ? Number(asked[2]) : Number.POSITIVE_INFINITY];
  return last < first ? undefined : { start: first, end: Math.min(last + 1, size) };
}

import type { Download } from './downloads.js';
import { denied } from './failure.js';
import { describeStatus } from './http-client.js';
import { Transient } from './retry.js';
import type { ByteRange } from './store.js';

/** Bytes from `start`, out of a file whose size the server may have told. */
export interface RangeReply extends Download {
  readonly start: number;
  readonly size: number | undefined;
}

interface ContentRange extends ByteRange {
  readonly size: number | undefined;
}

export function isMissing({ status }: Response): boolean {
  return status === 404 || status === 410;
}

export function isFound(response: Response): boolean {
  const { status } = response;
  if (status === 400) throw denied(status, 'check the URL and its query');
  if (status === 401 || status === 403)
    throw denied(
      status,
      'check the URL, and give credentials as the "headers" of an HttpStore for this origin',
    );
  if ([200, 203, 206].includes(status)) return true;
  if (isMissing(response)) return false;
  throw new Error(describeStatus(response));
}

export function isPartial(response: Response): boolean {
  return response.status === 206 || contentRange(response) !== undefined;
}

export function isEncoded({ headers }: Response): boolean {
  return /gzip|deflate|br|zstd|compress/i.test(headers.get('content-encoding') ?? '');
}

export function versionOf({ headers }: Response): string | undefined {
  return headers.get('etag') ?? headers.get('last-modified') ?? undefined;
}

export function contentRange({ headers }: Response): ContentRange | undefined {
  return parseContentRange(headers.get('content-range') ?? '');
}

export function parseContentRange(text: string): ContentRange | undefined {
  const match = /^bytes[ =](\d+)-(\d+)\/(\d+|\*)$/i.exec(text);
  if (!match) return undefined;
  return {
    start: Number(match[1]),
    end: Number(match[2]) + 1,
    size: match[3] === '*' ? undefined : Number(match[3]),
  };
}

/** Where a partial answer lies in its file. It must hold the byte at `wanted`, if the file does. */
export function placePart(response: Response, bytes: Uint8Array, wanted: number): RangeReply {
  // A page sees another origin's Content-Range only if the server exposes it.
  const assumed =
    response.type === 'cors' ? { start: wanted, end: wanted + bytes.length, size: undefined } : undefined;
  const range = contentRange(response) ?? assumed;
  if (!range) throw new Error('the server sent a part of the file without a valid Content-Range');
  const { start, end, size } = range;
  if (start > wanted || (end <= wanted && end !== size) || end > (size ?? end))
    throw new Error(
      `the server sent bytes ${start}-${end - 1} of ${size ?? 'the file'} when asked for those from ${wanted}`,
    );
  if (bytes.length !== end - start)
    throw new Transient(`the server announced ${end - start} bytes and sent ${bytes.length}`);
  return { bytes, version: versionOf(response), start, size };
}

import { GraphArError } from '../../errors.js';
import { type ByteSource, withEndFetched } from '../codec.js';
import { type Unpack, unpacker } from './blocks.js';
import { loadDecompress } from './decompressors.js';
import { damaged, MAX_BLOCK_BYTES, MAX_METADATA_BYTES } from './limits.js';
import { CALENDAR, FOOTER, type Footer, MAGIC, POSTSCRIPT } from './messages.js';
import { decodeMessage } from './protobuf.js';

/** What the end of a file says about all of it. */
export interface Tail {
  /** The file, answering from the bytes already fetched where it can. */
  readonly source: ByteSource;
  readonly unpack: Unpack;
  readonly footer: Footer;
  readonly stripes: readonly Stripe[];
  /** The stripes' statistics, as stored. */
  readonly metadata: Uint8Array;
  readonly writer: Writer;
}

/** Rows `start` to `end`: their streams lie from `offset`, their footer from `footerStart` to `footerEnd`. */
export interface Stripe {
  readonly start: number;
  readonly end: number;
  readonly offset: number;
  readonly footerStart: number;
  readonly footerEnd: number;
}

/** The traits of the program that wrote a file. */
export interface Writer {
  readonly java: boolean;
  /** ORC raises this number with each fault that it fixes in a writer. Hive before 0.13.1 has 0. */
  readonly version: number;
  /** Whether its days before October 1582 are those of the Julian calendar. */
  readonly hybridCalendar: boolean;
}

/** Enough for the whole tail of most files, in one request. */
const FIRST_READ_BYTES = 2 ** 14;
const DEFAULT_BLOCK_BYTES = 2 ** 18;
const VERSIONS = ['0.11', '0.12'];

export async function readOrcTail(file: ByteSource): Promise<Tail> {
  if (file.size <= MAGIC.length) throw notOrc();
  const source = await withEndFetched(file, FIRST_READ_BYTES);
  const [postscriptLength] = await source.read(source.size - 1, source.size);
  const footerEnd = source.size - 1 - postscriptLength;
  if (footerEnd < MAGIC.length) throw notOrc();
  const postscript = await readPostscript(source, footerEnd);

  const { footerLength = 0, metadataLength = 0, blockSize = DEFAULT_BLOCK_BYTES } = postscript;
  const version = postscript.version?.join('.') ?? VERSIONS[0];
  if (!VERSIONS.includes(version)) {
    throw new GraphArError('UNSUPPORTED', `ORC version ${version} is not supported; write version 0.12`);
  }
  const contentEnd = footerEnd - footerLength - metadataLength;
  if (contentEnd < 0) throw damaged('the footer is longer than the file');
  checkMetadataSize(footerLength + metadataLength);
  const decompress = await loadDecompress(postscript.compression ?? 0);
  if (decompress && blockSize > MAX_BLOCK_BYTES) {
    throw damaged(`the block size is ${blockSize} bytes; the format allows ${MAX_BLOCK_BYTES}`);
  }

  const unpack = unpacker(decompress, blockSize);
  const stored = await source.read(contentEnd, footerEnd);
  const footer = decodeMessage(FOOTER, unpackMetadata(stored.subarray(metadataLength), unpack));
  const java = !footer.writer;
  return {
    source,
    unpack,
    footer,
    stripes: listStripes(footer, contentEnd),
    metadata: stored.subarray(0, metadataLength),
    writer: {
      java,
      version: postscript.writerVersion ?? 0,
      hybridCalendar: footer.calendar ? footer.calendar === CALENDAR.hybrid : java,
    },
  };
}

export function unpackMetadata(stored: Uint8Array, unpack: Unpack): Uint8Array {
  const bytes = unpack(stored, MAX_METADATA_BYTES + 1);
  checkMetadataSize(bytes.length);
  return bytes;
}

async function readPostscript(source: ByteSource, start: number) {
  const bytes = await source.read(start, source.size - 1);
  if (isMagic(bytes.subarray(-MAGIC.length))) return decodeMessage(POSTSCRIPT, bytes);
  // ORC 0.11 put the magic only at the start of a file.
  if (!isMagic(await source.read(0, MAGIC.length))) throw notOrc();
  try {
    const postscript = decodeMessage(POSTSCRIPT, bytes);
    const version = postscript.version?.join('.') ?? VERSIONS[0];
    if (postscript.footerLength && version === VERSIONS[0]) return postscript;
  } catch {
    // The file is probably truncated, and the error below says so.
  }
  throw damaged('its end is missing; it may be truncated');
}

function listStripes(footer: Footer, contentEnd: number): Stripe[] {
  let rows = 0;
  let previousEnd = 0;
  const stripes = (footer.stripes ?? []).map((stripe) => {
    const { offset = 0, indexLength = 0, dataLength = 0, footerLength = 0 } = stripe;
    const footerStart = offset + indexLength + dataLength;
    const footerEnd = footerStart + footerLength;
    if (offset < previousEnd || footerEnd > contentEnd) throw damaged('a stripe lies outside its place');
    checkMetadataSize(footerLength);
    const start = rows;
    rows += stripe.rows ?? 0;
    previousEnd = footerEnd;
    return { start, end: rows, offset, footerStart, footerEnd };
  });
  if (rows !== (footer.rows ?? rows) || !Number.isSafeInteger(rows)) {
    throw damaged(`the stripes have ${rows} rows, and the footer counts ${footer.rows}`);
  }
  return stripes;
}

function checkMetadataSize(bytes: number): void {
  if (bytes > MAX_METADATA_BYTES) {
    const reason = `the ORC metadata is over the limit of ${MAX_METADATA_BYTES} bytes`;
    throw new GraphArError('LIMIT_EXCEEDED', reason);
  }
}

function isMagic(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[i] === byte);
}

function notOrc(): GraphArError {
  return new GraphArError('CORRUPT', 'not an ORC file, or a truncated one');
}

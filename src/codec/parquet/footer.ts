import { GraphArError } from '../../errors.js';
import { type ByteSource, withEndFetched } from '../codec.js';
import { FILE_METADATA, type FileMetadata } from './metadata.js';
import { ThriftReader, writeStruct } from './thrift.js';

/** `PAR1`, with which a file begins and ends. */
export const MAGIC = Uint8Array.of(0x50, 0x41, 0x52, 0x31);

/** The footer's length and the magic. */
const TRAILER_BYTES = 8;
/** Enough for the footer and offset indexes of a full adjacency chunk, in one request. */
const TAIL_BYTES = 32 * 1024;
const MAX_FOOTER_BYTES = 256 * 2 ** 20;

/** The file's metadata, and a bounded source. */
export async function readFooter(file: ByteSource): Promise<{ metadata: FileMetadata; source: ByteSource }> {
  const { size } = file;
  const source = await withEndFetched(file, TAIL_BYTES);
  const tail = await source.read(Math.max(0, size - TAIL_BYTES), size);
  const end = size - TRAILER_BYTES;
  const checked = bounded(source);
  return { metadata: parseFooter(await checked.read(end - footerLength(tail), end)), source: checked };
}

/** A source that refuses any range outside the file. */
export function bounded(source: ByteSource): ByteSource {
  const { size } = source;
  const read = async (start: number, end: number) => {
    if (!(start >= MAGIC.length && start <= end && end <= size)) {
      throw corrupt(`it points to bytes ${start} to ${end}, but has ${size}`);
    }
    return source.read(start, end);
  };
  return { size, read };
}

/** The metadata of a whole file in memory. */
export function footerOf(file: Uint8Array): FileMetadata {
  return parseFooter(file.subarray(-TRAILER_BYTES - footerLength(file), -TRAILER_BYTES));
}

/** The sections of the file that holds `body`, which starts right after the magic. */
export function fileSections(body: readonly Uint8Array[], metadata: FileMetadata): Uint8Array[] {
  const footer = writeStruct(FILE_METADATA, metadata);
  return [MAGIC, ...body, footer, new Uint8Array(Uint32Array.of(footer.length).buffer), MAGIC];
}

export function corrupt(fault: string): GraphArError {
  return new GraphArError('CORRUPT', `the Parquet file is damaged: ${fault}`);
}

function footerLength(tail: Uint8Array): number {
  const magic = String.fromCharCode(...tail.subarray(-MAGIC.length));
  if (magic === 'PARE') throw new GraphArError('UNSUPPORTED', 'the Parquet file is encrypted');
  if (magic !== 'PAR1' || tail.length < MAGIC.length + TRAILER_BYTES) {
    throw new GraphArError('CORRUPT', 'not a Parquet file, or a truncated one: it does not end in PAR1');
  }
  const length = new DataView(tail.buffer, tail.byteOffset).getUint32(tail.length - TRAILER_BYTES, true);
  if (length > MAX_FOOTER_BYTES) throw corrupt(`its footer claims ${length} bytes; the limit is 256 MiB`);
  return length;
}

function parseFooter(bytes: Uint8Array): FileMetadata {
  return new ThriftReader(bytes).read(FILE_METADATA);
}

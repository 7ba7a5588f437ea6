import type { FileHandle } from 'node:fs/promises';
import * as arrow from 'apache-arrow';
import { decompress as decompressLz4 } from 'lz4js';
import { COMPRESSION_KINDS, loadDecompress } from '../../codec/index.js';
import { openRecordBatches, typeOfArrow } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { decodeText } from '../../text/index.js';
import { type BinaryFile, joinRows } from '../shared/binary/binary-source.js';
import type { InputFile, OnRead } from '../shared/input-file.js';

const MAGIC = 'ARROW1';
const MAX_BUFFER_BYTES = 2 ** 30;

export async function openArrow(file: InputFile): Promise<BinaryFile> {
  const opening = readBatches(file);
  const { value: first } = await opening.next();
  await opening.return(undefined);
  if (!first) throw new GraphArError('CORRUPT', 'not Arrow IPC data: it has no schema');
  const columns = (first as arrow.RecordBatch).schema.fields.map(({ name, type }) => ({
    name,
    type: typeOfArrow(type),
    fileType: String(type),
  }));

  return {
    columns,
    async *pieces(asked, onRead) {
      const positions = [...new Set(asked.map(({ at }) => at))];
      const names = positions.map((at) => columns[at].name);
      const selected = (async function* () {
        for await (const batch of readBatches(file, onRead)) yield batch.selectAt(positions);
      })();
      try {
        const first = await selected.next();
        const items = { first, rest: () => selected, close: async () => {} };
        for await (const piece of openRecordBatches(first.value as arrow.RecordBatch, items, {}).pieces(
          names,
        )) {
          yield joinRows([piece], asked, { file: file.name, rows: piece.rows as number });
        }
      } finally {
        await selected.return();
      }
    },
  };
}

/** The record batches of an IPC file or stream; an empty one if it has a schema and no rows. */
async function* readBatches(file: InputFile, onRead?: OnRead): AsyncGenerator<arrow.RecordBatch> {
  await registerCodecs();
  const chunks = file.chunks(onRead);
  try {
    const isFile = decodeText(await file.peek(), 0, MAGIC.length) === MAGIC;
    yield* await (isFile
      ? arrow.RecordBatchReader.from(await handleOf(file, onRead))
      : arrow.RecordBatchReader.from(chunks));
  } catch (error) {
    if (error instanceof GraphArError) throw error;
    const { message } = error as Error;
    // apache-arrow tells what it lacks from what is damaged only in these words.
    if (/^(Record batch compression not implemented|Unrecognized type)/.test(message)) {
      const reason = `the installed apache-arrow cannot read this (${message}); compressed Arrow data needs version 21.1, and large lists and views need 21.2`;
      throw new GraphArError('UNSUPPORTED', reason, { cause: error });
    }
    const reason = `the Arrow IPC data is damaged or cut off: ${message}`;
    throw new GraphArError('CORRUPT', reason, { cause: error });
  } finally {
    await chunks.return(undefined);
  }
}

/** Given a stream, apache-arrow would hold the whole file to get at its footer; given a handle, it seeks. */
async function handleOf(file: InputFile, onRead?: OnRead): Promise<FileHandle> {
  if (file.isGzipped) {
    throw new GraphArError('UNSUPPORTED', 'an Arrow IPC file is not read from start to end; unzip it first');
  }
  const tail = await file.read(file.size - MAGIC.length, file.size);
  if (decodeText(tail, 0, tail.length) !== MAGIC) throw new Error(`it does not end in ${MAGIC}`);
  const handle = {
    fd: 0,
    stat: async () => ({ size: file.size }),
    close: async () => {},
    async read(buffer: Uint8Array, offset: number, length: number, position: number) {
      buffer.set(await file.read(position, position + length), offset);
      onRead?.(position + length);
      return { buffer, bytesRead: length };
    },
  };
  return handle as unknown as FileHandle;
}

/** Feather files are compressed by default, and apache-arrow brings no codec. One of the user's own stays. */
async function registerCodecs(): Promise<void> {
  // Versions before 21.1 lack these names, and a bundler would refuse to import them one by one.
  const { compressionRegistry, CompressionType } = { ...arrow };
  if (!compressionRegistry) return;
  if (!compressionRegistry.get(CompressionType.LZ4_FRAME)) {
    compressionRegistry.set(CompressionType.LZ4_FRAME, { decode: unpackLz4 });
  }
  if (!compressionRegistry.get(CompressionType.ZSTD)) {
    const decompress = await loadDecompress(COMPRESSION_KINDS.indexOf('zstd'));
    const decode = (bytes: Uint8Array) => decompress?.(bytes, MAX_BUFFER_BYTES) ?? tooLarge();
    compressionRegistry.set(CompressionType.ZSTD, { decode });
  }
}

function unpackLz4(bytes: Uint8Array): Uint8Array {
  const stated = statedSize(bytes) ?? bytes.length;
  // Arrow JS 21.2 states the compressed size by mistake. LZ4 expands its input at most 255 times.
  const limit = stated === bytes.length ? Math.min(255 * stated, MAX_BUFFER_BYTES) : stated;
  // lz4js drops what does not fit without an error, so it gets one byte too many.
  const unpacked = decompressLz4(bytes, limit + 1);
  if (unpacked.length > limit) throw new Error('a buffer unpacks to more than its stated size');
  return unpacked;
}

/** The size that Arrow writes just before a compressed buffer, and that apache-arrow does not pass on. */
function statedSize({ buffer, byteOffset }: Uint8Array): number | undefined {
  if (byteOffset < 8) return undefined;
  const size = new DataView(buffer).getBigUint64(byteOffset - 8, true);
  return size <= MAX_BUFFER_BYTES ? Number(size) : tooLarge();
}

function tooLarge(): never {
  throw new GraphArError('LIMIT_EXCEEDED', 'a column of one record batch unpacks to over 1 GiB');
}

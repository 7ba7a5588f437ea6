import type { FileHandle } from 'node:fs/promises';
import * as arrow from 'apache-arrow';
import type { FileColumn } from '../../codec/index.js';
import {
  addsMeaning,
  extensionMeaning,
  openRecordBatches,
  storedKindOf,
  typeOfArrow,
} from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { decodeText } from '../../text/index.js';
import { type BinaryFile, joinRows } from '../shared/binary/binary-source.js';
import type { InputFile, OnRead } from '../shared/input-file.js';
import { useDecoders } from './decompress.js';

const MAGIC = 'ARROW1';

export async function openArrow(file: InputFile): Promise<BinaryFile> {
  const opening = readBatches(file);
  const { value: first } = await opening.next();
  await opening.return(undefined);
  if (!first) throw new GraphArError('CORRUPT', 'not Arrow IPC data: it has no schema');
  const columns = (first as arrow.RecordBatch).schema.fields.map(describeField);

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

function describeField({ name, type, metadata }: arrow.Field): FileColumn {
  const fileType = String(type);
  const meaning =
    extensionMeaning(metadata) ?? (type.children?.[0] && extensionMeaning(type.children[0].metadata));
  return {
    name,
    type: typeOfArrow(type),
    fileType,
    meaning: meaning && addsMeaning(meaning, storedKindOf(type)) ? meaning : undefined,
    dependsOnValues: /Uint64|Binary|Date64|(MICRO|NANO)SECOND/.test(fileType),
  };
}

/** The record batches of an IPC file or stream; an empty one if it has a schema and no rows. */
async function* readBatches(file: InputFile, onRead?: OnRead): AsyncGenerator<arrow.RecordBatch> {
  const releaseDecoders = await useDecoders();
  const stream = file.stream(onRead);
  try {
    const isFile = decodeText(await file.peek(), 0, MAGIC.length) === MAGIC;
    yield* await (isFile
      ? arrow.RecordBatchReader.from(await handleOf(file, onRead))
      : arrow.RecordBatchReader.from(stream));
  } catch (error) {
    if (error instanceof GraphArError) throw error;
    const { message } = error as Error;
    // apache-arrow tells what it lacks from what is damaged only in these words.
    if (/^(Record batch compression not implemented|Unrecognized (Int )?type)/.test(message)) {
      const reason = `the installed apache-arrow cannot read this (${message}); compressed Arrow data needs version 21.1, and large lists and string views need 21.2; for a type that it still lacks, save the table as Parquet`;
      throw new GraphArError('UNSUPPORTED', reason, { cause: error });
    }
    const reason = `the Arrow IPC data is damaged or cut off: ${message}`;
    throw new GraphArError('CORRUPT', reason, { cause: error });
  } finally {
    releaseDecoders();
    await stream.return(undefined);
  }
}

/** Given a stream, apache-arrow would hold the whole file to get at its footer; given a handle, it seeks. */
async function handleOf(file: InputFile, onRead?: OnRead): Promise<FileHandle> {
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

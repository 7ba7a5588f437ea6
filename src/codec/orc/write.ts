import {
  type Batch,
  concatBatches,
  type Field,
  getColumn,
  isListType,
  itemType,
} from '../../column/index.js';
import { locate } from '../../errors.js';
import { joinBytes } from '../../runtime/index.js';
import { encodeText } from '../../text/index.js';
import type { EncodedSegment, EncodeOptions } from '../codec.js';
import { BLOCK_BYTES, loadCompress, type PackedStream, packStream } from './blocks.js';
import { type EncodedColumn, encodeColumn, encodeRoot } from './encode-column.js';
import {
  CALENDAR,
  COMPRESSION_KINDS,
  FOOTER,
  MAGIC,
  METADATA,
  POSTSCRIPT,
  ROW_INDEX,
  STREAM_KINDS,
  STRIPE_FOOTER,
  type StreamKind,
  type StripeInformation,
} from './messages.js';
import { encodeMessage } from './protobuf.js';
import { writeTypes } from './schema.js';
import { mergeSummaries, type Summary, writeStatistics } from './write-statistics.js';

const ROW_GROUP_ROWS = 10_000;
/** An id that the ORC project has not given out, so readers apply no other writer's workarounds. */
const WRITER_ID = 0x4741;
/** Every writer but Java's starts at this version, which says that its statistics are in UTF-8 and UTC. */
const WRITER_VERSION = 6;

type Pack = (bytes: Uint8Array) => PackedStream;

export interface WrittenStripe {
  readonly information: Required<Omit<StripeInformation, 'offset'>>;
  /** By column id. */
  readonly summaries: readonly Summary[];
}

export async function encodeStripe(
  batches: readonly Batch[],
  fields: readonly Field[],
  { compression = 'zstd' }: EncodeOptions,
): Promise<EncodedSegment<WrittenStripe>> {
  const compress = await loadCompress(compression);
  const batch = batches.length === 1 ? batches[0] : concatBatches(batches);
  return writeStripe(batch, fields, (bytes) => packStream(bytes, compress));
}

export async function encodeTail(
  stripes: readonly WrittenStripe[],
  fields: readonly Field[],
  { compression = 'zstd' }: EncodeOptions,
): Promise<Uint8Array> {
  const compress = await loadCompress(compression);
  const pack: Pack = (bytes) => packStream(bytes, compress);
  let [offset, rows] = [MAGIC.length, 0];
  const placed = stripes.map(({ information }) => {
    const start = offset;
    offset += information.indexLength + information.dataLength + information.footerLength;
    rows += information.rows;
    return { ...information, offset: start };
  });

  const kinds = [
    'list' as const,
    ...fields.flatMap(({ type }) => (isListType(type) ? ['list' as const, itemType(type)] : [type])),
  ];
  const statisticsOf = (some: readonly WrittenStripe[]) =>
    kinds.map((kind, id) =>
      writeStatistics(kind, mergeSummaries(some.map(({ summaries }) => summaries[id]))),
    );
  const metadata = pack(
    encodeMessage(METADATA, { stripes: stripes.map((stripe) => ({ columns: statisticsOf([stripe]) })) }),
  );
  const footer = pack(
    encodeMessage(FOOTER, {
      headerLength: MAGIC.length,
      contentLength: offset,
      stripes: placed,
      types: writeTypes(fields),
      rows,
      statistics: statisticsOf(stripes),
      rowIndexStride: ROW_GROUP_ROWS,
      writer: WRITER_ID,
      calendar: CALENDAR.proleptic,
      software: encodeText('graphar-ts'),
    }),
  );
  const postscript = encodeMessage(POSTSCRIPT, {
    footerLength: footer.length,
    compression: COMPRESSION_KINDS.indexOf(compression),
    blockSize: BLOCK_BYTES,
    version: [0, 12],
    metadataLength: metadata.length,
    writerVersion: WRITER_VERSION,
    magic: MAGIC,
  });
  return joinBytes([...metadata.parts, ...footer.parts, postscript, Uint8Array.of(postscript.length)]);
}

function writeStripe(batch: Batch, fields: readonly Field[], pack: Pack): EncodedSegment<WrittenStripe> {
  const columns = encodeColumns(batch, fields);
  const packed = columns.map(({ streams }) => streams.map(({ bytes }) => pack(bytes)));
  const placed = (column: number, kind: StreamKind, { parts, length }: PackedStream) => ({
    column,
    kind: STREAM_KINDS.indexOf(kind),
    parts,
    length,
  });
  const index = columns.map((column, id) => placed(id, 'ROW_INDEX', pack(writeRowIndex(column, packed[id]))));
  const data = columns.flatMap(({ streams }, id) =>
    streams.map(({ kind }, i) => placed(id, kind, packed[id][i])),
  );
  const footer = pack(
    encodeMessage(STRIPE_FOOTER, {
      streams: [...index, ...data],
      encodings: columns.map(({ encoding }) => encoding),
      timeZone: encodeText('GMT'),
    }),
  );
  const lengthOf = (streams: typeof index) => streams.reduce((sum, { length }) => sum + length, 0);
  return {
    bytes: joinBytes([...index, ...data, footer].flatMap(({ parts }) => parts)),
    description: {
      information: {
        indexLength: lengthOf(index),
        dataLength: lengthOf(data),
        footerLength: footer.length,
        rows: batch.length,
      },
      summaries: columns.map(({ summaries }) => mergeSummaries(summaries)),
    },
  };
}

/** The root and every column, in the order of their ids. */
function encodeColumns(batch: Batch, fields: readonly Field[]): EncodedColumn[] {
  const groups = Math.ceil(batch.length / ROW_GROUP_ROWS);
  const groupStarts = Array.from({ length: groups + 1 }, (_, group) =>
    Math.min(group * ROW_GROUP_ROWS, batch.length),
  );
  const columns = fields.flatMap(({ name }) => {
    try {
      return encodeColumn(getColumn(batch, name), groupStarts);
    } catch (error) {
      throw locate(error, { column: name }, 'LIMIT_EXCEEDED');
    }
  });
  return [encodeRoot(groupStarts), ...columns];
}

function writeRowIndex(
  { kind, streams, summaries }: EncodedColumn,
  packed: readonly PackedStream[],
): Uint8Array {
  const entries = summaries.map((summary, group) => ({
    positions: streams.flatMap(({ starts }, i) => {
      if (!starts) return [];
      const [offset, ...skips] = starts[group];
      return [...packed[i].position(offset), ...skips];
    }),
    statistics: writeStatistics(kind, summary),
  }));
  return encodeMessage(ROW_INDEX, { entries });
}

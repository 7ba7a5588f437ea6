import {
  type Batch,
  countRows,
  type Field,
  getColumn,
  isListType,
  itemType,
  rebatch,
} from '../../column/index.js';
import { locate } from '../../errors.js';
import { joinBytes, totalLength } from '../../runtime/index.js';
import { encodeText } from '../../text/index.js';
import type { EncodeOptions } from '../codec.js';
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

const STRIPE_ROWS = 2 ** 18;
const ROW_GROUP_ROWS = 10_000;
/** An id that the ORC project has not given out, so readers apply no other writer's workarounds. */
const WRITER_ID = 0x4741;
/** Every writer but Java's starts at this version, which says that its statistics are in UTF-8 and UTC. */
const WRITER_VERSION = 6;

type Pack = (bytes: Uint8Array) => PackedStream;

interface WrittenStripe {
  readonly parts: readonly Uint8Array[];
  readonly information: StripeInformation;
  /** By column id. */
  readonly summaries: readonly Summary[];
}

export async function encodeOrc(
  batches: readonly Batch[],
  fields: readonly Field[],
  { compression = 'zstd', undivided }: EncodeOptions = {},
): Promise<Uint8Array> {
  const compress = await loadCompress(compression);
  const pack: Pack = (bytes) => packStream(bytes, compress);
  const rows = countRows(batches);
  const stripes: WrittenStripe[] = [];
  let offset = MAGIC.length;
  for (const batch of rebatch(batches, undivided ? rows : STRIPE_ROWS)) {
    const stripe = writeStripe(batch, fields, offset, pack);
    stripes.push(stripe);
    offset += totalLength(stripe.parts);
  }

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
      stripes: stripes.map(({ information }) => information),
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
  const content = stripes.flatMap(({ parts }) => parts);
  return joinBytes([
    MAGIC,
    ...content,
    ...metadata.parts,
    ...footer.parts,
    postscript,
    Uint8Array.of(postscript.length),
  ]);
}

function writeStripe(batch: Batch, fields: readonly Field[], offset: number, pack: Pack): WrittenStripe {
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
    parts: [...index, ...data, footer].flatMap(({ parts }) => parts),
    information: {
      offset,
      indexLength: lengthOf(index),
      dataLength: lengthOf(data),
      footerLength: footer.length,
      rows: batch.length,
    },
    summaries: columns.map(({ summaries }) => mergeSummaries(summaries)),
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

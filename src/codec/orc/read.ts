import { type Batch, batchOf, findColumn, type RowRange, sliceBatch } from '../../column/index.js';
import { GraphArError, locate } from '../../errors.js';
import { type ByteSource, overlaps, type Segment, type TableFile } from '../codec.js';
import { decodeColumn, decodePresence, spreadOverNulls } from './decode-column.js';
import { type ColumnStatistics, METADATA } from './messages.js';
import { decodeMessage } from './protobuf.js';
import { readStatistics } from './read-statistics.js';
import { columnIds, graphArType, type OrcColumn, readOrcColumns } from './schema.js';
import { StripeStreams } from './stripe.js';
import { readOrcTail, type Stripe, type Tail, unpackMetadata } from './tail.js';

const ROOT_ID = 0;

export async function openOrc(source: ByteSource): Promise<TableFile> {
  const tail = await readOrcTail(source);
  const columns = readOrcColumns(tail.footer);
  return {
    columns: columns.map(({ name, type }) => ({ name, type: graphArType(type), fileType: type.name })),
    segments: listSegments(tail, columns),
    async read(names, range) {
      const wanted = names.map((name) => findReadable(columns, name));
      const batches: Batch[] = [];
      for (const [stripe, rows] of overlaps(tail.stripes, range))
        batches.push(await readStripe(tail, stripe, wanted, rows));
      return batches;
    },
  };
}

async function readStripe(
  tail: Tail,
  stripe: Stripe,
  columns: readonly OrcColumn[],
  rows: RowRange,
): Promise<Batch> {
  if (columns.length === 0) return batchOf(rows.end - rows.start, []);
  const ids = new Set([ROOT_ID, ...columns.flatMap(({ type }) => columnIds(type))]);
  const streams = await StripeStreams.fetch(tail, stripe, ids);
  // A whole row may be null, in which case no column has an entry for it.
  const root =
    columns[0].type.id === ROOT_ID ? { count: rows.end } : decodePresence(streams, ROOT_ID, rows.end);
  const decoded = columns.map(({ name, type }) => {
    try {
      return [name, spreadOverNulls(decodeColumn(streams, type, root.count), root.valid)] as const;
    } catch (error) {
      throw locate(error, { column: name });
    }
  });
  return sliceBatch(batchOf(rows.end, decoded), rows.start, rows.end);
}

function listSegments(tail: Tail, columns: readonly OrcColumn[]): Segment[] {
  let stored: { columns?: ColumnStatistics[] }[] | undefined;
  return tail.stripes.map(({ start, end }, i) => ({
    start,
    end,
    statistics(name) {
      stored ??= decodeMessage(METADATA, unpackMetadata(tail.metadata, tail.unpack)).stripes ?? [];
      const byId = stored.length === tail.stripes.length ? stored[i].columns : undefined;
      const type = columns.find((column) => column.name === name)?.type;
      if (!type?.readable || !byId?.[type.id]) return undefined;
      const statistics = readStatistics(byId[type.id], type, tail.writer);
      return statistics && byId[ROOT_ID].hasNull ? { ...statistics, hasNull: true } : statistics;
    },
  }));
}

function findReadable(columns: readonly OrcColumn[], name: string): OrcColumn {
  const column = findColumn(columns, name);
  if (column.type.readable) return column;
  const reason = `the ORC type ${column.type.name} is not supported; leave the column out`;
  throw new GraphArError('UNSUPPORTED', reason, { column: name });
}

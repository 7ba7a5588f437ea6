import { type Batch, batchOf, findColumn, type RowRange, sliceBatch } from '../../column/index.js';
import { GraphArError, locate } from '../../errors.js';
import { DAY_SECONDS, decodeText, isUtf8 } from '../../text/index.js';
import { type ByteSource, type OpenedFile, overlaps, type Segment, type Statistics } from '../codec.js';
import { GREGORIAN_START_DAY } from '../java-time.js';
import { spreadOverNulls } from '../nulls.js';
import { decodeColumn, decodePresence } from './decode-column.js';
import { type ColumnStatistics, METADATA } from './messages.js';
import { decodeMessage } from './protobuf.js';
import { columnIds, describeOrcColumn, type OrcColumn, type OrcType, readOrcColumns } from './schema.js';
import { StripeStreams } from './stripe.js';
import { readOrcTail, type Stripe, type Tail, unpackMetadata, type Writer } from './tail.js';

const ROOT_ID = 0;

type Bounds = Pick<Statistics, 'min' | 'max'>;

export async function openOrc(source: ByteSource): Promise<OpenedFile> {
  const tail = await readOrcTail(source);
  const columns = readOrcColumns(tail.footer);
  return {
    columns: columns.map(describeOrcColumn),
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
  const recorded = (stripe: number) => {
    stored ??= decodeMessage(METADATA, unpackMetadata(tail.metadata, tail.unpack)).stripes ?? [];
    return stored.length === tail.stripes.length ? stored[stripe].columns : undefined;
  };
  const typeOf = (name: string) => columns.find((column) => column.name === name)?.type;
  return tail.stripes.map(({ start, end }, i) => ({
    start,
    end,
    bytes(names) {
      const ids = names.map(typeOf).flatMap((type) => (type ? columnIds(type) : []));
      const bytesOf = ({ count = 0, string }: ColumnStatistics = {}) =>
        8 * Math.max(count, end - start) + Number(string?.sum ?? 0);
      return ids.reduce((sum, id) => sum + bytesOf(recorded(i)?.[id]), 0);
    },
    statistics(name) {
      const [byId, type] = [recorded(i), typeOf(name)];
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

/** What can be trusted of a stripe's statistics for a column. */
function readStatistics(stored: ColumnStatistics, type: OrcType, writer: Writer): Statistics | undefined {
  // The first Java writer got maxima and the order of strings wrong.
  if (writer.java && writer.version === 0) return undefined;
  const { min, max } = stored.count ? boundsOf(stored, type, writer) : ({} as Bounds);
  const hasNull = stored.hasNull === undefined ? undefined : stored.hasNull !== 0;
  return min === undefined || max === undefined ? { hasNull } : { min, max, hasNull };
}

function boundsOf(stored: ColumnStatistics, { kind }: OrcType, { hybridCalendar }: Writer): Bounds {
  switch (kind) {
    case 'boolean': {
      const trues = stored.boolean?.trueCount?.[0];
      return trues === undefined ? {} : { min: trues === stored.count ? 1 : 0, max: trues > 0 ? 1 : 0 };
    }
    case 'tinyint':
    case 'smallint':
    case 'int':
      return asNumbers(stored.integer);
    case 'bigint':
      return stored.integer ?? {};
    case 'float':
    case 'double': {
      // A NaN can hide other values from a writer's bounds, and only the sum shows that there was one.
      const { min, max, sum } = stored.double ?? {};
      return [min, max, sum].some((value) => Number.isNaN(Number(value))) ? {} : { min, max };
    }
    case 'string':
    case 'varchar': {
      const { lowerBound, upperBound, min = lowerBound, max = upperBound } = stored.string ?? {};
      // The C++ writer compares strings only as far as a zero byte.
      if (min?.includes(0) || max?.includes(0)) return {};
      return { min: textBound(min), max: textBound(max) };
    }
    case 'date':
      return hybridCalendar && Number(stored.date?.min) < GREGORIAN_START_DAY ? {} : asNumbers(stored.date);
    case 'timestamp':
    case 'timestamp with local time zone': {
      const { min, max } = stored.timestamp ?? {};
      if (min === undefined || max === undefined) return {};
      if (hybridCalendar && min < GREGORIAN_START_DAY * DAY_SECONDS * 1000) return {};
      // Writers cut finer values to milliseconds, some downwards and some towards zero.
      return { min: min - 1n, max: max + 1n };
    }
    default:
      return {};
  }
}

function asNumbers({ min, max }: { min?: bigint; max?: bigint } = {}): Bounds {
  return min === undefined || max === undefined ? {} : { min: Number(min), max: Number(max) };
}

function textBound(bytes: Uint8Array | undefined): string | undefined {
  return bytes && isUtf8(bytes, 0, bytes.length) ? decodeText(bytes, 0, bytes.length) : undefined;
}

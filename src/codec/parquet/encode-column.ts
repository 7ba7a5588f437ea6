// One column of one row group: a dictionary page if values repeat, and then the data pages.
import { type Column, firstWhere } from '../../column/index.js';
import { totalLength } from '../../runtime/index.js';
import { ByteSink } from '../../text/index.js';
import { rawZstdHeader } from '../zstd.js';
import type { PackPage } from './compression.js';
import { type Dictionary, HeapValues, writeWith } from './heap-values.js';
import { bitWidth, withParquetKernels } from './kernels.js';
import { type LeveledRows, toLevels } from './levels.js';
import {
  type ColumnChunk,
  ENCODING,
  type OFFSET_INDEX,
  PAGE_HEADER,
  PAGE_TYPE,
  PHYSICAL,
} from './metadata.js';
import { type Value, writeStruct, writeVarint } from './thrift.js';
import { chunkStatistics, columnIndex, hasNaN, type PageSummary } from './write-statistics.js';

export interface ColumnEncoding {
  /** The physical type. */
  readonly type: number;
  readonly nullable: boolean;
  /** The slices are int32s without nulls, to be stored as differences. */
  readonly asDeltas: boolean;
  readonly pack: PackPage;
  /** The compression is ZSTD, and need not be applied to numbers that would hardly shrink. */
  readonly maySkipZstd: boolean;
}

/** What the footer says of a column chunk. Its offsets count from the start of the row group. */
export interface ColumnDescription {
  readonly metadata: Omit<ColumnChunk['metadata'], 'path' | 'compression'>;
  readonly columnIndex?: Uint8Array;
  readonly pages: Value<typeof OFFSET_INDEX>['pages'];
}

interface PagePlan extends PageSummary {
  readonly start: number;
  readonly end: number;
  readonly encoding: number;
}

/** Pages are small, because a look-up fetches and decodes a whole page. */
const [PAGE_BYTES, PAGE_ROWS] = [64 * 1024, 20 * 1024];
/** A page of ids takes at most 64 KiB, and about half of that in a graph of a million vertices. */
const DELTA_PAGE_ROWS = 2 ** 14;
const BOOLEAN_PAGE_ROWS = 2 ** 17;
/** Long values compress worse a few at a time, so a page of them grows to this many rows or bytes. */
const [LONG_PAGE_ROWS, LONG_PAGE_BYTES] = [1024, 2 ** 20];
/**
 * Numbers that ZSTD shrinks by less than this share, judging by the first page, go into its frames as they are.
 * Packing and unpacking them would take more time than all else that a transform does with them.
 */
const LEAST_SAVING = 1 / 3;

/** The page that is being written. It is reused, because growing it anew for each column takes longer than filling it. */
const content = new ByteSink();

/** Appends the pages to `output`, which holds the row group so far. Gives nothing for differences of negative values. */
export function encodeColumnChunk(
  slices: readonly Column[],
  encoding: ColumnEncoding,
  output: ByteSink,
): ColumnDescription | undefined {
  const rows = toLevels(slices, encoding.nullable);
  return withParquetKernels((kernels, heap) => {
    const values = new HeapValues(kernels, heap, rows.values);
    const dictionary = encoding.asDeltas ? undefined : values.dictionary();
    const plans = planPages(rows, values, encoding.asDeltas, dictionary);
    if (encoding.asDeltas && plans.some(({ bounds }) => Number(bounds?.[0]) < 0)) return undefined;
    return writePages(rows, values, plans, dictionary, encoding, output);
  });
}

function planPages(
  rows: LeveledRows,
  values: HeapValues,
  asDeltas: boolean,
  dictionary?: Dictionary,
): PagePlan[] {
  const { rowCount, levelsBefore, valuesBefore } = rows;
  const covered = dictionary
    ? firstWhere(0, rowCount, (row) => valuesBefore(row + 1) > dictionary.covered)
    : 0;
  const rowLimit = asDeltas ? DELTA_PAGE_ROWS : values.kind === 'bool' ? BOOLEAN_PAGE_ROWS : PAGE_ROWS;
  const plans: PagePlan[] = [];
  for (let start = 0; start < rowCount; ) {
    const isIndexed = start < covered;
    const first = valuesBefore(start);
    const isFull = (end: number) => {
      const levels = levelsBefore(end) - levelsBefore(start);
      const size = isIndexed ? 2 * (valuesBefore(end) - first) : values.plainSize(first, valuesBefore(end));
      return (
        Math.max(size, levels) >= LONG_PAGE_BYTES || (size >= PAGE_BYTES && end - start >= LONG_PAGE_ROWS)
      );
    };
    const end = firstWhere(start + 1, Math.min(isIndexed ? covered : rowCount, start + rowLimit), isFull);
    const bounds = values.bounds(first, valuesBefore(end));
    const nullCount = levelsBefore(end) - levelsBefore(start) - (valuesBefore(end) - first);
    const encoding = isIndexed
      ? ENCODING.RLE_DICTIONARY
      : asDeltas
        ? ENCODING.DELTA_BINARY_PACKED
        : ENCODING.PLAIN;
    plans.push({ start, end, encoding, bounds, nullCount });
    start = end;
  }
  return plans;
}

function writePages(
  rows: LeveledRows,
  values: HeapValues,
  plans: readonly PagePlan[],
  dictionary: Dictionary | undefined,
  { type, pack, maySkipZstd }: ColumnEncoding,
  output: ByteSink,
): ColumnDescription {
  const hasDictionary = plans[0].encoding === ENCODING.RLE_DICTIONARY;
  const isNumbers = type !== PHYSICAL.BYTE_ARRAY && type !== PHYSICAL.BOOLEAN && !rows.definitions;
  const writer = new PageWriter(
    output,
    pack,
    maySkipZstd && isNumbers && !hasDictionary && !plans.some(hasNaN),
  );
  content.length = 0;
  const start = output.length;
  if (dictionary && hasDictionary) {
    for (const value of dictionary.firsts) values.writePlain(content, value, value + 1);
    const page = { valueCount: dictionary.firsts.length, encoding: ENCODING.PLAIN };
    writer.finishPage({ type: PAGE_TYPE.DICTIONARY, dictionary: page });
  }
  const pages = plans.map(({ start, end, encoding }) => {
    const [firstLevel, lastLevel] = [rows.levelsBefore(start), rows.levelsBefore(end)];
    const [first, last] = [rows.valuesBefore(start), rows.valuesBefore(end)];
    if (rows.repetitions) writeLevels(content, rows.repetitions, firstLevel, lastLevel, 1);
    if (rows.defined > 0) writeLevels(content, rows.definitions, firstLevel, lastLevel, rows.defined);
    if (encoding === ENCODING.PLAIN) values.writePlain(content, first, last);
    else if (encoding === ENCODING.DELTA_BINARY_PACKED) values.writeDeltas(content, first, last);
    else values.writeIndices(content, dictionary as Dictionary, first, last);
    const levels = { definitionEncoding: ENCODING.RLE, repetitionEncoding: ENCODING.RLE };
    const offset = output.length;
    writer.finishPage({
      type: PAGE_TYPE.DATA,
      data: { valueCount: lastLevel - firstLevel, encoding, ...levels },
    });
    return { offset, size: output.length - offset, firstRow: start };
  });

  const encodingStats = [...new Set(plans.map(({ encoding }) => encoding))].map((encoding) => ({
    pageType: PAGE_TYPE.DATA as number,
    encoding,
    count: plans.filter((plan) => plan.encoding === encoding).length,
  }));
  if (hasDictionary)
    encodingStats.unshift({ pageType: PAGE_TYPE.DICTIONARY, encoding: ENCODING.PLAIN, count: 1 });
  return {
    metadata: {
      type,
      encodings: [...new Set([ENCODING.RLE, ...encodingStats.map(({ encoding }) => encoding)])],
      valueCount: rows.levelsBefore(rows.rowCount),
      uncompressedSize: writer.uncompressedSize,
      compressedSize: output.length - start,
      dataOffset: pages[0].offset,
      dictionaryOffset: hasDictionary ? start : undefined,
      statistics: chunkStatistics(plans, type),
      encodingStats: hasDictionary ? encodingStats : undefined,
      sizes: type === PHYSICAL.BYTE_ARRAY ? { textBytes: values.textSize(0, values.count) } : undefined,
    },
    // The index is of little use for lists, and writers differ in which of their pages they call null.
    columnIndex: rows.repetitions ? undefined : columnIndex(plans, type),
    pages,
  };
}

/** Runs of levels, after their size in four bytes. Without `levels`, each is `max`. */
function writeLevels(
  page: ByteSink,
  levels: Uint8Array | undefined,
  start: number,
  end: number,
  max: number,
): void {
  const sizeAt = page.length;
  page.range(new Uint8Array(4), 0, 4);
  if (levels) {
    withParquetKernels((kernels, heap) => {
      const [input, count] = [heap.put(levels.subarray(start, end)), end - start];
      writeWith(heap, page, 2 * count + 48, (output) =>
        kernels.packRuns(input, count, 1, bitWidth(max), output),
      );
    });
  } else {
    writeVarint(page, 2 * (end - start));
    page.byte(max);
  }
  new DataView(page.bytes.buffer).setUint32(sizeAt, page.length - sizeAt - 4, true);
}

/** Compresses the pages of a column chunk, and puts their headers before them. */
class PageWriter {
  uncompressedSize = 0;
  #compresses = true;

  constructor(
    private readonly output: ByteSink,
    private readonly pack: PackPage,
    private readonly maySkipZstd: boolean,
  ) {}

  finishPage(page: Omit<Value<typeof PAGE_HEADER>, 'uncompressedSize' | 'compressedSize'>): void {
    const whole = content.bytes.subarray(0, content.length);
    const stored = this.#compresses ? [this.pack(whole)] : [rawZstdHeader(whole.length), whole];
    const compressedSize = totalLength(stored);
    if (this.maySkipZstd && this.uncompressedSize === 0)
      this.#compresses = compressedSize < (1 - LEAST_SAVING) * content.length;
    const header = writeStruct(PAGE_HEADER, { ...page, uncompressedSize: content.length, compressedSize });
    for (const bytes of [header, ...stored]) this.output.range(bytes, 0, bytes.length);
    this.uncompressedSize += header.length + content.length;
    content.length = 0;
  }
}

import {
  type Batch,
  type Column,
  Cutter,
  concatColumns,
  countRows,
  type Field,
  getColumn,
  isListType,
  isNull,
  itemType,
  PIECE_ROWS,
  words,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { locate } from '../../errors.js';
import { joinBytes } from '../../runtime/index.js';
import type { EncodeOptions } from '../codec.js';
import { timestampElement, toTicks } from './conventions.js';
import { type EncodedChunk, encodeColumnChunk } from './encode-chunk.js';
import { encodeNumbers, idPages, plainPages } from './encode-numbers.js';
import { fileSections, MAGIC } from './footer.js';
import {
  type ColumnChunk,
  ELEMENTS,
  listElements,
  OFFSET_INDEX,
  REPETITION,
  type SchemaElement,
} from './metadata.js';
import { writeStruct } from './thrift.js';

interface EncodedGroup {
  readonly rowCount: number;
  readonly chunks: EncodedChunk[];
}

/** Bounds what a row group's text and lists take of WebAssembly memory. */
const GROUP_BYTES = 32 * 2 ** 20;
/** Java readers warn of a file that does not name its writer in this form. */
const CREATED_BY = 'graphar-ts version 0';

const SAMPLE_ROWS = 2048;
/** About 20,000 distinct values fill a dictionary page, and a sample of such a column repeats this share. */
const LEAST_REPEATS = 0.05;

export async function encodeParquet(
  batches: readonly Batch[],
  fields: readonly Field[],
  options: EncodeOptions = {},
): Promise<Uint8Array> {
  const groups: EncodedGroup[] = [];
  const rowsByGroup = options.undivided
    ? cutRows(batches, Number.POSITIVE_INFINITY)
    : rowGroups(batches, PIECE_ROWS);
  for (const slices of rowsByGroup) {
    const chunks = [];
    for (const field of fields) chunks.push(await encodeField(slices, field, options));
    groups.push({ rowCount: countRows(slices), chunks });
  }
  return assemble(groups, fields, options);
}

async function encodeField(
  slices: readonly Batch[],
  { name, type, nullable = true }: Field,
  { compression: stated, deltaColumns, conventions }: EncodeOptions,
): Promise<EncodedChunk> {
  const compression = stated ?? 'zstd';
  const options = { nullable, alwaysCompress: stated !== undefined };
  try {
    const columns = slices.map((slice) => getColumn(slice, name));
    const delta = Boolean(deltaColumns?.includes(name)) && (type === 'int64' || type === 'int32');
    const isZstd = compression === 'zstd';
    const ids = isZstd && delta && type === 'int64' && (await encodeNumbers(() => idPages(columns), options));
    if (ids) return ids;
    const typed = columns.map((slice) => castColumn(slice, type));
    const joined = typed.length === 1 ? typed[0] : concatColumns(typed);
    const unit = conventions?.columns?.get(name)?.timestamp;
    const column = unit ? toTicks(joined, unit) : joined;
    const dictionary = !delta && suitsDictionary(column);
    const plain = isZstd && !delta && !dictionary && (await encodeNumbers(() => plainPages(column), options));
    return plain || (await encodeColumnChunk(column, { compression, nullable, delta, dictionary }));
  } catch (error) {
    throw locate(error, { column: name });
  }
}

function cutRows(batches: readonly Batch[], size: number): Batch[][] {
  const cutter = new Cutter(size);
  return [...batches.flatMap((batch) => [...cutter.push(batch)]), ...cutter.flush()];
}

function rowGroups(batches: readonly Batch[], size: number): Batch[][] {
  return cutRows(batches, size).flatMap((slices) => {
    const rows = countRows(slices);
    const bytes = slices
      .flatMap(({ columns }) => [...columns.values()])
      .reduce((sum, column) => sum + variableBytes(column), 0);
    return bytes > GROUP_BYTES && rows > 1 ? rowGroups(slices, Math.ceil(rows / 2)) : [slices];
  });
}

/** Unlike a column's size in memory, this depends on the values alone, so equal rows give equal files. */
function variableBytes(column: Column): number {
  if (column.kind === 'list') return 8 * column.items.length + variableBytes(column.items);
  return 'bytes' in column ? column.bytes.length : 0;
}

function elementsOf({ name, type, nullable = true }: Field, { conventions }: EncodeOptions): SchemaElement[] {
  const repetition = nullable ? REPETITION.OPTIONAL : REPETITION.REQUIRED;
  const unit = type === 'timestamp' && conventions?.columns?.get(name)?.timestamp;
  const element = unit ? timestampElement(unit) : ELEMENTS[itemType(type)];
  if (!isListType(type)) return [{ ...element, name, repetition }];
  return listElements(name, repetition, { ...element, repetition: REPETITION.OPTIONAL });
}

/** The offset indexes come last, so that one request fetches them with the footer. */
function assemble(
  groups: readonly EncodedGroup[],
  fields: readonly Field[],
  options: EncodeOptions,
): Uint8Array {
  const body: Uint8Array[] = [];
  let position = MAGIC.length;
  const append = (bytes: Uint8Array) => {
    body.push(bytes);
    position += bytes.length;
    return position - bytes.length;
  };
  const elements = fields.map((field) => elementsOf(field, options));
  const encoded = groups.flatMap(({ chunks }) => chunks);
  const shifts = encoded.map(({ pages }) => append(pages) - MAGIC.length);
  const columnIndexes = encoded.map(({ columnIndex }) =>
    columnIndex.length > 0
      ? { columnIndexOffset: append(columnIndex), columnIndexLength: columnIndex.length }
      : {},
  );
  const chunks = encoded.map(({ metadata, offsetIndex }, i): ColumnChunk => {
    const pages = offsetIndex.pages.map((page) => ({ ...page, offset: page.offset + shifts[i] }));
    const index = writeStruct(OFFSET_INDEX, { pages });
    return {
      fileOffset: 0,
      metadata: {
        ...metadata,
        path: elements[i % fields.length].map(({ name }) => name),
        dataOffset: metadata.dataOffset + shifts[i],
        dictionaryOffset: metadata.dictionaryOffset && metadata.dictionaryOffset + shifts[i],
      },
      offsetIndexOffset: append(index),
      offsetIndexLength: index.length,
      ...columnIndexes[i],
    };
  });
  const sections = fileSections(body, {
    version: 1,
    schema: [{ name: 'schema', childCount: fields.length }, ...elements.flat()],
    rowCount: groups.reduce((sum, { rowCount }) => sum + rowCount, 0),
    rowGroups: groups.map(({ rowCount }, i) => {
      const columns = chunks.slice(i * fields.length, (i + 1) * fields.length);
      return {
        columns,
        rowCount,
        totalSize: columns.reduce((sum, { metadata }) => sum + metadata.uncompressedSize, 0),
      };
    }),
    // Readers go by the encoder's name to decide whether to trust its statistics.
    createdBy: encoded.find(({ createdBy }) => createdBy)?.createdBy ?? CREATED_BY,
    columnOrders: fields.map(() => ({ typeOrder: {} })),
  });
  return joinBytes(sections);
}

/** Whether values repeat enough for a dictionary, judged from a sample to avoid hashing every row. */
function suitsDictionary(column: Column): boolean {
  if (column.kind === 'list') return suitsDictionary(column.items);
  if (column.kind === 'bool') return false;
  const { length } = column;
  const size = Math.min(length, SAMPLE_ROWS);
  const keyAt = keyReader(column);
  const keys = [];
  for (let i = 0; i < size; i++) {
    const row = Math.floor((i * length) / size);
    if (!isNull(column, row)) keys.push(keyAt(row));
  }
  const repeats = keys.length - new Set(keys).size;
  return repeats > keys.length * Math.max(LEAST_REPEATS, size / length / 4);
}

function keyReader(column: Exclude<Column, { kind: 'list' }>): (row: number) => number {
  if ('values' in column) {
    const { values } = column;
    if (!(values instanceof BigInt64Array)) return (row) => values[row];
    const pairs = words(values);
    return (row) => pairs[2 * row] ^ Math.imul(pairs[2 * row + 1], 16_777_619);
  }
  const { bytes, offsets } = column;
  return (row) => {
    let hash = 1;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) hash = Math.imul(hash ^ bytes[at], 16_777_619);
    return hash;
  };
}

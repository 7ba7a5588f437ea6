import {
  type Batch,
  type Column,
  concatColumns,
  countRows,
  type Field,
  getColumn,
  isListType,
  isNull,
  itemType,
  words,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { locate } from '../../errors.js';
import { joinBytes } from '../../runtime/index.js';
import type { EncodedSegment, EncodeOptions } from '../codec.js';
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

export interface EncodedGroup {
  readonly rowCount: number;
  readonly chunks: Omit<EncodedChunk, 'pages'>[];
}

/** Java readers warn of a file that does not name its writer in this form. */
const CREATED_BY = 'graphar-ts version 0';

const SAMPLE_ROWS = 2048;
/** About 20,000 distinct values fill a dictionary page, and a sample of such a column repeats this share. */
const LEAST_REPEATS = 0.05;

export async function encodeRowGroup(
  slices: readonly Batch[],
  fields: readonly Field[],
  options: EncodeOptions,
): Promise<EncodedSegment<EncodedGroup>> {
  const encoded = [];
  for (const field of fields) encoded.push(await encodeField(slices, field, options));
  const chunks = encoded.map(({ pages, ...chunk }) =>
    structuredClone({ ...chunk, columnIndex: chunk.columnIndex.slice() }),
  );
  return {
    bytes: joinBytes(encoded.map(({ pages }) => pages)),
    description: { rowCount: countRows(slices), chunks },
  };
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

function elementsOf({ name, type, nullable = true }: Field, { conventions }: EncodeOptions): SchemaElement[] {
  const repetition = nullable ? REPETITION.OPTIONAL : REPETITION.REQUIRED;
  const unit = type === 'timestamp' && conventions?.columns?.get(name)?.timestamp;
  const element = unit ? timestampElement(unit) : ELEMENTS[itemType(type)];
  if (!isListType(type)) return [{ ...element, name, repetition }];
  return listElements(name, repetition, { ...element, repetition: REPETITION.OPTIONAL });
}

/** The offset indexes come last, so that one request fetches them with the footer. */
export async function encodeFooter(
  groups: readonly EncodedGroup[],
  fields: readonly Field[],
  options: EncodeOptions,
): Promise<Uint8Array> {
  const body: Uint8Array[] = [];
  let position = MAGIC.length;
  const append = (bytes: Uint8Array) => {
    body.push(bytes);
    position += bytes.length;
    return position - bytes.length;
  };
  const elements = fields.map((field) => elementsOf(field, options));
  const encoded = groups.flatMap(({ chunks }) => chunks);
  const shifts = encoded.map(({ metadata }) => {
    position += metadata.compressedSize;
    return position - metadata.compressedSize - MAGIC.length;
  });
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
  return joinBytes(sections.slice(1));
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

import {
  type Batch,
  type Column,
  countRows,
  type Field,
  getColumn,
  int32Column,
  isListType,
  itemType,
  narrow,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { locate } from '../../errors.js';
import { joinBytes } from '../../runtime/index.js';
import { ByteSink, encodeText } from '../../text/index.js';
import type { EncodedSegment, EncodeOptions } from '../codec.js';
import { COMPRESSION_CODES, loadPackPage, type PackPage } from './compression.js';
import { timestampElement, toTicks } from './conventions.js';
import { type ColumnDescription, encodeColumnChunk } from './encode-column.js';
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

export interface RowGroupDescription {
  readonly rowCount: number;
  readonly size: number;
  readonly columns: readonly ColumnDescription[];
}

/** Java readers warn of a file that does not name its writer in this form. */
const CREATED_BY = 'graphar-ts version 0';
/** Spark 3 refuses old dates unless this key shows that they are on the Gregorian calendar. It knows no other sign. */
const GREGORIAN = { key: 'org.apache.spark.version', value: encodeText('3.1.0') };
const KEPT_BYTES = 8 * 2 ** 20;

/** Reused, because fresh memory costs more than a copy. */
let output = new ByteSink();

export async function encodeRowGroup(
  batches: readonly Batch[],
  fields: readonly Field[],
  options: EncodeOptions,
): Promise<EncodedSegment<RowGroupDescription>> {
  const pack = await loadPackPage(options.compression ?? 'zstd');
  output.length = 0;
  const columns = fields.map((field) => {
    try {
      const slices = batches.map((batch) => getColumn(batch, field.name));
      return encodeField(slices, field, options, pack);
    } catch (error) {
      throw locate(error, { column: field.name });
    }
  });
  const isKept = output.bytes.length <= KEPT_BYTES;
  const bytes = isKept ? output.bytes.slice(0, output.length) : output.finish();
  if (!isKept) output = new ByteSink();
  return { bytes, description: { rowCount: countRows(batches), size: bytes.length, columns } };
}

/** The offset indexes come last before the metadata, so that one request fetches them with it. */
export async function encodeFooter(
  groups: readonly RowGroupDescription[],
  fields: readonly Field[],
  options: EncodeOptions,
): Promise<Uint8Array> {
  let position = MAGIC.length;
  const advance = (size: number) => {
    position += size;
    return position - size;
  };
  const indexes: Uint8Array[] = [];
  const append = (index: Uint8Array) => {
    indexes.push(index);
    return advance(index.length);
  };
  const starts = groups.map(({ size }) => advance(size));
  const columnIndexOffsets = groups.map(({ columns }) =>
    columns.map(({ columnIndex }) => columnIndex && append(columnIndex)),
  );
  const elements = fields.map((field) => elementsOf(field, options));
  const rowGroups = groups.map(({ rowCount, columns }, group) => {
    const start = starts[group];
    const chunks = columns.map(({ metadata, columnIndex, pages }, i): ColumnChunk => {
      const { dataOffset, dictionaryOffset } = metadata;
      const index = writeStruct(OFFSET_INDEX, {
        pages: pages.map((page) => ({ ...page, offset: start + page.offset })),
      });
      return {
        fileOffset: 0,
        metadata: {
          ...metadata,
          path: elements[i].map(({ name }) => name),
          compression: COMPRESSION_CODES[options.compression ?? 'zstd'],
          dataOffset: start + dataOffset,
          dictionaryOffset: dictionaryOffset === undefined ? undefined : start + dictionaryOffset,
        },
        offsetIndexOffset: append(index),
        offsetIndexLength: index.length,
        columnIndexOffset: columnIndexOffsets[group][i],
        columnIndexLength: columnIndex?.length,
      };
    });
    const totalSize = columns.reduce((sum, { metadata }) => sum + metadata.uncompressedSize, 0);
    return { columns: chunks, rowCount, totalSize };
  });
  const hasDates = fields.some(({ type }) => ['date', 'timestamp'].includes(itemType(type)));
  const keyValues = [
    ...(hasDates ? [GREGORIAN] : []),
    ...Object.entries(options.metadata ?? {}).map(([key, text]) => ({
      key,
      value: new TextEncoder().encode(text),
    })),
  ];
  const [, ...sections] = fileSections(indexes, {
    version: 1,
    schema: [{ name: 'schema', childCount: fields.length }, ...elements.flat()],
    rowCount: groups.reduce((sum, { rowCount }) => sum + rowCount, 0),
    rowGroups,
    keyValues: keyValues.length > 0 ? keyValues : undefined,
    createdBy: CREATED_BY,
    columnOrders: fields.map(() => ({ typeOrder: {} })),
  });
  return joinBytes(sections);
}

function encodeField(
  slices: readonly Column[],
  { name, type, nullable = true }: Field,
  { compression, deltaColumns, conventions }: EncodeOptions,
  pack: PackPage,
): ColumnDescription {
  const encoding = {
    type: ELEMENTS[itemType(type)].type as number,
    nullable,
    pack,
    maySkipZstd: !compression,
  };
  const ids = deltaColumns?.includes(name) && (type === 'int64' || type === 'int32') && asIds(slices);
  const deltas = ids && encodeColumnChunk(ids, { ...encoding, asDeltas: true }, output);
  if (deltas) return deltas;
  const unit = conventions?.columns?.get(name)?.timestamp;
  const typed = slices
    .map((slice) => castColumn(slice, type))
    .map((slice) => (unit ? toTicks(slice, unit) : slice));
  return encodeColumnChunk(typed, { ...encoding, asDeltas: false }, output) as ColumnDescription;
}

/** The slices as int32; nothing if one has a null, or a value that does not fit. */
function asIds(slices: readonly Column[]): Column[] | undefined {
  const ids: Column[] = [];
  for (const slice of slices) {
    const values = slice.kind === 'int64' ? narrow(slice.values) : slice.kind === 'int32' && slice.values;
    if (!values || slice.valid?.includes(0)) return undefined;
    ids.push(int32Column(values));
  }
  return ids;
}

function elementsOf({ name, type, nullable = true }: Field, { conventions }: EncodeOptions): SchemaElement[] {
  const repetition = nullable ? REPETITION.OPTIONAL : REPETITION.REQUIRED;
  const unit = type === 'timestamp' && conventions?.columns?.get(name)?.timestamp;
  const element = unit ? timestampElement(unit) : ELEMENTS[itemType(type)];
  if (!isListType(type)) return [{ ...element, name, repetition }];
  return listElements(name, repetition, { ...element, repetition: REPETITION.OPTIONAL });
}

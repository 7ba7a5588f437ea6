// Rarer encodings and compressions, and huge pages, go through parquet-wasm.
import {
  allocateFixed,
  type BytesColumn,
  type Column,
  type FixedColumn,
  type RowRange,
} from '../../column/index.js';
import { unpackBits, zeroNulls } from '../../convert/index.js';
import { bytesOf, joinBytes } from '../../runtime/index.js';
import { corrupt, fileSections, MAGIC } from './footer.js';
import {
  CONVERTED,
  FIXED_KINDS,
  listElements,
  PHYSICAL,
  REPETITION,
  type SchemaElement,
} from './metadata.js';
import type { PageSpan } from './pages.js';
import type { Leaf } from './schema.js';
import { withWasm } from './wasm.js';

/** Where the fields of `struct ArrowArray` lie, with 32-bit pointers. Decoded arrays have no offset. */
const [LENGTH, NULL_COUNT, BUFFERS, CHILDREN] = [0, 8, 40, 44];

/**
 * The physical values of some rows. parquet-wasm reads whole files only, so the pages are wrapped in a
 * file of their own, with one column and no annotation that would make it convert a value.
 */
export async function decodeRarePages(
  span: PageSpan,
  compression: number,
  leaf: Leaf,
  rows: RowRange,
): Promise<Column> {
  const element = physicalElement(leaf);
  const sections = wrapPages(span, compression, element, leaf);
  const [offset, limit] = [rows.start - span.firstRow, rows.end - rows.start];
  return withWasm((wasm) => {
    const file = joinBytes(sections);
    const stream = wasm.readParquet(file, { offset, limit, batchSize: limit }).intoFFI();
    try {
      const address = stream.numArrays() === 1 && stream.arrayAddr(0);
      const column = address && copyColumn(wasm.wasmMemory().buffer, address, element, Boolean(leaf.list));
      if (!column || column.length !== limit) throw corrupt('a page holds fewer rows than it claims');
      return column;
    } finally {
      stream.free();
    }
  });
}

function physicalElement({ element, utf8 }: Leaf): SchemaElement {
  const { type, typeLength, repetition = REPETITION.REQUIRED } = element;
  const name = 'values';
  // INT96 is stored exactly as twelve bytes would be.
  if (type === PHYSICAL.INT96)
    return { name, repetition, type: PHYSICAL.FIXED_LEN_BYTE_ARRAY, typeLength: 12 };
  return { name, repetition, type, typeLength, convertedType: utf8 ? CONVERTED.UTF8 : undefined };
}

function wrapPages(
  span: PageSpan,
  compression: number,
  element: SchemaElement,
  { list }: Leaf,
): Uint8Array[] {
  const { dictionary, data, valueCount } = span;
  const elements = list ? listElements(element.name, list.repetition, element) : [element];
  const size = dictionary.length + data.length;
  const metadata = {
    type: element.type as number,
    encodings: [],
    path: elements.map(({ name }) => name),
    compression,
    valueCount,
    uncompressedSize: size,
    compressedSize: size,
    dataOffset: MAGIC.length,
  };
  // A list's row count is not known here. The value count is at least as great, and the reader stops in time.
  return fileSections([dictionary, data], {
    version: 1,
    schema: [{ name: 'schema', childCount: 1 }, ...elements],
    rowCount: valueCount,
    rowGroups: [{ columns: [{ fileOffset: 0, metadata }], totalSize: size, rowCount: valueCount }],
  });
}

/** Copies the only column of a record batch out of WebAssembly memory, through Arrow's C data interface. */
function copyColumn(memory: ArrayBuffer, address: number, element: SchemaElement, isList: boolean): Column {
  const view = new DataView(memory);
  const word = (at: number) => view.getUint32(at, true);
  const childOf = (array: number) => word(word(array + CHILDREN));

  function copy(array: number, list: boolean): Column {
    const length = word(array + LENGTH);
    const buffer = (i: number) => word(word(array + BUFFERS) + 4 * i);
    const bytesAt = (i: number, size: number) => new Uint8Array(memory, buffer(i), size);
    const bitsAt = (i: number) => unpackBits(bytesAt(i, Math.ceil(length / 8)), 0, length);
    const readOffsets = () => new Int32Array(bytesAt(1, 4 * (length + 1)).slice().buffer);
    const valid = word(array + NULL_COUNT) > 0 ? bitsAt(0) : undefined;

    if (list)
      return { kind: 'list', length, valid, offsets: readOffsets(), items: copy(childOf(array), false) };
    if (element.type === PHYSICAL.BYTE_ARRAY) {
      const offsets = readOffsets();
      const kind = element.convertedType === undefined ? 'binary' : 'string';
      return { kind, length, valid, offsets, bytes: bytesAt(2, offsets[length]).slice() };
    }
    if (element.type === PHYSICAL.FIXED_LEN_BYTE_ARRAY) {
      const width = element.typeLength ?? 0;
      return fixedBytes(bytesAt(1, length * width), width, length, valid);
    }
    const column = allocateFixed(FIXED_KINDS[element.type as number] as FixedColumn['kind'], length, valid);
    const slots = bytesOf(column.values);
    slots.set(column.kind === 'bool' ? bitsAt(1) : bytesAt(1, slots.length));
    zeroNulls(slots, column.values.BYTES_PER_ELEMENT, valid);
    return column;
  }
  return copy(childOf(address), isList);
}

function fixedBytes(stored: Uint8Array, width: number, length: number, valid?: Uint8Array): BytesColumn {
  const offsets = new Int32Array(length + 1);
  const bytes = stored.slice();
  for (let row = 0; row < length; row++) {
    const size = valid?.[row] === 0 ? 0 : width;
    if (valid) bytes.copyWithin(offsets[row], row * width, row * width + size);
    offsets[row + 1] = offsets[row] + size;
  }
  return { kind: 'binary', length, valid, offsets, bytes: bytes.subarray(0, offsets[length]) };
}

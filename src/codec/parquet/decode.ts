import type { Column, RowRange } from '../../column/index.js';
import { inListRows } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { joinBytes, totalLength } from '../../runtime/index.js';
import { decodeNumbers } from './decode-numbers.js';
import { copyColumn } from './ffi.js';
import { corrupt, fileParts, MAGIC } from './footer.js';
import {
  COMPRESSION,
  CONVERTED,
  listElements,
  PHYSICAL,
  REPETITION,
  type SchemaElement,
} from './metadata.js';
import type { PageRun } from './pages.js';
import type { Leaf } from './schema.js';
import { scratch } from './scratch.js';
import { withWasm } from './wasm.js';

const FAILURE = { code: 'CORRUPT', reason: 'a Parquet page cannot be decoded' } as const;

/**
 * The physical values of some rows. parquet-wasm reads whole files only, so the pages are wrapped in a
 * file of their own, with one column and no annotation that would make it convert a value.
 */
export async function decodePages(
  run: PageRun,
  compression: number,
  leaf: Leaf,
  rows: RowRange,
): Promise<Column> {
  if (compression === COMPRESSION.LZO)
    throw new GraphArError('UNSUPPORTED', 'LZO compression cannot be read');
  const numbers = await decodeNumbers(run, compression, leaf, rows);
  if (numbers) return numbers;
  const element = physicalElement(leaf);
  const parts = wrapPages(run, compression, element, leaf);
  const [offset, limit] = [rows.start - run.firstRow, rows.end - rows.start];
  return withWasm(FAILURE, (wasm) => {
    const file = joinBytes(parts, scratch(totalLength(parts)));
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

/** Turns physical values into those of the column's logical type. */
export function interpretColumn(column: Column, { interpret }: Leaf): Column {
  if (!interpret) return column;
  if (column.kind !== 'list') return interpret(column);
  return { ...column, items: inListRows(column.offsets, () => interpret(column.items)) };
}

function physicalElement({ element, utf8 }: Leaf): SchemaElement {
  const { type, typeLength, repetition = REPETITION.REQUIRED } = element;
  const name = 'values';
  // INT96 is stored exactly as twelve bytes would be.
  if (type === PHYSICAL.INT96)
    return { name, repetition, type: PHYSICAL.FIXED_LEN_BYTE_ARRAY, typeLength: 12 };
  return { name, repetition, type, typeLength, convertedType: utf8 ? CONVERTED.UTF8 : undefined };
}

function wrapPages(run: PageRun, compression: number, element: SchemaElement, { list }: Leaf): Uint8Array[] {
  const { dictionary, data, valueCount } = run;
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
  return fileParts([dictionary, data], {
    version: 1,
    schema: [{ name: 'schema', childCount: 1 }, ...elements],
    rowCount: valueCount,
    rowGroups: [{ columns: [{ fileOffset: 0, metadata }], totalSize: size, rowCount: valueCount }],
  });
}

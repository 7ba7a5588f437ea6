// Decodes the pages that we write, and those that pyarrow, DuckDB and Spark write by default.
import { type Column, concatColumns, type RowRange } from '../../column/index.js';
import { inListRows } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { loadUnpackPage, type UnpackPage } from './compression.js';
import { decodeRarePages } from './decode-rare.js';
import { decodeValues, isCommonEncoding, type StoredValues, takeRuns } from './decode-values.js';
import { corrupt } from './footer.js';
import { bitWidth, withParquetKernels } from './kernels.js';
import { ListAssembler, type PageLevels, ScalarAssembler } from './levels.js';
import { COMPRESSION, ENCODING, REPETITION } from './metadata.js';
import type { PageSpan, ParquetPage } from './pages.js';
import type { Leaf } from './schema.js';

/** The kernels' memory never shrinks, so a larger page is left to parquet-wasm, whose memory we can let go. */
const [MAX_PAGE_VALUES, MAX_PAGE_BYTES] = [2 ** 22, 48 * 2 ** 20];

/** The parts of a data page, decompressed. A kind of level that the column lacks has no bytes. */
interface PageSections {
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  readonly encoding: number;
  readonly bytes: Uint8Array;
}

/** The physical values of some rows. */
export async function decodePages(
  span: PageSpan,
  compression: number,
  leaf: Leaf,
  rows: RowRange,
): Promise<Column> {
  if (compression === COMPRESSION.LZO)
    throw new GraphArError('UNSUPPORTED', 'LZO compression cannot be read');
  const { dictionaryPage, pages, firstRow } = span;
  const isCommon = [dictionaryPage ?? [], pages].flat().every((page) => isCommonPage(page, leaf));
  const unpack = isCommon && (await loadUnpackPage(compression));
  if (!unpack) return decodeRarePages(span, compression, leaf, rows);

  const { empty, defined } = definitionLevels(leaf);
  const wanted = { start: rows.start - firstRow, end: rows.end - firstRow };
  const assembler = leaf.list
    ? new ListAssembler(wanted, empty, defined, span.continues)
    : new ScalarAssembler(wanted);
  // Pages that follow one another in one encoding are decoded into one column.
  const groups: StoredValues[][] = [];
  for (const page of pages) {
    if (assembler.isComplete) break;
    const sections = sectionsOf(page, leaf, unpack);
    const values = { ...sections, ...assembler.add(levelsOf(sections, page.valueCount, leaf)) };
    if (values.count === 0) continue;
    if (groups.at(-1)?.[0].encoding === values.encoding) groups.at(-1)?.push(values);
    else groups.push([values]);
  }
  const dictionary =
    dictionaryPage &&
    (() => {
      const { body, header, valueCount: count } = dictionaryPage;
      return { encoding: ENCODING.PLAIN, bytes: unpack(body, header.uncompressedSize), skip: 0, count };
    });
  const mayNarrow = leaf.isWantedNarrow && groups.length === 1;
  const columns = (groups.length > 0 ? groups : [[]]).map((group) =>
    decodeValues(group, { ...leaf, isWantedNarrow: mayNarrow }, dictionary),
  );
  return assembler.finish(columns.length === 1 ? columns[0] : concatColumns(columns));
}

/** The lists that start in a page, and whether it begins within one. Gives nothing for a rare page. */
export async function countLists(page: ParquetPage, compression: number, leaf: Leaf) {
  const unpack = isCommonPage(page, leaf) && (await loadUnpackPage(compression));
  if (!unpack) return undefined;
  const count = page.valueCount;
  if (page.header.dictionary || count === 0) return { rows: 0, continues: true };
  return withParquetKernels((kernels, heap) => {
    const levels = heap.reserve(count);
    takeRuns(sectionsOf(page, leaf, unpack).repetitions, { width: 1, limit: 2, count }, levels, 1);
    return { rows: kernels.countLevel(levels, count, 0), continues: heap.bytes[levels] === 1 };
  });
}

/** Turns physical values into those of the column's logical type. */
export function interpretColumn(column: Column, { interpret }: Leaf): Column {
  if (!interpret) return column;
  if (column.kind !== 'list') return interpret(column);
  return { ...column, items: inListRows(column.offsets, () => interpret(column.items)) };
}

function isCommonPage({ header, valueCount }: ParquetPage, leaf: Leaf): boolean {
  const { data, dataV2, dictionary, uncompressedSize } = header;
  if (valueCount > MAX_PAGE_VALUES || uncompressedSize > MAX_PAGE_BYTES) return false;
  const page = dataV2 ?? data;
  if (!page) return dictionary !== undefined;
  const hasOldLevels =
    data &&
    ((leaf.list && data.repetitionEncoding !== ENCODING.RLE) ||
      (definitionLevels(leaf).defined > 0 && data.definitionEncoding !== ENCODING.RLE));
  return !hasOldLevels && isCommonEncoding(page.encoding, leaf);
}

/** Those of an empty list and of a value. */
function definitionLevels({ element, list }: Leaf): { empty: number; defined: number } {
  const empty = Number(list?.repetition === REPETITION.OPTIONAL);
  return {
    empty,
    defined: empty + Number(Boolean(list)) + Number(element.repetition === REPETITION.OPTIONAL),
  };
}

function sectionsOf({ header, body }: ParquetPage, leaf: Leaf, unpack: UnpackPage): PageSections {
  const { data, dataV2, uncompressedSize } = header;
  let rest = dataV2 ? body : unpack(body, uncompressedSize);
  const take = (size: number) => {
    if (!(size >= 0 && size <= rest.length)) throw corrupt('the levels of a page do not fit in it');
    const taken = rest.subarray(0, size);
    rest = rest.subarray(size);
    return taken;
  };
  if (dataV2) {
    const { encoding, repetitionSize, definitionSize, isCompressed = true } = dataV2;
    const [repetitions, definitions] = [take(repetitionSize), take(definitionSize)];
    const bytes = isCompressed ? unpack(rest, uncompressedSize - repetitionSize - definitionSize) : rest;
    return { repetitions, definitions, encoding, bytes };
  }
  const takeSized = () => take(take(4).reduceRight((size, byte) => 256 * size + byte, 0));
  const repetitions = leaf.list ? takeSized() : take(0);
  const definitions = definitionLevels(leaf).defined > 0 ? takeSized() : take(0);
  return { repetitions, definitions, encoding: data?.encoding as number, bytes: rest };
}

function levelsOf({ repetitions, definitions }: PageSections, count: number, leaf: Leaf): PageLevels {
  const { defined } = definitionLevels(leaf);
  if (defined === 0) return { count };
  return withParquetKernels((kernels, heap) => {
    const levels = heap.reserve(count);
    const unpack = (runs: Uint8Array, max: number) =>
      takeRuns(runs, { width: bitWidth(max), limit: max + 1, count }, levels, 1);
    const copy = () => heap.bytes.slice(levels, levels + count);
    unpack(definitions, defined);
    const page = {
      count,
      definitions: kernels.countLevel(levels, count, defined) < count ? copy() : undefined,
    };
    if (!leaf.list) return page;
    unpack(repetitions, 1);
    return { ...page, repetitions: copy() };
  });
}

import type { RowRange } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { platform } from '../../runtime/index.js';
import type { ByteSource } from '../codec.js';
import { corrupt } from './footer.js';
import { type ColumnChunk, OFFSET_INDEX, PAGE_HEADER, PAGE_TYPE } from './metadata.js';
import { ThriftReader, type Value } from './thrift.js';

/** Data pages that follow one another, with their dictionary: all that is needed to decode their rows. */
export interface PageSpan {
  readonly dictionary: Uint8Array;
  readonly data: Uint8Array;
  readonly dictionaryPage?: ParquetPage;
  /** The pages in `data`. */
  readonly pages: readonly ParquetPage[];
  readonly firstRow: number;
  /** The first page begins with the rest of the list before `firstRow`. */
  readonly continues?: boolean;
  readonly valueCount: number;
}

export interface ParquetPage {
  readonly offset: number;
  readonly header: Value<typeof PAGE_HEADER>;
  readonly body: Uint8Array;
  readonly valueCount: number;
}

/** Where a data page begins. */
interface PageStart extends Pick<PageSpan, 'firstRow' | 'continues'> {
  readonly offset: number;
}

/** The lists that start in a page. Gives nothing for a page that only parquet-wasm reads. */
export type CountLists = (page: ParquetPage) => Promise<{ rows: number; continues: boolean } | undefined>;

const MAX_PAGE_BYTES = 2 ** 30;
/** A chunk without an index is searched for its pages this much at a time. */
const WINDOW_BYTES = 8 * 2 ** 20;
/** More than any page header takes, with its statistics. */
const HEADER_BYTES = 2 ** 20;

/** The pages of one column in one row group. Rows count from the start of the group. */
export class ChunkPages {
  readonly #start: number;
  readonly #end: number;
  readonly #isList: boolean;
  /** One for each page and one for the end, once they are known. */
  #pageStarts?: PageStart[];

  constructor(
    private readonly source: ByteSource,
    readonly chunk: ColumnChunk,
    private readonly rowCount: number,
    /** Given for a column of lists. */
    private readonly countLists?: CountLists,
  ) {
    this.#isList = countLists !== undefined;
    const { dictionaryOffset = 0, dataOffset, compressedSize, valueCount } = chunk.metadata;
    if (chunk.filePath) throw new GraphArError('UNSUPPORTED', 'its pages lie in another file');
    if (this.#isList ? valueCount < rowCount : valueCount !== rowCount) {
      throw corrupt(`a row group of ${rowCount} rows has ${valueCount} values`);
    }
    this.#start = dictionaryOffset > 0 ? Math.min(dictionaryOffset, dataOffset) : dataOffset;
    this.#end = this.#start + compressedSize;
  }

  /** The first row of each page, as far as that can be known without fetching the pages. */
  async starts(): Promise<number[]> {
    if (!this.chunk.offsetIndexLength) return [0];
    this.#pageStarts ??= await this.#readIndex();
    return this.#pageStarts?.slice(0, -1).map(({ firstRow }) => firstRow) ?? [0];
  }

  /** Fetches the pages that hold `rows`, and gives a function that picks the pages of any range within them. */
  async fetch(rows: RowRange): Promise<(range: RowRange) => PageSpan> {
    const { source } = this;
    // Page headers count values, so the index is the only cheap way to tell where a list's rows begin.
    if (this.#isList || rows.end - rows.start < this.rowCount) this.#pageStarts ??= await this.#readIndex();
    const isLarge = this.#end - this.#start > WINDOW_BYTES && rows.end - rows.start < this.rowCount;
    if (isLarge) this.#pageStarts ??= await this.#walk();
    if (!this.#pageStarts) {
      const bytes = await source.read(this.#start, this.#end);
      const pageStarts = this.#scan(bytes);
      this.#pageStarts = pageStarts;
      const dictionary = bytes.subarray(0, pageStarts[0].offset - this.#start);
      return (range) => this.#span(around(pageStarts, range), dictionary, bytes, this.#start);
    }
    const pageStarts = this.#pageStarts;
    const [first, last] = around(pageStarts, rows);
    const [dictionary, bytes] = await Promise.all([
      pageStarts[0].offset > this.#start ? source.read(this.#start, pageStarts[0].offset) : new Uint8Array(0),
      source.read(first.offset, last.offset),
    ]);
    return (range) => this.#span(around(pageStarts, range), dictionary, bytes, first.offset);
  }

  #span([first, last]: PageStart[], dictionary: Uint8Array, bytes: Uint8Array, base: number): PageSpan {
    const data = bytes.subarray(first.offset - base, last.offset - base);
    const all = [...pagesIn(dictionary), ...pagesIn(data)];
    // Every page that is decoded, by us or by parquet-wasm, passes through here.
    for (const { header, body } of all) {
      if (header.crc !== undefined && platform.crc32(body) !== header.crc >>> 0) {
        throw corrupt('a page does not match its CRC checksum');
      }
    }
    const pages = all.filter(holdsData);
    const valueCount = pages.reduce((sum, page) => sum + page.valueCount, 0);
    if (!this.#isList && valueCount !== last.firstRow - first.firstRow) {
      throw corrupt('its pages do not hold the rows that the page index gives them');
    }
    const dictionaryPage = all.find(({ header }) => header.type === PAGE_TYPE.DICTIONARY);
    return {
      dictionary,
      data,
      dictionaryPage,
      pages,
      firstRow: first.firstRow,
      continues: first.continues,
      valueCount,
    };
  }

  async #readIndex(): Promise<PageStart[] | undefined> {
    const { offsetIndexOffset: start, offsetIndexLength: length } = this.chunk;
    if (!start || !length) return undefined;
    const { pages } = new ThriftReader(await this.source.read(start, start + length)).read(OFFSET_INDEX);
    const pageStarts = [...pages, { offset: this.#end, firstRow: this.rowCount }];
    const follows = ({ offset, firstRow }: PageStart, i: number) =>
      i === 0
        ? offset >= this.#start && firstRow === 0
        : offset > pageStarts[i - 1].offset && firstRow >= pageStarts[i - 1].firstRow;
    if (!pageStarts.every(follows)) throw corrupt('its page index is out of order');
    return pageStarts;
  }

  /** Finds the pages of a chunk that is too large to hold. `#span` checks each when it is read. */
  async #walk(): Promise<PageStart[] | undefined> {
    const pageStarts: PageStart[] = [];
    let firstRow = 0;
    for (let start = this.#start; start < this.#end; ) {
      const end = Math.min(this.#end, start + WINDOW_BYTES);
      const reader = new ThriftReader(await this.source.read(start, end));
      while (start + reader.position < (end === this.#end ? end : end - HEADER_BYTES)) {
        const offset = start + reader.position;
        const { compressedSize, data, dataV2 } = reader.read(PAGE_HEADER);
        const page = dataV2 ?? data;
        if (compressedSize < 0) throw corrupt('a page does not fit its column chunk');
        reader.position += compressedSize;
        const held = this.countLists
          ? await this.countLists(pagesIn(await this.source.read(offset, start + reader.position))[0])
          : { rows: page?.valueCount ?? 0, continues: false };
        if (!held) return undefined;
        if (page) pageStarts.push({ offset, firstRow, continues: held.continues });
        firstRow += held.rows;
      }
      start += reader.position;
    }
    if (firstRow !== this.rowCount)
      throw corrupt(`a column chunk holds ${firstRow} rows, not ${this.rowCount}`);
    return [...pageStarts, { offset: this.#end, firstRow }];
  }

  #scan(bytes: Uint8Array): PageStart[] {
    const pageStarts: PageStart[] = [];
    let total = 0;
    for (const { offset, valueCount } of pagesIn(bytes).filter(holdsData)) {
      if (!this.#isList || total === 0) pageStarts.push({ offset: this.#start + offset, firstRow: total });
      total += valueCount;
    }
    const expected = this.chunk.metadata.valueCount;
    if (total !== expected) throw corrupt(`a column chunk holds ${total} values, not ${expected}`);
    return [...pageStarts, { offset: this.#end, firstRow: this.rowCount }];
  }
}

function around(pageStarts: readonly PageStart[], { start, end }: RowRange): PageStart[] {
  const first = pageStarts.findLastIndex(({ firstRow }) => firstRow <= start);
  const last = pageStarts.findIndex(
    ({ firstRow, continues }) => firstRow > end || (firstRow === end && !continues),
  );
  return [pageStarts[first], pageStarts[last]];
}

/** Walks the page headers, refusing sizes that the decoder would allocate on trust. */
function pagesIn(bytes: Uint8Array): ParquetPage[] {
  const pages: ParquetPage[] = [];
  const reader = new ThriftReader(bytes);
  while (reader.position < bytes.length) {
    const offset = reader.position;
    const header = reader.read(PAGE_HEADER);
    const { uncompressedSize, compressedSize, data, dataV2, dictionary } = header;
    const valueCount = (dataV2 ?? data ?? dictionary)?.valueCount ?? 0;
    reader.position += compressedSize;
    if (Math.min(compressedSize, uncompressedSize, valueCount) < 0 || reader.position > bytes.length) {
      throw corrupt('a page does not fit its column chunk');
    }
    if (uncompressedSize > MAX_PAGE_BYTES) {
      throw new GraphArError('LIMIT_EXCEEDED', `a page claims ${uncompressedSize} bytes; the limit is 1 GiB`);
    }
    const body = bytes.subarray(reader.position - compressedSize, reader.position);
    if (!dataV2 && !data && holdsData({ header })) throw corrupt('a data page lacks its header');
    if (dictionary && valueCount > 8 * uncompressedSize + 1) {
      throw corrupt('a dictionary has more values than bits');
    }
    pages.push({ offset, header, body, valueCount });
  }
  return pages;
}

function holdsData({ header }: Pick<ParquetPage, 'header'>): boolean {
  return header.type === PAGE_TYPE.DATA || header.type === PAGE_TYPE.DATA_V2;
}

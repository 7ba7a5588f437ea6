import { type Heap, withKernels } from '../../kernels/index.js';
import {
  BACKSLASH,
  ByteSink,
  COMMA,
  type ColumnBuilder,
  CR,
  DOT,
  encodeText,
  FixedBuilder,
  LF,
  SPACE,
  StringBuilder,
  TAB,
} from '../../text/index.js';
import { type CsvDialect, NONE, quoteByte } from './dialect.js';
import type { CsvScanner } from './scanner.js';

interface Kernels {
  setCsvDialect(
    delimiter: number,
    otherDelimiter: number,
    newline: number,
    quote: number,
    escapeByte: number,
    mark: number,
    classes: number,
    nullMarkers: number,
    header: number,
    headerLength: number,
  ): void;
  readCsvRecords(
    start: number,
    end: number,
    kinds: number,
    width: number,
    cells: number,
    mostRows: number,
    left: number,
  ): number;
  csvPosition(): number;
  csvLeftEnd(): number;
  joinCsvStrings(cells: number, count: number, base: number, ends: number, output: number): number;
}

// The kinds of field and the bits of a byte's class, as the kernel numbers them.
const KINDS: Record<string, number> = { skipped: 0, other: 1, string: 2, int32: 3, int64: 4, double: 5 };
const BLANK = 1;
const MAY_SKIP_LINE = 2;
const PADDING = 4;

/** The kernel gets at most this much at a time, which fits in the processor's cache. */
const WINDOW_BYTES = 2 ** 17;
const WINDOW_CELLS = 2 ** 16;
/** A line is compared with this much of the header, which stays within the slack after the window. */
const HEADER_BYTES = 32;
const BYTE_ORDER_MARK_START = 0xef;

/** Records that the kernel has read. */
export interface PlainRun {
  readonly count: number;
  /** The position after them. */
  readonly end: number;
  /** For each cell that the scanner must still read: its row in the run, its field, its position and its record's. */
  readonly left: Int32Array;
}

/**
 * The fast path, for records on one line with the right number of fields and nothing to trim. It stores the
 * cells that every strictness reads alike: integers, and decimals of up to 15 digits, with no exponent or leading
 * zeros; and ASCII strings with nothing to unescape.
 */
export class PlainRecords {
  readonly #kinds: Uint8Array;
  readonly #classes: Uint8Array;
  readonly #nullMarkers: Uint8Array;
  readonly #header: Uint8Array;
  #lastStart = 0;

  constructor(
    private readonly scanner: CsvScanner,
    private readonly builders: readonly (ColumnBuilder | undefined)[],
    private readonly dialect: CsvDialect,
  ) {
    const { nulls = [], blankFields = 0, delimiter = '', quote = '', header } = dialect;
    const mayLookNumeric = [...nulls, delimiter, quote].some((text) => /^[\d-]/.test(text));
    this.#kinds = new Uint8Array(builders.length + blankFields).fill(KINDS.other);
    for (const [field, builder] of builders.entries()) {
      if (!builder) this.#kinds[field] = KINDS.skipped;
      else if (builder instanceof StringBuilder) this.#kinds[field] = KINDS.string;
      else if (builder instanceof FixedBuilder && !mayLookNumeric)
        this.#kinds[field] = KINDS[builder.kind] ?? KINDS.other;
    }
    this.#classes = byteClasses(scanner, dialect);
    this.#nullMarkers = withLengths(nulls.filter(Boolean).map(encodeText));
    this.#header = encodeText(header?.line ?? '').subarray(0, HEADER_BYTES);
  }

  /** Reads up to `mostRows` records from the scanner's position into the builders, from `row` on. */
  read(row: number, mostRows: number): PlainRun {
    const { bytes, at, newline, longDelimiter } = this.scanner;
    const width = this.#kinds.length;
    if (longDelimiter || width === 0) return { count: 0, end: at, left: new Int32Array(0) };
    // The window follows the last step's length, so that a file with many odd records wastes little work.
    const window = bytes.subarray(at, at + Math.min(2 * (at - this.#lastStart) + 1024, WINDOW_BYTES));
    this.#lastStart = at;
    const rows = Math.min(mostRows, Math.ceil(WINDOW_CELLS / width));
    return withKernels<Kernels, PlainRun>((kernels, heap) => {
      this.#setDialect(kernels, heap);
      const [kinds, start] = [heap.put(this.#kinds), heap.put(window)];
      const [cells, leftAt] = [heap.reserve(8 * rows * width), heap.reserve(16 * rows * width)];
      const [ends, joined] = [heap.reserve(4 * rows), heap.reserve(window.length)];
      heap.bytes[start + window.length] = newline;
      const count = kernels.readCsvRecords(start, start + window.length, kinds, width, cells, rows, leftAt);

      for (let field = 0; field < width && count > 0; field++) {
        const column = cells + 8 * rows * field;
        if (this.#kinds[field] === KINDS.string) {
          const { sink, offsets } = this.builders[field] as StringBuilder;
          const size = kernels.joinCsvStrings(column, count, offsets[row], ends, joined);
          sink.length = offsets[row];
          sink.range(heap.bytes, joined, joined + size);
          heap.take(ends, 4 * count, offsets, 4 * (row + 1));
        } else if (this.#kinds[field] > KINDS.string) {
          const size = this.#kinds[field] === KINDS.int32 ? 4 : 8;
          heap.take(column, size * count, (this.builders[field] as FixedBuilder).slots, size * row);
        }
      }
      const left = new Int32Array(heap.buffer.slice(leftAt, kernels.csvLeftEnd()));
      for (let cell = 0; cell < left.length; cell += 4) {
        left[cell + 2] += at - start;
        left[cell + 3] += at - start;
      }
      return { count, end: kernels.csvPosition() + at - start, left };
    });
  }

  #setDialect(kernels: Kernels, heap: Heap): void {
    const { delimiter, otherDelimiter, newline } = this.scanner;
    const quote = quoteByte(this.dialect);
    const mark = this.dialect.decimalComma ? COMMA : DOT;
    kernels.setCsvDialect(
      delimiter,
      otherDelimiter,
      newline,
      quote,
      this.dialect.escape === 'backslash' ? BACKSLASH : quote,
      mark === delimiter ? NONE : mark,
      heap.put(this.#classes),
      heap.put(this.#nullMarkers),
      heap.put(this.#header),
      this.#header.length,
    );
  }
}

function byteClasses({ delimiter, padding }: CsvScanner, { comment }: CsvDialect): Uint8Array {
  const classes = padding.map((isPadding) => isPadding * PADDING);
  for (const byte of [SPACE, TAB, delimiter]) classes[byte] |= BLANK;
  // A repeated header may follow a byte-order mark.
  for (const byte of [CR, LF, BYTE_ORDER_MARK_START, encodeText(comment || '\n')[0]])
    classes[byte] = (classes[byte] & PADDING) | MAY_SKIP_LINE;
  return classes;
}

/** Each word after its length, and then a length of 0. */
function withLengths(words: readonly Uint8Array[]): Uint8Array {
  const sink = new ByteSink();
  for (const word of [...words, new Uint8Array(0)]) {
    sink.range(new Uint8Array(Int32Array.of(word.length).buffer), 0, 4);
    sink.range(word, 0, word.length);
  }
  return sink.finish();
}

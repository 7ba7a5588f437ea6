import {
  type Batch,
  batchBytes,
  type Column,
  countRows,
  type Field,
  getColumn,
  readInt64,
  sliceColumn,
  words,
} from '../column/index.js';
import { locate } from '../errors.js';
import { type Heap, withKernels } from '../kernels/index.js';
import { textAt } from './format.js';
import { checkColumnCount, checkFieldLength } from './limits.js';
import { ByteSink } from './sink.js';
import { encodeText } from './utf8.js';

interface Kernels {
  writeTextRows(
    columns: number,
    width: number,
    rows: number,
    suffix: number,
    nanText: number,
    powers: number,
    output: number,
  ): number;
}

/** Writes one cell, which is not null. */
export type CellWriter = (row: number) => void;

/** How a format lays out its rows. */
export interface RowLayout {
  readonly header?: string;
  /** What comes before each field. */
  readonly prefixes: readonly string[];
  readonly suffix: string;
  readonly nanText: string;
  /** Strings and lists stand in quotes, within which a quote is doubled. */
  readonly quotesText?: boolean;
  nullText(field: Field): string;
  /** Spells the cells other than integers, doubles and the strings of `quotesText`. */
  cellWriter(column: Column, sink: ByteSink): CellWriter;
}

/** The kinds of column, as the kernel numbers them. */
const KINDS = { int32: 0, int64: 1, double: 2, quoted: 3, spelled: 4 };
/** The kernel gets about this much of a batch at a time, which fits in the processor's cache. */
const WINDOW_BYTES = 2 ** 17;
/** The longest text of a number is like `-0.0000012345678901234567`. */
const NUMBER_BYTES = 25;

export function encodeRows(
  batches: readonly Batch[],
  fields: readonly Field[],
  layout: RowLayout,
): Uint8Array {
  checkColumnCount(fields.length);
  const sink = new ByteSink();
  sink.text(layout.header ?? '');
  const total = countRows(batches);
  if (total === 0) return sink.finish();
  withKernels<Kernels>((kernels, heap) => {
    const lines = new LineWriter(kernels, heap, fields, layout);
    for (const batch of batches) {
      const columns = fields.map(({ name }) => getColumn(batch, name));
      const step = Math.ceil((WINDOW_BYTES * batch.length) / Math.max(batchBytes(batch), batch.length));
      for (let start = 0; start < batch.length; start += step) {
        const isFirst = lines.rows === 0;
        lines.write(columns, start, Math.min(start + step, batch.length), sink);
        // Estimating the size from the first rows saves growing the buffer many times.
        if (isFirst)
          sink.reserve(Math.min((1.1 * sink.length * (total - lines.rows)) / lines.rows, 2 ** 26) | 0);
      }
    }
  });
  return sink.finish();
}

/** Passes rows through the kernel. It lives within one call of `withKernels`. */
class LineWriter {
  /** The rows written so far. */
  rows = 0;
  readonly #spelled = new ByteSink();
  /** The addresses of what is the same for every row. */
  readonly #prefixes: number[];
  readonly #nullTexts: number[];
  readonly #suffix: number;
  readonly #nanText: number;
  /** The most that a row takes besides the bytes of its texts. */
  readonly #rowBytes: number;

  constructor(
    private readonly kernels: Kernels,
    private readonly heap: Heap,
    private readonly fields: readonly Field[],
    private readonly layout: RowLayout,
  ) {
    const { prefixes, suffix, nanText } = layout;
    const nullTexts = fields.map((field) => layout.nullText(field));
    this.#prefixes = prefixes.map((text) => this.#putText(text));
    this.#nullTexts = nullTexts.map((text) => this.#putText(text));
    [this.#suffix, this.#nanText] = [this.#putText(suffix), this.#putText(nanText)];
    this.#rowBytes =
      encodeText([...prefixes, ...nullTexts, suffix].join('')).length + NUMBER_BYTES * fields.length;
  }

  write(columns: readonly Column[], start: number, end: number, sink: ByteSink): void {
    const { heap, kernels } = this;
    const { top } = heap;
    const rows = end - start;
    let room = rows * this.#rowBytes;
    const described = columns.flatMap((whole, field) => {
      const column = sliceColumn(whole, start, end);
      const valid = column.valid ? heap.put(column.valid) : 0;
      const shared = [this.#prefixes[field], this.#nullTexts[field], valid];
      if (column.kind === 'int32' || column.kind === 'int64' || column.kind === 'double')
        return [KINDS[column.kind], ...shared, heap.put(column.values), 0];
      const isQuoted = this.layout.quotesText && !('values' in column);
      const { offsets, bytes } = this.#textsOf(column, field);
      room += (isQuoted ? 2 : 1) * bytes.length;
      return [isQuoted ? KINDS.quoted : KINDS.spelled, ...shared, heap.put(offsets), heap.put(bytes)];
    });
    const powers = columns.some(({ kind }) => kind === 'double') ? heap.put(powersOfTen()) : 0;
    const [table, output] = [heap.put(Uint32Array.from(described)), heap.reserve(room)];
    const outputEnd = kernels.writeTextRows(
      table,
      columns.length,
      rows,
      this.#suffix,
      this.#nanText,
      powers,
      output,
    );
    sink.range(heap.bytes, output, outputEnd);
    heap.top = top;
    this.rows += rows;
  }

  #textsOf(column: Column, field: number): { offsets: Int32Array; bytes: Uint8Array } {
    const { quotesText, cellWriter } = this.layout;
    let row = 0;
    try {
      if (quotesText && 'bytes' in column) {
        for (; row < column.length; row++) checkFieldLength(column.offsets[row + 1] - column.offsets[row]);
        return column;
      }
      const sink = this.#spelled;
      const write = cellWriter(column, sink);
      const offsets = new Int32Array(column.length + 1);
      for (sink.length = 0; row < column.length; row++) {
        if (column.valid?.[row] !== 0) write(row);
        if (quotesText) checkFieldLength(sink.length - offsets[row]);
        offsets[row + 1] = sink.length;
      }
      return { offsets, bytes: sink.bytes.subarray(0, sink.length) };
    } catch (error) {
      throw locate(error, { row: this.rows + row, column: this.fields[field].name });
    }
  }

  /** The address of a text after its length. */
  #putText(text: string): number {
    const bytes = encodeText(`size${text}`);
    new DataView(bytes.buffer).setInt32(0, bytes.length - 4, true);
    return this.heap.put(bytes);
  }
}

let powerTable: BigUint64Array | undefined;

/** The first 128 bits of each power of ten that spelling a double can need, rounded up, the low half first. */
function powersOfTen(): BigUint64Array {
  if (powerTable) return powerTable;
  const [least, most] = [-292, 324];
  powerTable = new BigUint64Array(2 * (most - least + 1));
  for (let power = least; power <= most; power++) {
    const shift = 127 - Math.floor(power * Math.log2(10));
    const dividend = (10n ** BigInt(Math.max(power, 0))) << BigInt(Math.max(shift, 0));
    const divisor = (10n ** BigInt(Math.max(-power, 0))) << BigInt(Math.max(-shift, 0));
    const bits = (dividend + divisor - 1n) / divisor;
    powerTable.set([bits, bits >> 64n], 2 * (power - least));
  }
  return powerTable;
}

/** Writes numbers, booleans, dates and times without quotes, spelled as Arrow C++ reads them best. */
export function scalarWriter(column: Column, sink: ByteSink): CellWriter {
  const text = (row: number) => textAt(column, row) ?? '';
  switch (column.kind) {
    case 'int32':
      return (row) => sink.integer(column.values[row]);
    case 'int64': {
      const pairs = words(column.values);
      return (row) => {
        const value = readInt64(pairs, row);
        if (Number.isSafeInteger(value)) sink.integer(value);
        else sink.text(text(row));
      };
    }
    case 'float':
    case 'double':
      // Arrow guesses a column's type from its first rows, so a whole number must not look like an integer.
      return (row) => {
        const digits = text(row);
        sink.text(digits);
        if (Number.isInteger(column.values[row]) && !/[.e]/.test(digits)) sink.text('.0');
      };
    case 'timestamp':
      // Arrow refuses to cast text with a zone to the zoneless timestamps of the C++ library.
      return (row) => sink.text(text(row).replace('T', ' ').slice(0, -1));
    default:
      return (row) => sink.text(text(row));
  }
}

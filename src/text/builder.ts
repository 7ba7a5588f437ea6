import {
  allocateFixed,
  type Column,
  type DataType,
  type FixedColumn,
  isListType,
  itemType,
  words,
} from '../column/index.js';
import { BACKSLASH, isWhitespace, OPEN_BRACKET } from './ascii.js';
import { JsonCursor, syntaxFault } from './json-cursor.js';
import { bracketItems } from './python.js';
import { type CellFault, ScalarParser, type Spelling } from './scalar.js';
import { ByteSink } from './sink.js';
import { decodeText, encodeText, isUtf8, NOT_UTF8 } from './utf8.js';

export interface CellSpelling extends Spelling {
  /** The ASCII character between a list's items, or `ESCAPABLE_SEMICOLON`. Without one, a list is a JSON array. */
  readonly listSeparator?: string;
  /** A list may also be written as Python, NumPy or DuckDB prints it. */
  readonly printedLists?: boolean;
}

/** The list separator of Neptune's files: `;`, unless a backslash comes before it. */
export const ESCAPABLE_SEMICOLON = '\\;';

/** A builder for `capacity` rows of the type. */
export function createBuilder(type: DataType, capacity: number, spelling: CellSpelling): ColumnBuilder {
  if (isListType(type)) return new ListColumnBuilder(type, capacity, spelling);
  return type === 'string' ? new StringBuilder(capacity) : new FixedBuilder(type, capacity, spelling);
}

/** Builds a column from text, row after row. The last row can be discarded, and set anew. */
export abstract class ColumnBuilder {
  #valid: Uint8Array | undefined;

  constructor(protected capacity: number) {}

  /** Sets a row from a byte range. After a fault, the row must be set to null or discarded. */
  abstract set(row: number, bytes: Uint8Array, start: number, end: number): CellFault;

  /** The first `length` rows. */
  abstract finish(length: number): Column;

  /** Sets a row from the next JSON value. A string column takes any value, as its JSON text. */
  setJson(row: number, cursor: JsonCursor): CellFault {
    const kind = cursor.value();
    if (kind === 'null') return this.setNull(row);
    return (
      this.set(row, cursor.text, cursor.start, cursor.end) ?? (kind === 'string' ? this.quoted() : undefined)
    );
  }

  setNull(row: number): undefined {
    this.#valid ??= new Uint8Array(this.capacity).fill(1);
    this.#valid[row] = 0;
    this.clear(row);
  }

  discard(row: number): void {
    if (this.#valid) this.#valid[row] = 1;
  }

  /** Makes room for this many rows in all. */
  reserve(rows: number): void {
    if (rows <= this.capacity) return;
    this.capacity = Math.max(rows, 2 * this.capacity);
    this.#valid &&= grown(this.#valid, new Uint8Array(this.capacity).fill(1));
    this.resize();
  }

  /** The fault, if any, in a value that reads well but came as a JSON string. */
  protected quoted(): CellFault {
    return undefined;
  }

  protected validity(length: number): Uint8Array | undefined {
    const valid = this.#valid && trimmed(this.#valid, length);
    return valid?.includes(0) ? valid : undefined;
  }

  protected abstract clear(row: number): void;
  protected abstract resize(): void;
}

export class FixedBuilder extends ColumnBuilder {
  /** The values as their column holds them, except that 64-bit integers are pairs of words. */
  slots: Uint8Array | Int32Array | Float32Array | Float64Array;
  #values: FixedColumn['values'];
  readonly #parser: ScalarParser;
  readonly #refusesQuoted: boolean;

  constructor(
    readonly kind: FixedColumn['kind'],
    capacity: number,
    spelling: Spelling,
  ) {
    super(capacity);
    this.#values = allocateFixed(kind, capacity).values;
    this.slots = slotsOf(this.#values);
    this.#parser = new ScalarParser(spelling);
    this.#refusesQuoted = spelling.strictness === 'exact' && !['date', 'time', 'timestamp'].includes(kind);
  }

  set(row: number, bytes: Uint8Array, start: number, end: number): CellFault {
    switch (this.kind) {
      case 'int64':
        return this.#parser.int64(bytes, start, end, this.slots as Int32Array, row);
      case 'double':
      case 'float':
        return this.#parser.real(bytes, start, end, this.slots as Float64Array, row);
      case 'int32':
        return this.#parser.int32(bytes, start, end, this.slots as Int32Array, row);
      case 'bool':
        return this.#parser.bool(bytes, start, end, this.slots as Uint8Array, row);
      case 'date':
        return this.#parser.date(bytes, start, end, this.slots as Int32Array, row);
      case 'timestamp':
        return this.#parser.timestamp(bytes, start, end, this.slots as Int32Array, row);
      case 'time':
        return this.#parser.time(bytes, start, end, this.slots as Int32Array, row);
    }
  }

  finish(length: number): Column {
    const values = trimmed(this.#values, length);
    return { kind: this.kind, length, valid: this.validity(length), values } as FixedColumn;
  }

  protected override quoted(): CellFault {
    return this.#refusesQuoted ? `a string, not ${this.kind}` : undefined;
  }

  protected clear(row: number): void {
    if (this.slots === this.#values) this.slots[row] = 0;
    else this.slots[2 * row] = this.slots[2 * row + 1] = 0;
  }

  protected resize(): void {
    this.#values = grown(this.#values, allocateFixed(this.kind, this.capacity).values);
    this.slots = slotsOf(this.#values);
  }
}

abstract class OffsetsBuilder extends ColumnBuilder {
  offsets = new Int32Array(this.capacity + 1);

  protected clear(row: number): void {
    this.offsets[row + 1] = this.offsets[row];
  }

  protected resize(): void {
    this.offsets = grown(this.offsets, new Int32Array(this.capacity + 1));
  }
}

export class StringBuilder extends OffsetsBuilder {
  readonly sink = new ByteSink();

  set(row: number, bytes: Uint8Array, start: number, end: number): CellFault {
    const { sink } = this;
    sink.length = this.offsets[row];
    sink.reserve(end - start);
    const to = sink.bytes;
    let length = sink.length;
    let seen = 0;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      to[length++] = byte;
      seen |= byte;
    }
    if (seen > 0x7f && !isUtf8(bytes, start, end)) return NOT_UTF8;
    this.offsets[row + 1] = length;
  }

  finish(length: number): Column {
    this.sink.length = this.offsets[length];
    const offsets = trimmed(this.offsets, length + 1);
    return { kind: 'string', length, valid: this.validity(length), offsets, bytes: this.sink.finish() };
  }
}

class ListColumnBuilder extends OffsetsBuilder {
  readonly #items: ColumnBuilder;
  readonly #separator: number | undefined;
  readonly #spelling: CellSpelling;
  readonly #cursor = new JsonCursor();

  constructor(type: DataType, capacity: number, spelling: CellSpelling) {
    super(capacity);
    this.#separator = spelling.listSeparator?.at(-1)?.charCodeAt(0);
    this.#spelling = spelling;
    const { strictness, dateFormat } = spelling;
    // JSON has no decimal comma.
    const decimalComma = spelling.decimalComma && this.#separator !== undefined;
    this.#items = createBuilder(itemType(type), 0, { strictness, decimalComma, dateFormat });
  }

  set(row: number, bytes: Uint8Array, start: number, end: number): CellFault {
    if (this.#separator !== undefined) return this.#setSeparated(row, bytes, start, end);
    try {
      const fault = this.#setArray(row, this.#cursor.reset(bytes, start, end));
      this.#cursor.expectEnd();
      return fault;
    } catch (error) {
      const fault = syntaxFault(error);
      const mayBePrinted = this.#spelling.printedLists && isUtf8(bytes, start, end);
      const isText = this.#items instanceof StringBuilder;
      const texts = mayBePrinted && bracketItems(decodeText(bytes, start, end), isText);
      return texts ? this.#setTexts(row, texts) : fault;
    }
  }

  override setJson(row: number, cursor: JsonCursor): CellFault {
    return cursor.peek() === OPEN_BRACKET ? this.#setArray(row, cursor) : super.setJson(row, cursor);
  }

  finish(length: number): Column {
    const offsets = trimmed(this.offsets, length + 1);
    const items = this.#items.finish(offsets[length]);
    return { kind: 'list', length, valid: this.validity(length), offsets, items };
  }

  protected override quoted(): CellFault {
    return this.#spelling.strictness === 'exact' ? 'a string, not a list' : undefined;
  }

  #setArray(row: number, cursor: JsonCursor): CellFault {
    const first = this.offsets[row];
    let fault: CellFault;
    let item = first;
    for (; cursor.nextItem(item === first); item++) {
      const itemFault = this.#item(item).setJson(item, cursor);
      if (itemFault) {
        fault ??= `item ${item - first} of the list: ${itemFault}`;
        this.#items.setNull(item);
      }
    }
    this.offsets[row + 1] = item;
    return fault;
  }

  #setSeparated(row: number, bytes: Uint8Array, start: number, end: number): CellFault {
    const keepsBlanks = this.#items instanceof StringBuilder;
    const isEscapable = keepsBlanks && this.#spelling.listSeparator === ESCAPABLE_SEMICOLON;
    if (isEscapable && bytes.subarray(start, end).includes(BACKSLASH) && isUtf8(bytes, start, end)) {
      const texts = decodeText(bytes, start, end).split(/(?<!\\);/);
      return this.#setTexts(
        row,
        texts.map((text) => text.replaceAll(ESCAPABLE_SEMICOLON, ';')),
      );
    }
    let item = this.offsets[row];
    for (let at = start; at <= end && start < end; at++, item++) {
      let from = at;
      while (at < end && bytes[at] !== this.#separator) at++;
      let to = at;
      while (!keepsBlanks && from < to && isWhitespace(bytes[from])) from++;
      while (!keepsBlanks && from < to && isWhitespace(bytes[to - 1])) to--;
      const items = this.#item(item);
      const fault = from === to && !keepsBlanks ? items.setNull(item) : items.set(item, bytes, from, to);
      if (fault) return `item ${item - this.offsets[row]} of the list: ${fault}`;
    }
    this.offsets[row + 1] = item;
  }

  #setTexts(row: number, texts: readonly (string | null)[]): CellFault {
    const first = this.offsets[row];
    for (const [at, text] of texts.entries()) {
      const [items, bytes] = [this.#item(first + at), encodeText(text ?? '')];
      const fault = text === null ? items.setNull(first + at) : items.set(first + at, bytes, 0, bytes.length);
      if (fault) return `item ${at} of the list: ${fault}`;
    }
    this.offsets[row + 1] = first + texts.length;
  }

  /** The items' builder, ready for `item`, which a discarded list may have used before. */
  #item(item: number): ColumnBuilder {
    this.#items.reserve(item + 1);
    this.#items.discard(item);
    return this.#items;
  }
}

function slotsOf(values: FixedColumn['values']): FixedBuilder['slots'] {
  return values instanceof BigInt64Array ? words(values) : values;
}

function grown<Values extends FixedColumn['values']>(from: Values, to: NoInfer<Values>): Values {
  to.set(from as never);
  return to;
}

/** The start of an array; a copy, unless it is nearly all of it. */
function trimmed<Values extends FixedColumn['values']>(values: Values, length: number): Values {
  return (length < 0.8 * values.length ? values.slice(0, length) : values.subarray(0, length)) as Values;
}

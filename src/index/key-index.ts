import { allocateFixed, type Column, checkOffset, copyBytes, type DataType, words } from '../column/index.js';
import { castColumn } from '../convert/index.js';
import { type ErrorPlace, GraphArError, locate } from '../errors.js';
import { denseKeysOf } from './dense-keys.js';
import {
  asHeld,
  copySlots,
  findInteger,
  findText,
  freeSlot,
  isHeldAsText,
  type KeyTable,
  type KeyType,
  prefetchSlots,
  slotMask,
  wordsOfSlots,
} from './key-table.js';
import { KeyWindow, textWords } from './key-window.js';

const MAX_LOAD = 0.75;
/** A typed array of Node 20 has at most 2^32 elements, which is room for 2^30 slots. */
export const MAX_KEYS = MAX_LOAD * 2 ** 30;
/** A slot holds a record's place as a signed word. */
const MAX_RECORD_WORDS = 2 ** 31;
const USUAL_TEXT_LENGTH = 16;

/** Gives distinct keys the ids 0, 1, 2 and so on, in order of first appearance. */
export class KeyIndex {
  readonly type: DataType;
  readonly #maxBytes: number;
  readonly #place: ErrorPlace;
  #table: { -readonly [Name in keyof KeyTable]: KeyTable[Name] };
  #bulkTable?: KeyTable;
  #usedWords = 0;
  /** Where each string's record starts, by id. */
  #starts = allocateWords(0);

  /** `place` says in errors whose keys these are. */
  constructor(
    type: DataType,
    { maxBytes = Infinity, place = {} }: { maxBytes?: number; place?: ErrorPlace } = {},
  ) {
    this.#maxBytes = maxBytes;
    this.#place = place;
    this.type = type;
    this.#table = { type: this.type, size: 0, slots: allocateWords(slotWords(0)), records: allocateWords(2) };
  }

  get size(): number {
    return this.#table.size;
  }

  get byteLength(): number {
    return this.#table.slots.byteLength + this.#table.records.byteLength + this.#starts.byteLength;
  }

  /** The keys added so far, for `lookupKeys`. */
  get table(): KeyTable {
    return { ...this.#table };
  }

  /** Like `table`, but it takes a pass over the keys to make many look-ups faster. */
  bulkTable(): KeyTable {
    const { type, size, records } = this.#table;
    if (this.#bulkTable?.size !== size) {
      const dense = isHeldAsText(type)
        ? undefined
        : denseKeysOf(records.subarray(0, 2 * size), allocateWords);
      this.#bulkTable = { ...this.#table, dense };
    }
    return this.#bulkTable;
  }

  /** Makes room for `count` keys in all, or fails now if they cannot fit. The bytes of string keys are not included. */
  reserve(count: number): void {
    this.#located(() => this.#reserve(count));
  }

  #reserve(count: number): void {
    const table = this.#table;
    checkKeyCount(count);
    const isText = isHeldAsText(this.type);
    const byId = isText ? this.#starts : table.records;
    const byIdWords = isText ? count : 2 * count;
    const wanted = (array: Int32Array, length: number) => (length > array.length ? length : 0);
    this.#checkRoom(wanted(table.slots, slotWords(count)) + wanted(byId, byIdWords), count);
    if (slotWords(count) > table.slots.length) this.#rehash(count);
    if (byIdWords <= byId.length) return;
    if (isText) this.#starts = resize(byId, byIdWords);
    else table.records = resize(byId, byIdWords);
  }

  /** Each row's id: the next one for a new key, its earlier one for a known key, and -1 for a null. */
  add(given: Column): Int32Array {
    const keys = asHeld(this.type, given);
    const ids = new Int32Array(keys.length);
    this.#located(() => {
      for (const window = new KeyWindow(keys); window.next(); ) {
        prefetchSlots(this.#table.slots, window);
        this.#addWindow(window, keys.valid, ids);
      }
    });
    return ids;
  }

  /** The keys whose ids are `start` up to, but not including, `end`, in memory of their own. */
  keys(start = 0, end = this.size): Column {
    if (!(start >= 0 && start <= end && end <= this.size)) {
      throw new GraphArError('INVALID_ARGUMENT', `ids ${start} to ${end} are not among ${this.size} keys`);
    }
    const { records } = this.#table;
    if (isHeldAsText(this.type))
      return castColumn(unpackTexts(records, this.#starts.subarray(start, end)), this.type);
    const column = allocateFixed(this.type as Exclude<KeyType, 'string'>, end - start);
    const { values } = column;
    if (values instanceof BigInt64Array) words(values).set(records.subarray(2 * start, 2 * end));
    else for (let id = start; id < end; id++) values[id - start] = records[2 * id];
    return column;
  }

  #located<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw locate(error, this.#place, 'LIMIT_EXCEEDED');
    }
  }

  #addWindow(window: KeyWindow, valid: Uint8Array | undefined, ids: Int32Array): void {
    const table = this.#table;
    const isText = isHeldAsText(this.type);
    const { hashes, records } = window;
    let mask = slotMask(table.slots);
    for (let i = 0, row = window.first; i < window.count; i++, row++) {
      if (valid !== undefined && valid[row] === 0) {
        ids[row] = -1;
        continue;
      }
      let at = isText
        ? findText(table, mask, window, i)
        : findInteger(table.slots, mask, hashes[i], records[2 * row], records[2 * row + 1]);
      if (table.slots[at + 2] === 0) {
        if (table.size >= MAX_LOAD * (mask + 1)) {
          this.#rehash(table.size + 1);
          mask = slotMask(table.slots);
          at = freeSlot(table.slots, mask, hashes[i]);
        }
        if (isText) this.#insertText(at, window, i);
        else this.#insertInteger(at, records[2 * row], records[2 * row + 1]);
        table.slots[at + 2] = ++table.size;
      }
      ids[row] = table.slots[at + 2] - 1;
    }
  }

  #insertInteger(at: number, low: number, high: number): void {
    const table = this.#table;
    const to = 2 * table.size;
    if (to + 2 > table.records.length) table.records = this.#grow(table.records, to + 2);
    table.slots[at] = table.records[to] = low;
    table.slots[at + 1] = table.records[to + 1] = high;
  }

  #insertText(at: number, window: KeyWindow, i: number): void {
    const table = this.#table;
    const from = window.starts[i];
    const to = this.#usedWords;
    const count = textWords(window.records[from]);
    if (to + count > table.records.length) table.records = this.#grow(table.records, to + count);
    if (table.size === this.#starts.length) this.#starts = this.#grow(this.#starts, table.size + 1);
    const { records } = table;
    for (let word = 0; word < count; word++) records[to + word] = window.records[from + word];
    this.#usedWords += count;
    this.#starts[table.size] = to;
    table.slots[at] = window.hashes[i];
    table.slots[at + 1] = to;
  }

  /** Moves the keys to a new array of slots, which leaves the old one whole for tables that are in use. */
  #rehash(count: number): void {
    checkKeyCount(count);
    this.#checkRoom(slotWords(count), count);
    const slots = allocateWords(slotWords(count));
    copySlots(this.#table, slots);
    this.#table.slots = slots;
  }

  #grow(array: Int32Array, needed: number): Int32Array {
    if (needed > MAX_RECORD_WORDS) {
      const reason = 'the keys of one vertex type take over 8 GiB; use shorter keys';
      throw new GraphArError('LIMIT_EXCEEDED', reason);
    }
    const length = powerOfTwo(needed);
    this.#checkRoom(length, this.size + 1);
    return resize(array, length);
  }

  #checkRoom(newWords: number, count: number): void {
    const needed = this.byteLength + 4 * newWords;
    if (needed <= this.#maxBytes) return;
    throw new GraphArError(
      'LIMIT_EXCEEDED',
      `an index of ${count} ${this.type} keys needs at least ${describeBytes(needed)}, but may use only ` +
        `${describeBytes(this.#maxBytes)}; allow more memory (--memory)`,
    );
  }
}

/**
 * The peak memory of an index that grows to `count` keys, which is when an array and its larger copy both exist.
 * `averageLength` is that of string keys, in bytes.
 */
export function keyIndexBytes(type: DataType, count: number, averageLength = USUAL_TEXT_LENGTH): number {
  // A string's record has a word for its length and up to three bytes of padding.
  const byId = isHeldAsText(type) ? [count, (count * (averageLength + 7)) / 4] : [2 * count];
  const lengths = [slotWords(count), ...byId.map(powerOfTwo)];
  return 4 * (lengths.reduce((sum, length) => sum + length) + Math.max(...lengths) / 2);
}

/** Whether an index can grow to `count` keys like those of `sample` within `bytes`. */
export function canHold(index: KeyIndex, count: number, sample: Column | undefined, bytes: number): boolean {
  const averageLength = sample && 'bytes' in sample ? sample.bytes.length / (sample.length || 1) : undefined;
  const needed = Math.max(index.byteLength, keyIndexBytes(index.type, count, averageLength));
  return count <= MAX_KEYS && needed <= Math.min(bytes, 4 * MAX_RECORD_WORDS);
}

/** The most keys that fit in `bytes` if room for all is reserved at once. The size of text cannot be known ahead. */
export function reservableKeys(type: DataType, bytes: number): number {
  let count = isHeldAsText(type) ? 0 : MAX_KEYS;
  while (count > 0 && 4 * (slotWords(count) + 2 * count) > bytes) count = Math.floor(count / 2);
  return count;
}

function checkKeyCount(count: number): void {
  if (count > MAX_KEYS) {
    throw new GraphArError('LIMIT_EXCEEDED', `one vertex type may have ${MAX_KEYS} keys, not ${count}`);
  }
}

function slotWords(count: number): number {
  return wordsOfSlots(powerOfTwo(count / MAX_LOAD));
}

function powerOfTwo(atLeast: number): number {
  let power = 16;
  while (power < atLeast) power *= 2;
  return power;
}

/** Words that a worker thread gets without a copy. */
export function allocateWords(length: number): Int32Array {
  try {
    return new Int32Array(new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(4 * length));
  } catch (cause) {
    const reason = `the system refused ${describeBytes(4 * length)} for the index of keys`;
    throw new GraphArError('LIMIT_EXCEEDED', reason, { cause });
  }
}

function resize(array: Int32Array, length: number): Int32Array {
  const larger = allocateWords(length);
  larger.set(array);
  return larger;
}

function describeBytes(bytes: number): string {
  return `${bytes} bytes (${Math.ceil(bytes / 2 ** 20)} MiB)`;
}

function unpackTexts(records: Int32Array, starts: Int32Array): Column {
  const { length } = starts;
  const offsets = new Int32Array(length + 1);
  let total = 0;
  for (let row = 0; row < length; row++) {
    total += records[starts[row]];
    offsets[row + 1] = total;
  }
  checkOffset(total);
  const bytes = new Uint8Array(total);
  if (length === 0) return { kind: 'string', length, offsets, bytes };
  // A view of these rows alone, since all the records may be too long for one array of bytes.
  const span = starts[length - 1] + textWords(records[starts[length - 1]]) - starts[0];
  checkOffset(2 * span);
  const source = new Uint8Array(records.buffer, 4 * starts[0], 4 * span);
  for (let row = 0; row < length; row++) {
    const from = 4 * (starts[row] - starts[0] + 1);
    copyBytes(source, from, from + records[starts[row]], bytes, offsets[row]);
  }
  return { kind: 'string', length, offsets, bytes };
}

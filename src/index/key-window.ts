import { type BytesColumn, type Column, widen, words } from '../column/index.js';

/** A window is small, so that the memory fetched for its rows is still in the nearest cache when it is used. */
const WINDOW_ROWS = 128;
const GOLDEN = 0x9e3779b9 | 0;

/**
 * Walks a key column a window of rows at a time, giving each row's hash and record. An integer's record is its
 * low and high word; a string's is its length in bytes, then its bytes padded with zeros to whole words.
 */
export class KeyWindow {
  /** The column's row at which this window starts. */
  first = 0;
  count = 0;
  readonly hashes = new Int32Array(WINDOW_ROWS);
  /** Where each string's record starts in `records`. */
  readonly starts = new Int32Array(WINDOW_ROWS);
  records: Int32Array;
  /** Prefetching stores what it read here, so that the compiler does not remove those reads. */
  fetched = 0;
  /** A look-up notes here which stored record each string must be compared with. */
  readonly candidates = new Int32Array(WINDOW_ROWS);

  constructor(private readonly keys: Column) {
    if (!('values' in keys)) this.records = new Int32Array(0);
    else if (keys.values.BYTES_PER_ELEMENT === 4) this.records = words(widen(keys.values as Int32Array));
    else this.records = words(keys.values as BigInt64Array);
  }

  /** Moves to the next window; false at the column's end. */
  next(): boolean {
    this.first += this.count;
    this.count = Math.min(WINDOW_ROWS, this.keys.length - this.first);
    if (this.count === 0) return false;
    if (this.keys.kind === 'string') this.#packText(this.keys);
    else this.#hashIntegers();
    return true;
  }

  #hashIntegers(): void {
    const { first, count, hashes, records } = this;
    for (let i = 0, at = 2 * first; i < count; i++, at += 2) {
      hashes[i] = hashWords(records[at], records[at + 1]);
    }
  }

  #packText({ offsets, bytes }: BytesColumn): void {
    const { first, count, hashes, starts } = this;
    const room = 2 * count + ((offsets[first + count] - offsets[first]) >> 2);
    if (this.records.length < room) this.records = new Int32Array(room + WINDOW_ROWS);
    const { records } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const lastWord = bytes.length - 4;
    for (let i = 0, to = 0; i < count; i++) {
      let from = offsets[first + i];
      let left = offsets[first + i + 1] - from;
      let hash = Math.imul(left, GOLDEN);
      starts[i] = to;
      records[to++] = left;
      for (; left > 0; left -= 4, from += 4) {
        let word = from <= lastWord ? view.getInt32(from, true) : readLastBytes(bytes, from);
        if (left < 4) word &= (1 << (8 * left)) - 1;
        records[to++] = word;
        hash = scramble(hash ^ word);
      }
      hashes[i] = hash;
    }
  }
}

export function hashWords(low: number, high: number): number {
  return scramble(low ^ scramble(high ^ GOLDEN));
}

/** The words in the record of a string of `length` bytes. */
export function textWords(length: number): number {
  return 1 + ((length + 3) >>> 2);
}

/** MurmurHash3's finalizer: one to one, and every bit of the result depends on every bit of the word. */
function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

function readLastBytes(bytes: Uint8Array, from: number): number {
  let word = 0;
  for (let at = bytes.length - 1; at >= from; at--) word = (word << 8) | bytes[at];
  return word;
}

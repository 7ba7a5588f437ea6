import { type Batch, type Column, getColumn, type Int64Column, readInt64, words } from '../column/index.js';
import { DST_INDEX, SRC_INDEX } from '../info/index.js';

/** Two independent 32-bit hashes of each edge are summed. */
const SEEDS = [0x243f6a88, 0x13198a2e];
/** Edges are summed by ranges of their source, which tells where two lists differ. */
const RANGES = 1024;
const NULL_WORD = 0x7ff5a5a5;

/** A fingerprint of a list's edges and their properties that does not depend on their order, in fixed memory. */
export class EdgeDigest {
  readonly #rangeSize: number;
  /** The sums for the ends alone, then for each property together with the ends, then for whole rows. */
  readonly #sums: Int32Array[];

  constructor(
    private readonly properties: readonly string[],
    private readonly sourceCount: number,
  ) {
    this.#rangeSize = Math.max(1, Math.ceil(sourceCount / RANGES));
    this.#sums = Array.from({ length: properties.length + 2 }, () => new Int32Array(SEEDS.length * RANGES));
  }

  add(batch: Batch): void {
    const source = getColumn(batch, SRC_INDEX) as Int64Column;
    const pairs = words(source.values);
    const ranges = new Int32Array(batch.length);
    for (let row = 0; row < ranges.length; row++) {
      ranges[row] = Math.min(RANGES - 1, Math.max(0, readInt64(pairs, row) / this.#rangeSize));
    }
    for (const [lane, seed] of SEEDS.entries()) {
      const sum = (at: number, hashes: Int32Array) => {
        const sums = this.#sums[at];
        for (let row = 0; row < ranges.length; row++) sums[SEEDS.length * ranges[row] + lane] += hashes[row];
      };
      const ends = new Int32Array(batch.length).fill(seed);
      mixColumn(ends, source);
      sum(0, mixColumn(ends, getColumn(batch, DST_INDEX)));
      const rows = new Int32Array(batch.length);
      for (const [at, name] of this.properties.entries()) {
        const hashes = mixColumn(ends.slice(), getColumn(batch, name));
        sum(at + 1, hashes);
        for (let row = 0; row < rows.length; row++) rows[row] = mixWord(rows[row], hashes[row]);
      }
      sum(this.properties.length + 1, rows);
    }
  }

  /** Says how the two lists differ. Differences that follow from an earlier one are left out. */
  differences(other: EdgeDigest): { how: string; column?: string }[] {
    const differ = (at: number, what: string, column?: string) => {
      const found = this.#sums[at].findIndex((sum, slot) => sum !== other.#sums[at][slot]);
      const first = Math.floor(found / SEEDS.length) * this.#rangeSize;
      const last = Math.min(first + this.#rangeSize, this.sourceCount) - 1;
      const sources = last > first ? `vertices ${first} to ${last}` : `vertex ${first}`;
      return found < 0 ? [] : [{ how: `${what}, first among the edges from ${sources}`, column }];
    };
    const levels = [
      differ(0, 'hold different edges'),
      this.properties.flatMap((column, at) => differ(at + 1, 'give edges different values', column)),
      differ(this.properties.length + 1, 'combine the values of parallel edges differently'),
    ];
    return levels.find((level) => level.length > 0) ?? [];
  }
}

/** Mixes each row's value into its hash, in place. */
function mixColumn(hashes: Int32Array, column: Column): Int32Array {
  if ('values' in column) mixFixed(hashes, column.values);
  else {
    const { offsets } = column;
    const items = 'bytes' in column ? column.bytes : mixColumn(itemSeeds(hashes, offsets), column.items);
    for (let row = 0; row < hashes.length; row++) {
      let hash = mixWord(hashes[row], offsets[row + 1] - offsets[row]);
      for (let at = offsets[row]; at < offsets[row + 1]; at++) hash = mixWord(hash, items[at]);
      hashes[row] = hash;
    }
  }
  const { valid = [] } = column;
  for (let row = 0; row < valid.length; row++)
    if (valid[row] === 0) hashes[row] = mixWord(hashes[row], NULL_WORD);
  return hashes;
}

function mixFixed(hashes: Int32Array, values: Extract<Column, { values: unknown }>['values']): void {
  if (values instanceof Uint8Array || values instanceof Int32Array) {
    for (let row = 0; row < hashes.length; row++) hashes[row] = mixWord(hashes[row], values[row]);
    return;
  }
  const wide = values instanceof Float32Array ? new Float64Array(values) : values;
  const floats = wide instanceof Float64Array ? wide : undefined;
  const pairs = words(wide);
  for (let row = 0; row < hashes.length; row++) {
    // File types differ in which of the many NaNs they give back.
    hashes[row] =
      floats && Number.isNaN(floats[row])
        ? mixWord(hashes[row], -1)
        : mixWord(mixWord(hashes[row], pairs[2 * row]), pairs[2 * row + 1]);
  }
}

function itemSeeds(hashes: Int32Array, offsets: Int32Array): Int32Array {
  const seeds = new Int32Array(offsets[hashes.length]);
  for (let row = 0; row < hashes.length; row++) seeds.fill(hashes[row], offsets[row], offsets[row + 1]);
  return seeds;
}

/** Changing either argument always changes the result, and zeros do not give zero. */
function mixWord(hash: number, word: number): number {
  const joined = (Math.imul(hash, 0x9e3779b1) + word + 0x7f4a7c15) | 0;
  const once = Math.imul(joined ^ (joined >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

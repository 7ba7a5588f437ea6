const GOLDEN = 0x9e3779b9;
const WORD = 2 ** 32;

/** Mixes `word` into `hash`, so that every input bit affects every output bit. It is MurmurHash3's finalizer. */
export function mixBits(hash: number, word: number): number {
  let bits = (hash ^ word) + GOLDEN;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/**
 * Random numbers for one purpose. `restart` goes to the sequence of a root and a vertex, so a draw depends on
 * what it is for, and never on which draws came before it.
 */
export class Random {
  readonly #low: number;
  readonly #high: number;
  #counter = 0;
  #key = 0;
  /** Marks the numbers that `choose` has taken. It is all zero between calls. */
  #taken = new Uint8Array(0);

  constructor(seed: number, purpose: string) {
    const hash = new TextEncoder().encode(purpose).reduce(mixBits, Math.floor(seed / WORD));
    this.#low = mixBits(hash, seed);
    this.#high = mixBits(mixBits(seed, 1), hash);
    this.restart(0, 0);
  }

  restart(root: number, vertex: number): void {
    this.#counter = mixBits(mixBits(this.#low, root), vertex);
    this.#key = mixBits(mixBits(this.#high, vertex), root);
  }

  /** A whole number from 0 up to `bound`, each as likely as any other. */
  below(bound: number): number {
    for (;;) {
      this.#counter = (this.#counter + GOLDEN) | 0;
      const bits = mixBits(mixBits(this.#counter, 0), this.#key) >>> 1;
      const number = bits % bound;
      // The last, partial cycle of `bound` numbers would favour the low ones.
      if (bits - number <= WORD / 2 - bound) return number;
    }
  }

  /** Floyd's algorithm: fills `into` from `at` with `count` different numbers below `bound`, ascending. */
  choose(count: number, bound: number, into: Int32Array, at: number): void {
    if (count === bound) {
      for (let number = 0; number < count; number++) into[at + number] = number;
      return;
    }
    if (this.#taken.length < bound) this.#taken = new Uint8Array(bound + (bound >> 1));
    const taken = this.#taken;
    for (let done = 0; done < count; done++) {
      const top = bound - count + done;
      const drawn = this.below(top + 1);
      into[at + done] = taken[drawn] ? top : drawn;
      taken[into[at + done]] = 1;
    }
    for (let done = 0; done < count; done++) taken[into[at + done]] = 0;
    sortRange(into, at, at + count);
  }
}

/** Sorts a short range by insertion, which costs less than making a view and calling `sort`. */
function sortRange(numbers: Int32Array, start: number, end: number): void {
  if (end - start > 32) numbers.subarray(start, end).sort();
  for (let at = start + 1; at < end; at++) {
    const number = numbers[at];
    let to = at;
    for (; to > start && numbers[to - 1] > number; to--) numbers[to] = numbers[to - 1];
    numbers[to] = number;
  }
}

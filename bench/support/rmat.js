// A seeded R-MAT graph, written as CSV. As in Graph500, vertices are shuffled, so that row order hides the skew.
import { closeSync, openSync, writeSync } from 'node:fs';

/** The chances of the first three quadrants, summed, out of 2^16. */
const [A, AB, ABC] = [0.57, 0.76, 0.95].map((chance) => Math.round(chance * 2 ** 16));
const KEY_DIGITS = 12;
const [COMMA, NEWLINE, DOT, ZERO] = Buffer.from(',\n.0');
const SYLLABLES = 'ka lo mi ne ru sa te vo zu an el ir os ul bri dra'.split(' ');

/** Gives 32 random bits a call (mulberry32). */
export function randomBits(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return (bits ^ (bits >>> 14)) >>> 0;
  };
}

/** `id,name,age`, a line for each vertex. `keyPrefix` makes the keys strings. */
export function writeVertices(path, { scale, copies = 1, keyPrefix = '' }) {
  const next = randomBits(3);
  const syllable = () => SYLLABLES[next() % SYLLABLES.length];
  const lineOf = (key) =>
    `${keyPrefix}${key},${syllable()}${syllable()}${syllable()} ${syllable()}${syllable()},${next() % 100}\n`;
  const keys = keysByRow(copies * 2 ** scale);
  const file = openSync(path, 'w');
  writeSync(file, 'id,name,age\n');
  for (let start = 0; start < keys.length; start += 2 ** 16)
    writeSync(file, Array.from(keys.subarray(start, start + 2 ** 16), lineOf).join(''));
  closeSync(file);
}

/**
 * `src,dst,weight`. Each of the 2^scale vertices has `copies` copies, which share its edges at random. With `hub`,
 * every second edge leaves the first vertex.
 */
export function writeEdges(path, { scale, copies = 1, edges, keyPrefix = '', hub = false }) {
  const next = randomBits(4);
  const rows = shuffled(copies * 2 ** scale, randomBits(2));
  const rowOf = (vertex) => rows[copies === 1 ? vertex : copies * vertex + (next() % copies)];
  const keys = Buffer.from(Array.from(keysByRow(rows.length), (key) => keyPrefix + key).join(''));
  const width = keyPrefix.length + KEY_DIGITS;
  const block = Buffer.alloc(2 ** 22);
  const file = openSync(path, 'w');
  let at = block.write('src,dst,weight\n');
  const putKey = (row) => {
    for (let from = row * width, end = from + width; from < end; ) block[at++] = keys[from++];
    block[at++] = COMMA;
  };

  for (let edge = 0; edge < edges; edge++) {
    let src = 0;
    let dst = 0;
    for (let level = 0, bits = 0; level < scale; level++) {
      bits = level % 2 === 0 ? next() : bits >>> 16;
      const draw = bits & 0xffff;
      src = (src << 1) | (draw >= AB);
      dst = (dst << 1) | ((draw >= A) ^ (draw >= AB) ^ (draw >= ABC));
    }
    putKey(hub && edge % 2 === 0 ? 0 : rowOf(src));
    putKey(rowOf(dst));
    block[at++] = ZERO;
    block[at++] = DOT;
    for (let digit = 0, value = next(); digit < 5; digit++, value = (value / 10) >>> 0)
      block[at++] = ZERO + (value % 10);
    block[at++] = NEWLINE;
    if (at > block.length - 256) at -= writeSync(file, block, 0, at);
  }
  writeSync(file, block, 0, at);
  closeSync(file);
}

/** Distinct keys of twelve digits, in no order. */
function keysByRow(count) {
  const next = randomBits(1);
  const gap = Math.floor(9e11 / count);
  return Float64Array.from(shuffled(count, next), (rank) => 1e11 + rank * gap + (next() % gap));
}

function shuffled(count, next) {
  const items = Int32Array.from({ length: count }, (_, at) => at);
  for (let at = count - 1; at > 0; at--) {
    const other = next() % (at + 1);
    [items[at], items[other]] = [items[other], items[at]];
  }
  return items;
}

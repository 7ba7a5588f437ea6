import { type Column, type DataType, takeColumn, typeName } from '../column/index.js';
import { castColumn } from '../convert/index.js';
import { GraphArError } from '../errors.js';
import { type DenseKeys, lookupDense } from './dense-keys.js';
import { COLLIDED, planSweeps, sweepIntegers, sweepTexts } from './key-sweep.js';
import { hashWords, KeyWindow, textWords } from './key-window.js';

/** The types that suit a key, which an index holds as they are. It holds a key of any other type as text. */
export const KEY_TYPES = ['int32', 'int64', 'string', 'date', 'timestamp', 'time'] as const;

export type KeyType = (typeof KEY_TYPES)[number];

export function isKeyType(type: string | undefined): type is KeyType {
  return KEY_TYPES.some((known) => known === type);
}

export function isHeldAsText(type: DataType): boolean {
  return type === 'string' || !isKeyType(type);
}

/**
 * A hash table of keys, as plain data in shared memory, so that a worker gets it without a copy. It knows the
 * first `size` keys of its index and never a later one, so it may be read while the index grows.
 */
export interface KeyTable {
  readonly type: DataType;
  readonly size: number;
  /**
   * A power of two of slots, probed in turn. A slot is an integer's two words, or a string's hash and its
   * place in `records`; then the id plus one, or zero when the slot is free.
   */
  readonly slots: Int32Array;
  /** The keys in the order of their ids, laid out as in `KeyWindow`. */
  readonly records: Int32Array;
  readonly dense?: DenseKeys;
}

// This is not exported, since V8 does not fold an exported constant into the loops that use it.
const SLOT_WORDS = 3;

/** The id of each row's key; -1 for a null or an unknown key. */
export function lookupKeys(table: KeyTable, given: Column): Int32Array {
  const keys = asHeld(table.type, given);
  const ids = new Int32Array(keys.length);
  const window = new KeyWindow(keys);
  const sweeps = planSweeps(table, keys.length);
  if (table.dense) lookupDense(table.dense, window.records, ids);
  else if (!sweeps) lookupWindows(table, window, ids);
  else if (keys.kind === 'string') {
    for (const [start, end] of sweeps) sweepTexts(table, keys, start, ids.subarray(start, end));
    lookupCollided(table, keys, ids);
  } else {
    for (const [start, end] of sweeps)
      sweepIntegers(table, window.records.subarray(2 * start, 2 * end), ids.subarray(start, end));
  }
  if (keys.valid) forgetNulls(keys.valid, ids);
  return ids;
}

/** Keys of the index's type, in the form in which it holds them. */
export function asHeld(type: DataType, keys: Column): Column {
  if (typeName(keys) !== type) {
    throw new GraphArError('INVALID_ARGUMENT', `the keys are ${typeName(keys)}, but the index holds ${type}`);
  }
  if (isKeyType(type)) return keys;
  // Adding zero makes -0 the same key as 0.
  const isFloat = keys.kind === 'float' || keys.kind === 'double';
  return castColumn(
    isFloat ? ({ ...keys, values: keys.values.map((value) => value + 0) } as Column) : keys,
    'string',
  );
}

/**
 * Reads the slots at which a window's probes start. No branch waits on these reads, so their cache misses
 * overlap, whereas probing would wait for each one in turn.
 */
export function prefetchSlots(slots: Int32Array, window: KeyWindow): void {
  const { count, hashes } = window;
  const mask = slotMask(slots);
  let fetched = 0;
  for (let i = 0; i < count; i++) {
    // Many probes go on to the next slot, which may lie in another cache line.
    fetched ^= slots[SLOT_WORDS * (hashes[i] & mask)] ^ slots[SLOT_WORDS * ((hashes[i] + 1) & mask) + 2];
  }
  window.fetched = fetched;
}

/** Where in `slots` an integer is, or else the free slot where it belongs. */
export function findInteger(
  slots: Int32Array,
  mask: number,
  hash: number,
  low: number,
  high: number,
): number {
  for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
    const at = SLOT_WORDS * slot;
    if ((slots[at] === low && slots[at + 1] === high) || slots[at + 2] === 0) return at;
  }
}

/** Where in `slots` the string in row `i` of a window is, or else the free slot where it belongs. */
export function findText({ slots, records }: KeyTable, mask: number, window: KeyWindow, i: number): number {
  const hash = window.hashes[i];
  for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
    const at = SLOT_WORDS * slot;
    if (slots[at + 2] === 0) return at;
    if (slots[at] === hash && isSameText(window.records, window.starts[i], records, slots[at + 1])) return at;
  }
}

export function freeSlot(slots: Int32Array, mask: number, hash: number): number {
  let slot = hash & mask;
  while (slots[SLOT_WORDS * slot + 2] !== 0) slot = (slot + 1) & mask;
  return SLOT_WORDS * slot;
}

/** Puts a table's keys into a larger, empty array of slots. */
export function copySlots({ type, slots }: KeyTable, larger: Int32Array): void {
  const mask = slotMask(larger);
  const isText = isHeldAsText(type);
  for (let from = 0; from < slots.length; from += SLOT_WORDS) {
    if (slots[from + 2] === 0) continue;
    const to = freeSlot(larger, mask, isText ? slots[from] : hashWords(slots[from], slots[from + 1]));
    larger[to] = slots[from];
    larger[to + 1] = slots[from + 1];
    larger[to + 2] = slots[from + 2];
  }
}

export function slotMask(slots: Int32Array): number {
  return (slots.length / SLOT_WORDS - 1) | 0;
}

export function wordsOfSlots(count: number): number {
  return SLOT_WORDS * count;
}

function lookupWindows(table: KeyTable, window: KeyWindow, ids: Int32Array): void {
  const lookup = isHeldAsText(table.type) ? lookupTexts : lookupIntegers;
  while (window.next()) lookup(table, window, ids);
}

function lookupCollided(table: KeyTable, keys: Column, ids: Int32Array): void {
  const rows: number[] = [];
  for (let row = ids.indexOf(COLLIDED); row >= 0; row = ids.indexOf(COLLIDED, row + 1)) rows.push(row);
  const found = new Int32Array(rows.length);
  lookupWindows(table, new KeyWindow(takeColumn(keys, Int32Array.from(rows))), found);
  for (const [at, row] of rows.entries()) ids[row] = found[at];
}

function lookupIntegers({ slots, size }: KeyTable, window: KeyWindow, ids: Int32Array): void {
  const { first, count, hashes, records } = window;
  const mask = slotMask(slots);
  prefetchSlots(slots, window);
  for (let i = 0, row = first; i < count; i++, row++) {
    const id = slots[findInteger(slots, mask, hashes[i], records[2 * row], records[2 * row + 1]) + 2] - 1;
    ids[row] = id < size ? id : -1;
  }
}

function lookupTexts(table: KeyTable, window: KeyWindow, ids: Int32Array): void {
  const { slots, records, size } = table;
  const { first, count, starts, candidates, records: wanted } = window;
  const mask = slotMask(slots);
  prefetchSlots(slots, window);
  guessTexts(table, window, ids);
  prefetchRecords(records, window);
  for (let i = 0, row = first; i < count; i++, row++) {
    if (ids[row] < 0 || isSameText(wanted, starts[i], records, candidates[i])) continue;
    const id = slots[findText(table, mask, window, i) + 2] - 1;
    ids[row] = id < size ? id : -1;
  }
}

/** Takes the first key with the same hash for each row's id and candidate; it is nearly always the right one. */
function guessTexts({ slots, size }: KeyTable, window: KeyWindow, ids: Int32Array): void {
  const { first, count, hashes, candidates } = window;
  const mask = slotMask(slots);
  for (let i = 0; i < count; i++) {
    const hash = hashes[i];
    let slot = hash & mask;
    while (slots[SLOT_WORDS * slot] !== hash && slots[SLOT_WORDS * slot + 2] !== 0) slot = (slot + 1) & mask;
    const id = slots[SLOT_WORDS * slot + 2] - 1;
    const isKnown = id >= 0 && id < size;
    ids[first + i] = isKnown ? id : -1;
    candidates[i] = isKnown ? slots[SLOT_WORDS * slot + 1] : 0;
  }
}

function prefetchRecords(records: Int32Array, window: KeyWindow): void {
  const { count, candidates } = window;
  const last = records.length - 1;
  let fetched = 0;
  // The second read is for a short record that straddles two cache lines.
  for (let i = 0; i < count; i++)
    fetched ^= records[candidates[i]] ^ records[Math.min(candidates[i] + 4, last)];
  window.fetched = fetched;
}

function isSameText(these: Int32Array, here: number, those: Int32Array, there: number): boolean {
  const count = textWords(these[here]);
  for (let word = 0; word < count; word++) if (these[here + word] !== those[there + word]) return false;
  return true;
}

function forgetNulls(valid: Uint8Array, ids: Int32Array): void {
  for (let row = 0; row < ids.length; row++) if (valid[row] === 0) ids[row] = -1;
}

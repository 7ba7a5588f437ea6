// What to suggest for a key that no vertex has.

import type { Field } from '../../../column/index.js';
import { type Column, NUMBER_TYPES } from '../../../column/index.js';
import { castColumn, columnOfValues } from '../../../convert/index.js';
import { closest } from '../../../runtime/index.js';
import { textAt } from '../../../text/index.js';

const SHOWN_KEYS = 3;
/** Longer text is not respelled, since each spelling is a look-up. */
const MAX_RESPELLED = 40;

/** The keys that may have been meant: in another case, with a character less or two swapped, or a number beside it. */
export function likelyKeys(key: string, { type }: Field): string[] {
  const lower = key.toLowerCase();
  const texts = [
    key.trim(),
    lower,
    key.toUpperCase(),
    lower.replace(/(?<!\p{L})\p{L}/gu, (first) => first.toUpperCase()),
  ];
  const characters = key.length > MAX_RESPELLED ? [] : [...key];
  for (const [at, character] of characters.entries()) {
    const rest = characters.toSpliced(at, 1);
    texts.push(rest.join(''), rest.toSpliced(at + 1, 0, character).join(''));
  }
  if (/^-?\d{1,19}$/.test(key)) texts.push(...[-2n, -1n, 1n, 2n].map((step) => String(BigInt(key) + step)));
  return textsOf(castColumn(columnOfValues([...new Set(texts)], 'string'), type, () => {}));
}

/** The few of `known` that are most like `key`: numbers by their distance, and other keys by their spelling. */
export function nearestKeys(key: string, known: readonly string[], { type }: Field): string[] {
  const left = new Set(known);
  if (NUMBER_TYPES.includes(type)) {
    const distance = (other: string) =>
      Math.abs(
        /^-?\d+ -?\d+$/.test(`${key} ${other}`)
          ? Number(BigInt(other) - BigInt(key))
          : Number(other) - Number(key),
      );
    const distances = Array.from(left, (other) => ({ other, distance: distance(other) }));
    return distances
      .sort((one, other) => one.distance - other.distance)
      .slice(0, SHOWN_KEYS)
      .map(({ other }) => other);
  }
  const nearest: string[] = [];
  while (nearest.length < SHOWN_KEYS) {
    const next = closest(key, [...left]);
    if (next === undefined) break;
    nearest.push(next);
    left.delete(next);
  }
  return nearest;
}

export function textsOf(keys: Column): string[] {
  return Array.from({ length: keys.length }, (_, row) => textAt(keys, row)).filter((text) => text !== null);
}

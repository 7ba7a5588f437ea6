import type { DataType } from '../column/index.js';
import { type Batch, type Column, getColumn } from '../column/index.js';
import { castColumn } from '../convert/index.js';
import { GraphArError, quote } from '../errors.js';
import { findNamedEnds, type NamedEnds } from '../info/index.js';
import { KeyIndex } from './key-index.js';
import type { KeyTable } from './key-table.js';
import { asKeys, findEnds } from './resolver.js';

/** How many edges are looked at to tell which of their columns hold keys. */
export const SAMPLED_EDGES = 1024;

/** The columns of an edge table whose names say that they are its ends, and the two that come first. */
export interface EndChoice {
  readonly named: NamedEnds;
  readonly first: readonly string[];
}

/** What is known of the keys at one end. Of a stream of vertices, only the first rows can be seen. */
export interface KnownKeys {
  readonly table: KeyTable;
  readonly isWhole: boolean;
}

/** Nothing if no columns are named as ends, or if they come first and in order anyway. */
export function findEndChoice(names: readonly string[]): EndChoice | undefined {
  const [named] = findNamedEnds(names);
  const first = names.slice(0, 2);
  return named && (named.src !== first[0] || named.dst !== first[1]) ? { named, first } : undefined;
}

/** When the caller states one end, the named pair that it belongs to on that side, if any. */
export function pairOf(names: readonly string[], src?: string, dst?: string): string[] {
  const pair = findNamedEnds(names).find((one) => one.src === src || one.dst === dst);
  return pair ? [src ?? pair.src, dst ?? pair.dst] : [];
}

/**
 * The named columns are the ends, unless the first two match the vertices' keys far better. Columns such as `from`
 * and `to` that follow two others and hold a period must prove themselves in the same way.
 */
export function chooseEnds(
  { named, first }: EndChoice,
  sample: Batch,
  keys: readonly (KnownKeys | undefined)[],
  warn: (message: string) => void,
): readonly string[] {
  const byName = [named.src, named.dst];
  const areApart = !byName.some((name) => first.includes(name));
  const isPeriod = areApart && named.mayBePeriod && holdsPeriods(sample, named);
  const [likely, other] = isPeriod ? [first, byName] : [byName, first];
  const [likelyMatches, otherMatches] = [likely, other].map((names) =>
    Math.min(...names.map((name, side) => countMatches(getColumn(sample, name), keys[side]))),
  );
  const isWhole = keys.every((known) => known?.isWhole !== false);
  const isOther = isWhole ? 2 * likelyMatches < otherMatches : likelyMatches === 0 && otherMatches > 0;
  const isClear = isOther || 2 * otherMatches < likelyMatches;
  const chosen = isOther ? other : likely;
  if (areApart && !isClear) {
    const [taken, left] = [likely, other].map((names) => names.map(quote).join(' and '));
    warn(`the ends of the edges are taken from ${taken}, not from ${left}; name their columns to be sure`);
  }
  return chosen;
}

/** Every key of this type that any column of the sample could name. */
export function indexOfSample(sample: Batch, type: DataType): KeyIndex {
  const index = new KeyIndex(type);
  for (const values of sample.columns.values()) unlessMismatch(() => index.add(asKeys(type, values)));
  return index;
}

function countMatches(values: Column, keys: KnownKeys | undefined): number {
  if (!keys) return values.length;
  return unlessMismatch(() => findEnds(keys.table, values, () => {}).filter((id) => id >= 0).length) ?? 0;
}

/** Whether the two columns hold numbers or dates, and the first is never the greater. */
function holdsPeriods(sample: Batch, { src, dst }: NamedEnds): boolean {
  const [starts, ends] = [src, dst].map((name) => {
    const column = getColumn(sample, name);
    return column.kind === 'string' ? unlessMismatch(() => castColumn(column, 'timestamp')) : column;
  });
  if (!starts || !ends || !('values' in starts) || !('values' in ends)) return false;
  return Array.from<number | bigint>(starts.values).every(
    (start, row) => ends.valid?.[row] === 0 || start <= ends.values[row],
  );
}

function unlessMismatch<Result>(cast: () => Result): Result | undefined {
  try {
    return cast();
  } catch (error) {
    if (error instanceof GraphArError && ['SCHEMA_MISMATCH', 'INVALID_VALUE'].includes(error.code)) return;
    throw error;
  }
}

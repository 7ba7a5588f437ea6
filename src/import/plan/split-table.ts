import { GraphArError } from '../../errors.js';
import type { FoundKind } from '../engine.js';
import type { Heading } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import type { RowKind } from './plan.js';

/** Each type costs a pass over its file. */
const MAX_TYPES = 1000;

/**
 * Groups the kinds of row in a table by the type that they go to. If there are several types, each gets only the
 * columns in which it has values.
 */
export function splitTable(
  { file }: InputTable,
  headings: readonly Heading[],
  found: readonly FoundKind[],
  typeOf: (kind: RowKind) => string,
): { kinds: RowKind[]; filled: Heading[] }[] {
  const types = new Map<string, FoundKind[]>();
  for (const one of found) {
    const type = typeOf(one.kind);
    if (!types.get(type)?.push(one)) types.set(type, [one]);
  }
  if (types.size > MAX_TYPES)
    throw new GraphArError('LIMIT_EXCEEDED', `a file can hold at most ${MAX_TYPES} types`, { file });
  return [...types.values()].map((group) => ({
    kinds: group.map(({ kind }) => kind),
    filled: headings.filter(({ at }) => types.size === 1 || group.some(({ filled }) => filled.has(at))),
  }));
}

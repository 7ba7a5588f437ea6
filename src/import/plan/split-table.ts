import { GraphArError } from '../../errors.js';
import type { Finding } from '../rows/find-kinds.js';
import type { Heading } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import type { Route } from './plan.js';

/** Each type costs a pass over its file. */
const MAX_TYPES = 1000;

/** The rows of one type in a table. */
export interface RowKind {
  readonly routes: Route[];
  /** The positions of the columns in which any of them has a value. */
  readonly filled: Set<number>;
}

/** Findings by the type that their rows go to. */
export function groupByType(
  table: InputTable,
  findings: readonly Finding[],
  typeOf: (route: Route) => string,
): RowKind[] {
  const kinds = new Map<string, RowKind>();
  for (const { route, filled } of findings) {
    const kind = kinds.get(typeOf(route)) ?? { routes: [], filled: new Set() };
    kinds.set(typeOf(route), kind);
    kind.routes.push(route);
    for (const at of filled) kind.filled.add(at);
  }
  if (kinds.size > MAX_TYPES)
    throw new GraphArError('LIMIT_EXCEEDED', `a file can hold at most ${MAX_TYPES} types`, {
      file: table.file,
    });
  return [...kinds.values()];
}

/** A type that shares its table gets only the columns that it has values in. */
export function columnsOfKind(
  kind: RowKind,
  kinds: readonly RowKind[],
  headings: readonly Heading[],
): readonly Heading[] {
  return kinds.length === 1 ? headings : headings.filter(({ at }) => kind.filled.has(at));
}

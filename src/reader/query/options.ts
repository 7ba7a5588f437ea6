import { GraphArError, quote } from '../../errors.js';
import type { PropertyGroup, TypeInfo } from '../../info/index.js';
import { COUNT, OBJECT, oneOf, type Rules, SIGNAL, TEXTS } from '../../runtime/index.js';
import { DIRECTIONS, type Direction } from './lookup/found-edges.js';
import type { Condition } from './scan/condition.js';

/** What every look-up takes. */
export interface LookupOptions {
  /** Ends the call with the code `ABORTED`. */
  readonly signal?: AbortSignal;
}

/** Which columns a read gives. */
export interface ColumnOptions extends LookupOptions {
  /** The columns, in this order. Only the groups that hold them are opened. */
  readonly columns?: readonly string[];
}

/** Which of a vertex's edges a look-up follows. */
export interface DirectionOptions extends LookupOptions {
  /** Default: `both` for an undirected type within one vertex type, otherwise `out`. */
  readonly direction?: Direction;
}

/** What a scan gives. */
export interface ScanOptions extends ColumnOptions {
  /** Only the rows that pass. Its columns need not be among `columns`. */
  readonly where?: Condition;
  /** How many of those rows to skip. */
  readonly offset?: number;
  /** The most rows to give. */
  readonly limit?: number;
}

export const LOOKUP_RULES: Rules<LookupOptions> = { signal: SIGNAL };
export const COLUMN_RULES: Rules<ColumnOptions> = { ...LOOKUP_RULES, columns: TEXTS };
export const DIRECTION_RULES: Rules<DirectionOptions> = { ...LOOKUP_RULES, direction: oneOf(DIRECTIONS) };
export const SCAN_RULES: Rules<ScanOptions> = {
  ...COLUMN_RULES,
  where: OBJECT,
  offset: COUNT,
  limit: [COUNT[0], (value) => value === Number.POSITIVE_INFINITY || COUNT[1](value)],
};

export function propertyNames(info: TypeInfo, groups: readonly PropertyGroup[]): string[] {
  return groups.flatMap((group) => {
    const names = group.properties.map(({ name }) => name);
    if (info.containPropertyGroup(group)) return names;
    const reason = `${info.title} has no group of ${names.map(quote).join(', ')}`;
    throw new GraphArError('INVALID_ARGUMENT', reason);
  });
}

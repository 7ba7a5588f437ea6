import type { PlainOptions, PlainValue } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { PropertyGroup, TypeInfo } from '../../info/index.js';
import { COUNT, FLAG, OBJECT, oneOf, type Rules, SIGNAL, TEXTS } from '../../runtime/index.js';
import { DIRECTIONS, type Direction } from './lookup/found-edges.js';
import type { Condition } from './scan/condition.js';

/** What every look-up takes. */
export interface LookupOptions {
  /** Ends the call with the code `ABORTED`. */
  readonly signal?: AbortSignal;
}

/** Which columns a read gives. */
export interface ColumnOptions<Name extends string = string> extends LookupOptions {
  /** The columns, in this order. Only the groups that hold them are opened. */
  readonly columns?: readonly Name[];
}

/** Which of a vertex's edges a look-up follows. */
export interface DirectionOptions extends LookupOptions {
  /** Default: `both` for an undirected type within one vertex type, otherwise `out`. */
  readonly direction?: Direction;
}

/** What a scan gives. `Name` is what `columns` may hold, and `Tested` what `where` may test. */
export interface ScanOptions<Name extends string = string, Tested extends string = Name>
  extends ColumnOptions<Name> {
  /** Only the rows that pass. Its columns need not be among `columns`. */
  readonly where?: Condition<Tested>;
  /** How many of those rows to skip. */
  readonly offset?: number;
  /** The most rows to give. */
  readonly limit?: number;
}

/** Which neighbours of a vertex come as rows. `columns` are those of the neighbours. */
export interface NeighborOptions<Name extends string = string, EdgeName extends string = string>
  extends ColumnOptions<Name>,
    DirectionOptions {
  /** The columns of each edge, in this order. Default: all. */
  readonly edgeColumns?: readonly EdgeName[];
}

/** The keys of a row type. One without keys, such as `object`, allows any. */
export type NameIn<Row> = [keyof Row] extends [never] ? string : keyof Row & string;

/** A row with only these keys. Without a row type, their values are any plain ones. */
export type Selected<Row, Name extends string> = [keyof Row] extends [never]
  ? Record<Name, PlainValue>
  : NameIn<Row> extends Name
    ? Row
    : Pick<Row, Name & keyof Row>;

export const PLAIN_RULES: Rules<PlainOptions> = { bigint: FLAG };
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

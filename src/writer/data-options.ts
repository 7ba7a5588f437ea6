// How a caller says what a table holds.
import { COLUMN_TYPE, type ColumnType, joinedName, KEY_COLUMNS, type KeyColumns } from '../convert/index.js';
import { quote } from '../errors.js';
import { checkOptions, checkValue, FLAG, OBJECT, type Rule, TEXTS } from '../runtime/index.js';

interface TypeOptions {
  /** How to store these columns, in place of what their values imply. A value that does not fit is an error. */
  readonly types?: Readonly<Record<string, ColumnType>>;
}

/** How to take a table of vertices. */
export interface VertexDataOptions<Key extends KeyColumns = string> extends TypeOptions {
  /** The column or columns by which edges name these vertices. By default the definition's primary key, or the first column. */
  readonly primaryKey?: Key;
  /** The labels that the column `:LABEL` may hold. Without it they are found in a pass of their own, which a stream does not allow. */
  readonly labels?: readonly string[];
}

/** How to take a table of edges. */
export interface EdgeDataOptions<Key extends KeyColumns = string> extends TypeOptions {
  /** The column or columns of the source's key. By default one named like `source` or `from`, or else the first. */
  readonly src?: Key;
  /** The same for the destination's key. By default one named like `target` or `to`, or else the next. */
  readonly dst?: Key;
  /** Default: true. Either way each edge is stored as it is given. */
  readonly directed?: boolean;
}

export const KEY_RULES = { primaryKey: KEY_COLUMNS, types: OBJECT };
export const VERTEX_DATA_RULES = { ...KEY_RULES, labels: TEXTS };
export const END_RULES = { src: KEY_COLUMNS, dst: KEY_COLUMNS, types: OBJECT };
export const EDGE_DATA_RULES = { ...END_RULES, directed: FLAG };

type DataOptions = VertexDataOptions<KeyColumns> & EdgeDataOptions<KeyColumns>;

/** Checks the options, and gives them back with one name for each key. */
export function checkDataOptions<Options extends DataOptions>(
  owner: string,
  options: Options,
  rules: Readonly<Record<string, Rule>>,
): Omit<Options, keyof DataOptions> & VertexDataOptions & EdgeDataOptions {
  checkOptions<Record<string, unknown>>(owner, options as Record<string, unknown>, rules);
  for (const [name, type] of Object.entries(options.types ?? {}))
    checkValue(type, COLUMN_TYPE, `the type of ${quote(name)} in the option "types" of ${owner}`);
  const [primaryKey, src, dst] = [options.primaryKey, options.src, options.dst].map(
    (columns) => columns && joinedName(columns),
  );
  return { ...options, primaryKey, src, dst };
}

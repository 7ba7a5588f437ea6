// Users' text and types as SQL. Spark replaces `${…}` anywhere in a statement before it parses it, inside quotes
// too, so nothing made here for Spark holds those two characters side by side. Only views are also written for DuckDB,
// so Spark is the default dialect.
import { type Field, isListType, itemType, type ScalarType } from '../column/index.js';
import { GraphArError, quote } from '../errors.js';

export const DIALECTS = ['spark', 'duckdb'] as const;

/** The engine that a statement is written for. */
export type Dialect = (typeof DIALECTS)[number];

const TYPE_NAMES: Record<ScalarType, [spark: string | undefined, duckdb: string]> = {
  bool: ['BOOLEAN', 'BOOLEAN'],
  int32: ['INT', 'INTEGER'],
  int64: ['BIGINT', 'BIGINT'],
  float: ['FLOAT', 'FLOAT'],
  double: ['DOUBLE', 'DOUBLE'],
  string: ['STRING', 'VARCHAR'],
  date: ['DATE', 'DATE'],
  timestamp: ['TIMESTAMP_LTZ', 'TIMESTAMPTZ'],
  time: [undefined, 'TIME'],
};

/** The name of a column or view, as one part even if it holds dots. */
export function identifier(name: string, dialect: Dialect = 'spark'): string {
  if (dialect === 'duckdb') {
    if (name === '' || name.includes('\0'))
      throw new GraphArError('UNSUPPORTED', `DuckDB cannot have the name ${quote(name)}`);
    return `"${name.replaceAll('"', '""')}"`;
  }
  const quoted = `\`${name.replaceAll('`', '``')}\``;
  // Backticks know no escapes, but a string does.
  return name.includes('${') ? `IDENTIFIER(${literal(quoted, dialect)})` : quoted;
}

/** Both engines ignore case in names. */
export function checkDistinct(names: Iterable<string>, what: string): void {
  const seen = new Map<string, string>();
  for (const name of names) {
    const other = seen.get(name.toLowerCase());
    if (other !== undefined)
      throw new GraphArError(
        'UNSUPPORTED',
        `SQL cannot tell the ${what} ${quote(other)} and ${quote(name)} apart; leave one out`,
      );
    seen.set(name.toLowerCase(), name);
  }
}

/** A string value. For Spark, `spark.sql.parser.escapedStringLiterals` must be off, as it is by default. */
export function literal(text: string, dialect: Dialect = 'spark'): string {
  if (dialect === 'spark') return `'${text.replace(/[\\']|(?<=\$)\{|\p{Cc}/gu, sparkEscape)}'`;
  const pieces = text.split('\0').map((piece) => `'${piece.replaceAll("'", "''")}'`);
  return pieces.length === 1 ? pieces[0] : `(${pieces.join(' || chr(0) || ')})`;
}

/**
 * A path or URL for reading, which both engines take as a glob, escaped to match only itself.
 * It has yet to be quoted. Paths for writing are not globs: give those to `literal` as they are.
 */
export function pathPattern(location: string, dialect: Dialect = 'spark'): string {
  if (dialect === 'spark') return sparkLocation(location).replace(/[\\*?[\]{}]/g, '\\$&');
  if (/^https?:/i.test(location)) return location;
  if (/[*?[]/.test(location) && location.includes('\\')) {
    const reason = 'DuckDB cannot read a path that has both a backslash and one of * ? [';
    throw new GraphArError('UNSUPPORTED', reason, { file: location });
  }
  return location.replace(/[*?[]/g, '[$&]');
}

/** A location as Hadoop names it. Without a scheme, a cluster would look in its default file system. */
export function sparkLocation(location: string): string {
  return location.startsWith('/') ? `file:${location}` : location.replace(/^s3:/, 's3a:');
}

/** The engine's type for a column. A timestamp is an instant. */
export function sqlType({ name, type }: Field, dialect: Dialect = 'spark'): string {
  const item = TYPE_NAMES[itemType(type)][DIALECTS.indexOf(dialect)];
  if (!item)
    throw new GraphArError('UNSUPPORTED', `Spark has no type for ${type}; leave the property out`, {
      column: name,
    });
  if (!isListType(type)) return item;
  return dialect === 'spark' ? `ARRAY<${item}>` : `${item}[]`;
}

/** A value of a Parquet or ORC file, in the field's type. */
export function fromStored(value: string, field: Field, dialect: Dialect): string {
  const type = sqlType(field, dialect);
  if (isListType(field.type)) {
    const item = fromStored('item', { ...field, type: itemType(field.type) }, dialect);
    return dialect === 'spark'
      ? `transform(${value}, item -> ${item})`
      : `list_transform(${value}, lambda item: ${item})`;
  }
  if (field.type === 'timestamp') return instantOf(value, dialect);
  const cast = `CAST(${value} AS ${type})`;
  if (field.type !== 'int32' && field.type !== 'int64') return cast;
  // A plain cast would round. The planner drops this test where the file has integers.
  const hasFraction = `upper(typeof(${value})) NOT IN ('INT', 'INTEGER', 'BIGINT') AND CAST(${value} AS DOUBLE) % 1 <> 0`;
  const failure = raise(`column ${quote(field.name)} has a value that is no integer: `, dialect, value);
  return `CASE WHEN ${hasFraction} THEN ${failure} ELSE ${cast} END`;
}

/** The text of a CSV or JSON value, in the field's type. A list is a JSON array. */
export function fromText(text: string, field: Field, dialect: Dialect): string {
  if (field.type === 'string') return text;
  const filled = `nullif(${text}, '')`;
  const isReal = itemType(field.type) === 'float' || itemType(field.type) === 'double';
  // Spark puts quotes around JSON's NaN and Infinity when it turns them into text.
  if (!isListType(field.type))
    return fromStored(isReal ? `replace(${filled}, '"', '')` : filled, field, dialect);
  // JSON parsers take -0 for an integer, which has no sign.
  const list = isReal ? `replace(replace(${filled}, '-0,', '-0.0,'), '-0]', '-0.0]')` : filled;
  const items =
    dialect === 'spark'
      ? `from_json(${list}, 'array<string>', map('mode', 'FAILFAST'))`
      : `from_json_strict(${list}, '["VARCHAR"]')`;
  return fromStored(items, field, dialect);
}

/** An expression that fails the query when it is evaluated, with `value` shown after the message. */
export function raise(message: string, dialect: Dialect, value?: string): string {
  const shown = value === undefined ? '' : ` || CAST(${value} AS STRING)`;
  return `${dialect === 'spark' ? 'raise_error' : 'error'}(${literal(message, dialect)}${shown})`;
}

/**
 * Writers store instants, wall times, milliseconds and text. What has no zone is UTC, where a plain cast
 * would take the session's zone.
 */
function instantOf(value: string, dialect: Dialect): string {
  const text = `CAST(${value} AS STRING)`;
  const [type, shownAs, matches, fromMillis] =
    dialect === 'spark'
      ? ['TIMESTAMP_LTZ', 'timestamp', 'regexp_like', 'timestamp_millis(']
      : ['TIMESTAMPTZ', 'TIMESTAMP WITH TIME ZONE', 'regexp_matches', 'make_timestamptz(1000 * '];
  return [
    `CASE WHEN typeof(${value}) = '${shownAs}' THEN CAST(${value} AS ${type})`,
    `WHEN ${matches}(${text}, '^-?[0-9]+$') THEN ${fromMillis}CAST(${text} AS BIGINT))`,
    `WHEN ${matches}(${text}, ':.*[-+Z]') THEN CAST(${text} AS ${type})`,
    `WHEN contains(${text}, ':') THEN CAST(${text} || 'Z' AS ${type})`,
    `ELSE CAST(${text} || ' 00:00:00Z' AS ${type}) END`,
  ].join(' ');
}

function sparkEscape(character: string): string {
  if (character === '\\' || character === "'") return `\\${character}`;
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

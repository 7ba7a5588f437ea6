// Text to values, by the rules of src/text. Spark's own casts trim, round and wrap around.
import { type DataType, isListType, itemType, type ScalarType } from '../../column/index.js';
import { literal } from '../../sql/index.js';
import { type CellSpelling, ESCAPABLE_SEMICOLON } from '../../text/index.js';

const NUMBER = String.raw`[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`;
const DECORATED = String.raw`(?:\+|-?0\d).*`;
const DAY = String.raw`(?:\d{4}|[-+]\d{4,7})-\d\d-\d\d`;
const CLOCK = String.raw`[Tt ]\d\d:\d\d(?::\d\d(?:\.\d{1,3}0*)?)?`;
const ZONE = String.raw`[Zz]|[-+]\d\d(?::?\d\d(?::\d\d)?)?`;
/** Inference takes no other zone, since the offset would be lost. */
const UTC = String.raw`[Zz]|\+00(?::00)?`;
export const JSON_STRING = String.raw`"[^"\\]*+(?:\\.[^"\\]*+)*+"`;
const JSON_ITEM = String.raw`\s*+(?:${JSON_STRING}|[-+.\w]++)\s*+`;
export const JSON_LIST = String.raw`\[(?:\s*+|${JSON_ITEM}(?:,${JSON_ITEM})*+)\]`;

/** Spark counts microseconds in 64 bits. */
export const MOST_MILLIS = 9_223_372_036_854_775n;

/** An expression for the value that `text` spells; null if it spells none. */
export function parseText(text: string, type: DataType, spelling: CellSpelling): string {
  if (!isListType(type)) return parseScalar(text, type, spelling);
  const { listSeparator } = spelling;
  const item = itemType(type);
  if (listSeparator === undefined) {
    const items = jsonItems(text, matches(text, String.raw`\s*+${JSON_LIST}\s*+`));
    return mapItems(items, (one) => parseScalar(one, item, { ...spelling, decimalComma: false }));
  }
  const pieces =
    listSeparator === ESCAPABLE_SEMICOLON
      ? `transform(split(${text}, ${literal(String.raw`(?<!\\);`)}), piece -> replace(piece, ${literal(listSeparator)}, ';'))`
      : `split(${text}, ${literal(quotePattern(listSeparator))})`;
  const items =
    item === 'string' ? pieces : `transform(${pieces}, piece -> nullif(btrim(piece, ' \\t\\r\\n'), ''))`;
  const list = `CASE WHEN ${text} = '' THEN array() ELSE ${items} END`;
  return mapItems(list, (one) => parseScalar(one, item, spelling));
}

/** The list of converted items; null if `convert` gives null for an item that is not. */
export function mapItems(list: string, convert: (item: string) => string): string {
  const item = convert('item');
  if (item === 'item') return list;
  const fits = `forall(${list}, item -> item IS NULL OR ${item} IS NOT NULL)`;
  return `CASE WHEN ${fits} THEN transform(${list}, item -> ${item}) END`;
}

/** Whether all of the text matches a Java pattern. */
export function matches(text: string, pattern: string): string {
  return `${text} RLIKE ${literal(String.raw`(?s)\A(?:${pattern})\z`)}`;
}

/** A Java pattern for just this text, also within a character class. */
export function quotePattern(text: string): string {
  return text.replace(/[^\w\P{ASCII}]/gu, '\\$&');
}

/** Bare words are put in quotes first, or the JSON parser would respell the numbers. */
function jsonItems(text: string, isList: string): string {
  const word = literal(String.raw`\G((?:${JSON_STRING}|null\b|[\[,\s])*+)([-+.\w]++)`);
  return `CASE WHEN ${isList} THEN from_json(regexp_replace(${text}, ${word}, '$1"$2"'), 'ARRAY<STRING>') END`;
}

function parseScalar(text: string, type: ScalarType, spelling: CellSpelling): string {
  const isStated = spelling.strictness === 'stated';
  switch (type) {
    case 'bool':
      return `CASE WHEN lower(${text}) IN ('true', 'false'${isStated ? ", '1', '0'" : ''}) THEN CAST(${text} AS BOOLEAN) END`;
    case 'int32':
      return `try_cast(${parseInteger(text, spelling)} AS INT)`;
    case 'int64':
      return parseInteger(text, spelling);
    case 'float':
    case 'double':
      return parseReal(withPoint(text, spelling), type, spelling);
    case 'date': {
      const day = `WHEN ${matches(text, DAY)} THEN try_cast(${text} AS DATE)`;
      return `CASE ${day}${spelling.strictness === 'exact' ? '' : ` ELSE ${dayOf(parseInstant(text))}`} END`;
    }
    case 'timestamp': {
      const count = `CASE WHEN ${matches(text, String.raw`[-+]?\d+`)} THEN ${fromMillis(`try_cast(${text} AS BIGINT)`)} END`;
      const instant = parseInstant(text, spelling.strictness === 'exact' ? UTC : ZONE);
      return isStated ? `coalesce(${instant}, ${count})` : instant;
    }
    default:
      return text;
  }
}

export function fromMillis(millis: string): string {
  return `CASE WHEN ${millis} BETWEEN -${MOST_MILLIS} AND ${MOST_MILLIS} THEN timestamp_millis(${millis}) END`;
}

export function dayOf(instant: string): string {
  return `CASE WHEN unix_micros(${instant}) % 86400000000 = 0 THEN CAST(${instant} AS DATE) END`;
}

function parseInstant(text: string, zone = ZONE): string {
  // Spark takes a zone only after seconds.
  const full = String.raw`regexp_replace(upper(${text}), '([T ]\\d\\d:\\d\\d)(?!:)', '$1:00')`;
  return `CASE WHEN ${matches(text, `${DAY}(?:${CLOCK}(?:${zone})?)?`)} THEN try_cast(${full} AS TIMESTAMP_LTZ) END`;
}

function parseInteger(text: string, spelling: CellSpelling): string {
  const plain = `WHEN CAST(try_cast(${text} AS BIGINT) AS STRING) = ${text} THEN CAST(${text} AS BIGINT)`;
  if (spelling.strictness === 'exact') return `CASE ${plain} END`;
  const number = withPoint(text, spelling);
  const rounded = `try_cast(try_cast(${number} AS DECIMAL(38, 0)) AS BIGINT)`;
  const pattern =
    spelling.strictness === 'stated' ? NUMBER : String.raw`(?!${DECORATED}|-[0.]*(?:[eE].*)?\z)${NUMBER}`;
  const isWhole = `${digits(number)} = ${digits(`CAST(${rounded} AS STRING)`)}`;
  return `CASE ${plain} WHEN ${matches(number, pattern)} AND ${isWhole} THEN ${rounded} END`;
}

function parseReal(text: string, type: 'float' | 'double', { strictness }: CellSpelling): string {
  const as = (value: string) => `CAST(${value} AS ${type.toUpperCase()})`;
  const value = as(text);
  const tests = [`abs(${value}) < ${as("'Infinity'")}`];
  if (strictness !== 'stated') {
    // Short decimals always come back; a long one must be the value's shortest spelling, or a rounding of that.
    const isShort = `length(${text}) <= ${type === 'float' ? 6 : 15} AND NOT contains(lower(${text}), 'e')`;
    const rounded = `format_string('%.' || greatest(length(${digits(text)}) - 1, 0) || 'e', ${value})`;
    const spellings = [`CAST(${value} AS STRING)`, ...(type === 'double' ? [rounded] : [])];
    tests.push(`(${isShort} OR ${digits(text)} IN (${spellings.map(digits).join(', ')}))`);
  }
  if (strictness === 'exact') tests.push(`(abs(${value}) < ${2 ** 53} OR ${text} RLIKE '[.eE]')`);
  const number = strictness === 'stated' ? NUMBER : `(?!${DECORATED})${NUMBER}`;
  const word = strictness === 'exact' ? 'NaN|NAN|nan|-?(?:Infinity|[Ii]nf)' : '(?i)[-+]?(?:nan|inf|infinity)';
  return [
    `CASE WHEN ${matches(text, number)} THEN CASE WHEN ${tests.join(' AND ')} THEN ${value} END`,
    `WHEN ${matches(text, word)} THEN ${as(`regexp_replace(${text}, '(?i)[-+]nan', 'nan')`)} END`,
  ].join(' ');
}

/** With decimal commas, the two marks change places, so that a point is no number. */
function withPoint(text: string, { decimalComma }: CellSpelling): string {
  return decimalComma ? `translate(${text}, ',.', '.,')` : text;
}

/** The digits of a number, without its exponent and the zeros at either end. */
function digits(number: string): string {
  return `btrim(regexp_replace(${number}, '[eE].*|[^0-9]', ''), '0')`;
}

// Values to text, laid out as our own codecs do it. Spark's CSV and JSON writers trim, escape or drop values.
import { hasPlainName } from '../../codec/index.js';
import { type DataType, type Field, isListType, itemType } from '../../column/index.js';
import { literal } from '../../sql/index.js';

/** The columns of a file, each with the expression for its value. */
export type Cells = readonly (readonly [value: string, field: Field])[];

export function csvHeader(cells: Cells): string {
  return literal(`${cells.map(([, { name }]) => `"${name.replaceAll('"', '""')}"`).join(',')}\n`);
}

export function csvLine(cells: Cells): string {
  const mayBeBare = hasPlainName(cells.map(([, field]) => field));
  const texts = cells.map(([value, { type }]) => {
    // Most readers skip a blank line, so a lone null is `""`, unless that would be the empty string.
    const nullText = cells.length === 1 && type !== 'string' ? `'""'` : "''";
    const text = csvText(value, type);
    const isBare = type === 'string' && mayBeBare && `${hasEscape(value)} AND NOT ${needsQuotes(value)}`;
    return `coalesce(${isBare ? `if(${isBare}, ${value}, ${text})` : text}, ${nullText})`;
  });
  return `concat_ws(',', ${texts.join(', ')})`;
}

/** The official Spark reader would misread such a text in quotes. */
function hasEscape(value: string): string {
  return `(contains(${value}, ${literal('\\\\')}) OR endswith(${value}, ${literal('\\')}))`;
}

function needsQuotes(value: string): string {
  return `(${value} RLIKE ${literal('^#|[,"\r\n]')})`;
}

export function jsonLine(cells: Cells): string {
  const members = cells.map(([value, { name, type }], at) => {
    const key = literal(`${at === 0 ? '{' : ','}${JSON.stringify(name)}:`);
    return `${key}, coalesce(${jsonText(value, type, chunkText)}, 'null')`;
  });
  return `concat(${members.join(', ')}, '}')`;
}

/** Like `textAt`, but for the digits of floats and doubles. */
export function canonicalText(value: string, type: DataType): string {
  if (isListType(type)) {
    return jsonList(value, (item) => {
      const text = jsonText(item, itemType(type), canonicalText);
      return isReal(itemType(type)) ? `regexp_replace(${text}, '.*[NI].*', '"$0"')` : text;
    });
  }
  if (type === 'date') return withLongYear(`CAST(${value} AS STRING)`);
  if (type === 'timestamp') return withLongYear(`date_format(${value}, "yyyy-MM-dd'T'HH:mm:ss.SSS'Z'")`);
  return type === 'string' ? value : `CAST(${value} AS STRING)`;
}

export function isReal(type: DataType): boolean {
  return type === 'float' || type === 'double';
}

function csvText(value: string, type: DataType): string {
  if (type === 'string' || isListType(type))
    return `'"' || replace(${canonicalText(value, type)}, '"', '""') || '"'`;
  // Arrow C++ takes `NaN` for null.
  return isReal(type) ? `replace(${chunkText(value, type)}, 'NaN', 'NAN')` : chunkText(value, type);
}

/** Arrow C++ refuses a timestamp with a zone. */
function chunkText(value: string, type: DataType): string {
  return type === 'timestamp'
    ? withLongYear(`date_format(${value}, 'yyyy-MM-dd HH:mm:ss.SSS')`)
    : canonicalText(value, type);
}

function jsonText(value: string, type: DataType, text: typeof chunkText): string {
  if (isListType(type)) return jsonList(value, (item) => jsonText(item, itemType(type), text));
  if (type === 'string') return `btrim(to_json(array(${value})), '[]')`;
  return type === 'date' || type === 'timestamp' ? `'"' || ${text(value, type)} || '"'` : text(value, type);
}

function jsonList(list: string, itemText: (item: string) => string): string {
  return `'[' || array_join(transform(${list}, item -> ${itemText('item')}), ',', 'null') || ']'`;
}

/** A year with a sign has six digits at least. */
function withLongYear(text: string): string {
  const pad = (year: string, digits: number) =>
    String.raw`regexp_replace(${year}, '^[-+](?=\\d{${digits}}-)', '$0\\0')`;
  return pad(pad(text, 4), 5);
}

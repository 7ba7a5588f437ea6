// JSON Lines, cut into members by patterns: Spark's JSON parser would respell the numbers.
import { isListType } from '../../column/index.js';
import { literal } from '../../sql/index.js';
import { JSON_STRING, matches } from '../values/parse.js';
import type { Syntax } from './syntax.js';

const MAX_DEPTH = 8;
const WORD = String.raw`-?(?:0|[1-9]\d*+)(?:\.\d++)?+(?:[eE][-+]?\d++)?+|true|false|null|NaN|-?Infinity`;

/** `header` lists the JSON keys that have been seen so far. */
export function jsonSyntax(header: readonly string[], notation: Syntax['notation']): Syntax {
  const member = String.raw`\s*+(${JSON_STRING})\s*+:\s*+(${valuePattern(MAX_DEPTH)})\s*+`;
  const members = (group: number) => `regexp_extract_all(in_record, ${literal(`[{,]${member}`)}, ${group})`;
  const decoded = (tokens: string) => `from_json('[' || ${tokens} || ']', 'ARRAY<STRING>')`;
  const isString = (cell: string) => `startswith(${cell}, '"')`;
  const keys = `CAST(array(${header.map((one) => literal(one)).join(', ')}) AS ARRAY<STRING>)`;
  return {
    newline: '\n',
    notation,
    records: (lines) =>
      `SELECT piece, position, line AS in_record FROM (${lines}) WHERE line RLIKE '[^ \\t\\r]'`,
    cells: `${members(2)} AS in_cells, ${decoded(`array_join(${members(1)}, ',')`)} AS in_keys`,
    flaw: [
      `CASE WHEN NOT ${matches('in_record', String.raw`\s*+\{(?:\s*+|${member}(?:,${member})*+)\}\s*+`)} OR in_keys IS NULL`,
      `THEN 'not a JSON object, or one nested more than ${MAX_DEPTH} deep'`,
      "WHEN size(array_distinct(in_keys)) < size(in_keys) THEN 'a key is repeated' END",
    ].join(' '),
    cell: (at) => `get(in_cells, CAST(array_position(in_keys, ${literal(header[at])}) AS INT) - 1)`,
    columnOf: (index) => `in_keys[${index}]`,
    text: (cell) => `CASE WHEN ${isString(cell)} THEN ${decoded(cell)}[0] ELSE nullif(${cell}, 'null') END`,
    isString: (cell, type) => (!isListType(type) && /date|time/.test(type) ? 'false' : isString(cell)),
    unknownColumn: `get(array_except(in_keys, ${keys}), 0)`,
  };
}

function valuePattern(depth: number): string {
  const scalar = `${JSON_STRING}|${WORD}`;
  if (depth === 0) return scalar;
  return String.raw`${scalar}|[\[{](?:[\s,:]++|${valuePattern(depth - 1)})*+[\]}]`;
}

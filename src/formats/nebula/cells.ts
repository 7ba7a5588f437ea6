// nebula-importer makes nGQL of each cell. It quotes text as Go does, and pastes in numbers as they are.
import { type Column, type FixedColumn, isNull, type ScalarType } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { textAt } from '../../text/index.js';

/** A property's type in the schema, and in the importer's config. */
export const TYPES: Record<ScalarType, readonly [schema: string, importer: string]> = {
  bool: ['bool', 'BOOL'],
  int32: ['int32', 'INT'],
  int64: ['int64', 'INT'],
  float: ['float', 'FLOAT'],
  double: ['double', 'DOUBLE'],
  string: ['string', 'STRING'],
  date: ['date', 'DATE'],
  time: ['time', 'TIME'],
  // NebulaGraph's own timestamp has only seconds.
  timestamp: ['datetime', 'DATETIME'],
};

/** The importer cannot tell an empty cell from an empty text. */
export const NULL_TEXT = '__NULL__';

/**
 * Go writes most control characters, and unprintable ones past U+FFFF, as escapes that NebulaGraph reads as other
 * text. Its CSV reader also drops a carriage return before a line feed.
 */
const MISREAD = /[^\P{Cc}\b\t\n\f\r\x80-\x9f]|\r\n|(?=\p{C})[\u{10000}-\u{10ffff}]/u;

export function cellAt(column: Column, row: number): string {
  if (isNull(column, row)) return column.kind === 'string' ? NULL_TEXT : '';
  const text = textAt(column, row) as string;
  switch (column.kind) {
    case 'string':
      if (text === NULL_TEXT) throw unfitCell('this text stands for a null', text);
      return textCell(text);
    case 'float':
    case 'double':
      if (!Number.isFinite((column as FixedColumn).values[row]))
        throw unfitCell('nGQL has no such number', text);
      // Without a point, nGQL would take it for an integer, which it may be too large for.
      return /[.e]/.test(text) ? text : `${text}.0`;
    case 'date':
    case 'timestamp':
      if (!/^\d{4}-/.test(text)) throw unfitCell('only the years 0 to 9999 are written', text);
      return text.replace(/Z$/, '+00:00');
    case 'time':
      // Without an offset, the server's time zone would shift it.
      return `${text}+00:00`;
    default:
      return text;
  }
}

export function textCell(text: string): string {
  if (MISREAD.test(text))
    throw unfitCell('nebula-importer would change a control or unprintable character in this text', text);
  return `"${text.replaceAll('"', '""')}"`;
}

function unfitCell(reason: string, value: string): GraphArError {
  const remedy = 'change the value, or leave the property out with `graphar transform --drop`';
  return new GraphArError('INVALID_VALUE', `${reason}; ${remedy}`, { value });
}

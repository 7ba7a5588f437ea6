// nebula-importer makes nGQL of each cell. It quotes text as Go does, and pastes in numbers as they are.
import { type Column, type DataType, type FixedColumn, isNull, type ScalarType } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { textAt } from '../../text/index.js';
import { CHANGE_OR_DROP } from '../shared/check-cells.js';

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

/** The types that have values which cannot be loaded. */
export const CHECKED_TYPES: readonly DataType[] = ['string', 'float', 'double', 'date', 'timestamp'];

const DAY_MILLISECONDS = 86_400_000;

/** Refuses a value of one of `CHECKED_TYPES` that the importer would change or cannot load. */
export function checkCell(column: Column, row: number): void {
  const refuse = (reason: string) => {
    const value = textAt(column, row) as string;
    throw new GraphArError('INVALID_VALUE', `${reason}; ${CHANGE_OR_DROP}`, { value });
  };
  if (column.kind === 'string') {
    const text = textAt(column, row) as string;
    if (text === NULL_TEXT) refuse('this text stands for a null');
    if (MISREAD.test(text))
      refuse('nebula-importer would change a control or unprintable character in this text');
    return;
  }
  const value = Number((column as FixedColumn).values[row]);
  if (!Number.isFinite(value)) refuse('nGQL has no such number');
  if (column.kind !== 'date' && column.kind !== 'timestamp') return;
  const year = new Date(column.kind === 'date' ? value * DAY_MILLISECONDS : value).getUTCFullYear();
  if (!(year >= 0 && year <= 9999)) refuse('only the years 0 to 9999 are written');
}

export function cellAt(column: Column, row: number): string {
  if (isNull(column, row)) return column.kind === 'string' ? NULL_TEXT : '';
  const text = textAt(column, row) as string;
  switch (column.kind) {
    case 'string':
      return textCell(text);
    case 'float':
    case 'double':
      // Without a point, nGQL would take it for an integer, which it may be too large for.
      return /[.e]/.test(text) ? text : `${text}.0`;
    case 'timestamp':
      return text.replace(/Z$/, '+00:00');
    case 'time':
      // Without an offset, the server's time zone would shift it.
      return `${text}+00:00`;
    default:
      return text;
  }
}

export function textCell(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

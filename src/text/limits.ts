import { GraphArError } from '../errors.js';

/** The most bytes in one string of a CSV or JSON file. */
export const MAX_FIELD_BYTES = 64 * 2 ** 20;
/** The most bytes in one record of an input file: a CSV row, or a JSON object. */
export const MAX_RECORD_BYTES = 128 * 2 ** 20;
/** The deepest that JSON arrays and objects may nest. */
export const MAX_NESTING = 128;
/** The most fields in a CSV header, and the most distinct keys in a block of JSON records. */
export const MAX_COLUMNS = 16_384;

export function checkFieldLength(bytes: number): void {
  if (bytes > MAX_FIELD_BYTES) {
    const reason = `a value is longer than ${MAX_FIELD_BYTES / 2 ** 20} MiB, the limit in CSV and JSON`;
    throw new GraphArError('LIMIT_EXCEEDED', reason);
  }
}

export function checkColumnCount(count: number): void {
  if (count > MAX_COLUMNS) throw new GraphArError('LIMIT_EXCEEDED', `there are over ${MAX_COLUMNS} columns`);
}

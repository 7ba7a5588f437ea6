import {
  type Batch,
  batchOf,
  type Column,
  concatColumns,
  type DataType,
  getColumn,
  itemType,
  type SourceBatch,
  typeName,
} from '../../../column/index.js';
import { castColumn } from '../../../convert/index.js';
import { GraphArError } from '../../../errors.js';
import { type SourceColumn, wrongGuess } from '../source.js';

/** A column that was asked for, and what the file calls it and its type. */
export interface StoredColumn extends SourceColumn {
  readonly stored: string;
  readonly fileType: string;
}

/** Decoded batches as one piece, with the names that were asked for. */
export function joinRows(
  batches: readonly Batch[],
  columns: readonly StoredColumn[],
  place: { file: string; rows: number },
): SourceBatch {
  const joined = columns.map((asked) => {
    const column = concatMixed(batches.map((batch) => getColumn(batch, asked.stored)));
    checkFit(column, asked, place);
    return [asked.name, column] as const;
  });
  const length = batches.reduce((sum, batch) => sum + batch.length, 0);
  return { ...batchOf(length, joined), ...place };
}

/** Batches can differ in type, because a value that fits no other type makes its batch text. Then all become text. */
function concatMixed(columns: readonly Column[]): Column {
  if (columns.length === 1) return columns[0];
  if (new Set(columns.map(typeName)).size === 1) return concatColumns(columns);
  const text = columns[0].kind === 'list' ? 'list<string>' : 'string';
  return concatColumns(columns.map((column) => castColumn(column, text)));
}

/** Refuses bytes that are not text, and values that do not fit the type that was inferred for them. */
function checkFit(column: Column, asked: StoredColumn, { file, rows }: { file: string; rows: number }): void {
  const own = typeName(column);
  const isBinary = own.includes('binary');
  const isWider = itemType(own as DataType) === 'string' || own.includes('timestamp');
  if (isBinary ? asked.stated : !(asked.inferred && isWider)) return;
  castColumn(column, asked.type, (row, reason) => {
    const place = { file, row: rows + row, column: asked.stored };
    if (!isBinary) throw wrongGuess(reason, place);
    const advice = `GraphAr has no type for the bytes of ${asked.fileType}; convert the column or leave it out`;
    throw new GraphArError('UNSUPPORTED', `${reason}, and ${advice}`, place);
  });
}

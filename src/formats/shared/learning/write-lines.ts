import {
  type Batch,
  type BytesColumn,
  batchOf,
  type Column,
  concatColumns,
  type FixedColumn,
  getColumn,
  isNull,
} from '../../../column/index.js';
import { GraphArError, locate } from '../../../errors.js';
import { type Context, defineTask } from '../../../runtime/index.js';
import { ByteSink, doubleText, floatText, textAt } from '../../../text/index.js';
import type { FileRows, OutputPlan } from '../output.js';

export interface LineTable {
  readonly name: string;
  /** The number of rows in its batches, including those that have no line. */
  readonly count: number;
  /** Batches that `linesOf` made. */
  rows(): AsyncIterable<Batch>;
}

const LINE = 'line';

const joinLines = defineTask('joinLines', ({ batches }: FileRows) =>
  batches.length === 0
    ? new Uint8Array(0)
    : (concatColumns(batches.map((batch) => getColumn(batch, LINE))) as BytesColumn).bytes,
);

/** The plan that writes these tables, and a `legend.json` that says what their numbers stand for. */
export function linePlan(
  extension: string,
  tables: readonly LineTable[],
  legend: object,
  { workers }: Context,
): OutputPlan {
  const encode = (rows: FileRows) => workers.run(joinLines, rows, rows.bytes);
  return {
    extension,
    tables: tables.map(({ name, count, rows }) => ({ subject: name, words: [name], count, rows, encode })),
    guide: { name: 'legend.json', text: () => `${JSON.stringify(legend, undefined, 2)}\n` },
  };
}

/** The lines for `count` rows of the type `subject`, from its row `first` on. A row may have none. */
export function linesOf(
  { subject, first, count }: { subject: string; first: number; count: number },
  lineAt: (row: number) => string | undefined,
): Batch {
  const [sink, offsets] = [new ByteSink(), new Int32Array(count + 1)];
  let row = 0;
  try {
    for (; row < count; row++) {
      const line = lineAt(row);
      if (line !== undefined) sink.text(`${line}\n`);
      offsets[row + 1] = sink.length;
    }
  } catch (error) {
    throw locate(error, { file: subject, row: first + row });
  }
  return batchOf(count, [[LINE, { kind: 'string', length: count, offsets, bytes: sink.finish() }]]);
}

/** The digits of a list's items, or of a single value. Booleans, dates and times give their stored numbers. */
export function numbersAt(batch: Batch, name: string, row: number): string[] | undefined {
  const column = getColumn(batch, name);
  if (isNull(column, row)) return undefined;
  if (column.kind !== 'list') return [numberText(column, row)];
  const numbers: string[] = [];
  for (let item = column.offsets[row]; item < column.offsets[row + 1]; item++) {
    if (isNull(column.items, item)) throw unfit('the format has no null inside a list', name);
    numbers.push(numberText(column.items, item));
  }
  return numbers;
}

export function unfit(reason: string, column: string, value?: string): GraphArError {
  return new GraphArError('INVALID_VALUE', reason, { column, value });
}

function numberText(column: Column, row: number): string {
  if (column.kind === 'string') return textAt(column, row) ?? '';
  const value = (column as FixedColumn).values[row];
  // Python reads `-0` as the integer 0.
  if (Object.is(value, -0)) return '-0.0';
  if (column.kind === 'float') return floatText(value as number);
  return column.kind === 'double' ? doubleText(value as number) : String(value);
}

import { type Batch, type Column, type Field, getColumn, readInt64, words } from '../column/index.js';
import { locate } from '../errors.js';
import { textAt } from './format.js';
import { checkColumnCount } from './limits.js';
import { ByteSink } from './sink.js';

/** Writes one cell, which is not null. */
export type CellWriter = (row: number) => void;

/** How a format lays out its rows. */
export interface RowLayout {
  readonly header?: string;
  /** What comes before each field. */
  readonly prefixes: readonly string[];
  readonly suffix: string;
  nullText(field: Field): string;
  cellWriter(column: Column, sink: ByteSink): CellWriter;
}

const SAMPLE_ROWS = 1024;

export function encodeRows(
  batches: readonly Batch[],
  fields: readonly Field[],
  layout: RowLayout,
): Uint8Array {
  checkColumnCount(fields.length);
  const { header = '', prefixes, suffix } = layout;
  const sink = new ByteSink();
  sink.text(header);
  const nulls = fields.map((field) => layout.nullText(field));
  const total = batches.reduce((sum, batch) => sum + batch.length, 0);
  let written = 0;
  for (const batch of batches) {
    const columns = fields.map(({ name }) => getColumn(batch, name));
    const valids = columns.map((column) => column.valid);
    const writers = columns.map((column) => layout.cellWriter(column, sink));
    let i = 0;
    try {
      for (let row = 0; row < batch.length; row++) {
        for (i = 0; i < writers.length; i++) {
          sink.text(prefixes[i]);
          if (valids[i]?.[row] === 0) sink.text(nulls[i]);
          else writers[i](row);
        }
        sink.text(suffix);
        // Estimating the file's size from its first rows saves growing the buffer many times.
        if (++written === SAMPLE_ROWS)
          sink.reserve(Math.min((sink.length / written) * (total - written), 2 ** 27) | 0);
      }
    } catch (error) {
      throw locate(error, { row: written, column: fields[i]?.name });
    }
  }
  return sink.finish();
}

/** Writes numbers, booleans, dates and times without quotes, spelled as Arrow C++ reads them best. */
export function scalarWriter(column: Column, sink: ByteSink): CellWriter {
  const text = (row: number) => textAt(column, row) ?? '';
  switch (column.kind) {
    case 'int32':
      return (row) => sink.integer(column.values[row]);
    case 'int64': {
      const pairs = words(column.values);
      return (row) => {
        const value = readInt64(pairs, row);
        if (Number.isSafeInteger(value)) sink.integer(value);
        else sink.text(text(row));
      };
    }
    case 'float':
    case 'double':
      // Arrow guesses a column's type from its first rows, so a whole number must not look like an integer.
      return (row) => {
        const digits = text(row);
        sink.text(digits);
        if (Number.isInteger(column.values[row]) && !/[.e]/.test(digits)) sink.text('.0');
      };
    case 'timestamp':
      // Arrow refuses to cast text with a zone to the zoneless timestamps of the C++ library.
      return (row) => sink.text(text(row).replace('T', ' ').slice(0, -1));
    default:
      return (row) => sink.text(text(row));
  }
}

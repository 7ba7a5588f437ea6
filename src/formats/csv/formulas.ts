import type { Column, Field } from '../../column/index.js';
import { type Batch, batchOf, getColumn } from '../../column/index.js';
import { textColumn } from '../../convert/index.js';
import { textAt } from '../../text/index.js';

/** Text that has a `'` already gets another, so that two keys never become one. */
const NEEDS_ESCAPE = /^(['\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** The table with `'` before each name and text that a spreadsheet would run. Numbers stay as they are. */
export function withoutFormulas(batches: readonly Batch[], fields: readonly Field[]) {
  return {
    fields: fields.map((field) => ({ ...field, name: escapeText(field.name) })),
    batches: batches.map((batch) =>
      batchOf(
        batch.length,
        fields.map(({ name }) => [escapeText(name), escapeColumn(getColumn(batch, name))]),
      ),
    ),
  };
}

function escapeColumn(column: Column): Column {
  return column.kind === 'string'
    ? textColumn(column, (row) => escapeText(textAt(column, row) ?? ''))
    : column;
}

function escapeText(text: string): string {
  return NEEDS_ESCAPE.test(text) ? `'${text}` : text;
}

import { encodeCsv } from '../../codec/index.js';
import { type Batch, batchOf, type Field, getColumn, type ListColumn } from '../../column/index.js';
import { textColumn } from '../../convert/index.js';
import { LABEL } from '../../info/index.js';
import { type Context, defineTask } from '../../runtime/index.js';
import { textAt } from '../../text/index.js';
import { checkJoinable, joinItems } from '../shared/joined-lists.js';
import { outputTable, type PlanOutput, type TableEncoder, type TypedRows } from '../shared/output.js';

export interface CsvOutputOptions {
  /** For `csv`: puts `'` before text that a spreadsheet would run as a formula. It changes those values. */
  readonly escapeFormulas?: boolean;
}

/** The dialect is stated in full, so that no value can make the import guess another dialect. */
const IMPORT_SETTINGS = {
  file_type: 'csv',
  delimiter: ',',
  quote: '"',
  escape: 'doubled',
  header: true,
  repeated_header: 'keep',
  skip_lines: 0,
  comment: '',
  encoding: 'utf-8',
  null_values: [],
  decimal_comma: false,
  date_format: '',
  trim: false,
};

/** Text that has a `'` already gets another, so that two keys never become one. */
const NEEDS_ESCAPE = /^(['\t\r\n]|\s*[=+\-@＝＋－＠])/;

const encodeCsvRows = defineTask(
  'encodeCsvRows',
  ({ batches, fields, escapeFormulas }: TypedRows & CsvOutputOptions) => {
    const cells = (batch: Batch, name: string) => {
      const stored = getColumn(batch, name);
      // In CSV, every GraphAr tool takes labels as text with `;` between them.
      const column = name === LABEL ? joinItems(stored as ListColumn) : stored;
      if (!escapeFormulas || column.kind !== 'string') return column;
      return textColumn(column, (row) => escapeText(textAt(column, row) ?? ''));
    };
    const written = (batch: Batch) => fields.map(({ name }) => [name, cells(batch, name)] as const);
    const bytes = encodeCsv(
      batches.map((batch) => batchOf(batch.length, written(batch))),
      fields.map(({ name, type }) => ({ name, type: name === LABEL ? 'string' : type })),
      { header: false },
    );
    return { bytes };
  },
);

function csvEncoder(
  { workers }: Context,
  fields: readonly Field[],
  { escapeFormulas }: CsvOutputOptions,
): TableEncoder {
  const headings = fields.map(({ name, type }) => ({ name: escapeFormulas ? escapeText(name) : name, type }));
  return {
    header: async () => encodeCsv([], headings),
    encodeSegment: (rows, owned) =>
      workers.run(encodeCsvRows, { ...rows, fields, escapeFormulas }, rows.bytes, owned),
  };
}

export const planCsv: PlanOutput<CsvOutputOptions> = async (graph, { escapeFormulas }, context) => {
  for (const { info } of graph.vertices) checkJoinable(info.labels, info.title, 'CSV');
  return {
    extension: 'csv',
    tables: [...graph.vertices, ...graph.edges].map((table) =>
      outputTable(table, csvEncoder(context, table.fields, { escapeFormulas })),
    ),
    // Escaped text would import as other values.
    importSettings: escapeFormulas ? undefined : () => IMPORT_SETTINGS,
  };
};

/** Puts `'` before a text that a spreadsheet would run. */
function escapeText(text: string): string {
  return NEEDS_ESCAPE.test(text) ? `'${text}` : text;
}

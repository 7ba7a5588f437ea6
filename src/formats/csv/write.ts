import { loadCodec } from '../../codec/index.js';
import { type Batch, batchOf, type Field, getColumn, type ListColumn } from '../../column/index.js';
import { LABEL } from '../../info/index.js';
import { defineTask } from '../../runtime/index.js';
import type { PlanOutput } from '../shared/format.js';
import { checkJoinable, joinItems } from '../shared/joined-lists.js';
import { type FileRows, outputTable } from '../shared/output.js';
import { withoutFormulas } from './formulas.js';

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
  skip_lines: 0,
  comment: '',
  encoding: 'utf-8',
  null_values: [],
  decimal_comma: false,
  date_format: '',
  trim: false,
};

const encodeCsvTable = defineTask(
  'encodeCsvTable',
  async (input: FileRows & CsvOutputOptions & { fields: readonly Field[] }) => {
    const plain = withLabelsAsText(input.batches, input.fields);
    const { batches, fields } = input.escapeFormulas ? withoutFormulas(plain.batches, plain.fields) : plain;
    return (await loadCodec('csv')).encode(batches, fields, {});
  },
);

export const planCsv: PlanOutput<CsvOutputOptions> = async (
  { vertices, edges },
  { escapeFormulas },
  { workers },
) => {
  for (const { info } of vertices) checkJoinable(info.labels, info.title, 'CSV');
  return {
    extension: 'csv',
    tables: [...vertices, ...edges].map((table) =>
      outputTable(table, (rows) =>
        workers.run(encodeCsvTable, { ...rows, fields: table.fields, escapeFormulas }, rows.bytes),
      ),
    ),
    // Escaped text would import as other values.
    importSettings: escapeFormulas ? undefined : () => IMPORT_SETTINGS,
  };
};

/** In CSV, every GraphAr tool takes labels as text with `;` between them. */
function withLabelsAsText(batches: readonly Batch[], fields: readonly Field[]) {
  if (!fields.some(({ name }) => name === LABEL)) return { batches, fields };
  return {
    fields: fields.map((field): Field => (field.name === LABEL ? { name: LABEL, type: 'string' } : field)),
    batches: batches.map((batch) =>
      batchOf(batch.length, [...batch.columns, [LABEL, joinItems(getColumn(batch, LABEL) as ListColumn)]]),
    ),
  };
}

import type { Compression, FileType } from '../codec/index.js';
import { loadCodec } from '../codec/index.js';
import type { Field, ListColumn } from '../column/index.js';
import { type Batch, batchOf, getColumn } from '../column/index.js';
import { LABEL } from '../info/index.js';
import { defineTask } from '../runtime/index.js';
import { namePartsOf, type Part, type WrittenTable, writeFiles } from './files.js';
import type { Exporter } from './formats.js';
import { escapeFormulas } from './formulas.js';
import { importConfigText } from './import-config.js';
import { checkJoinable, joinItems } from './joined-lists.js';

interface Layout {
  readonly fileType: FileType;
  readonly fields: readonly Field[];
  readonly compression?: Compression;
  readonly escapesFormulas?: boolean;
}

const encodeTable = defineTask('encodeTable', ({ layout, batches }: Part<Layout>) => {
  const { fileType, fields, compression, escapesFormulas } = layout;
  const plain = fileType === 'csv' ? withLabelsAsText(batches, fields) : { batches, fields };
  const table = escapesFormulas ? escapeFormulas(plain.batches, plain.fields) : plain;
  return loadCodec(fileType).then((codec) => codec.encode(table.batches, table.fields, { compression }));
});

/** A table for each type, and an `import.yml` that makes the same graph of them. */
export function tableExporter(fileType: FileType): Exporter {
  return async (graph, out, options) => {
    const { compression, escapeFormulas: escapesFormulas } = options;
    if (fileType === 'csv')
      for (const { info } of graph.vertices) checkJoinable(info.labels, info.title, 'CSV');
    const tables = [...graph.vertices, ...graph.edges].map((table) => ({
      ...table,
      nameParts: namePartsOf(table.info),
      layout: { fileType, fields: table.fields, compression, escapesFormulas },
    }));
    const extension = fileType === 'json' ? 'jsonl' : fileType;
    const text = (written: readonly WrittenTable[]) => importConfigText(graph, extension, written);
    // Escaped text would import as other values.
    const guide = escapesFormulas ? undefined : { name: 'import.yml', text };
    return writeFiles(out, { extension, tables, encode: encodeTable, guide }, options);
  };
}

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

import type { Batch, Field } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { BACKSLASH } from '../../text/index.js';
import type { CsvConventions } from '../codec.js';
import { type ChunkLayout, chunkLayout, hasPlainName } from './chunk.js';
import { encodeCsv } from './encode.js';
import { escapeEvidence } from './escape.js';
import { csvRecords } from './records.js';

/** A chunk is taken for Spark's if it has no quotes but those that Spark would have written. */
export function csvConventionsOf(bytes: Uint8Array, { body, dialect }: ChunkLayout): CsvConventions {
  const header = body.at > 0 || bytes.length === 0;
  if (dialect.escape === 'backslash') return { header, isSpark: true };
  const [first] = csvRecords(bytes, dialect);
  if (!first || (header && first.quoted.every(Boolean))) return { header, isSpark: false };
  const { wellFormed, needlessQuotes, looseBackslash } = escapeEvidence(bytes, 'backslash');
  return { header, isSpark: wellFormed && !needlessQuotes && !looseBackslash };
}

/** The lines after the header. A chunk does not state its conventions, so it is refused if a reader would guess others. */
export function encodeCsvLike(
  batches: readonly Batch[],
  fields: readonly Field[],
  conventions: CsvConventions,
): Uint8Array {
  const { header, isSpark } = conventions;
  if (header && !isSpark) {
    const baresEscapes = hasPlainName(fields) && batches.some(hasBackslash);
    return encodeCsv(batches, fields, { header: false, baresEscapes });
  }
  const bytes = encodeCsv(batches, fields, conventions);
  const { body, dialect } = chunkLayout(bytes, fields);
  const escapes = isSpark && bytes.includes(BACKSLASH) && escapeEvidence(bytes, 'backslash').quotedBackslash;
  if (body.at > 0 === header && (dialect.escape === 'backslash') === escapes) return bytes.subarray(body.at);
  throw new GraphArError(
    'INVALID_VALUE',
    "these rows would be misread in the CSV that this folder's chunks use; `graphar transform` rewrites the archive",
  );
}

function hasBackslash({ columns }: Batch): boolean {
  return [...columns.values()].some((column) => 'bytes' in column && column.bytes.includes(BACKSLASH));
}

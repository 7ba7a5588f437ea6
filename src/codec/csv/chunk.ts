import type { Field } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { BACKSLASH, withoutVertexIndex } from '../../text/index.js';
import type { CsvDialect } from './dialect.js';
import { escapeEvidence } from './escape.js';
import { type CsvRecord, csvRecords } from './records.js';

export interface ChunkLayout {
  /** The file's columns in its order; one that the definition lacks is a string. */
  readonly fields: readonly Field[];
  readonly dialect: CsvDialect;
  /** Where its rows start. */
  readonly body: CsvRecord['next'];
  /** Its header settles the dialect, so no later line can change it. */
  readonly isSettled: boolean;
}

/** Finds whether a chunk has a header and how it escapes quotes, since GraphAr's writers differ in both. */
export function chunkLayout(bytes: Uint8Array, expected: readonly Field[]): ChunkLayout {
  const types = new Map(expected.map(({ name, type }) => [name, type]));
  const countKnown = (record?: CsvRecord) =>
    record?.fault ? 0 : (record?.cells.filter((cell) => types.has(cell ?? '')).length ?? 0);
  const [asDoubled] = csvRecords(bytes, { keepBlankLines: true });
  const [asEscaped] = csvRecords(bytes, { keepBlankLines: true, escape: 'backslash' });
  const isSparkHeader = countKnown(asEscaped) > countKnown(asDoubled);
  const first = isSparkHeader ? asEscaped : asDoubled;

  // GraphAr's first release wrote no header, and no vertex index.
  const old = withoutVertexIndex(expected);
  const widths = [asDoubled, asEscaped].map((record) => record?.cells.length ?? old.length);
  const header = countKnown(first) === 0 && widths.includes(old.length) ? undefined : first;
  if (header?.fault) throw new GraphArError('CORRUPT', header.fault, { line: 1 });
  const fields =
    header?.cells.map((cell): Field => ({ name: cell ?? '', type: types.get(cell ?? '') ?? 'string' })) ??
    (first ? old : expected);
  const body = header?.next ?? { at: 0, line: 1 };
  // Arrow C++ and this library quote the header and every string, and double quotes; Spark does neither.
  const isDoubled = (header?.quoted.every(Boolean) && hasPlainName(fields)) || !fields.some(isTextField);
  const style = isSparkHeader
    ? 'backslash'
    : isDoubled
      ? 'doubled'
      : escapeStyle(bytes.subarray(body.at), header, fields);
  // Arrow C++ writes a null in a file of one column as a blank line.
  const dialect = { escape: style, keepBlankLines: fields.length === 1 };
  return { fields, body, dialect, isSettled: isSparkHeader || isDoubled };
}

/** Whether Spark would leave a name bare, so that a header in quotes shows that Spark did not write it. */
export function hasPlainName(fields: readonly Field[]): boolean {
  return fields.some(({ name }) => !/^#|[",\r\n]/.test(name));
}

function escapeStyle(
  body: Uint8Array,
  header: CsvRecord | undefined,
  fields: readonly Field[],
): CsvDialect['escape'] {
  if (!body.includes(BACKSLASH)) return 'doubled';
  const isHeaderQuoted = header?.quoted.every(Boolean);
  const [doubled, escaped] = [escapeEvidence(body, 'doubled'), escapeEvidence(body, 'backslash')];
  if (!escaped.quotedBackslash || escaped.looseBackslash) return 'doubled';
  if (doubled.wellFormed !== escaped.wellFormed) return doubled.wellFormed ? 'doubled' : 'backslash';
  if (escaped.needlessQuotes) return 'doubled';
  if (header && !isHeaderQuoted) return 'backslash';
  if (fields.some((field, i) => isTextField(field) && doubled.bareFields.has(i))) return 'backslash';
  if (header || !doubled.wellFormed) return 'doubled';
  throw new GraphArError(
    'AMBIGUOUS_INPUT',
    'the chunk has no header, and its backslashes may be text or escapes; add a header line, with the names ' +
      'in quotes if the C++ library wrote it and bare if Spark did',
  );
}

function isTextField({ type }: Field): boolean {
  return type === 'string' || type.startsWith('list<');
}

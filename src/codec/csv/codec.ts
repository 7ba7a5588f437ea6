import type { Field } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import {
  blockOf,
  LF,
  requireFields,
  skipByteOrderMark,
  type TextBlock,
  textTable,
} from '../../text/index.js';
import type { ByteSource, OpenedFile } from '../codec.js';
import { defineCodec } from '../segments.js';
import { findBlocks, openBlocks, TEXT_BLOCK_BYTES, type TextOutline, textStart } from '../text-chunk.js';
import { type ChunkLayout, chunkLayout } from './chunk.js';
import { csvConventionsOf, encodeCsvLike } from './conventions.js';
import type { CsvDialect } from './dialect.js';
import { encodeCsv } from './encode.js';
import { parseCsv } from './parse.js';
import { splitCsv } from './split.js';

export const codec = defineCodec({
  header: (fields, { conventions }) => encodeCsv([], fields, conventions?.csv),
  async encodeSegment(batches, fields, { conventions }) {
    const bytes = encodeCsvLike(batches, fields, conventions?.csv ?? { header: true, isSpark: false });
    return { bytes, description: undefined };
  },
  footer: async () => new Uint8Array(0),

  async open(source, expected, outline) {
    if (outline) return openCsvBlocks(source, outline as TextOutline<CsvDialect>);
    const large = source.size > TEXT_BLOCK_BYTES && (await openLarge(source, requireFields(expected)));
    if (large) return large;
    const bytes = skipByteOrderMark(await source.read(0, source.size));
    const { breaks } = blockOf(bytes);
    checkLastLine({ bytes, line: 1, breaks });
    const layout = chunkLayout(bytes, requireFields(expected));
    const block = { bytes: bytes.subarray(layout.body.at), line: layout.body.line, breaks };
    const table = textTable(layout.fields, (names) => parseNamed(block, layout, names));
    return { ...table, conventions: () => ({ csv: csvConventionsOf(bytes, layout) }) };
  },
});

/** Gives nothing if only the whole file can tell its dialect. */
async function openLarge(source: ByteSource, expected: readonly Field[]): Promise<OpenedFile | undefined> {
  const first = await textStart(source);
  const start = await source.read(first, TEXT_BLOCK_BYTES);
  const bytes = start.subarray(0, start.lastIndexOf(LF) + 1);
  const layout = bytes.length > 0 ? settledLayout(bytes, expected) : undefined;
  if (!layout) return undefined;
  const { fields, dialect, body } = layout;
  const options = { blockBytes: TEXT_BLOCK_BYTES, line: body.line };
  const countRows = (block: TextBlock) => {
    checkLastLine(block);
    const { length, badRows = [] } = parseNamed(block, layout, new Set());
    if (badRows.length > 0) throw new GraphArError('CORRUPT', badRows[0].reason, badRows[0]);
    return length;
  };
  const blocks = await findBlocks(
    source,
    first + body.at,
    (read) => splitCsv(read, dialect, options),
    countRows,
  );
  const csv = csvConventionsOf(bytes, layout);
  return { ...openCsvBlocks(source, { fields, dialect, blocks }), conventions: () => ({ csv }) };
}

function settledLayout(start: Uint8Array, expected: readonly Field[]): ChunkLayout | undefined {
  try {
    const layout = chunkLayout(start, expected);
    return layout.isSettled ? layout : undefined;
  } catch (error) {
    // The rest of the file may resolve what its start leaves open.
    if (error instanceof GraphArError && error.code === 'AMBIGUOUS_INPUT') return undefined;
    throw error;
  }
}

function openCsvBlocks(source: ByteSource, outline: TextOutline<CsvDialect>): OpenedFile {
  return openBlocks(source, outline, (block, names) => parseNamed(block, outline, names));
}

function parseNamed(
  block: TextBlock,
  { fields, dialect }: Pick<ChunkLayout, 'fields' | 'dialect'>,
  names: ReadonlySet<string>,
) {
  const columns = fields.map((field) => (names.has(field.name) ? field : undefined));
  return parseCsv(block, columns, dialect, { maxBadRows: 1 });
}

/** Every writer ends its last line; without that, `1234` cut to `12` would pass for a value. */
function checkLastLine({ bytes, line, breaks }: TextBlock): void {
  if (bytes.length === 0 || bytes.at(-1) === LF) return;
  throw new GraphArError('CORRUPT', 'the last line is cut off: it has no line break', {
    line: line + breaks,
  });
}

import { type Field, getColumn, isNull } from '../../column/index.js';
import {
  blockOf,
  LF,
  type ReadAt,
  requireFields,
  skipByteOrderMark,
  type TextBlock,
  textTable,
  withoutVertexIndex,
} from '../../text/index.js';
import type { ByteSource } from '../codec.js';
import { defineCodec } from '../segments.js';
import { findBlocks, openBlocks, TEXT_BLOCK_BYTES, type TextOutline, textStart } from '../text-chunk.js';
import { encodeJsonLines } from './encode.js';
import { parseJson } from './parse.js';
import { JsonRecords } from './records.js';
import { splitJsonLines } from './split.js';

export const codec = defineCodec({
  header: () => new Uint8Array(0),
  encodeSegment: async (batches, fields) => ({
    bytes: encodeJsonLines(batches, fields),
    description: undefined,
  }),
  footer: async () => new Uint8Array(0),

  async open(source, expected, outline) {
    if (outline || source.size > TEXT_BLOCK_BYTES) {
      const known = (outline as TextOutline<undefined>) ?? (await outlineOf(source, requireFields(expected)));
      return openBlocks(source, known, (block, names) => parseNamed(block, known.fields, names));
    }
    const block = blockOf(skipByteOrderMark(await source.read(0, source.size)));
    const fields = presentFields(block.bytes, requireFields(expected));
    return textTable(fields, (names) => parseNamed(block, fields, names));
  },
});

async function outlineOf(source: ByteSource, expected: readonly Field[]): Promise<TextOutline<undefined>> {
  let fields: readonly Field[] | undefined;
  const countRows = (block: TextBlock) => {
    fields ??= presentFields(block.bytes, expected);
    let rows = 0;
    for (const records = new JsonRecords(block); records.next(); ) rows++;
    return rows;
  };
  const split = (read: ReadAt) => splitJsonLines(read, { blockBytes: TEXT_BLOCK_BYTES });
  const blocks = await findBlocks(source, await textStart(source), split, countRows);
  return { fields: fields ?? expected, dialect: undefined, blocks };
}

function parseNamed(block: TextBlock, fields: readonly Field[], names: ReadonlySet<string>) {
  return parseJson(
    block,
    fields.filter(({ name }) => names.has(name)),
    { maxBadRows: 1 },
  );
}

/** Spark leaves nulls out, so any property may be absent; the vertex index is in every line or in none. */
function presentFields(bytes: Uint8Array, expected: readonly Field[]): readonly Field[] {
  const properties = withoutVertexIndex(expected);
  if (properties.length === expected.length) return expected;
  const line = blockOf(bytes.subarray(0, bytes.indexOf(LF) + 1 || bytes.length));
  const index = expected.filter((field) => !properties.includes(field));
  const first = parseJson(line, index);
  // A damaged line gives no row here; reading will report it.
  return first.length > 0 && isNull(getColumn(first, index[0].name), 0) ? properties : expected;
}

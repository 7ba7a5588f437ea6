import { type Field, getColumn, isNull } from '../../column/index.js';
import {
  blockOf,
  LF,
  requireFields,
  skipByteOrderMark,
  textTable,
  withoutVertexIndex,
} from '../../text/index.js';
import { defineCodec } from '../segments.js';
import { encodeJsonLines } from './encode.js';
import { parseJson } from './parse.js';

export const codec = defineCodec({
  header: () => new Uint8Array(0),
  encodeSegment: async (batches, fields) => ({
    bytes: encodeJsonLines(batches, fields),
    description: undefined,
  }),
  footer: async () => new Uint8Array(0),

  async open(source, expected) {
    const block = blockOf(skipByteOrderMark(await source.read(0, source.size)));
    const fields = presentFields(block.bytes, requireFields(expected));
    return textTable(fields, (names) => {
      const columns = fields.filter(({ name }) => names.has(name));
      return parseJson(block, columns, { maxBadRows: 1 });
    });
  },
});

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

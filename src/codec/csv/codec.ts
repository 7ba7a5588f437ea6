import { GraphArError } from '../../errors.js';
import { blockOf, LF, requireFields, skipByteOrderMark, textTable } from '../../text/index.js';
import { defineCodec } from '../segments.js';
import { chunkLayout } from './chunk.js';
import { csvConventionsOf, encodeCsvLike } from './conventions.js';
import { encodeCsv } from './encode.js';
import { parseCsv } from './parse.js';

export const codec = defineCodec({
  header: (fields, { conventions }) => encodeCsv([], fields, conventions?.csv),
  async encodeSegment(batches, fields, { conventions }) {
    const bytes = conventions?.csv
      ? encodeCsvLike(batches, fields, conventions.csv)
      : encodeCsv(batches, fields, { header: false });
    return { bytes, description: undefined };
  },
  footer: async () => new Uint8Array(0),

  async open(source, expected) {
    const bytes = skipByteOrderMark(await source.read(0, source.size));
    const { breaks } = blockOf(bytes);
    // Every writer ends its last line; without that, `1234` cut to `12` would pass for a value.
    if (bytes.length > 0 && bytes.at(-1) !== LF) {
      throw new GraphArError('CORRUPT', 'the last line is cut off: it has no line break', {
        line: breaks + 1,
      });
    }
    const layout = chunkLayout(bytes, requireFields(expected));
    const { fields, dialect, body } = layout;
    const block = { bytes: bytes.subarray(body.at), line: body.line, breaks };
    const table = textTable(fields, (names) => {
      const columns = fields.map((field) => (names.has(field.name) ? field : undefined));
      return parseCsv(block, columns, dialect, { maxBadRows: 1 });
    });
    return { ...table, conventions: () => ({ csv: csvConventionsOf(bytes, layout) }) };
  },
});

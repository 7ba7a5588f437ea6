import { defineCodec } from '../segments.js';
import { encodeFooter, encodeRowGroup } from './encode.js';
import { openParquet } from './file.js';
import { MAGIC } from './footer.js';

/**
 * We read and write the footer, the schema and the page index, and the pages of numbers without nulls.
 * All other pages go through parquet-wasm, one column of one row group at a time.
 */
export const codec = defineCodec({
  header: () => MAGIC.slice(),
  encodeSegment: encodeRowGroup,
  footer: encodeFooter,
  open: openParquet,
});

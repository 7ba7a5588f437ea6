import type { Codec } from '../codec.js';
import { encodeParquet } from './encode.js';
import { openParquet } from './file.js';

/**
 * We read and write the footer, the schema and the page index, and the pages of numbers without nulls.
 * All other pages go through parquet-wasm, one column of one row group at a time.
 */
export const codec: Codec = { encode: encodeParquet, open: openParquet };

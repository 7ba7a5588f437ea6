import type { Codec } from '../codec.js';
import { openOrc } from './read.js';
import { encodeOrc } from './write.js';

/** Apache ORC, file versions 0.11 and 0.12. */
export const codec: Codec = { encode: encodeOrc, open: openOrc };

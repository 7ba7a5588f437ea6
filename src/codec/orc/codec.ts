import { defineCodec } from '../segments.js';
import { MAGIC } from './messages.js';
import { openOrc } from './read.js';
import { encodeStripe, encodeTail } from './write.js';

/** Apache ORC, file versions 0.11 and 0.12. */
export const codec = defineCodec({
  header: () => MAGIC.slice(),
  encodeSegment: encodeStripe,
  footer: encodeTail,
  open: openOrc,
});

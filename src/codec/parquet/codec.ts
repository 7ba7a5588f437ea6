import { defineCodec } from '../segments.js';
import { encodeFooter, encodeRowGroup } from './encode.js';
import { openParquet } from './file.js';
import { MAGIC } from './footer.js';

export const codec = defineCodec({
  header: () => MAGIC.slice(),
  encodeSegment: encodeRowGroup,
  footer: encodeFooter,
  open: openParquet,
});

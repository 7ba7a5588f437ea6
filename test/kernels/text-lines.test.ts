import { expect, test } from 'vitest';
import { splitCsv } from '../../src/codec/csv/split.js';
import { randomBelow } from '../support/fuzz.js';
import { collect } from '../text/support.js';

const [LF, QUOTE, COMMA] = Buffer.from('\n",');

/** The end of the last line outside quotes, found a byte at a time. */
function lastBreak(bytes) {
  let [end, closedAt] = [0, -1];
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === LF) end = at + 1;
    else if (bytes[at] === QUOTE && (at === end || bytes[at - 1] === COMMA || at - 1 === closedAt)) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++);
      closedAt = at;
    }
  }
  return end;
}

test('a block ends at its last line break outside quotes, whatever lies at the end of a window', async () => {
  const below = randomBelow(3);
  for (let run = 0; run < 1500; run++) {
    // Only the bytes around the end of the first window and of the block are of interest.
    const blockBytes = 2 ** 14 + below(40);
    const bytes = new Uint8Array(blockBytes + 1).fill(0x61).fill(LF, 0, 1);
    for (let at = 2 ** 14 - below(12); at < blockBytes; at++)
      bytes[at] = [LF, QUOTE, QUOTE, COMMA, 0xa2][below(5)];
    const [first] = await collect(splitCsv([bytes], {}, { blockBytes }));
    const end = lastBreak(bytes.subarray(0, blockBytes));
    expect([first.bytes.length, first.breaks]).toEqual([
      end,
      bytes.subarray(0, end).filter((byte) => byte === LF).length,
    ]);
  }
});

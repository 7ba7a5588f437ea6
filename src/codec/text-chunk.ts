// A large CSV or JSON chunk is searched once for blocks of whole lines, which then serve as its segments.
import type { Batch, Field, RowRange, SourceBatch } from '../column/index.js';
import { type ReadAt, skipByteOrderMark, type TextBlock, textTable } from '../text/index.js';
import { type ByteSource, type OpenedFile, overlaps } from './codec.js';

/** A chunk of up to one block is parsed whole. */
export const TEXT_BLOCK_BYTES = 2 * 2 ** 20;

/** The rows of a block, and where it lies in the file. */
interface BlockPlace extends RowRange, Omit<TextBlock, 'bytes'> {
  readonly position: number;
  readonly size: number;
}

export interface TextOutline<Dialect> {
  readonly fields: readonly Field[];
  readonly dialect: Dialect;
  readonly blocks: readonly BlockPlace[];
}

/** Where the text of a large file starts, after any byte order mark. */
export async function textStart(source: ByteSource): Promise<number> {
  return 3 - skipByteOrderMark(await source.read(0, 3)).length;
}

/** Finds the blocks from the byte `first` on. */
export async function findBlocks(
  source: ByteSource,
  first: number,
  split: (read: ReadAt) => AsyncIterable<TextBlock>,
  countRows: (block: TextBlock) => number,
): Promise<BlockPlace[]> {
  const within = (position: number) => Math.min(source.size, first + position);
  const blocks: BlockPlace[] = [];
  let [position, start] = [first, 0];
  for await (const block of split((at, size) => source.read(within(at), within(at + size)))) {
    const { bytes, line, breaks } = block;
    const end = start + countRows(block);
    blocks.push({ start, end, position, size: bytes.length, line, breaks });
    [position, start] = [position + bytes.length, end];
  }
  return blocks;
}

/** `parse` reads the named fields of a block, up to the first bad row. */
export function openBlocks<Dialect>(
  source: ByteSource,
  outline: TextOutline<Dialect>,
  parse: (block: TextBlock, names: ReadonlySet<string>) => SourceBatch,
): OpenedFile {
  const { fields, blocks } = outline;
  return {
    columns: fields.map(({ name, type }) => ({ name, type, fileType: 'text' })),
    // The text and its columns are in memory together.
    segments: blocks.map(({ start, end, size }) => ({
      start,
      end,
      statistics: () => undefined,
      bytes: () => 2 * size,
    })),
    outline: (range) => ({ ...outline, blocks: Array.from(overlaps(blocks, range), ([block]) => block) }),
    async read(names, range) {
      const batches: Batch[] = [];
      for (const [{ position, size, line, breaks }, rows] of overlaps(blocks, range)) {
        const block = { bytes: await source.read(position, position + size), line, breaks };
        batches.push(...(await textTable(fields, (wanted) => parse(block, wanted)).read(names, rows)));
      }
      return batches;
    },
  };
}

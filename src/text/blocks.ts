import { PIECE_BYTES } from '../column/index.js';
import { GraphArError } from '../errors.js';
import { withKernels } from '../kernels/index.js';
import { LF } from './ascii.js';
import { MAX_RECORD_BYTES } from './limits.js';

/** Whole records of a text file. */
export interface TextBlock {
  readonly bytes: Uint8Array;
  /** The line that it starts on, from 1. */
  readonly line: number;
  /** The line breaks in it. */
  readonly breaks: number;
}

export interface SplitOptions {
  /** The size that blocks stay under, unless one record is longer. */
  readonly blockBytes?: number;
  /** The line that the stream starts on. */
  readonly line?: number;
}

/** Where a format's records end. */
export interface RecordEnds {
  readonly newline: number;
  /** A byte that can hide line breaks. */
  readonly quote?: number;
  /** The end of the last whole record, or 0. */
  cut(bytes: Uint8Array, hasQuote: boolean): number;
}

export type ByteStream = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** `size` bytes from `position` on, fewer only at the end, in memory of their own. */
export type ReadAt = (position: number, size: number) => Promise<Uint8Array>;

/** Text as a stream, or as a function that reads at a position, which saves copying it into blocks. */
export type TextInput = ByteStream | ReadAt;

/**
 * Cuts text at record boundaries. Each block has memory of its own, and where the cuts fall depends on the
 * content alone. What a stream yields is copied before more is asked for, so it may reuse its buffer.
 */
export async function* splitBlocks(
  input: TextInput,
  { newline, quote = newline, cut }: RecordEnds,
  { blockBytes = PIECE_BYTES, line = 1 }: SplitOptions = {},
): AsyncGenerator<TextBlock> {
  const windows = typeof input === 'function' ? readWindows(input) : streamWindows(input);
  let rest: Uint8Array = new Uint8Array(0);
  try {
    for (;;) {
      const size = Math.min(Math.max(blockBytes, 2 * rest.length), MAX_RECORD_BYTES);
      const bytes = await windows.next(rest, size);
      if (bytes.length < size) {
        if (bytes.length > 0) yield blockOf(bytes, line, newline);
        return;
      }
      const found = scanBytes(bytes, newline, quote);
      const end = cut(bytes, found.hasQuote);
      if (size - end >= MAX_RECORD_BYTES) {
        const reason = `a record is longer than ${MAX_RECORD_BYTES / 2 ** 20} MiB; is a quote left open?`;
        throw new GraphArError('LIMIT_EXCEEDED', reason, { line });
      }
      // A copy, since the block's memory may go to another thread.
      rest = end === 0 ? bytes : new Uint8Array(bytes.subarray(end));
      if (end === 0) continue;
      const breaks = found.breaks - countByte(rest, 0, rest.length, newline);
      yield { bytes: bytes.subarray(0, end), line, breaks };
      line += breaks;
    }
  } finally {
    await windows.close?.();
  }
}

interface Windows {
  /** Up to `size` bytes that start with `rest`, the end of the last window. */
  next(rest: Uint8Array, size: number): Promise<Uint8Array>;
  close?(): Promise<unknown>;
}

function readWindows(read: ReadAt): Windows {
  let end = 0;
  return {
    async next(rest, size) {
      const bytes = await read(end - rest.length, size);
      end += bytes.length - rest.length;
      return bytes;
    },
  };
}

function streamWindows(stream: ByteStream): Windows {
  const iterator = (async function* () {
    yield* stream;
  })();
  let unread: Uint8Array = new Uint8Array(0);
  return {
    async next(rest, size) {
      const bytes = new Uint8Array(size);
      bytes.set(rest);
      for (let length = rest.length; length < size; ) {
        if (unread.length === 0) {
          const { done, value } = await iterator.next();
          if (done) return bytes.slice(0, length);
          unread = value;
        }
        const count = Math.min(unread.length, size - length);
        bytes.set(unread.subarray(0, count), length);
        unread = unread.subarray(count);
        length += count;
      }
      return bytes;
    },
    close: () => iterator.return(),
  };
}

/** Bytes that hold whole records, as a block. */
export function blockOf(bytes: Uint8Array, line = 1, newline = LF): TextBlock {
  return { bytes, line, breaks: scanBytes(bytes, newline, newline).breaks };
}

export function countByte(bytes: Uint8Array, start: number, end: number, byte: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] === byte) count++;
  return count;
}

interface Kernels {
  countTextByte(start: number, end: number, counted: number, sought: number): number;
  hasSoughtTextByte(): number;
}

/** Counts line breaks and looks for a quote. */
function scanBytes(bytes: Uint8Array, newline: number, quote: number): { breaks: number; hasQuote: boolean } {
  const found = { breaks: 0, hasQuote: false };
  forEachWindow<Kernels>(bytes, (kernels, start, end) => {
    found.breaks += kernels.countTextByte(start, end, newline, quote);
    found.hasQuote ||= kernels.hasSoughtTextByte() === 1;
  });
  return found;
}

/** A window of this size stays in the processor's first cache between its copying and its reading. */
const WINDOW_BYTES = 2 ** 14;

/** Shows bytes to a kernel a window at a time. `at` is the position in `bytes` of the address `start`. */
export function forEachWindow<Declared>(
  bytes: Uint8Array,
  visit: (kernels: Declared, start: number, end: number, at: number) => void,
): void {
  withKernels<Declared>((kernels, heap) => {
    const start = heap.reserve(WINDOW_BYTES);
    for (let at = 0; at < bytes.length; at += WINDOW_BYTES) {
      const window = bytes.subarray(at, at + WINDOW_BYTES);
      heap.bytes.set(window, start);
      visit(kernels, start, start + window.length, at);
    }
  });
}

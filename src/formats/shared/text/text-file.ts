import { GraphArError } from '../../../errors.js';
import {
  type ByteStream,
  CR,
  countByte,
  decodeText,
  encodeText,
  isUtf8,
  LF,
  type SplitOptions,
  splitBlocks,
  type TextInput,
} from '../../../text/index.js';
import { type InputFile, type OnRead, skipBytes } from '../input-file.js';
import type { TextDialect } from '../source.js';

/** A file as UTF-8 text. */
export interface TextFile {
  readonly file: InputFile;
  readonly encoding: string;
  readonly newline: '\n' | '\r';
  /** The text from a position on. */
  stream(from: number, onRead?: OnRead): ByteStream;
  /** Like `stream`, but by ranges where the file allows it, which is quicker to cut into blocks. */
  input(from: number, onRead?: OnRead): TextInput;
}

/** The first whole lines of a file, past those that the user said to skip. */
export interface Head {
  /** Its place in the file's text, once that is UTF-8 without a byte-order mark. */
  readonly at: number;
  readonly line: number;
  readonly bytes: Uint8Array;
  readonly isWhole: boolean;
}

const HEAD_BYTES = 2 ** 17;
const MARKS: readonly (readonly [string, readonly number[]])[] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

export const ENCODING_ADVICE = 'name the encoding, such as --encoding windows-1252, gbk or shift_jis';

export async function openTextFile(file: InputFile, options: TextDialect) {
  const { text, isMarked } = await textOf(file, options);
  const head = await readHead(text, options.skipLines ?? 0);
  if (!isMarked && options.encoding === undefined) checkUtf8(head, text);
  return { text, head };
}

/** Finds a file's encoding. It reads no lines, so a document may be one line of any length. */
export async function textOf(file: InputFile, options: TextDialect) {
  const start = await file.peek();
  const [marked, mark = []] = MARKS.find(([, bytes]) => bytes.every((byte, at) => start[at] === byte)) ?? [];
  if (marked === 'utf-32') {
    throw new GraphArError('UNSUPPORTED', 'the file is in UTF-32; save it as UTF-8', { file: file.name });
  }
  const encoding = new TextDecoder(marked ?? options.encoding ?? unmarkedEncoding(start)).encoding;
  const sample = encodeText(new TextDecoder(encoding).decode(start.subarray(0, HEAD_BYTES / 2)));
  const text: TextFile = {
    file,
    encoding,
    newline: newlineOf(sample),
    stream: (from, onRead) =>
      encoding === 'utf-8'
        ? skipBytes(file.stream(onRead), mark.length + from)
        : skipBytes(transcode(file.stream(onRead), encoding), from),
    input(from, onRead) {
      if (!file.isLocal || file.isGzipped || encoding !== 'utf-8') return text.stream(from, onRead);
      return (position, size) => {
        const start = Math.min(file.size, mark.length + from + position);
        const end = Math.min(file.size, start + size);
        onRead?.(end);
        return file.read(start, end);
      };
    },
  };
  return { text, isMarked: marked !== undefined };
}

/** UTF-16 without a mark shows in the zero byte of each ASCII character. */
function unmarkedEncoding(start: Uint8Array): string {
  const sample = start.subarray(0, 64);
  const zeros = (parity: number) => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zeros(1) > sample.length / 4 && zeros(0) < sample.length / 16) return 'utf-16le';
  return zeros(0) > sample.length / 4 && zeros(1) < sample.length / 16 ? 'utf-16be' : 'utf-8';
}

/** Only line breaks outside quotes count: a value may hold either kind. */
function newlineOf(sample: Uint8Array): '\n' | '\r' {
  const text = decodeText(sample, 0, sample.length).replace(/"[^"]*"/g, '');
  const [lone, all] = [text.match(/\r(?!\r*\n|$)/g), text.match(/\n/g)];
  return (lone?.length ?? 0) > (all?.length ?? 0) || (!all && sample.includes(CR) && !sample.includes(LF))
    ? '\r'
    : '\n';
}

export function splitLines(input: TextInput, newline: number, options?: SplitOptions) {
  return splitBlocks(input, { newline, cut: (bytes) => bytes.lastIndexOf(newline) + 1 }, options);
}

async function readHead(text: TextFile, skipLines: number): Promise<Head> {
  const newline = text.newline.charCodeAt(0);
  const blocks = splitLines(text.stream(0), newline, { blockBytes: HEAD_BYTES / 4 });
  const kept: Uint8Array[] = [];
  let [at, skipped, size, lines] = [0, 0, 0, 0];
  let isWhole = true;
  for await (const { bytes, breaks } of text.file.within(blocks)) {
    // The head holds at least a header and a row, however long they are.
    isWhole = size < HEAD_BYTES || lines < 2;
    if (!isWhole) break;
    let start = 0;
    for (; skipped < skipLines && start < bytes.length; skipped++) {
      start = bytes.indexOf(newline, start) + 1 || bytes.length;
    }
    kept.push(bytes.subarray(start));
    at += start;
    size += bytes.length - start;
    lines += breaks - countByte(bytes, 0, start, newline);
  }
  const bytes = new Uint8Array(await new Blob(kept as BlobPart[]).arrayBuffer());
  return { bytes, at, line: skipped + 1, isWhole };
}

/** Which code page a file is in cannot be told from its bytes, so it is never guessed. */
function checkUtf8({ bytes, line }: Head, { file, newline }: TextFile): void {
  if (isUtf8(bytes, 0, bytes.length)) return;
  for (let start = 0, at = line; ; at++) {
    const end = bytes.indexOf(newline.charCodeAt(0), start) + 1 || bytes.length;
    if (!isUtf8(bytes, start, end)) {
      const place = { file: file.name, line: at, value: decodeText(bytes, start, end).trim() };
      if (bytes.includes(0))
        throw new GraphArError('UNSUPPORTED', 'this is not text, Parquet, ORC or Arrow', { file: file.name });
      throw new GraphArError('AMBIGUOUS_INPUT', `the text is not UTF-8; ${ENCODING_ADVICE}`, place);
    }
    start = end;
  }
}

async function* transcode(stream: AsyncIterable<Uint8Array>, encoding: string): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  let line = 1;
  const decode = (encoded?: Uint8Array) => {
    try {
      return encodeText(decoder.decode(encoded, { stream: encoded !== undefined }));
    } catch {
      const before = new TextDecoder(encoding).decode(encoded).split('\ufffd')[0];
      const place = { line: line + before.split('\n').length - 1 };
      const reason = `the text here or soon after is not ${encoding}; ${ENCODING_ADVICE}`;
      throw new GraphArError('INVALID_VALUE', reason, place);
    }
  };
  for await (const encoded of stream) {
    const bytes = decode(encoded);
    line += countByte(bytes, 0, bytes.length, LF);
    yield bytes;
  }
  yield decode();
}

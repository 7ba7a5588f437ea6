// Whatever is compressed, packed or piped is unpacked once into the call's spill. Formats then see a plain file.

import type { ByteSource } from '../codec/index.js';
import { GraphArError, locate } from '../errors.js';
import type { Context } from '../runtime/index.js';
import { type ByteRange, displayLocation, joinLocation } from '../store/index.js';
import { ZIPPED_FORMATS } from './catalog.js';
import { InputFile } from './shared/input-file.js';
import type { Container, Member } from './shared/packed/container.js';
import { checkExpansion, compressionOf, decompress } from './shared/packed/decompress.js';
import { readPipe } from './shared/packed/pipe.js';
import { spillStream } from './shared/packed/spilled-file.js';
import { isTar, readTar } from './shared/packed/tar.js';
import { readZip } from './shared/packed/zip.js';

/** A file without its compression, and what it holds if it is a container. */
export interface Unpacked {
  readonly file: InputFile;
  readonly container?: Container;
  /** Opens one of the container's members. */
  member(name: string): Promise<Unpacked>;
}

/** The bytes that one stored file has become, through all of its layers and members. */
interface Expansion {
  readonly storedBytes: number;
  unpackedBytes: number;
}

const MAX_LAYERS = 8;
/** What opening a member counts as, so that containers full of containers reach the limit even if all are empty. */
const MEMBER_BYTES = 2 ** 15;
/** A table may have thousands of such parts, and the name saves a request for each. */
const TEXT_EXTENSION = /^(csv|tsv|txt|json|jsonl|ndjson)$/;
const NEEDS_RANGES = /^(PK[^ -~]{2}|PAR1|ORC[^ -~]|ARROW1\0)/;

/** What each call has unpacked, by location: several tables may come from one file, and a pipe can be read only once. */
const unpackedBy = new WeakMap<Context, Map<string, Promise<Unpacked>>>();

export function unpack(file: InputFile, context: Context): Promise<Unpacked> {
  const open = () => unpackLayers(file, { storedBytes: file.size, unpackedBytes: 0 }, 0, context);
  const isPlain = !compressionOf(file.start) && !isZip(file.start) && !isTar(file.start);
  // A plain file is opened anew each time, so that an import that starts again sees it as it is then.
  return isPlain ? open() : remembered(file.location, context, open);
}

export function unpackPipe(name: string, context: Context): Promise<Unpacked> {
  return remembered(name, context, async () => {
    const onBytes = () => context.report({ stage: 'unpack', subject: name, rows: 0 });
    const bytes = await spillStream(readPipe(name, context.signal), context, onBytes);
    const file = await InputFile.of(bytes, name, 'piped');
    return unpackLayers(file, { storedBytes: file.size, unpackedBytes: 0 }, 0, context);
  });
}

function remembered(location: string, context: Context, open: () => Promise<Unpacked>): Promise<Unpacked> {
  const known = unpackedBy.get(context) ?? new Map<string, Promise<Unpacked>>();
  const unpacked =
    known.get(location) ??
    open().catch((error) => Promise.reject(locate(error, { file: displayLocation(location) }, 'IO')));
  unpackedBy.set(context, known.set(location, unpacked));
  return unpacked;
}

async function unpackLayers(
  file: InputFile,
  expansion: Expansion,
  depth: number,
  context: Context,
): Promise<Unpacked> {
  if (depth > MAX_LAYERS)
    throw new GraphArError('LIMIT_EXCEEDED', `it is packed more than ${MAX_LAYERS} layers deep`);
  const count = (bytes: number) => {
    expansion.unpackedBytes += bytes;
    checkExpansion(expansion.unpackedBytes, expansion.storedBytes);
    context.report({ stage: 'unpack', subject: file.name, rows: 0 });
  };
  const spill = (stream: AsyncIterable<Uint8Array>) => spillStream(stream, context, count);
  const starts = new Set<number>();
  const slice = ({ start, end }: ByteRange): ByteSource => {
    // Hard links let many members share one range.
    if (starts.has(start)) count(end - start);
    starts.add(start);
    return { size: end - start, read: (from, to) => file.read(start + from, start + to) };
  };

  const compression = compressionOf(file.start);
  if (compression && !(depth === 0 && (await isGzippedStream(file)))) {
    const bytes = await spill(decompress(file.storedStream(), compression));
    const words = compression === 'gzip' ? 'gzipped' : compression;
    return unpackLayers(await InputFile.of(bytes, file.location, words, file), expansion, depth + 1, context);
  }
  const container = await containerIn(file, context);
  const member = (name: string) => {
    const location = joinLocation(file.location, name);
    return remembered(location, context, async () => {
      const { words, members, dialect } = container as Container;
      const content = (members.get(name) as Member)();
      count(MEMBER_BYTES);
      const bytes = 'start' in content ? slice(content) : await spill(content);
      const inner = await InputFile.of(bytes, location, words, file);
      inner.dialect = dialect;
      return unpackLayers(inner, expansion, depth + 1, context);
    });
  };
  return { file, container, member };
}

/** Gzipped content that is read from start to end is quick to unzip on each pass, so it needs no room on disk. */
async function isGzippedStream(file: InputFile): Promise<boolean> {
  if (!file.isGzipped || TEXT_EXTENSION.test(file.extension)) return file.isGzipped;
  const start = await file.peek();
  return (
    !isTar(start) && !compressionOf(start) && !NEEDS_RANGES.test(String.fromCharCode(...start.subarray(0, 8)))
  );
}

async function containerIn(file: InputFile, context: Context): Promise<Container | undefined> {
  if (isTar(file.start)) return readTar(file);
  if (!isZip(file.start)) return undefined;
  const members = await readZip(file);
  const format = ZIPPED_FORMATS.find(({ member }) => members.has(member));
  if (format) return (await format.load())(members, file.name, context);
  if (members.has('xl/workbook.bin') || (members.has('mimetype') && members.has('content.xml')))
    throw new GraphArError(
      'UNSUPPORTED',
      'this is a workbook in another format than .xlsx; save it as that, or as CSV',
    );
  return { words: 'in a zip file', members };
}

/** It starts with a member, or with the end of its directory if it has none. */
function isZip([p, k, third, fourth]: Uint8Array): boolean {
  return p === 0x50 && k === 0x4b && (third === 3 || third === 5) && fourth === third + 1;
}

// Zip files, as PKWARE's APPNOTE lays them out. Only the directory at the end and the wanted members are fetched.
import { GraphArError } from '../../../errors.js';
import { platform } from '../../../runtime/index.js';
import { decodeText, isUtf8 } from '../../../text/index.js';
import type { InputFile } from '../input-file.js';
import { MAX_MEMBERS, memberName, type ZipMembers } from './container.js';
import { checkExpansion, decompress, type StreamCompression } from './decompress.js';

interface Entry {
  readonly flags: number;
  readonly method: number;
  readonly crc: number;
  readonly isLink: boolean;
  readonly size: number;
  readonly packedSize: number;
  /** Where its local header starts. */
  readonly offset: number;
}

const [LOCAL, CENTRAL, END, END_64, LOCATOR_64] = [
  0x04034b50, 0x02014b50, 0x06054b50, 0x06064b50, 0x07064b50,
];
const [LOCAL_BYTES, CENTRAL_BYTES, END_BYTES, END_64_BYTES, LOCATOR_BYTES] = [30, 46, 22, 56, 20];
const MAX_COMMENT_BYTES = 0xffff;
const MAX_DIRECTORY_BYTES = 256 * 2 ** 20;
/** A field with this value has its real one in the entry's zip64 extra. */
const IN_ZIP64 = 0xffffffff;
const [ZIP64_EXTRA, ENCRYPTED, STORED, UNIX_LINK] = [1, 1, 0, 0xa];
const METHODS = new Map<number, StreamCompression>([
  [8, 'deflate'],
  [12, 'bzip2'],
  [93, 'zstd'],
]);

export async function readZip(file: InputFile): Promise<ZipMembers> {
  const directory = await readDirectory(file);
  const members = new Map<string, () => AsyncIterable<Uint8Array>>();
  for (let at = 0; at < directory.length; ) {
    const fields = new Fields(directory.subarray(at));
    if (fields.read(0, 4) !== CENTRAL) throw damaged('its directory is malformed');
    const [nameBytes, extraBytes, commentBytes] = [28, 30, 32].map((position) => fields.read(position, 2));
    const nameEnd = at + CENTRAL_BYTES + nameBytes;
    const stored = nameOf(directory.subarray(at + CENTRAL_BYTES, nameEnd));
    const entry = entryOf(fields, new Fields(directory.subarray(nameEnd, nameEnd + extraBytes)));
    at = nameEnd + extraBytes + commentBytes;
    if (/[/\\]$/.test(stored)) continue;
    const name = memberName(stored);
    // Programs disagree on which of two namesakes counts.
    const content = members.has(name) ? refuseNamesakes : () => contentOf(file, entry);
    if (members.set(name, content).size > MAX_MEMBERS)
      throw new GraphArError('LIMIT_EXCEEDED', `it has over ${MAX_MEMBERS} members`);
  }
  return members;
}

async function readDirectory(file: InputFile): Promise<Uint8Array> {
  const tail = await file.read(
    Math.max(0, file.size - LOCATOR_BYTES - END_BYTES - MAX_COMMENT_BYTES),
    file.size,
  );
  const fields = new Fields(tail);
  let at = tail.length - END_BYTES;
  while (at >= 0 && fields.read(at, 4) !== END) at--;
  if (at < 0) throw damaged('it lacks the directory at its end');
  let [disk, size, start] = [fields.read(at + 4, 2), fields.read(at + 12, 4), fields.read(at + 16, 4)];
  if (at >= LOCATOR_BYTES && fields.read(at - LOCATOR_BYTES, 4) === LOCATOR_64) {
    const end = new Fields(await readWithin(file, fields.read(at - LOCATOR_BYTES + 8, 8), END_64_BYTES));
    if (end.read(0, 4) !== END_64) throw damaged('its zip64 record is missing');
    [disk, size, start] = [end.read(16, 4), end.read(40, 8), end.read(48, 8)];
  }
  if (disk !== 0)
    throw new GraphArError('UNSUPPORTED', 'this is one part of a split zip file; unpack it first');
  if (size > MAX_DIRECTORY_BYTES) throw new GraphArError('LIMIT_EXCEEDED', 'its directory is over 256 MiB');
  return readWithin(file, start, size);
}

function entryOf(fields: Fields, extras: Fields): Entry {
  let at = 0;
  const wide = [24, 20, 42].map((position) => fields.read(position, 4));
  if (wide.includes(IN_ZIP64)) while (extras.read(at, 2) !== ZIP64_EXTRA) at += 4 + extras.read(at + 2, 2);
  let taken = 0;
  const [size, packedSize, offset] = wide.map((value) =>
    value === IN_ZIP64 ? extras.read(at + 4 + 8 * taken++, 8) : value,
  );
  const [flags, method, crc] = [fields.read(8, 2), fields.read(10, 2), fields.read(16, 4)];
  return { flags, method, crc, isLink: fields.read(40, 2) >> 12 === UNIX_LINK, size, packedSize, offset };
}

async function* contentOf(file: InputFile, entry: Entry): AsyncGenerator<Uint8Array> {
  const compression = METHODS.get(entry.method);
  const lack = [
    entry.flags & ENCRYPTED && 'is encrypted',
    entry.isLink && 'is a symbolic link',
    !compression && entry.method !== STORED && `is compressed with zip's method ${entry.method}`,
  ].find(Boolean);
  if (lack) throw new GraphArError('UNSUPPORTED', `this member ${lack}; unpack it first`);
  checkExpansion(entry.size, entry.packedSize);
  const local = new Fields(await readWithin(file, entry.offset, LOCAL_BYTES));
  const start = entry.offset + LOCAL_BYTES + local.read(26, 2) + local.read(28, 2);
  if (local.read(0, 4) !== LOCAL || start + entry.packedSize > file.size)
    throw damaged('a member is out of place');

  const stored = file.storedStream({ start, end: start + entry.packedSize });
  let [size, crc] = [0, 0];
  for await (const bytes of compression ? decompress(stored, compression) : stored) {
    size += bytes.length;
    if (size > entry.size) break;
    // Node's crc32 starts afresh on an array without memory.
    if (bytes.length > 0) crc = platform.crc32(bytes, crc);
    yield bytes;
  }
  if (size !== entry.size || crc !== entry.crc)
    throw damaged('this member fails its checksum or its stated size');
}

function refuseNamesakes(): never {
  throw new GraphArError('AMBIGUOUS_INPUT', 'two members have this name; unpack the one that you mean');
}

/** An old name is in some code page, which the file does not state. */
function nameOf(bytes: Uint8Array): string {
  return isUtf8(bytes, 0, bytes.length) ? decodeText(bytes, 0, bytes.length) : String.fromCharCode(...bytes);
}

function readWithin(file: InputFile, start: number, length: number): Promise<Uint8Array> {
  if (start + length > file.size) throw damaged('it points past its end');
  return file.read(start, start + length);
}

/** Little-endian whole numbers. */
class Fields {
  constructor(private readonly bytes: Uint8Array) {}

  read(at: number, width: number): number {
    if (at + width > this.bytes.length) throw damaged('a record ends early');
    return this.bytes.subarray(at, at + width).reduceRight((value, byte) => 256 * value + byte, 0);
  }
}

function damaged(why: string): GraphArError {
  return new GraphArError('CORRUPT', `the zip file or workbook is damaged or cut off: ${why}`);
}

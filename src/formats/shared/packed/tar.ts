// Tar files in the ustar, GNU and pax forms. Only the headers are read, since a member is a range of the file.
import { GraphArError } from '../../../errors.js';
import { decodeText, SPACE } from '../../../text/index.js';
import type { InputFile } from '../input-file.js';
import { type Container, MAX_MEMBERS, type Member, memberName } from './container.js';

/** What a pax header or a GNU long name says of the next member: `path`, `linkpath`, `size` and others. */
type Extended = Map<string, string>;

const BLOCK_BYTES = 512;
const MAX_EXTENDED_BYTES = 2 ** 20;
const [CHECKSUM_START, CHECKSUM_END] = [148, 156];

/** The checksum keeps a table that happens to spell `ustar` there from passing for one. */
export function isTar(start: Uint8Array): boolean {
  return start.length >= BLOCK_BYTES && textIn(start, 257, 5) === 'ustar' && hasChecksum(start);
}

export async function readTar(file: InputFile): Promise<Container> {
  const members = new Map<string, Member>();
  let extended: Extended = new Map();
  for (let at = 0, count = 0; ; count++) {
    // A file that is cut off between two members lacks only the empty block that ends it.
    if (at + BLOCK_BYTES > file.size) throw damaged();
    const header = await file.read(at, at + BLOCK_BYTES);
    if (header.every((byte) => byte === 0)) return { words: 'in a tar file', members };
    if (count > MAX_MEMBERS) throw new GraphArError('LIMIT_EXCEEDED', `it has over ${MAX_MEMBERS} members`);
    const [start, size] = [at + BLOCK_BYTES, Number(extended.get('size') ?? sizeIn(header))];
    if (!hasChecksum(header) || !Number.isInteger(size) || size < 0 || start + size > file.size)
      throw damaged();
    at = start + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;

    const kind = textIn(header, 156, 1) || '0';
    if ('xLK'.includes(kind)) {
      if (size > MAX_EXTENDED_BYTES)
        throw new GraphArError('LIMIT_EXCEEDED', "a member's header is over 1 MiB");
      extend(extended, kind, await file.read(start, start + size));
      continue;
    }
    const name = extended.get('GNU.sparse.name') ?? extended.get('path') ?? nameIn(header);
    const isSparse = [...extended.keys()].some((key) => key.startsWith('GNU.sparse'));
    const linked =
      kind === '1'
        ? members.get(memberName(extended.get('linkpath') ?? textIn(header, 157, 100)))
        : undefined;
    const own = '07'.includes(kind) && !isSparse ? () => ({ start, end: start + size }) : refuseSpecial;
    // As in tar itself, a later member replaces an earlier one of its name.
    if (!'5gVD'.includes(kind) && !name.endsWith('/')) members.set(memberName(name), linked ?? own);
    extended = new Map();
  }
}

/** A pax record is `LENGTH KEY=VALUE` and a line break, and its length counts all of that. */
function extend(extended: Extended, kind: string, bytes: Uint8Array): void {
  if (kind !== 'x') extended.set(kind === 'L' ? 'path' : 'linkpath', textIn(bytes, 0, bytes.length));
  for (let at = 0; kind === 'x' && at < bytes.length; ) {
    const gap = bytes.indexOf(SPACE, at);
    const end = at + Number(decodeText(bytes, at, gap));
    if (!(gap > at && end > gap && end <= bytes.length)) throw damaged();
    const [, key, value] = /^([^=]*)=(.*)$/s.exec(decodeText(bytes, gap + 1, end - 1)) ?? [];
    if (/^(path|linkpath|size|GNU\.sparse\.(name|size))$/.test(key)) extended.set(key, value);
    at = end;
  }
}

/** Only POSIX's form has the start of a long name in a second field. */
function nameIn(header: Uint8Array): string {
  const prefix = textIn(header, 257, 6) === 'ustar' ? textIn(header, 345, 155) : '';
  return (prefix && `${prefix}/`) + textIn(header, 0, 100);
}

/** It is octal, or from 8 GiB on binary. */
function sizeIn(header: Uint8Array): number {
  if (header[124] === 0x80) return header.subarray(125, 136).reduce((size, byte) => 256 * size + byte, 0);
  return Number.parseInt(textIn(header, 124, 12) || '0', 8);
}

function hasChecksum(header: Uint8Array): boolean {
  const counted = (byte: number, at: number) => (at >= CHECKSUM_START && at < CHECKSUM_END ? SPACE : byte);
  const sum = header.subarray(0, BLOCK_BYTES).reduce((total, byte, at) => total + counted(byte, at), 0);
  return sum === Number.parseInt(textIn(header, CHECKSUM_START, CHECKSUM_END - CHECKSUM_START), 8);
}

function textIn(bytes: Uint8Array, start: number, length: number): string {
  return decodeText(bytes, start, start + length).split('\0')[0];
}

function refuseSpecial(): never {
  throw new GraphArError('UNSUPPORTED', 'this member is a link, a device or a sparse file; unpack it first');
}

function damaged(): GraphArError {
  return new GraphArError('CORRUPT', 'the tar file is damaged or cut off');
}

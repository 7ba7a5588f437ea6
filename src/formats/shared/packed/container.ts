import type { ByteRange } from '../../../store/index.js';
import type { TextDialect } from '../source.js';

/** A file that holds other files: a zip file, a tar file, or a workbook with its sheets. */
export interface Container {
  /** What a description says of a member, such as `in a zip file`. */
  readonly words: string;
  /** By name. A name only ever chooses a member, and never becomes a path on disk. */
  readonly members: ReadonlyMap<string, Member>;
  /** How its members are written, if the container makes their text itself. */
  readonly dialect?: TextDialect;
  /** The members that are meant when none is named. By default all that are not hidden. */
  usual?(): Promise<string[]>;
}

/** Gives where the content lies in the container, or the content itself if it has to be decoded. */
export type Member = () => ByteRange | AsyncIterable<Uint8Array>;

export type ZipMembers = ReadonlyMap<string, () => AsyncIterable<Uint8Array>>;

export const MAX_MEMBERS = 1_000_000;

/** A stored name with `/` between its parts, and without the parts that would lead elsewhere. */
export function memberName(stored: string): string {
  return stored
    .split(/[/\\]/)
    .filter((part) => !/^\.{0,2}$/.test(part))
    .join('/');
}

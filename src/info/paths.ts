import { quote } from '../errors.js';
import { NAME } from '../runtime/index.js';
import { checkField, invalidInfo } from './rules.js';

/** Leaves room for a hash and an extension within the 255 bytes that file systems allow. */
const LONGEST_NAME = 100;
const SHORTENED_NAME = 48;
/** Spark skips names that begin with `_` or `.`; Windows drops a final dot. */
const PLAIN_NAME = /^[a-z0-9]([\w.-]*[\w-])?$/i;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
const HERE = './';

/** A type's, list's or group's prefix in its one spelling: relative, and ending in a slash. */
export function checkPrefix(prefix: string): string {
  const refuse = (why: string) => invalidInfo(`the prefix ${quote(prefix)} ${why}`);
  checkField(prefix, NAME, 'a prefix');
  if (/^(\/|[a-z][a-z0-9+.-]*:\/)/i.test(prefix)) throw refuse("must be relative to the graph's folder");
  if (/[\\\p{Cc}]/u.test(prefix))
    throw refuse('has a backslash or a control character; put "/" between folders');
  const folders = prefix.split('/').filter((folder) => folder !== '' && folder !== '.');
  if (folders.includes('..')) throw refuse('has "..", which could lead out of the graph\'s folder');
  return folders.length === 0 ? HERE : `${folders.join('/')}/`;
}

/** Joins prefixes that `checkPrefix` gave and a last part. */
export function joinPath(...parts: string[]): string {
  return parts.filter((part) => part !== HERE).join('');
}

/**
 * A file or folder name that every store and reader accepts: the parts joined by `_` where that is plain,
 * short and free, and otherwise a readable stem with a hash of the parts.
 */
export function safeName(parts: readonly string[], isTaken: (name: string) => boolean = () => false): string {
  const joined = parts.join('_');
  const isPlain = joined.length <= LONGEST_NAME && PLAIN_NAME.test(joined) && !WINDOWS_DEVICE.test(joined);
  if (isPlain && !isTaken(joined)) return joined;
  const stem = joined
    .slice(0, SHORTENED_NAME)
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^a-z0-9]+/gi, '_')
    .replace(/^_|_$/g, '');
  for (let attempt = 0; ; attempt++) {
    const name = `${stem && `${stem}-`}${hash(JSON.stringify([parts, attempt]))}`;
    if (!isTaken(name)) return name;
  }
}

/** Hands out names that differ from each other, on file systems that ignore case too. */
export class Names {
  readonly #taken: Set<string>;

  constructor(taken: readonly string[] = []) {
    this.#taken = new Set(taken.map((path) => path.toLowerCase()));
  }

  /** Reserves a safe name for `parts`, and gives it between `before` and `after`. */
  take(before: string, parts: readonly string[], after: string): string {
    const path = (name: string) => before + name + after;
    const chosen = path(safeName(parts, (name) => this.#taken.has(path(name).toLowerCase())));
    this.#taken.add(chosen.toLowerCase());
    return chosen;
  }
}

/** The first of some numbered files, such as `chunk0`, and what messages call their owner. */
export type OwnedPath = readonly [path: string, owner: string];

/** Refuses two owners of one file, and a file where another owner needs a folder. */
export function checkOwners(paths: readonly OwnedPath[]): void {
  const owners = new Map<string, string>();
  const refuseIfOwned = (path: string, owner: string) => {
    if (owners.has(path))
      throw invalidInfo(
        `${owners.get(path)} and ${owner} would share ${quote(path)}; give one another prefix`,
      );
  };
  for (const [path, owner] of paths) {
    refuseIfOwned(path, owner);
    owners.set(path, owner);
  }
  for (const [path, owner] of paths)
    for (const { index } of path.matchAll(/(?<=(?:_count0?|chunk0))\//g))
      refuseIfOwned(path.slice(0, index), owner);
}

/** FNV-1a, as eight hex digits. */
function hash(text: string): string {
  let state = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) state = Math.imul(state ^ text.charCodeAt(at), 0x01000193);
  return (state >>> 0).toString(16).padStart(8, '0');
}

/** On a local disk, Hadoop and so Spark keep a file's checksum here, and refuse a file that differs from it. */
export function hadoopChecksumPath(path: string): string {
  return path.replace(/[^/]*$/, '.$&.crc');
}

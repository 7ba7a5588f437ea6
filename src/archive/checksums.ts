import { platform } from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import { encodeJson, readJson } from './json-file.js';

export const CHECKSUMS_FILE = '_graphar/checksums.json';
const FORMAT = 1;

export type Checksum = readonly [size: number, crc32: number];

/** The data files that we wrote, by path. A file of another writer's has no entry. */
export type Checksums = ReadonlyMap<string, Checksum>;

interface Stored {
  readonly format: number;
  readonly files: Record<string, Checksum>;
}

export function checksumOf(bytes: Uint8Array): Checksum {
  return [bytes.length, platform.crc32(bytes)];
}

export function sameChecksum(one: Checksum, other: Checksum | undefined): boolean {
  return one[0] === other?.[0] && one[1] === other[1];
}

export async function readChecksums(root: Folder): Promise<Checksums> {
  const stored = await readJson<Stored>(
    root,
    CHECKSUMS_FILE,
    ({ format, files }) => format === FORMAT && Object.values(files).every(Array.isArray),
    'delete it to use the archive without checksums',
  );
  return new Map(Object.entries(stored?.files ?? {}));
}

export function encodeChecksums(checksums: Checksums): Uint8Array {
  const entries = [...checksums].sort(([one], [other]) => (one < other ? -1 : 1));
  return encodeJson({ format: FORMAT, files: Object.fromEntries(entries) } satisfies Stored);
}

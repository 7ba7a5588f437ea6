// The checksums file lists the data files that we wrote, as it did before there were versions. Its first bytes
// also name the current version. A release that knows nothing of versions drops that name when it writes, and so
// does deleting the file; the manifests then no longer describe the archive.
import { platform } from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import { CHECKSUMS_FILE, climbs, encodeJson, readJson, readText } from './own-files.js';

const FORMAT = 1;
const START_BYTES = 80;

export type Checksum = readonly [size: number, crc32: number];

/** What is known of one file of an archive. */
export interface FileRecord {
  readonly checksum: Checksum;
  /** The version that put these bytes there, or 0 if there is no manifest. */
  readonly since: number;
  readonly hasBlocks?: boolean;
  /** It is YAML, which people edit, so a changed checksum is not damage. */
  readonly isDefinition?: boolean;
  /** Another program wrote it. */
  readonly isForeign?: boolean;
}

/** By path. */
export interface FileRecords extends Iterable<[string, FileRecord]> {
  get(path: string): FileRecord | undefined;
}

/** Names a version. The digest tells it from the same number in an archive that was deleted and written again. */
export interface VersionId {
  readonly version: number;
  readonly digest: number;
}

interface StoredChecksums extends Partial<VersionId> {
  readonly format: number;
  readonly files: Record<string, Checksum>;
}

export function checksumOf(bytes: Uint8Array): Checksum {
  return [bytes.length, platform.crc32(bytes)];
}

export function sameChecksum(one: Checksum, other: Checksum | undefined): boolean {
  return one[0] === other?.[0] && one[1] === other[1];
}

export function sameVersion(one: Partial<VersionId> | undefined, other: VersionId | undefined): boolean {
  return other !== undefined && one?.version === other.version && one.digest === other.digest;
}

export function isOwnData(record: FileRecord | undefined): boolean {
  return record !== undefined && !record.isDefinition && !record.isForeign;
}

/** The current version, at the cost of one small read; an empty object if the file names none. */
export async function readCurrentVersion(root: Folder): Promise<Partial<VersionId> | undefined> {
  const text = await readText(root, CHECKSUMS_FILE, { start: 0, end: START_BYTES });
  if (text === undefined) return undefined;
  const match = /^\{"format":1,"version":(\d+),"digest":(\d+),/.exec(text);
  return match ? { version: Number(match[1]), digest: Number(match[2]) } : {};
}

export async function readChecksums(
  root: Folder,
  path = CHECKSUMS_FILE,
): Promise<{ version?: number; files: FileRecords } | undefined> {
  const stored = await readJson<StoredChecksums>(
    root,
    path,
    ({ format, files }) => format === FORMAT && Object.values(files).every(Array.isArray),
    'delete it to use the archive without checksums',
  );
  if (!stored) return undefined;
  const files = new Map<string, FileRecord>();
  for (const [file, checksum] of Object.entries(stored.files))
    if (!climbs(file)) files.set(file, { checksum, since: 0 });
  return { version: stored.version, files };
}

export function encodeChecksums({ version, digest }: VersionId, records: FileRecords): Uint8Array {
  const own = sortedByPath(records).filter(([, record]) => isOwnData(record));
  const files = Object.fromEntries(own.map(([path, { checksum }]) => [path, checksum]));
  return encodeJson({ format: FORMAT, version, digest, files } satisfies StoredChecksums);
}

export function pathsOf(records: FileRecords): string[] {
  return Array.from(records, ([path]) => path);
}

export function sortedByPath(records: FileRecords): [string, FileRecord][] {
  return [...records].sort(([one], [other]) => (one < other ? -1 : 1));
}

import { firstWhere } from '../column/index.js';
import { GraphArError } from '../errors.js';
import { platform } from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import { type FileRecord, type FileRecords, isOwnData, sortedByPath, type VersionId } from './checksums.js';
import { encodeJson, isTextList, manifestPath, readJson, VERSIONS_FOLDER } from './own-files.js';

const FORMAT = 1;
/** The part of a path that follows its chunk set's folder, which the manifest states only once. */
const NAME = /(?<=^|\/)(part\d+\/)?[^/]*$/;
const ADVICE =
  'if it is of an earlier version, delete it; otherwise delete _graphar/ to use the archive without versions and checksums';

/** What one version of an archive consists of. */
export interface Manifest extends VersionId {
  /** The writer's stage, while some of the files may still lie there. */
  readonly stage?: string;
  readonly operation: string;
  /** When it was committed. It is recorded only with history, so that other writes give the same bytes. */
  readonly time?: string;
  /** How many versions the archive keeps, the current one included. */
  readonly keep: number;
  /** The earlier versions that were kept at the commit, oldest first. Some may have been pruned since. */
  readonly earlier: readonly number[];
  /** The ids of committed batches. Each manifest takes over its predecessor's, so they outlive pruning. */
  readonly batches: readonly string[];
  /** The last version after which an id could name another vertex than before: a delete of vertices, or a rollback. */
  readonly renumbered?: number;
  /** The folders of the adjacency lists that are known to be sorted by both ends. */
  readonly sorted: readonly string[];
  readonly files: FileRecords;
}

type StoredRecord = [name: string, size: number, crc32: number, since: number, flags?: string];

interface StoredManifest extends Omit<Manifest, 'files'> {
  readonly format: number;
  readonly placeholder?: true;
  readonly files: Record<string, StoredRecord[]>;
}

/** Holds a version's number without being a version, so that a late writer cannot commit under it. */
export const PLACEHOLDER = encodeJson({ format: FORMAT, placeholder: true });

/** Nothing if there is no such version, or no longer. */
export async function readManifest(root: Folder, version: number): Promise<Manifest | undefined> {
  const path = manifestPath(version);
  const read = () => readJson<StoredManifest>(root, path, (stored) => isValid(stored, version), ADVICE);
  const stored = await read().catch(async (error) => {
    if (!(error instanceof GraphArError) || error.code !== 'CORRUPT') throw error;
    // Without hard links, an exclusive write makes an empty file first, and may have filled it by now.
    return (await root.stat(path))?.size === 0 ? undefined : read();
  });
  return stored && !stored.placeholder ? { ...stored, files: recordsOf(stored.files) } : undefined;
}

/** The numbers that have a manifest or a placeholder, in rising order. */
export async function listNumbers(root: Folder): Promise<number[]> {
  const names = (await root.list(VERSIONS_FOLDER)).filter((name) => /^[1-9]\d{0,14}\.json$/.test(name));
  return names.map((name) => Number.parseInt(name, 10)).sort((one, other) => one - other);
}

export function encodeManifest(manifest: Manifest): Uint8Array {
  const { version, digest, stage, operation, time, keep, earlier, batches, renumbered, sorted } = manifest;
  const fields = { version, digest, stage, operation, time, keep, earlier, batches, renumbered, sorted };
  return encodeJson({ format: FORMAT, ...fields, files: byFolder(manifest.files) } satisfies StoredManifest);
}

export function digestOf(files: FileRecords): number {
  return platform.crc32(encodeJson(byFolder(files)));
}

/** Our writer sorts an ordered list by both ends; the format promises an order by one end only. */
export function sortedLists(files: FileRecords): string[] {
  const isOwn = new Map<string, boolean>();
  for (const [path, record] of files) {
    const folder = chunkSetFolder(path);
    isOwn.set(folder, isOwnData(record) && isOwn.get(folder) !== false);
  }
  const isOrderedList = (folder: string) =>
    folder.endsWith('/adj_list/') && isOwn.has(folder.replace(/adj_list\/$/, 'offset/'));
  return [...isOwn.keys()].filter((folder) => isOwn.get(folder) && isOrderedList(folder)).sort();
}

export function chunkSetFolder(path: string): string {
  return path.replace(NAME, '');
}

function byFolder(files: FileRecords): StoredManifest['files'] {
  const folders: StoredManifest['files'] = {};
  for (const [path, { checksum, since, hasBlocks, isDefinition, isForeign }] of sortedByPath(files)) {
    const folder = chunkSetFolder(path);
    const flags = (hasBlocks ? 'b' : '') + (isDefinition ? 'd' : '') + (isForeign ? 'f' : '');
    const record: StoredRecord = [path.slice(folder.length), ...checksum, since];
    if (flags) record.push(flags);
    folders[folder] ??= [];
    folders[folder].push(record);
  }
  return folders;
}

/** Searches the records where they lie, since a map of 100,000 would take longer to build than all else in an open. */
function recordsOf(folders: StoredManifest['files']): FileRecords {
  return {
    get(path) {
      const folder = chunkSetFolder(path);
      const [name, records] = [path.slice(folder.length), folders[folder] ?? []];
      const found = records[firstWhere(0, records.length, (at) => records[at][0] >= name)];
      return found?.[0] === name ? recordOf(found) : undefined;
    },
    *[Symbol.iterator]() {
      for (const [folder, records] of Object.entries(folders))
        for (const record of records) yield [folder + record[0], recordOf(record)];
    },
  };
}

function recordOf([, size, crc32, since, flags = '']: StoredRecord): FileRecord {
  return {
    checksum: [size, crc32],
    since,
    hasBlocks: flags.includes('b'),
    isDefinition: flags.includes('d'),
    isForeign: flags.includes('f'),
  };
}

function isValid(stored: StoredManifest, version: number): boolean {
  if (stored.format !== FORMAT) return false;
  if (stored.placeholder) return true;
  const isCount = (value: number) => Number.isSafeInteger(value) && value >= 0;
  const isRecord = ([name, size, crc32, since, flags = '']: StoredRecord) =>
    typeof name === 'string' &&
    isCount(size) &&
    isCount(crc32) &&
    isCount(since) &&
    typeof flags === 'string';
  return (
    stored.version === version &&
    isCount(stored.digest) &&
    isCount(stored.keep) &&
    isCount(stored.renumbered ?? 0) &&
    /^[\w-]*$/.test(stored.stage ?? '') &&
    stored.earlier.every((number) => isCount(number) && number < version) &&
    isTextList([stored.operation, ...stored.batches, ...stored.sorted]) &&
    Object.values(stored.files).every((records) => records.every(isRecord))
  );
}

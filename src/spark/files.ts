import type { Checksum } from '../archive/index.js';
import { GraphArError } from '../errors.js';
import { identifier, pathPattern } from '../sql/index.js';
import { type Folder, isHttp, MemoryStore } from '../store/index.js';
import type { Cluster } from './job/cluster.js';

/** Exactly these files of a folder, as the name that follows a format in a FROM clause. */
export function sparkFiles(folder: Folder, paths: readonly string[]): string {
  for (const path of paths) checkReachable(folder, path);
  const patterns = paths.map((path) => pathPattern(`./${path}`).slice(2).replaceAll(',', '\\,'));
  const base = pathPattern(folder.location).replace(/\/$/, '');
  const choices = patterns.join(',');
  // Hadoop first expands braces that hold a slash, and that uses up one level of escapes.
  const escaped = choices.includes('/') ? choices.replace(/\\./gs, '\\\\$&') : choices;
  return identifier(`${base}/{${escaped}}`);
}

/** Refuses a place that no cluster can read. */
export function checkReachable(folder: Folder, path = ''): void {
  const refuse = (reason: string) => new GraphArError('UNSUPPORTED', reason, { file: folder.display(path) });
  if (folder.store instanceof MemoryStore) throw refuse('Spark cannot reach a MemoryStore');
  if (isHttp(folder.location)) throw refuse('Spark cannot read files over HTTP');
  if (/^([^/]*\/\/[^/]*)?\/(?!\/).*:/s.test(folder.location) || path.includes(':'))
    throw refuse('Spark cannot list files under a name that has a colon');
}

/** The path that a value of Spark's `file_path` ends in. It is a URI, in which a plus sign is itself. */
export function pathOfUri(uri: string): string {
  return decodeURIComponent(pathOfLocation(uri));
}

/** A location without its scheme and bucket, which Spark spells in its own way. */
export function pathOfLocation(location: string): string {
  return location.replace(/^[a-z\d]+:(\/\/[^/]*)?/i, '');
}

/** Has Spark compute the checksums of `files`, a name for a FROM clause. Gives them by `pathOfLocation`. */
export async function measureFiles(cluster: Cluster, files: string): Promise<Map<string, Checksum>> {
  const rows = await cluster.run<{ uri: string; length: bigint; crc: bigint }>(
    { stage: 'checksum' },
    `SELECT _metadata.file_path AS uri, length, crc32(content) AS crc FROM binaryFile.${files}`,
  );
  return new Map(rows.map(({ uri, length, crc }) => [pathOfUri(uri), [Number(length), Number(crc)]]));
}

import type { Checksum } from '../../archive/index.js';
import { BLOCK_BYTES } from '../../archive/index.js';
import type { Folder } from '../../store/index.js';
import { pathOfLocation, pathOfUri, sparkFiles } from '../files.js';
import type { Cluster } from './cluster.js';

/** The block checksums of so much data reach this machine in one answer, as 64 MB of text. */
const GROUP = { bytes: 2 ** 33, files: 1000 };

/** Has Spark compute the CRC-32 of every block of these files. Gives them by path. */
export async function measureBlocks(
  cluster: Cluster,
  root: Folder,
  paths: readonly string[],
): Promise<Map<string, Uint32Array | undefined>> {
  if (paths.length === 0) return new Map();
  const crc = `lpad(hex(crc32(substring(bytes, start, ${BLOCK_BYTES}))), 8, '0')`;
  const crcs = `array_join(transform(sequence(1, length(bytes), ${BLOCK_BYTES}), start -> ${crc}), '')`;
  // The content is bound to a variable once; named inside the loop, it would be copied for every block.
  const rows = await cluster.run<{ uri: string; crcs: string }>(
    { stage: 'checksum' },
    `SELECT _metadata.file_path AS uri, transform(array(content), bytes -> ${crcs})[0] AS crcs ` +
      `FROM binaryFile.${sparkFiles(root, paths)}`,
  );
  const parse = (hex: string) =>
    Uint32Array.from(hex.match(/.{8}/g) ?? [], (word) => Number.parseInt(word, 16));
  const found = new Map(rows.map((row) => [pathOfUri(row.uri), parse(row.crcs)]));
  return new Map(paths.map((path) => [path, found.get(pathOfLocation(root.locate(path)))]));
}

/** Cuts files into groups for `measureBlocks`. */
export function* inGroups<File extends { checksum: Checksum }>(files: readonly File[]): Generator<File[]> {
  let [group, bytes]: [File[], number] = [[], 0];
  for (const file of files) {
    group.push(file);
    bytes += file.checksum[0];
    if (bytes < GROUP.bytes && group.length < GROUP.files) continue;
    yield group;
    [group, bytes] = [[], 0];
  }
  yield group;
}

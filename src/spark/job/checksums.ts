import type { Checksum } from '../../archive/index.js';
import { pathOfUri } from '../files.js';
import type { Cluster } from './cluster.js';

/** Has Spark compute the checksums of `files`, a name for a FROM clause. Gives them by `pathOfLocation`. */
export async function measureFiles(cluster: Cluster, files: string): Promise<Map<string, Checksum>> {
  const rows = await cluster.run<{ uri: string; length: bigint; crc: bigint }>(
    { stage: 'checksum' },
    `SELECT _metadata.file_path AS uri, length, crc32(content) AS crc FROM binaryFile.${files}`,
  );
  return new Map(rows.map(({ uri, length, crc }) => [pathOfUri(uri), [Number(length), Number(crc)]]));
}

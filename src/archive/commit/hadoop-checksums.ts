import { folderOf, hadoopChecksumPath } from '../../info/index.js';
import { mapAll } from '../../runtime/index.js';
import type { Folder } from '../../store/index.js';

/** Hadoop's checksum files for these paths, as far as they exist. */
export async function findHadoopChecksums(root: Folder, paths: readonly string[]): Promise<string[]> {
  const wanted = new Set(paths.map(hadoopChecksumPath));
  // One listing covers all the parts of a chunk set.
  const folders = new Map<string, { recursive: boolean }>();
  for (const own of new Set(paths.map(folderOf))) {
    const folder = own.replace(/(?<=\/)part\d+\/$/, '');
    if (folder !== own || !folders.has(folder)) folders.set(folder, { recursive: folder !== own });
  }
  const listings = await mapAll(folders, async ([folder, options]) =>
    (await root.list(folder, options)).map((name) => folder + name),
  );
  return listings.flat().filter((path) => wanted.has(path));
}

/** The file that a checksum file of Hadoop's is for. Any other path comes back as it is. */
export function checkedFile(path: string): string {
  return path.replace(/(?<=^|\/)\.([^/]+)\.crc$/, '$1');
}

import { graphPatterns } from '../archive/index.js';
import type { StoredGraph } from '../reader/table/index.js';
import { platform } from '../runtime/index.js';
import { baseName, type Folder, MemoryStore, parentLocation } from '../store/index.js';

/** Says whether a location in the destination's store is one of the source's files, under any name. */
export function sourceFileTest({ info, files }: StoredGraph, dest: Folder): (location: string) => boolean {
  const root = files.folder();
  const isInMemory = root.store instanceof MemoryStore || dest.store instanceof MemoryStore;
  if (isInMemory && root.store !== dest.store) return () => false;

  const yaml = new Set(info.files.map(realLocation));
  const dataFiles = graphPatterns(info).map(({ folder, pattern }) => ({
    folder: `${platform.realPath(root.locate(folder))}/`,
    pattern,
  }));
  return (location) => {
    const real = realLocation(location);
    return (
      yaml.has(real) ||
      dataFiles.some(
        ({ folder, pattern }) => real.startsWith(folder) && pattern.test(real.slice(folder.length)),
      )
    );
  };
}

/** Only the folder's links are resolved, because replacing a link to a source file leaves that file as it is. */
function realLocation(location: string): string {
  return `${platform.realPath(parentLocation(location))}/${baseName(location)}`;
}

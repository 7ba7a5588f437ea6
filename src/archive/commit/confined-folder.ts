import { GraphArError } from '../../errors.js';
import { platform } from '../../runtime/index.js';
import {
  baseName,
  Folder,
  isUrl,
  isYamlName,
  joinLocation,
  MemoryStore,
  parentLocation,
  relativePath,
} from '../../store/index.js';
import { climbs } from '../own-files.js';
import { checkedFile } from './hadoop-checksums.js';

/**
 * The folder through which every commit writes. Its stage, its manifests and its links may have come from anyone,
 * so it changes nothing outside itself, but for YAML under `home`, the folder of the graph file that the caller named.
 */
export class ConfinedFolder extends Folder {
  constructor(
    root: Folder,
    private readonly home?: Folder,
  ) {
    super(root.location, root.store);
  }

  assertInside(path: string): void {
    const parent = parentLocation(this.locate(path));
    // Windows takes a backslash for a separator.
    const isPlain = !climbs(path.replace(/^(\.\.\/)+/, ''));
    if (isPlain && !climbs(path) && isWithin(this, parent)) return;
    if (isPlain && this.home && isYamlName(checkedFile(path)) && isWithin(this.home, parent)) return;
    const reason = climbs(path)
      ? "a write would change this file, which lies outside the archive; if it is the archive's YAML, name its graph file"
      : 'a write would change this file through a link that leads out of the archive';
    throw new GraphArError('UNSUPPORTED', reason, { file: this.display(path) });
  }

  override async write(...call: Parameters<Folder['write']>): Promise<void> {
    this.assertInside(call[0]);
    return super.write(...call);
  }

  override async writeStream(...call: Parameters<Folder['writeStream']>): Promise<void> {
    this.assertInside(call[0]);
    return super.writeStream(...call);
  }

  override async move(from: string, to: string): Promise<void> {
    this.assertInside(from);
    this.assertInside(to);
    return super.move(from, to);
  }

  override async remove(path: string): Promise<void> {
    this.assertInside(path);
    return super.remove(path);
  }

  override async removeAll(paths: readonly string[]): Promise<void> {
    for (const path of paths) this.assertInside(path);
    return super.removeAll(paths);
  }

  /** Gives false if the file is gone, as it is once another writer has moved or discarded it. */
  async moveIfPresent(from: string, to: string): Promise<boolean> {
    try {
      await this.move(from, to);
      return true;
    } catch (error) {
      // A user's store may report a missing file in any way.
      if (await this.stat(from)) throw error;
      return false;
    }
  }

  /** Gives false if the file exists. */
  async create(path: string, bytes: Uint8Array): Promise<boolean> {
    try {
      await this.write(path, bytes, { exclusive: true });
      return true;
    } catch (error) {
      if (error instanceof GraphArError && error.code === 'ALREADY_EXISTS') return false;
      throw error;
    }
  }

  /** The paths of all files under a folder. */
  async pathsIn(folder: string): Promise<string[]> {
    return (await this.list(folder, { recursive: true })).map((name) => folder + name);
  }
}

/** Whether a location is the folder or lies under it, once links are followed. */
export function isWithin(folder: Folder, location: string): boolean {
  const hasLinks = !isUrl(folder.location) && !(folder.store instanceof MemoryStore);
  const [outer, inner] = [folder.location, location].map((one) => (hasLinks ? followLinks(one) : one));
  const path = relativePath(outer, inner);
  return path !== undefined && !climbs(path);
}

/** The real path of a location whose last parts need not exist yet. */
function followLinks(location: string): string {
  // A path that does not exist comes back as it is, and one that does never ends in a dot.
  const real = platform.realPath(`${location}/.`);
  if (!real.endsWith('/.')) return real;
  const name = baseName(location);
  return ['', '.', '..'].includes(name)
    ? location
    : joinLocation(followLinks(parentLocation(location)), name);
}

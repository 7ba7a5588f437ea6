import { GraphArError, locate } from '../errors.js';
import { CALLBACK, checkOptions, FLAG, OBJECT, SIGNAL } from '../runtime/index.js';
import {
  alreadyExists,
  baseName,
  displayLocation,
  Folder,
  notFound,
  parentLocation,
  type Store,
} from '../store/index.js';
import { hadoopChecksumPath } from './paths.js';
import { MAX_YAML_BYTES, parseYaml } from './yaml.js';
import type { Warn, YamlNode } from './yaml-node.js';

/** Options for loading a definition. */
export interface LoadOptions {
  /** Where the location is, if not in the store that its form implies. */
  readonly store?: Store;
  readonly signal?: AbortSignal;
  /** Receives what is odd about the files but does not stop the load. Default: `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

/** Options for saving a definition. */
export interface SaveOptions {
  /** Where the location is, if not in the store that its form implies. */
  readonly store?: Store;
  /** Replace files that exist. Default: false. */
  readonly overwrite?: boolean;
  /** Hears that the saved graph file points at another archive's data. Default: `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

export interface YamlFile {
  readonly location: string;
  readonly root: YamlNode;
}

export function checkLoadOptions(options: LoadOptions): LoadOptions & { onWarning: Warn } {
  checkOptions('load', options, { store: OBJECT, signal: SIGNAL, onWarning: CALLBACK });
  return { ...options, onWarning: options.onWarning ?? console.warn };
}

export function checkSaveOptions(options: SaveOptions): SaveOptions {
  checkOptions('save', options, { store: OBJECT, overwrite: FLAG, onWarning: CALLBACK });
  return options;
}

export function splitLocation(location: string | URL, store?: Store): { folder: Folder; name: string } {
  const whole = new Folder(location, store).location;
  return { folder: new Folder(parentLocation(whole), store), name: baseName(whole) };
}

export async function readYaml(
  folder: Folder,
  path: string,
  signal?: AbortSignal,
): Promise<YamlFile | undefined> {
  // One byte past the limit is enough to refuse a file of any size.
  const bytes = await folder.read(path, { range: { start: 0, end: MAX_YAML_BYTES + 1 }, signal });
  const location = folder.locate(path);
  return bytes && { location, root: parseYaml(bytes, displayLocation(location)) };
}

/** Runs `make`, and adds the file's name to any error that it throws. */
export function buildFrom<Result>({ location, root }: YamlFile, make: (root: YamlNode) => Result): Result {
  try {
    return make(root);
  } catch (error) {
    throw locate(error, { file: displayLocation(location) }, 'INVALID_INFO');
  }
}

export async function loadType<Info>(
  location: string | URL,
  options: LoadOptions,
  make: (root: YamlNode, warn: Warn) => Info,
): Promise<Info> {
  const { store, signal, onWarning } = checkLoadOptions(options);
  const { folder, name } = splitLocation(location, store);
  const file = await readYaml(folder, name, signal);
  if (!file) throw notFound(folder.locate(name));
  return buildFrom(file, (root) => make(root, onWarning));
}

export async function saveType(location: string | URL, text: string, options: SaveOptions): Promise<void> {
  const { store, overwrite } = checkSaveOptions(options);
  const { folder, name } = splitLocation(location, store);
  await writeYamlFiles(folder, new Map([[name, text]]), overwrite);
}

/**
 * Writes the files in order, or none if one exists already. Any but the last may exist with the same text,
 * because graph files in one folder share their type files.
 */
export async function writeYamlFiles(
  folder: Folder,
  files: ReadonlyMap<string, string>,
  overwrite = false,
): Promise<void> {
  const last = [...files.keys()].at(-1);
  const missing = new Map(files);
  for (const [name, text] of overwrite ? [] : files) {
    const found = await folder.read(name, { range: { start: 0, end: text.length + 1 } });
    if (!found) continue;
    if (name === last || new TextDecoder().decode(found) !== text) {
      const { code, reason, file } = alreadyExists(folder.locate(name));
      throw new GraphArError(code, `${reason}; set overwrite to replace it`, { file });
    }
    missing.delete(name);
  }
  for (const [name, text] of missing) {
    const stale = hadoopChecksumPath(name);
    if (overwrite && (await folder.stat(stale))) await folder.remove(stale);
    await folder.write(name, new TextEncoder().encode(text), { exclusive: !overwrite });
  }
}

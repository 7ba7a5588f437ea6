import { GraphArError, quote, throwIfAborted } from '../errors.js';
import {
  absoluteLocation,
  baseName,
  displayLocation,
  Folder,
  isDenied,
  isHttp,
  isUrl,
  isYamlName,
  joinLocation,
  notFound,
  type Store,
} from '../store/index.js';
import { isGraphFileName } from './files.js';
import { type LoadOptions, readYaml, splitLocation, type YamlFile } from './yaml-file.js';
import type { Warn, YamlNode } from './yaml-node.js';

/** The graph file at a location, or the only one in the folder there. */
export async function findGraphFile(
  location: string | URL,
  { store, signal }: LoadOptions,
): Promise<YamlFile> {
  const { folder: parent, name } = splitLocation(location, store);
  const folder = new Folder(location, store);
  // A web server answers a request for a folder with a page, which must not be read as YAML.
  const mayBeFile = isYamlName(name) || (name !== '' && !isHttp(folder.location));
  const direct = mayBeFile ? await readYaml(parent, name, signal) : undefined;
  if (direct) return direct;
  if (isYamlName(name)) throw notFound(folder.location);

  const file = displayLocation(folder.location);
  const listed = folder.store.list && (await folder.list('', { signal }));
  const candidates = listed?.filter((each) => isGraphFileName(each) && !each.startsWith('.')) ?? [
    `${name}.graph.yml`,
  ];
  if (candidates.length > 1) {
    const reason = `the folder has ${candidates.length} graph files; name one of ${candidates.map(quote).join(', ')}`;
    throw new GraphArError('AMBIGUOUS_INPUT', reason, { file });
  }
  const unlessGuessed = (error: unknown) => {
    // A bucket's web server answers 403 for a missing file, so a guessed name that is forbidden counts as missing.
    if (listed || !isDenied(error)) throw error;
  };
  const found =
    candidates.length === 1 && (await readYaml(folder, candidates[0], signal).catch(unlessGuessed));
  if (found) return found;
  const reason = listed
    ? 'there is no graph file (*.graph.yml) here; data that was written from a GraphInfo needs its save()'
    : `${quote(candidates[0])} could not be read here, and this store cannot list a folder; name the graph file itself`;
  throw new GraphArError('NOT_FOUND', reason, { file });
}

/**
 * Where a path that a graph file in `home` states leads. Undefined if the file is remote and the path is
 * on this machine or another server.
 */
export function follow(home: Folder, stated: string, store: Store | undefined): string | undefined {
  if (!isAbsolute(stated)) return home.locate(stated.replaceAll('\\', '/'));
  if (!isUrl(home.location))
    return joinLocation(store && !/^file:/i.test(stated) ? stated : absoluteLocation(stated), '');
  const [origin, path] = splitOrigin(stated);
  if (origin !== splitOrigin(home.location)[0]) return undefined;
  // Only the path is taken: credentials and a query stay those that the caller gave.
  return home.locate('../'.repeat(home.location.split('/').length) + path);
}

/**
 * The folder of a graph's data. Official writers state an absolute prefix, which goes stale when the archive
 * is moved. A folder holds the data if it has any of the files in `probes`.
 */
export async function findDataRoot(
  home: Folder,
  prefix: YamlNode | undefined,
  probes: readonly string[],
  { store, signal, onWarning }: LoadOptions & { onWarning: Warn },
): Promise<string> {
  const stated = prefix?.text('prefix');
  if (!prefix || !stated) return home.location;
  const root = prefix.build(() => follow(home, stated, store));
  // Spark takes a relative prefix from the working directory, so its graph files name their own folder.
  const mayBeStale = isAbsolute(stated) || home.location.endsWith(`/${joinLocation(stated, '')}`);
  if (root !== undefined && (root === home.location || !mayBeStale)) return root;

  const shown = `the prefix ${quote(displayLocation(stated))}`;
  const isBeside = await holdsData(home.location, probes, { store, signal });
  if (root === undefined) {
    const reason = `${shown} is not on the graph file's server, so it is not followed`;
    if (!isBeside) throw prefix.error(`${reason}, and no data lies beside the graph file`);
    onWarning(prefix.message(`${reason}; using the data beside the graph file`));
    return home.location;
  }
  if (!isBeside) return root;
  if (await holdsData(root, probes, { store, signal })) {
    onWarning(
      prefix.message(`using the data at ${shown}; to use the data beside the graph file, remove this line`),
    );
    return root;
  }
  onWarning(prefix.message(`no data was found at ${shown}; using the data beside the graph file`));
  return home.location;
}

export async function holdsData(
  location: string,
  probes: readonly string[],
  { store, signal }: LoadOptions,
): Promise<boolean> {
  try {
    const folder = new Folder(location, store);
    for (const probe of probes) if (await folder.stat(probe, { signal })) return true;
  } catch {
    // A prefix from another machine may be forbidden, or of a scheme that has no store.
    throwIfAborted(signal);
  }
  return false;
}

/** What a graph file in `home` must state for its data to be found at `prefix`; nothing if that is `home`. */
export function statePrefix(home: Folder, prefix: string, store: Store | undefined): string | undefined {
  const root = joinLocation(store ? prefix : absoluteLocation(prefix), '');
  if (root === home.location) return undefined;
  // A location can be relative only in a store that the caller gave.
  const up = isAbsolute(root) || home.location === '.' ? '' : '../'.repeat(home.location.split('/').length);
  return `${up}${displayLocation(root).replace(/\/$/, '')}/`;
}

function isAbsolute(path: string): boolean {
  return /^([/\\]|[a-z][a-z\d+.-]*:[/\\])/i.test(path);
}

/** A URL's scheme and host, and its raw path. A path has no origin. */
function splitOrigin(location: string): [origin: string | undefined, path: string] {
  if (!isUrl(location)) return [undefined, location];
  const [scheme, , host, ...parts] = displayLocation(joinLocation(location, '')).split('/');
  const origin = `${scheme}//${host}`;
  return [origin.toLowerCase(), parts.map((part) => baseName(`${origin}/${part}`)).join('/')];
}

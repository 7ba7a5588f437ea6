import { GraphArError, quote } from '../errors.js';

// Two letters at least, so that a Windows drive is no scheme.
const SCHEME = /^([a-z][a-z\d+.-]+):\/\//i;
const URL_ROOT = /^[^/]*\/\/[^/]*/;
const PATH_ROOT = /^(?:[a-z]:\/|\/\/(?=[^/])|\/|)/i;
// The second form is a password that holds a slash, as secret keys do.
const CREDENTIALS = /(?<=^[^/]*\/\/)(?:[^/?#]*|[^/?#:[]*:(?!\d*[/?#])[^@]*)@/;

export function isUrl(location: string): boolean {
  return SCHEME.test(location);
}

/** A URL's scheme in lower case, without the colon. A path has none. */
export function schemeOf(location: string): string | undefined {
  return SCHEME.exec(location)?.[1].toLowerCase();
}

export function isHttp(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/**
 * `relative`, a raw path with `/` between its parts, under the folder `base`. The result has no `.`, `..`
 * or empty part where it can do without, keeps an HTTP query, and stays within the origin or bucket.
 */
export function joinLocation(base: string, relative: string): string {
  const { root, path, query } = split(base);
  const added = relative.split('/');
  const parts: string[] = [];
  for (const part of [...path.split('/'), ...(isHttp(base) ? added.map(encodePart) : added)]) {
    if (part === '' || part === '.') continue;
    if (part !== '..') parts.push(part);
    else if (root === '' && (parts.at(-1) ?? '..') === '..') parts.push(part);
    else parts.pop();
  }
  return isUrl(base) ? [root, ...parts].join('/') + query : root + parts.join('/') || '.';
}

export function parentLocation(location: string): string {
  return joinLocation(location, '..');
}

/** The raw path from a folder to a location, with `..` where needed; nothing if they have different roots. */
export function relativePath(folder: string, location: string): string | undefined {
  const [from, to] = [folder, location].map(split);
  if (from.root !== to.root) return undefined;
  const [above, below] = [from, to].map(({ path }) => path.split('/').filter((part) => part && part !== '.'));
  const differing = above.findIndex((part, at) => part !== below[at]);
  const shared = differing < 0 ? above.length : differing;
  const rest = below.slice(shared).map((part) => (isHttp(location) ? decodePart(part) : part));
  return [...above.slice(shared).map(() => '..'), ...rest].join('/');
}

/** The last part of a location, as raw text; empty for a root. */
export function baseName(location: string): string {
  const name = split(location).path.split('/').findLast(Boolean) ?? '';
  return isHttp(location) ? decodePart(name) : name;
}

/** A location fit for a message: without credentials or a query, which may hold a token. */
export function displayLocation(location: string): string {
  if (!isUrl(location)) return location;
  const shown = location.replace(CREDENTIALS, '');
  return schemeOf(location) === 's3' ? shown : shown.replace(/[?#].*/s, '');
}

export function parseUrl(location: string): URL {
  try {
    return new URL(location);
  } catch {
    throw new GraphArError('INVALID_ARGUMENT', 'this is not a valid URL', {
      file: displayLocation(location),
    });
  }
}

function split(location: string): { root: string; path: string; query: string } {
  if (isHttp(location)) {
    const { href, pathname, search } = parseUrl(location);
    return { root: URL_ROOT.exec(href)?.[0] ?? '', path: pathname, query: search };
  }
  const root = (isUrl(location) ? URL_ROOT : PATH_ROOT).exec(location)?.[0] ?? '';
  return { root, path: location.slice(root.length), query: '' };
}

function encodePart(part: string): string {
  if (part.isWellFormed()) return encodeURIComponent(part);
  throw new GraphArError('INVALID_ARGUMENT', `the name ${quote(part)} is not valid Unicode`);
}

export function decodePart(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/** Tells a graph file from a graph's folder without asking the store, since neither need exist yet. */
export function isYamlLocation(location: string): boolean {
  return isYamlName(baseName(location));
}

export function isYamlName(name: string): boolean {
  return /\.ya?ml$/i.test(name);
}

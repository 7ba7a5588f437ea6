import { GraphArError, quote } from '../../errors.js';
import { mapAll } from '../../runtime/index.js';
import type { Store } from '../../store/index.js';
import { absoluteLocation, defaultStore, displayLocation, isHttp, joinLocation } from '../../store/index.js';
import { InputFile } from './input-file.js';
import type { SourceContext } from './source.js';

const WILDCARD = /[*?[{]/;
/** Markers, checksums and unfinished work: `_SUCCESS`, `.part-0.crc`, `_temporary/`. */
const HIDDEN = /(^|\/)[._]/;
const GLOB_TOKEN = /\*\*\/|\*\*|\[!?[^\]/]+\]|\{[^{}]*\}|./gs;

/** The files that some paths, URLs, folders and globs name, in the order given. */
export async function findFiles(locations: readonly string[], context: SourceContext): Promise<InputFile[]> {
  if (locations.length === 0) throw new GraphArError('INVALID_ARGUMENT', 'no input file is named');
  return (await mapAll(locations, (location) => filesAt(location, context))).flat();
}

async function filesAt(given: string, context: SourceContext): Promise<InputFile[]> {
  const location = context.store ? given : absoluteLocation(given);
  const store = context.store ?? defaultStore(location);
  const file = await InputFile.open(location, store, context);
  if (file) return [file];

  // A name is taken as it is before it is taken as a pattern.
  let folder = location;
  let names = await list(store, folder, true, context);
  const isGlob = names.length === 0 && WILDCARD.test(given) && !isHttp(location);
  if (isGlob) ({ folder, names } = await expand(location, given, store, context));
  const notFound = (missing: string, reason: string) =>
    new GraphArError('NOT_FOUND', reason, { file: displayLocation(missing) });
  if (names.length === 0) {
    throw notFound(location, isGlob ? 'no file matches this pattern' : 'no such file, or folder with files');
  }
  const partition = /(?:^|\/)([^/=]+)=[^/]*\//.exec(names[0])?.[1];
  if (partition) {
    context.onWarning?.(
      `${displayLocation(folder)}: ${quote(partition)} is in the names of folders only, and is not read as a column`,
    );
  }
  return mapAll(inNaturalOrder(names), async (name) => {
    const path = joinLocation(folder, name);
    return (await InputFile.open(path, store, context)) ?? Promise.reject(notFound(path, 'no such file'));
  });
}

async function expand(location: string, given: string, store: Store, context: SourceContext) {
  // Counted from the end, since the working folder's own name may hold a bracket.
  const givenParts = given.split(context.store ? '/' : /[/\\]/).filter(Boolean);
  const depth = givenParts.length - givenParts.findIndex((part) => WILDCARD.test(part));
  const parts = location.split('/');
  const folder = joinLocation(`${parts.slice(0, -depth).join('/')}${parts.length > depth ? '/' : ''}`, '');
  const glob = parts.slice(-depth).join('/');
  const pattern = new RegExp(`^${globSource(glob)}$`, 's');
  const names = await list(store, folder, depth > 1 || glob.includes('**'), context);
  return { folder, names: names.filter((name) => pattern.test(name)) };
}

async function list(store: Store, folder: string, recursive: boolean, { signal }: SourceContext) {
  const names = (await store.list?.(folder, { recursive, signal })) ?? [];
  return names.filter((name) => !HIDDEN.test(name));
}

function globSource(glob: string): string {
  return glob.replace(GLOB_TOKEN, (token) => {
    if (token.startsWith('**')) return token === '**' ? '.*' : '(?:.*/)?';
    if (token === '*' || token === '?') return token === '*' ? '[^/]*' : '[^/]';
    if (token.length === 1) return token.replace(/[^\w/]/, '\\$&');
    if (token[0] === '{') return `(?:${token.slice(1, -1).split(',').map(globSource).join('|')})`;
    return token.replace('[!', '[^').replaceAll('\\', '\\\\');
  });
}

/** `part-2` before `part-10`, whatever the locale. */
function inNaturalOrder(names: readonly string[]): string[] {
  const keyed = names.map((name) => `${name.replace(/\d+/g, (digits) => digits.padStart(24, '0'))}\0${name}`);
  return keyed.sort().map((key) => key.slice(key.indexOf('\0') + 1));
}

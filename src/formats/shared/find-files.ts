import { GraphArError } from '../../errors.js';
import { type Context, mapAll } from '../../runtime/index.js';
import {
  absoluteLocation,
  defaultStore,
  displayLocation,
  isHttp,
  joinLocation,
  type Store,
} from '../../store/index.js';
import { InputFile } from './input-file.js';
import { partitionsIn } from './partitions.js';

const WILDCARD = /[*?[{]/;
/** Markers, checksums and unfinished work: `_SUCCESS`, `.part-0.crc`, `_temporary/`. */
const HIDDEN = /(^|\/)[._]/;
const GLOB_TOKEN = /\*\*\/|\*\*|\[!?[^\]/]+\]|\{[^{}]*\}|./gs;

/** The files that some paths, URLs, folders and globs name, in the order given. */
export async function findFiles(
  locations: readonly string[],
  context: Context,
  store?: Store,
): Promise<InputFile[]> {
  if (locations.length === 0) throw new GraphArError('INVALID_ARGUMENT', 'no input file is named');
  return (await mapAll(locations, (location) => filesAt(location, context, store))).flat();
}

async function filesAt(given: string, context: Context, store?: Store): Promise<InputFile[]> {
  const location = store ? given : absoluteLocation(given);
  const { signal } = context;
  const file = await InputFile.open(location, store, signal);
  if (file) return [file];

  // A name with wildcards is a pattern only if no file or folder has that very name.
  let folder = location;
  let names = await list(folder, true, store, signal);
  const isGlob = names.length === 0 && WILDCARD.test(given) && !isHttp(location);
  if (isGlob) ({ folder, names } = await expand(location, given, store, signal));
  const notFound = (missing: string, reason: string) =>
    new GraphArError('NOT_FOUND', reason, { file: displayLocation(missing) });
  if (names.length === 0) {
    throw notFound(location, isGlob ? 'no file matches this pattern' : 'no such file, or folder with files');
  }
  return mapAll(inNaturalOrder(names), async (name) => {
    const path = joinLocation(folder, name);
    const part = await InputFile.open(path, store, signal);
    if (!part) throw notFound(path, 'no such file');
    part.partitionKeys = partitionsIn(name).map(([key]) => key);
    return part;
  });
}

async function expand(location: string, given: string, store?: Store, signal?: AbortSignal) {
  // The pattern's steps are counted from the end, since the working folder's own name may hold a bracket.
  const givenSteps = given.split(store ? '/' : /[/\\]/).filter(Boolean);
  const depth = givenSteps.length - givenSteps.findIndex((step) => WILDCARD.test(step));
  const steps = location.split('/');
  const folder = joinLocation(`${steps.slice(0, -depth).join('/')}${steps.length > depth ? '/' : ''}`, '');
  const glob = steps.slice(-depth).join('/');
  const pattern = new RegExp(`^${globSource(glob)}$`, 's');
  const names = await list(folder, depth > 1 || glob.includes('**'), store, signal);
  return { folder, names: names.filter((name) => pattern.test(name)) };
}

async function list(folder: string, recursive: boolean, store = defaultStore(folder), signal?: AbortSignal) {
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

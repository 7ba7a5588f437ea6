import { GraphArError } from '../errors.js';
import { type Context, mapAll, suggest } from '../runtime/index.js';
import {
  absoluteLocation,
  baseName,
  decodePart,
  defaultStore,
  displayLocation,
  isHttp,
  isUrl,
  joinLocation,
  type Store,
} from '../store/index.js';
import { InputFile } from './shared/input-file.js';
import { memberName } from './shared/packed/container.js';
import { pipeName } from './shared/packed/pipe.js';
import { partitionsIn } from './shared/partitions.js';
import { type Unpacked, unpack, unpackPipe } from './unpack.js';

const WILDCARD = /[*?[{]/;
/** Markers, checksums and unfinished work: `_SUCCESS`, `.part-0.crc`, `_temporary/`. */
const HIDDEN = /(^|\/)[._]/;
/** Only a step with such a name is tried as a container, since each try may cost a request. */
const CONTAINER_STEP = /(^-|^\/dev\/stdin|\.(zip|tar|t?gz|t?zst|t?bz2?|xls[xm]))(?=[/\\].)/gi;
const GLOB_TOKEN = /\*\*\/|\*\*|\[!?[^\]/]+\]|\{[^{}]*\}|./gs;

/** The files that some paths, URLs, folders and globs name, in the order given. A container counts as a folder. */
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
  const open = async (outer: string, outerGiven: string) => {
    const pipe = store || isUrl(outer) ? undefined : pipeName(outerGiven, outer);
    if (pipe) return unpackPipe(pipe, context);
    const file = await InputFile.open(outer, store, signal);
    return file && unpack(file, context);
  };
  for (const { outer, inner } of waysInto(given)) {
    const unpacked = await open(store ? outer : absoluteLocation(outer), outer);
    if (unpacked && (unpacked.container || inner === '')) return filesIn(unpacked, inner);
  }

  // A name with wildcards is a pattern only if no file or folder has that very name.
  let folder = location;
  let names = await list(folder, true, store, signal);
  const isGlob = names.length === 0 && WILDCARD.test(given) && !isHttp(location);
  if (isGlob) ({ folder, names } = await expand(location, given, store, signal));
  if (names.length === 0) {
    throw notFound(location, isGlob ? 'no file matches this pattern' : 'no such file, or folder with files');
  }
  const parts = await mapAll(inNaturalOrder(names), async (name) => {
    const path = joinLocation(folder, name);
    const part = await InputFile.open(path, store, signal);
    if (!part) throw notFound(path, 'no such file');
    return { name, part };
  });
  return partsOf(parts, ({ part }) => unpack(part, context));
}

/** Where a location could pass into a container, as `data.zip/people.csv` does, and last the whole location. */
function waysInto(location: string): { outer: string; inner: string }[] {
  const query = isHttp(location) ? (/\?.*/s.exec(location)?.[0] ?? '') : '';
  const path = location.slice(0, location.length - query.length);
  const ways = [...path.matchAll(CONTAINER_STEP)].map(({ 0: step, index }) => {
    const inner = path.slice(index + step.length + 1);
    const outer = path.slice(0, index + step.length) + query;
    return { outer, inner: memberName(isHttp(location) ? decodePart(inner) : inner) };
  });
  // A host may be called `example.zip`.
  return [...ways.filter(({ outer }) => baseName(outer) !== ''), { outer: location, inner: '' }];
}

/** The files that `inner` names in a container: a member, a folder or a glob. A plain file stands for itself. */
async function filesIn({ file, container, member }: Unpacked, inner: string): Promise<InputFile[]> {
  if (!container && inner === '') return [file];
  const all = [...(container?.members.keys() ?? [])].filter(Boolean);
  const named = all.find((name) => `${inner}/`.startsWith(`${name}/`));
  if (named) return filesIn(await member(named), inner.slice(named.length + 1));

  const folder = inner && `${inner}/`;
  const shown = all.filter(
    (name) => !HIDDEN.test(name.startsWith(folder) ? name.slice(folder.length) : name),
  );
  let names =
    (inner === '' && (await container?.usual?.())) || shown.filter((name) => name.startsWith(folder));
  const isGlob = names.length === 0 && WILDCARD.test(inner);
  const pattern = isGlob && globPattern(inner);
  if (pattern) names = shown.filter((name) => pattern.test(name));
  if (names.length === 0) {
    const reason = inner ? `no member has this name; ${suggest(inner, shown)}` : 'it holds no table';
    throw notFound(joinLocation(file.location, inner), reason);
  }
  const parts = inNaturalOrder(names).map((path) => ({
    path,
    name: isGlob ? path : path.slice(folder.length),
  }));
  return partsOf(parts, ({ path }) => member(path));
}

/** Unpacks the parts of a table, one at a time to bound the memory. `name` holds the folders that give columns. */
async function partsOf<Part extends { name: string }>(
  parts: readonly Part[],
  open: (part: Part) => Promise<Unpacked>,
): Promise<InputFile[]> {
  const files: InputFile[] = [];
  for (const part of parts) {
    for (const file of await filesIn(await open(part), '')) {
      const inner = file.isUnpacked ? file.partitionKeys : [];
      file.partitionKeys = [...new Set([...partitionsIn(part.name).map(([key]) => key), ...inner])];
      files.push(file);
    }
  }
  return files;
}

function notFound(location: string, reason: string): GraphArError {
  return new GraphArError('NOT_FOUND', reason, { file: displayLocation(location) });
}

async function expand(location: string, given: string, store?: Store, signal?: AbortSignal) {
  // The pattern's steps are counted from the end, since the working folder's own name may hold a bracket.
  const givenSteps = given.split(store ? '/' : /[/\\]/).filter(Boolean);
  const depth = givenSteps.length - givenSteps.findIndex((step) => WILDCARD.test(step));
  const steps = location.split('/');
  const folder = joinLocation(`${steps.slice(0, -depth).join('/')}${steps.length > depth ? '/' : ''}`, '');
  const glob = steps.slice(-depth).join('/');
  const pattern = globPattern(glob);
  const names = await list(folder, depth > 1 || glob.includes('**'), store, signal);
  return { folder, names: names.filter((name) => pattern.test(name)) };
}

async function list(folder: string, recursive: boolean, store = defaultStore(folder), signal?: AbortSignal) {
  const names = (await store.list?.(folder, { recursive, signal })) ?? [];
  return names.filter((name) => !HIDDEN.test(name));
}

function globPattern(glob: string): RegExp {
  return new RegExp(`^${globSource(glob)}$`, 's');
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

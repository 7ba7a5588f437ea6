import { findHashes, keyFilePath, type OpenFile, unlessLost } from '../../../archive/index.js';
import { type Column, getColumn, isListType } from '../../../column/index.js';
import { castColumn, joinedFields, joinedFrom, joinKeys, keyLengthError } from '../../../convert/index.js';
import { GraphArError, quote, throwIfAborted } from '../../../errors.js';
import { hashKeys, isKeyType, KeyIndex, lookupKeys } from '../../../index/index.js';
import type { EdgeInfo } from '../../../info/index.js';
import { collect, indexes, mapAll } from '../../../runtime/index.js';
import { textAt } from '../../../text/index.js';
import { isText, type StoredGraph, type StoredVertices } from '../../table/index.js';
import { operandsOf } from '../arguments.js';
import type { DirectionOptions } from '../options.js';
import { compileFilter, OPERAND_TYPES } from '../scan/condition.js';
import { directionOf, lookUpEdges } from './found-edges.js';
import { likelyKeys, nearestKeys, textsOf } from './nearest-keys.js';
import { takeVertices } from './take.js';

/** The keys asked for, and the lowest id found so far for each distinct one. */
interface KeySearch {
  readonly vertices: StoredVertices;
  readonly name: string;
  readonly keys: Column;
  readonly signal?: AbortSignal;
  /** Takes note that the vertices `idAt(row)` have these keys. */
  offer(keys: Column, idAt: (row: number) => number): void;
  isComplete(): boolean;
}

/** A key that no vertex has is compared with this many of the first keys, and with those that an index finds. */
const COMPARED_KEYS = 2 ** 14;

/** The id of the vertex that has each primary key, or -1. If several have one key, it gives the first. */
export async function findKeys(
  vertices: StoredVertices,
  keys: readonly unknown[],
  signal?: AbortSignal,
): Promise<Int32Array> {
  throwIfAborted(signal);
  const name = lookupKeyName(vertices);
  const given = keys.map((key) => asStoredKey(vertices, key));
  const stored = vertices.field(name).type;
  const type = OPERAND_TYPES[stored] ?? stored;
  const wanted = new KeyIndex(type);
  const numbers = wanted.add(operandsOf(given, type, name));
  const ids = new Int32Array(wanted.size).fill(-1);
  const search: KeySearch = {
    vertices,
    name,
    keys: wanted.keys(),
    signal,
    offer(keys, idAt) {
      const found = lookupKeys(wanted.table, castColumn(keys, type));
      for (let row = 0; row < found.length; row++) {
        const at = found[row];
        if (at >= 0 && (ids[at] < 0 || idAt(row) < ids[at])) ids[at] = idAt(row);
      }
    },
    isComplete: () => !ids.includes(-1),
  };
  const isDone = search.isComplete() || (isKeyType(stored) && (await searchKeyFile(search)));
  if (!isDone) await searchChunks(search, given);
  return numbers.map((at) => ids[at]);
}

/** The id of the vertex that has each primary key. A key that no vertex has is an error. */
export async function requireKeys(
  vertices: StoredVertices,
  keys: readonly unknown[],
  signal?: AbortSignal,
): Promise<Int32Array> {
  const ids = await findKeys(vertices, keys, signal);
  if (!ids.includes(-1)) return ids;
  const missing = asStoredKey(vertices, keys[ids.indexOf(-1)]);
  const key = missing instanceof Date ? missing.toISOString() : String(missing);
  const nearest = (await keysLike(vertices, key, signal)).map(quote).join(' or ');
  const hint = nearest && `; did you mean ${nearest}?`;
  throw new GraphArError(
    'NOT_FOUND',
    `${vertices.info.title} has no vertex with the key ${quote(key)}${hint}`,
  );
}

async function keysLike(vertices: StoredVertices, key: string, signal?: AbortSignal): Promise<string[]> {
  const [field, count] = [vertices.field(lookupKeyName(vertices)), await vertices.count()];
  const first = Int32Array.from(indexes(Math.min(count, COMPARED_KEYS)));
  const hasIndex = count > COMPARED_KEYS && vertices.files.isRecorded(keyFilePath(vertices.info));
  const likely = hasIndex ? likelyKeys(key, field) : [];
  const ids = await findKeys(vertices, likely, signal);
  const known = [
    ...likely.filter((_, at) => ids[at] >= 0),
    ...textsOf(await takeKeys(vertices, first, signal)),
  ];
  return nearestKeys(key, known, field);
}

/** An array stands for a key of several columns, which is stored as text. */
function asStoredKey(vertices: StoredVertices, key: unknown): unknown {
  if (!Array.isArray(key)) return key;
  const name = lookupKeyName(vertices);
  if (vertices.field(name).type !== 'string' || key.length === 0) return key;
  // Vertices that were created from edges have the key, but not its columns.
  const parts =
    joinedFields(name, vertices.info.properties)?.map((part) => vertices.field(part.name)) ??
    key.map(() => ({ name, type: 'string' as const }));
  if (key.length !== parts.length) throw keyLengthError(name, parts.length, key.length);
  return textAt(joinKeys(parts.map((part, at) => operandsOf([key[at]], part.type, part.name))), 0);
}

export function lookupKeyName(vertices: StoredVertices): string {
  const name = vertices.info.getPrimaryKey();
  if (name !== undefined) return name;
  throw new GraphArError('INVALID_ARGUMENT', `${vertices.info.title} has no primary key`);
}

/**
 * Searches the key file, and says whether its answer is final. An id that it gives is checked against the stored
 * key. A key that it lacks is taken for absent only if the chunks have not changed since the file was written.
 */
async function searchKeyFile(search: KeySearch): Promise<boolean> {
  const { vertices, name, keys, signal } = search;
  const { cache } = vertices.files;
  const path = keyFilePath(vertices.info);
  const weigh = (file?: OpenFile) => (file?.isWhole ? file.size : 0);
  const file = await cache.get(`keys ${path}`, () => openKeyFile(vertices), weigh);
  const candidates =
    file && (await findHashes(file, await vertices.count(), hashKeys(keys)).catch(unlessLost));
  if (!candidates) return false;
  search.offer(await takeKeys(vertices, candidates, signal), (row) => candidates[row]);
  const check = () => isCurrent(file, vertices, name);
  return search.isComplete() || cache.get(`current ${path}`, check, () => 0);
}

/** Gives nothing if the key file was never written, or is lost or damaged, since the chunks can be searched too. */
async function openKeyFile({ files, info }: StoredVertices): Promise<OpenFile | undefined> {
  const path = keyFilePath(info);
  if (!files.isRecorded(path)) return undefined;
  return files.open(path).catch(unlessLost);
}

/** Whether the chunks are still those that the key file was made from, and the key still the same property. */
async function isCurrent(file: OpenFile, vertices: StoredVertices, name: string): Promise<boolean> {
  const chunkSet = vertices.chunkSetOf(name);
  // Text can be edited without a change of size.
  const isAsWritten = ({ chunk }: { chunk: number }) =>
    vertices.files.isAsRecorded(chunkSet.path(chunk), { whole: isText(chunkSet) });
  if ((await mapAll(await collect(vertices.chunks()), isAsWritten)).includes(false)) return false;
  const count = await vertices.count();
  const probes = Int32Array.of(0, count - 1);
  const found = await findHashes(file, count, hashKeys(await takeKeys(vertices, probes))).catch(unlessLost);
  return probes.every((id) => found?.includes(id));
}

/** Reads the pages whose statistics allow one of the keys, through the cache, until all keys are found. */
async function searchChunks(search: KeySearch, given: readonly unknown[]): Promise<void> {
  const { vertices, name, signal } = search;
  const chunkSet = vertices.chunkSetOf(name);
  const test = isListType(vertices.field(name).type) ? { isNull: false } : { in: given as string[] };
  const filter = compileFilter({ column: name, ...test }, vertices);
  for await (const address of vertices.chunks()) {
    throwIfAborted(signal);
    const chunk = await vertices.open(chunkSet, address);
    const segments = chunk.statistics(name);
    const ruledOut = segments.filter((segment) => !filter.mayPass(() => segment));
    if (ruledOut.length > 0 && ruledOut.length === segments.length) continue;
    const starts = await chunk.pageStarts(name);
    const pages = [...indexes(starts.length - 1)].filter(
      (page) => !ruledOut.some(({ start, end }) => start <= starts[page] && starts[page] < end),
    );
    await chunk.visitPages(name, pages, signal, (keys, page) =>
      search.offer(keys, (row) => address.first + starts[page] + row),
    );
    if (search.isComplete()) return;
  }
}

/** The primary key at the other end of each edge of the vertex that has `key`. */
export async function neighborKeys(
  graph: StoredGraph,
  edge: EdgeInfo,
  key: string | readonly string[],
  { direction, signal }: DirectionOptions,
): Promise<Column> {
  const types = [edge.srcType, edge.dstType];
  if (directionOf(edge, direction) === 'in') types.reverse();
  const [near, far] = types.map((type) => graph.vertices(type));
  // Where the key has one column, the last of a repeated `--key` counts, as with other flags.
  const isJoined = joinedFrom(lookupKeyName(near)) !== undefined;
  const ids = await requireKeys(near, [isJoined ? key : [key].flat().at(-1)], signal);
  const found = await lookUpEdges(graph.edges(edge), ids, direction, signal);
  return takeKeys(far, await found.neighbors(), signal);
}

/** The primary keys of some vertices, in the order asked. */
export async function takeKeys(
  vertices: StoredVertices,
  ids: Int32Array,
  signal?: AbortSignal,
): Promise<Column> {
  const name = lookupKeyName(vertices);
  return getColumn(await takeVertices(vertices, ids, [name], signal), name);
}

import { GraphArError } from '../../src/errors.js';
import type { VertexInfo } from '../../src/info/vertex-info.js';
import { vertexRowNames } from '../../src/reader/query/plain-table.js';
import { type Cell, cellsOf } from './cells.js';
import type { Archive, Call } from './open.js';
import { sizeOf } from './overview.js';

/** The string properties that name a vertex better than its key does, the best first. */
const CAPTIONS = [/^name$/i, /^(title|label|code)$/i, /name$/i];

export interface Vertex {
  readonly type: string;
  readonly id: number;
  /** The id stands in, as `#7`, if the type has no primary key, or cannot be read. */
  readonly key: Cell;
  /** Whether `key` is a value of the primary key, which finds the vertex in later versions too. */
  readonly hasKey: boolean;
  readonly caption?: Cell;
}

/** A vertex as an address names it. */
export interface VertexName {
  readonly type: string;
  readonly key?: string;
  readonly id?: string;
}

/** The key decides, if one is given and the type has keys. The id then only chooses among vertices that share it. */
export async function findVertex(
  archive: Archive,
  { type, key, id }: VertexName,
  { signal }: Call,
): Promise<Vertex | undefined> {
  const vertices = archive.graph.vertices(type);
  const count = await vertices.readVerticesNumber();
  const vertexAt = async (id = count) =>
    id < count ? (await nameVertices(archive, type, [id]))[0] : undefined;
  if (key === undefined || vertices.info.getPrimaryKey() === undefined) return vertexAt(parseId(id ?? key));
  const atId = await vertexAt(parseId(id));
  if (atId?.key === key) return atId;
  return vertexAt(await vertices.findByKey(key, { signal }).catch(unlessOfOtherType));
}

function parseId(text = ''): number | undefined {
  return /^#?\d+$/.test(text) ? Number(text.replace('#', '')) : undefined;
}

/** Text that is no value of the key's type, such as a word for an integer, is simply the key of no vertex. */
function unlessOfOtherType(error: unknown): undefined {
  if (error instanceof GraphArError && /^INVALID_(VALUE|ARGUMENT)$/.test(error.code)) return undefined;
  throw error;
}

export async function vertexProperties({ graph }: Archive, { type, id }: Vertex, { signal }: Call) {
  const vertices = graph.vertices(type);
  const columns = vertexRowNames(vertices.info);
  const [cells] = cellsOf((await vertices.readByIds(id, { columns, signal })).batches);
  return columns.map((name, at) => [name, cells[at]] as const);
}

export async function nameVertices({ graph }: Archive, type: string, ids: number[]): Promise<Vertex[]> {
  // An edge type may end at a vertex type that the graph does not list, or that is damaged.
  const stored = graph.stored.findVertices(type);
  const info = stored && (await sizeOf(stored)).count !== null ? stored.info : undefined;
  const read = async (name?: string) =>
    name === undefined
      ? undefined
      : cellsOf((await graph.vertices(type).readByIds(ids, { columns: [name] })).batches).flat();
  const [keys, captions] = await Promise.all([read(info?.getPrimaryKey()), read(info && captionOf(info))]);
  return ids.map((id, at) => ({
    type,
    id,
    key: keys ? keys[at] : `#${id}`,
    hasKey: typeof keys?.[at] === 'string',
    caption: captions?.[at],
  }));
}

function captionOf({ properties }: VertexInfo): string | undefined {
  const texts = properties.filter(
    ({ dataType, cardinality }) => dataType === 'string' && cardinality === 'single',
  );
  const [best] = CAPTIONS.flatMap((pattern) => texts.filter(({ name }) => pattern.test(name)));
  return best?.isPrimary ? undefined : best?.name;
}

import { type Batch, type Column, getColumn } from '../column/index.js';
import type { IdSource } from '../convert/index.js';
import {
  asKeys,
  chooseEnds,
  findEndChoice,
  indexOfSample,
  KeyIndex,
  type KnownKeys,
  lookupKeys,
  pairOf,
  SAMPLED_EDGES,
} from '../index/index.js';
import {
  DST_INDEX,
  edgeName,
  fieldOf,
  findNamedEnds,
  type GraphInfo,
  isSameEdge,
  SRC_INDEX,
} from '../info/index.js';
import type { Context } from '../runtime/index.js';
import type { EdgeDataOptions } from './data-options.js';
import type { NamedEdges, NamedVertices } from './graph-tables.js';
import type { UserTable } from './user-table.js';

/** The vertices that a caller's edges may name: the caller's own, and in an append the archive's. */
export interface KnownVertices {
  readonly tables: readonly NamedVertices<UserTable>[];
  readonly graph?: GraphInfo;
  stored?(type: string): Promise<IdSource | undefined>;
}

/** The options `src` and `dst` that the names of a table's columns imply. A defined property is never an end. */
export async function nameEnds(
  context: Context,
  edge: NamedEdges<UserTable>,
  vertices: KnownVertices,
): Promise<EdgeDataOptions> {
  const { table, src, dst } = edge;
  if (table.has(SRC_INDEX) || table.has(DST_INDEX)) return {};
  const [from, to] = table.schema?.ends ?? [];
  if (src === undefined && dst === undefined && table.has(from) && table.has(to))
    return { src: from, dst: to };
  const info = vertices.graph?.edges.find((one) => isSameEdge(one, edge));
  const names = table.fields.map(({ name }) => name).filter((name) => !info?.containProperty(name));
  if (src !== undefined || dst !== undefined) {
    const [one = src, other = dst] = pairOf(names, src, dst);
    return { src: one, dst: other };
  }
  const choice = findEndChoice(names);
  if (!choice) return findNamedEnds(names).length > 0 ? { src: names[0], dst: names[1] } : {};

  const { named, first } = choice;
  const isSwap = edge.srcType === edge.dstType && first.includes(named.src) && first.includes(named.dst);
  const sample = isSwap ? undefined : await table.sample([named.src, named.dst, ...first], SAMPLED_EDGES);
  if (!sample) return { src: named.src, dst: named.dst };
  const srcKeys = await knownKeys(sample, edge.srcType, vertices);
  const dstKeys = edge.dstType === edge.srcType ? srcKeys : await knownKeys(sample, edge.dstType, vertices);
  const warn = (message: string) => context.warn(`in ${edgeName(edge)}, ${message}`);
  const ends = chooseEnds(choice, sample, [srcKeys, dstKeys], warn);
  return { src: ends[0], dst: ends[1] };
}

/** Only the keys that the sample names are kept, since all of them may not fit in memory. */
async function knownKeys(
  sample: Batch,
  type: string,
  { tables, graph, stored }: KnownVertices,
): Promise<KnownKeys | undefined> {
  const { table, primaryKey } = tables.find((one) => one.type === type) ?? {};
  const info = graph?.vertices.find((one) => one.type === type);
  const key = primaryKey ?? info?.getPrimaryKey() ?? table?.fields[0]?.name;
  const given = table?.fields.find(({ name }) => name === key);
  const defined = info?.properties.find(({ name }) => name === key);
  const field = defined ? fieldOf(defined) : given;
  const archive = defined ? await stored?.(type) : undefined;
  if (!field || (!given && !archive)) return undefined;

  const [named, index] = [indexOfSample(sample, field.type), new KeyIndex(field.type)];
  const add = (values: Column) => {
    const keys = asKeys(field.type, values);
    index.add({ ...keys, valid: Uint8Array.from(lookupKeys(named.table, keys), (id) => Number(id >= 0)) });
  };
  for await (const keys of archive?.read(field.name) ?? []) add(keys);
  if (!table || !given) return { table: index.table, isWhole: true };
  for await (const batch of table.preview([field.name])) add(getColumn(batch, field.name));
  return { table: index.table, isWhole: !table.isStream };
}

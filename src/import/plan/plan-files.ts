import { GraphArError, quote } from '../../errors.js';
import type { SourceColumn } from '../../formats/index.js';
import { DST_INDEX, defineGraph, edgeName, SRC_INDEX } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { fileOf, type GraphFiles } from '../files.js';
import { DEFAULT_KEY } from '../sources/names.js';
import type { Planner } from '../sources/source-set.js';
import { draftEdges, endNames } from './assign-edges.js';
import { draftVertices } from './assign-vertices.js';
import { asKey, type Place, placesByName, type TypedProperty, typeProperty } from './column-types.js';
import { Statements } from './overrides.js';
import {
  type Feed,
  type ImportPlan,
  type PlannedEdges,
  type PlannedVertices,
  type TablePlan,
  TYPE_COLUMN,
} from './plan.js';
import { type Drafting, type EdgeDraft, type Share, type VertexDraft, vertexDraft } from './planning.js';
import { alignSharedSources } from './shared-sources.js';

/** The graph that some files make. */
export async function planFiles(files: GraphFiles, planner: Planner): Promise<ImportPlan> {
  const tables = await planTables(files, planner);
  return { ...tables, graph: defineGraph(tables, planner.options) };
}

/** The types that some files hold; with `archive`, as additions to it. */
export function planTables(files: GraphFiles, planner: Planner, archive?: StoredGraph): Promise<TablePlan> {
  return planner.plan(async () => {
    const statements = new Statements(files);
    const creates = planner.options.onMissingEndpoint === 'create';
    const drafting: Drafting = { planner, statements, creates, archive, vertices: [], edges: [] };
    for (const info of archive?.info.vertices ?? []) vertexDraft(drafting, info.type, info);
    for (const file of files.vertices ?? []) await draftVertices(fileOf(file), drafting);
    for (const file of files.edges ?? []) await draftEdges(fileOf(file), drafting);

    const keys = new Map<string, TypedProperty | undefined>();
    const [vertices, edges] = [[] as PlannedVertices[], [] as PlannedEdges[]];
    for (const draft of drafting.vertices) {
      const key = typeKey(draft, drafting);
      keys.set(draft.type, key);
      // Without a table, an archive's type is named by its primary key.
      const isNeeded = draft.shares.length > 0 || !draft.known || draft.key !== draft.known.getPrimaryKey();
      if (isNeeded) vertices.push(await planVertices(draft, key, drafting));
    }
    for (const draft of drafting.edges) edges.push(await planEdges(draft, keys, drafting));
    statements.checkAllUsed();
    return alignSharedSources({ vertices, edges });
  });
}

function typeKey(draft: VertexDraft, { statements, creates, edges }: Drafting): TypedProperty | undefined {
  const { type, known, shares } = draft;
  const name = known || shares.length > 0 ? draft.key : (statements.keys.get(type) ?? DEFAULT_KEY);
  if (name === undefined) return undefined;
  const key = typeProperty(name, placesByName(shares, known).get(name) ?? [], {
    owners: [type],
    known,
    statements,
  });
  const endpoints = edges.flatMap((edge) =>
    edge.shares.flatMap(({ table, ends }) =>
      ends
        .filter((_, side) => [edge.srcType, edge.dstType][side] === type)
        .map((heading) => ({ table, heading, owners: [edgeName(edge), edge.edgeType] })),
    ),
  );
  // Where the ends are all there is of a key, a type that is stated for them is the key's.
  const [stated] = (known || shares.length > 0 ? [] : endpoints).flatMap(
    ({ heading, owners }) => statements.types.ofColumn(heading.name, owners) ?? [],
  );
  return stated && key.inferred
    ? { ...key, type: stated, inferred: false }
    : asKey(key, creates ? endpoints : []);
}

async function planVertices(
  { type, known, labels, shares }: VertexDraft,
  key: TypedProperty | undefined,
  { statements }: Drafting,
): Promise<PlannedVertices> {
  const properties = key && !known && shares.length === 0 ? [key] : [];
  for (const [name, places] of placesByName(shares, known)) {
    if (name === key?.name) properties.push(key);
    else if (!statements.ignored.ofColumn(name, [type]))
      properties.push(typeProperty(name, places, { owners: [type], known, statements }));
  }
  const feeds: Feed[] = [];
  for (const share of shares) feeds.push(await feedOf(share, properties));
  return { type, primaryKey: key?.name, labels: [...labels], fields: properties.map(fieldOf), feeds };
}

async function planEdges(
  draft: EdgeDraft,
  keys: ReadonlyMap<string, TypedProperty | undefined>,
  { statements, archive }: Drafting,
): Promise<PlannedEdges> {
  const { srcType, edgeType, dstType, known, shares } = draft;
  const owners = [edgeName(draft), edgeType];
  const properties: TypedProperty[] = [];
  for (const [name, places] of placesByName(shares, known)) {
    if (!statements.ignored.ofColumn(name, owners))
      properties.push(typeProperty(name, places, { owners, known, statements }));
  }

  const names = endNames(shares[0].ends, [TYPE_COLUMN, ...properties.map(({ name }) => name)]);
  const [src, dst] = [srcType, dstType].map((type, side) => {
    const isId = archive && names[side] === [SRC_INDEX, DST_INDEX][side];
    const key = keys.get(type);
    if (isId || key) return { column: names[side], key: isId ? undefined : key };
    const reason = `vertex type ${quote(type)} has no primary key; choose a property with --key`;
    throw new GraphArError('SCHEMA_MISMATCH', reason, { file: shares[0].table.file });
  });
  const feeds: Feed[] = [];
  for (const share of shares) {
    const { table, ends } = share;
    const feed = await feedOf(share, properties);
    const router = share.selection?.router;
    const columns: SourceColumn[] = [];
    for (const [side, { column, key }] of [src, dst].entries()) {
      const isRouted = [router?.src, router?.dst][side] !== undefined;
      const typed = isRouted ? { type: 'string' as const } : endType({ table, heading: ends[side] }, key);
      columns.push({ at: ends[side].at, name: column, ...typed });
    }
    const selection = share.selection && {
      ...share.selection,
      router: {
        column: router?.column,
        src: router?.src && { ...router.src, column: src.column },
        dst: router?.dst && { ...router.dst, column: dst.column },
      },
    };
    feeds.push({ ...feed, columns: [...columns, ...feed.columns], selection });
  }
  return {
    srcType,
    edgeType,
    dstType,
    directed: !statements.undirected.get(...owners),
    src: { column: src.column, key: src.key?.name },
    dst: { column: dst.column, key: dst.key?.name },
    fields: properties.map(fieldOf),
    feeds,
  };
}

/**
 * An end is read as its key is. Where the key's type was inferred and the end's values do not all have it,
 * the end is read as text, so that `007` matches no vertex 7.
 */
function endType({ table, heading }: Place, key?: TypedProperty): Pick<SourceColumn, 'type' | 'inferred'> {
  if (!key?.inferred || key.type === 'string') return { type: key?.type ?? 'int64' };
  const { type } = table.infer(heading);
  return type === key.type ? { type, inferred: true } : { type: 'string' };
}

async function feedOf(share: Share, properties: readonly TypedProperty[]): Promise<Feed> {
  const { table, others, selection, typeLabel } = share;
  const own = new Set(share.properties);
  const columns: SourceColumn[] = [];
  for (const { name, type, inferred, places } of properties) {
    const place = places.find(({ heading }) => own.has(heading));
    if (!place) continue;
    const column = await table.column(place.heading, name, type, inferred && type !== 'string');
    columns.push({ ...column, stated: !inferred });
  }
  return { source: table.source, columns: [...columns, ...others], selection, typeLabel };
}

function fieldOf({ name, type }: TypedProperty) {
  return { name, type };
}

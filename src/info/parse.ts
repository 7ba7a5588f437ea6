import { FILE_TYPES } from '../codec/index.js';
import { quote } from '../errors.js';
import {
  type Accepted,
  FLAG,
  listOf,
  NAME,
  objectOf,
  oneOf,
  optional,
  POSITIVE,
  TEXT,
} from '../runtime/index.js';
import { AdjList } from './adj-list.js';
import { checkPrefix } from './paths.js';
import {
  CARDINALITIES,
  isUserType,
  namesOf,
  type Property,
  PropertyGroup,
  toProperty,
  UNTYPED_LIST,
} from './property-group.js';
import { checkLabels, userTypesOf, versionWith } from './rules.js';
import { describeUnknownType, type EdgeInfoInit, type VertexInfoInit } from './type-info.js';
import type { Warn, YamlNode } from './yaml-node.js';

/** A graph file's content, before the files that it names are read. */
export type GraphFileContent = ReturnType<typeof parseGraph>;

const text = optional(TEXT);
const flag = optional(FLAG);
const texts = optional(listOf(TEXT));
const file_type = oneOf(FILE_TYPES);

const GRAPH = objectOf('a graph', {
  name: text,
  prefix: text,
  vertices: texts,
  edges: texts,
  labels: texts,
  extra_info: optional(listOf(objectOf('an item of extra_info', { key: TEXT, value: TEXT }))),
  version: text,
});

const PROPERTY = objectOf('a property', {
  name: TEXT,
  data_type: TEXT,
  is_primary: flag,
  is_nullable: flag,
  cardinality: optional(oneOf(CARDINALITIES)),
});

const GROUPS = optional(
  listOf(objectOf('a property group', { prefix: text, file_type, properties: listOf(PROPERTY) })),
);
const TYPE_KEYS = { chunk_size: POSITIVE, prefix: text, property_groups: GROUPS, version: text };
const VERTEX = objectOf('a vertex type', { ...TYPE_KEYS, type: text, labels: texts, label: text });

const ADJ_LIST = objectOf('an adjacency list', {
  ordered: flag,
  // It is required, because without it C++ assumes dst and Spark assumes src.
  aligned_by: oneOf(['src', 'dst']),
  prefix: text,
  file_type,
  property_groups: GROUPS,
});

const EDGE = objectOf('an edge type', {
  ...TYPE_KEYS,
  src_type: text,
  edge_type: text,
  dst_type: text,
  src_label: text,
  edge_label: text,
  dst_label: text,
  src_chunk_size: POSITIVE,
  dst_chunk_size: POSITIVE,
  directed: flag,
  adj_lists: listOf(ADJ_LIST),
});

/** Spark's own names for types. */
const TYPE_ALIASES = new Map([
  ['int', 'int32'],
  ['array', UNTYPED_LIST],
]);

export function parseGraph(root: YamlNode, warn: Warn) {
  const keys = root.entries('a graph file');
  if (keys.has('chunk_size'))
    throw root.error('this defines a vertex or edge type; give the graph file that lists it');
  if (!Object.keys(GRAPH[2]?.keys ?? {}).some((key) => keys.has(key)))
    throw root.error('this is not a graph file: it has no name, vertices or edges');
  const graph = root.read(GRAPH, warn);
  const extraInfo = new Map<string, string>();
  for (const pair of graph.extra_info ?? []) {
    if (!extraInfo.has(pair.key)) extraInfo.set(pair.key, pair.value);
    else
      warn(
        root.nodeOf(pair).message(`extra_info has the key ${quote(pair.key)} again; the first value counts`),
      );
  }
  return {
    name: keys.get('name')?.text('name') || 'graph',
    prefix: graph.prefix ? keys.get('prefix') : undefined,
    vertices: keys.get('vertices')?.items('vertices') ?? [],
    edges: keys.get('edges')?.items('edges') ?? [],
    labels: declaredLabels(root, graph),
    extraInfo: Object.fromEntries(extraInfo),
    version: versionWith(declaredTypes(root, graph)),
  };
}

/** `inherited` lists the user types that the graph file declares. */
export function parseVertex(root: YamlNode, warn: Warn, inherited: readonly string[] = []): VertexInfoInit {
  if (root.entries('a vertex file').has('adj_lists'))
    throw root.error('this defines an edge type, not a vertex type');
  const vertex = root.read(VERTEX, warn);
  const type = typeNameOf(root, 'a vertex type', 'type');
  const groups = new GroupParser(root, declaredTypes(root, vertex), inherited, warn);
  return {
    type,
    chunkSize: vertex.chunk_size,
    prefix: parsePrefix(root, vertex) ?? `${type}/`,
    labels: declaredLabels(root, vertex),
    propertyGroups: groups.parse(vertex.property_groups),
    version: groups.version,
  };
}

export function parseEdge(root: YamlNode, warn: Warn, inherited: readonly string[] = []): EdgeInfoInit {
  const edge = root.read(EDGE, warn);
  const names = ['src_type', 'edge_type', 'dst_type'].map((key) => typeNameOf(root, 'an edge type', key));
  const [srcType, edgeType, dstType] = names;
  const groups = new GroupParser(root, declaredTypes(root, edge), inherited, warn);
  const lists = edge.adj_lists.map((list) => ({
    node: root.nodeOf(list),
    list: new AdjList({
      type: `${list.ordered ? 'ordered' : 'unordered'}_by_${list.aligned_by === 'src' ? 'source' : 'dest'}`,
      fileType: list.file_type,
      prefix: parsePrefix(root, list),
    }),
    groups: groups.parse(list.property_groups),
  }));
  return {
    srcType,
    edgeType,
    dstType,
    chunkSize: edge.chunk_size,
    srcChunkSize: edge.src_chunk_size,
    dstChunkSize: edge.dst_chunk_size,
    directed: edge.directed ?? false,
    prefix: parsePrefix(root, edge) ?? `${names.join('_')}/`,
    ...liftGroups(lists, groups.parse(edge.property_groups), warn),
    version: groups.version,
  };
}

/** Reads one file's groups, and gathers the user types that they use. */
class GroupParser {
  readonly #userTypes: Set<string>;

  constructor(
    private readonly root: YamlNode,
    declared: readonly string[],
    private readonly inherited: readonly string[],
    private readonly warn: Warn,
  ) {
    this.#userTypes = new Set(declared);
  }

  get version(): string {
    return versionWith([...this.#userTypes]);
  }

  parse(groups: Accepted<typeof GROUPS> = []): PropertyGroup[] {
    return groups.map((group) => {
      const properties = group.properties.map((property) => this.#property(property));
      const prefix = parsePrefix(this.root, group) ?? `${namesOf({ properties }).join('_')}/`;
      return this.root
        .nodeOf(group)
        .build(() => new PropertyGroup({ properties, fileType: group.file_type, prefix }));
    });
  }

  #property(stored: Accepted<typeof PROPERTY>): Property {
    const { name, is_primary: isPrimary, is_nullable: isNullable, cardinality } = stored;
    const dataType = this.#dataType(stored.data_type);
    const property = this.root
      .nodeOf(stored)
      .build(() => toProperty({ name, dataType, isPrimary, isNullable, cardinality }));
    if (!isUserType(dataType) || this.#userTypes.has(dataType)) return property;
    const node = this.root.nodeOf(stored, 'data_type');
    if (/[(),]|^\s|\s$/.test(dataType)) throw node.error(describeUnknownType(property));
    // Spark and early C++ releases take any name for a user type.
    if (!this.inherited.includes(dataType)) this.warn(node.message(describeUnknownType(property)));
    this.#userTypes.add(dataType);
    return property;
  }

  #dataType(stated: string): string {
    if (this.#userTypes.has(stated) || this.inherited.includes(stated)) return stated;
    const plain = stated.toLowerCase().replace(/\s/g, '');
    const known = TYPE_ALIASES.get(plain) ?? plain.replace('<int>', '<int32>');
    return isUserType(known) ? stated : known;
  }
}

/** Before GraphAr 0.13 these keys said `label` for `type`. The nodes are read, since a type may be called `null`. */
function typeNameOf(root: YamlNode, owner: string, key: string): string {
  const oldKey = key.replace('type', 'label');
  const [current, old] = [key, oldKey].map((each) => root.entries(owner).get(each));
  const node = current ?? old;
  if (!node) throw root.error(`${owner} needs the key ${quote(key)}`);
  const name = node.read(NAME, () => {}, key);
  if (old && old.text(oldKey) !== name)
    throw node.error(`${key} and ${oldKey} mean the same, but differ; keep one`);
  return name;
}

function parsePrefix(root: YamlNode, owner: { prefix?: string }): string | undefined {
  const { prefix } = owner;
  return prefix ? root.nodeOf(owner, 'prefix').build(() => checkPrefix(prefix)) : undefined;
}

function declaredLabels(root: YamlNode, owner: { labels?: string[] }): readonly string[] {
  return root.nodeOf(owner, 'labels').build(() => checkLabels(owner.labels ?? []));
}

function declaredTypes(root: YamlNode, owner: { version?: string }): string[] {
  const { version } = owner;
  return version ? root.nodeOf(owner, 'version').build(() => userTypesOf(version)) : [];
}

interface ParsedList {
  readonly node: YamlNode;
  readonly list: AdjList;
  readonly groups: readonly PropertyGroup[];
}

/**
 * Before GraphAr 0.11 each list had its own groups. The edge type takes those of the list with the most
 * properties, and a list that stores the same properties differently keeps its own. A list that lacks some
 * is left out: the others hold the same edges, and reading it would lose values.
 */
function liftGroups(
  lists: readonly ParsedList[],
  topLevel: readonly PropertyGroup[],
  warn: Warn,
): Pick<EdgeInfoInit, 'adjLists' | 'propertyGroups'> {
  if (topLevel.length > 0) {
    for (const { node, groups } of lists)
      if (groups.length > 0 && !areEqual(groups, topLevel))
        warn(node.message("the list's own property_groups are ignored, as the edge type has others"));
    return { adjLists: lists.map(({ list }) => list), propertyGroups: topLevel };
  }
  const columns = (groups: readonly PropertyGroup[]) =>
    groups.flatMap((group) => group.properties.map(({ name, dataType }) => `${quote(name)} (${dataType})`));
  const fullest = lists.reduce(
    (a, { groups }) => (columns(groups).length > columns(a).length ? groups : a),
    topLevel,
  );
  const all = new Set(columns(fullest));
  const adjLists = lists.flatMap(({ node, list, groups }) => {
    const own = columns(groups);
    const stray = own.find((column) => !all.has(column));
    if (stray)
      throw node.error(
        `${list.type} has the property ${stray}, and no list has all properties; keep one of the lists in this file`,
        'UNSUPPORTED',
      );
    if (own.length < all.size) {
      warn(node.message(`${list.type} lacks properties that another list has, so it is not used`));
      return [];
    }
    return [areEqual(groups, fullest) ? list : list.with({ ownGroups: groups })];
  });
  return { adjLists, propertyGroups: fullest };
}

function areEqual(a: readonly PropertyGroup[], b: readonly PropertyGroup[]): boolean {
  return a.length === b.length && a.every((group, at) => group.equals(b[at]));
}

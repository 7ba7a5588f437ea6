import { FILE_TYPES } from '../codec/index.js';
import { quote } from '../errors.js';
import { AdjList } from './adj-list.js';
import { liftGroups, type StoredList } from './nested-groups.js';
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
import { checkChunkSize, checkLabels, checkName } from './rules.js';
import { describeUnknownType, type EdgeInfoInit, type VertexInfoInit } from './type-info.js';
import { userTypesOf, versionWith } from './version.js';
import type { Warn, YamlNode, YamlRecord } from './yaml-node.js';

/** A graph file's content, before the files that it names are read. */
export interface StoredGraph {
  readonly name: string;
  readonly labels?: readonly string[];
  readonly extraInfo: Readonly<Record<string, string>>;
  readonly version: string;
  readonly prefix?: YamlNode;
  readonly vertices: readonly YamlNode[];
  readonly edges: readonly YamlNode[];
}

const GRAPH_KEYS = ['name', 'prefix', 'vertices', 'edges', 'labels', 'extra_info', 'version'] as const;
const TYPE_KEYS = ['chunk_size', 'prefix', 'property_groups', 'version'] as const;
const VERTEX_KEYS = [...TYPE_KEYS, 'type', 'labels', 'label'] as const;
const EDGE_KEYS = [
  ...TYPE_KEYS,
  ...(['src_type', 'edge_type', 'dst_type', 'src_label', 'edge_label', 'dst_label'] as const),
  ...(['src_chunk_size', 'dst_chunk_size', 'directed', 'adj_lists'] as const),
] as const;
const LIST_KEYS = ['ordered', 'aligned_by', 'prefix', 'file_type', 'property_groups'] as const;
const PROPERTY_KEYS = ['name', 'data_type', 'is_primary', 'is_nullable', 'cardinality'] as const;

/** Spark's own names for types. */
const TYPE_ALIASES = new Map([
  ['int', 'int32'],
  ['array', UNTYPED_LIST],
]);

export function parseGraph(root: YamlNode, warn: Warn): StoredGraph {
  const keys = root.entries('a graph file');
  if (keys.has('chunk_size'))
    throw root.error('this defines a vertex or edge type; give the graph file that lists it');
  if (!GRAPH_KEYS.some((key) => keys.has(key)))
    throw root.error('this is not a graph file: it has no name, vertices or edges');
  const graph = root.record('a graph', GRAPH_KEYS, warn);
  return {
    name: graph.has('name') ? graph.required('name').text('name') || 'graph' : 'graph',
    prefix: graph.optional('prefix'),
    vertices: graph.items('vertices'),
    edges: graph.items('edges'),
    labels: labelsOf(graph),
    extraInfo: extraInfoOf(graph.items('extra_info'), warn),
    version: versionWith(declaredTypes(graph)),
  };
}

/** `inherited` are the user types that the graph file declares. */
export function parseVertex(root: YamlNode, warn: Warn, inherited: readonly string[] = []): VertexInfoInit {
  if (root.entries('a vertex file').has('adj_lists'))
    throw root.error('this defines an edge type, not a vertex type');
  const vertex = root.record('a vertex type', VERTEX_KEYS, warn);
  const type = nameOf(vertex, 'type', 'label');
  const groups = new GroupParser(declaredTypes(vertex), inherited, warn);
  return {
    type,
    chunkSize: sizeOf(vertex, 'chunk_size'),
    prefix: prefixOf(vertex) ?? `${type}/`,
    labels: labelsOf(vertex),
    propertyGroups: groups.parse(vertex),
    version: groups.version,
  };
}

export function parseEdge(root: YamlNode, warn: Warn, inherited: readonly string[] = []): EdgeInfoInit {
  const edge = root.record('an edge type', EDGE_KEYS, warn);
  const srcType = nameOf(edge, 'src_type', 'src_label');
  const edgeType = nameOf(edge, 'edge_type', 'edge_label');
  const dstType = nameOf(edge, 'dst_type', 'dst_label');
  const groups = new GroupParser(declaredTypes(edge), inherited, warn);
  const lists = edge
    .required('adj_lists')
    .items('adj_lists')
    .map((node) => parseList(node, groups, warn));
  return {
    srcType,
    edgeType,
    dstType,
    chunkSize: sizeOf(edge, 'chunk_size'),
    srcChunkSize: sizeOf(edge, 'src_chunk_size'),
    dstChunkSize: sizeOf(edge, 'dst_chunk_size'),
    directed: edge.optional('directed')?.flag('directed') ?? false,
    prefix: prefixOf(edge) ?? `${srcType}_${edgeType}_${dstType}/`,
    ...liftGroups(lists, groups.parse(edge), warn),
    version: groups.version,
  };
}

function parseList(node: YamlNode, groups: GroupParser, warn: Warn): StoredList {
  const list = node.record('an adjacency list', LIST_KEYS, warn);
  const order = list.optional('ordered')?.flag('ordered') ? 'ordered' : 'unordered';
  // Required, because without it C++ assumes dst and Spark src.
  const side = list.required('aligned_by').choice('aligned_by', ['src', 'dst']) === 'src' ? 'source' : 'dest';
  const fileType = list.required('file_type').choice('file_type', FILE_TYPES);
  return {
    node,
    list: new AdjList({ type: `${order}_by_${side}`, fileType, prefix: prefixOf(list) }),
    groups: groups.parse(list),
  };
}

/** Reads one file's groups, and gathers the user types that they use. */
class GroupParser {
  readonly #userTypes: Set<string>;
  readonly #inherited: readonly string[];
  readonly #warn: Warn;

  constructor(declared: readonly string[], inherited: readonly string[], warn: Warn) {
    this.#userTypes = new Set(declared);
    this.#inherited = inherited;
    this.#warn = warn;
  }

  get version(): string {
    return versionWith([...this.#userTypes]);
  }

  parse(owner: YamlRecord<'property_groups'>): PropertyGroup[] {
    return owner.items('property_groups').map((node) => {
      const group = node.record('a property group', ['prefix', 'file_type', 'properties'], this.#warn);
      const properties = group
        .required('properties')
        .items('properties')
        .map((item) => this.#property(item));
      const fileType = group.required('file_type').choice('file_type', FILE_TYPES);
      const prefix = prefixOf(group) ?? `${namesOf({ properties }).join('_')}/`;
      return node.build(() => new PropertyGroup({ properties, fileType, prefix }));
    });
  }

  #property(node: YamlNode): Property {
    const stored = node.record('a property', PROPERTY_KEYS, this.#warn);
    const typeNode = stored.required('data_type');
    const property = node.build(() =>
      toProperty({
        name: stored.required('name').text('name'),
        dataType: this.#dataType(typeNode.text('data_type')),
        isPrimary: stored.optional('is_primary')?.flag('is_primary'),
        isNullable: stored.optional('is_nullable')?.flag('is_nullable'),
        cardinality: stored.optional('cardinality')?.choice('cardinality', CARDINALITIES),
      }),
    );
    const { dataType } = property;
    if (!isUserType(dataType) || this.#userTypes.has(dataType)) return property;
    if (/[(),]|^\s|\s$/.test(dataType)) throw typeNode.error(describeUnknownType(property));
    // Spark and early C++ releases take any name for a user type.
    if (!this.#inherited.includes(dataType)) this.#warn(typeNode.message(describeUnknownType(property)));
    this.#userTypes.add(dataType);
    return property;
  }

  #dataType(text: string): string {
    if (this.#userTypes.has(text) || this.#inherited.includes(text)) return text;
    const plain = text.toLowerCase().replace(/\s/g, '');
    const known = TYPE_ALIASES.get(plain) ?? plain.replace('<int>', '<int32>');
    return isUserType(known) ? text : known;
  }
}

/** A type's name, under today's key or the one from before GraphAr 0.13. */
function nameOf<Key extends string>(record: YamlRecord<Key>, key: Key, oldKey: Key): string {
  const node = record.required(record.has(oldKey) && !record.has(key) ? oldKey : key);
  const name = node.build(() => checkName(node.text(key), key));
  if (record.has(oldKey) && record.required(oldKey).text(oldKey) !== name)
    throw node.error(`${key} and ${oldKey} mean the same, but differ; keep one`);
  return name;
}

function sizeOf<Key extends string>(record: YamlRecord<Key>, key: Key): number {
  const node = record.required(key);
  return node.build(() => checkChunkSize(node.integer(key), key));
}

function prefixOf(record: YamlRecord<'prefix'>): string | undefined {
  const node = record.optional('prefix');
  const text = node?.text('prefix');
  return text ? node?.build(() => checkPrefix(text)) : undefined;
}

function labelsOf(record: YamlRecord<'labels'>): readonly string[] | undefined {
  return record
    .optional('labels')
    ?.build(() => checkLabels(record.items('labels').map((item) => item.text('a label'))));
}

function declaredTypes(record: YamlRecord<'version'>): string[] {
  const node = record.optional('version');
  return node?.text('version') ? node.build(() => userTypesOf(node.text('version'))) : [];
}

function extraInfoOf(items: readonly YamlNode[], warn: Warn): Record<string, string> {
  const pairs = new Map<string, string>();
  for (const item of items) {
    const pair = item.record('an item of extra_info', ['key', 'value'], warn);
    const key = pair.required('key').text('key');
    if (pairs.has(key))
      warn(item.message(`extra_info has the key ${quote(key)} again; the first value counts`));
    else pairs.set(key, pair.required('value').text('value'));
  }
  return Object.fromEntries(pairs);
}

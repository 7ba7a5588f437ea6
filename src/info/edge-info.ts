import type { FileType } from '../codec/index.js';
import { GraphArError, quote } from '../errors.js';
import { checkOptionNames, FLAG, NAME, POSITIVE } from '../runtime/index.js';
import { AdjList, type AdjListInit, type AdjListType } from './adj-list.js';
import { storedGroups, toYaml } from './dump.js';
import { parseEdge } from './parse.js';
import { checkOwners, joinPath, type OwnedPath } from './paths.js';
import { describeGroup, namesOf, type PropertyGroup, type PropertyGroupInit } from './property-group.js';
import { checkChunkIndex, checkField, checkList, checkUnique, invalidInfo } from './rules.js';
import { type EdgeInfoInit, TypeInfo } from './type-info.js';
import { type LoadOptions, loadType, type SaveOptions, saveType } from './yaml-file.js';

const NAME_KEYS = ['srcType', 'edgeType', 'dstType'] as const;
const SIZE_KEYS = ['chunkSize', 'srcChunkSize', 'dstChunkSize'];
const KEYS = [
  ...NAME_KEYS,
  ...SIZE_KEYS,
  'directed',
  'adjLists',
  'propertyGroups',
  'prefix',
  'version',
  'properties',
];

/** An edge type: its lists and properties, and where their chunks lie. Paths are relative to the graph's prefix. */
export class EdgeInfo extends TypeInfo {
  readonly srcType: string;
  readonly edgeType: string;
  readonly dstType: string;
  readonly srcChunkSize: number;
  readonly dstChunkSize: number;
  readonly directed: boolean;
  readonly adjLists: readonly AdjList[];

  constructor(init: EdgeInfoInit) {
    checkOptionNames('an edge type', init, KEYS);
    const names = NAME_KEYS.map((key) => checkField(init[key], NAME, key));
    super('edge', names, init);
    this.srcType = init.srcType;
    this.edgeType = init.edgeType;
    this.dstType = init.dstType;
    const partSize = (size: number, end: string) =>
      checkField(size, POSITIVE, `the ${end} chunk size of ${this.title}`);
    this.srcChunkSize = partSize(init.srcChunkSize, 'source');
    this.dstChunkSize = partSize(init.dstChunkSize, 'destination');
    this.directed = checkField(init.directed ?? true, FLAG, 'directed');
    this.adjLists = Object.freeze(
      checkList(init.adjLists, 'adjLists').map((list) => this.#adopt(toAdjList(list))),
    );
    if (this.adjLists.length === 0) throw invalidInfo(`${this.title} needs at least one adjacency list`);
    checkUnique(
      this.adjLists.map((list) => list.type),
      'the adjacency list',
    );
    const multiple = this.properties.find((property) => property.cardinality !== 'single');
    if (multiple)
      throw invalidInfo(
        `edge property ${quote(multiple.name)} cannot have a cardinality; give it a list type`,
      );
    checkOwners(this.ownedPaths());
    Object.freeze(this);
  }

  /** Reads an edge type's YAML file, as any GraphAr release wrote it. */
  static load(location: string | URL, options: LoadOptions = {}): Promise<EdgeInfo> {
    return loadType(location, options, (root, warn) => new EdgeInfo(parseEdge(root, warn)));
  }

  /** The Spark library's name for {@link EdgeInfo.load}. */
  static loadEdgeInfo(location: string | URL, options?: LoadOptions): Promise<EdgeInfo> {
    return EdgeInfo.load(location, options);
  }

  /** Writes the type's YAML file. */
  save(location: string | URL, options: SaveOptions = {}): Promise<void> {
    return saveType(location, this.dump(), options);
  }

  /** The text of the type's YAML file. */
  dump(): string {
    const nested = hasNestedGroups(this);
    return toYaml({
      src_type: this.srcType,
      edge_type: this.edgeType,
      dst_type: this.dstType,
      chunk_size: this.chunkSize,
      src_chunk_size: this.srcChunkSize,
      dst_chunk_size: this.dstChunkSize,
      directed: this.directed,
      prefix: this.prefix,
      adj_lists: this.adjLists.map((list) => ({
        ordered: list.ordered,
        aligned_by: list.alignedBy,
        prefix: list.prefix,
        file_type: list.fileType,
        property_groups: nested ? storedGroups(this.getPropertyGroups(list.type)) : undefined,
      })),
      property_groups: nested ? undefined : storedGroups(this.propertyGroups),
      version: this.version,
    });
  }

  /** A copy with some fields changed. The prefix stays unless it is given; `undefined` gives the default. */
  with(changes: Partial<EdgeInfoInit>): EdgeInfo {
    const changed = { ...this, ...changes };
    if (!('propertyGroups' in changes)) return new EdgeInfo(changed);
    const adjLists = checkList(changed.adjLists, 'adjLists').map(toAdjList);
    return new EdgeInfo({
      ...changed,
      adjLists: adjLists.map((list) => list.with({ ownGroups: undefined })),
    });
  }

  /** A copy with one more group. */
  addPropertyGroup(group: PropertyGroupInit): EdgeInfo {
    return this.#regroup((groups) => [...groups, group]);
  }

  /** A copy without this group. */
  removePropertyGroup(group: PropertyGroup): EdgeInfo {
    const member = this.member(group);
    return this.#regroup((groups) => groups.filter((each) => each !== this.#counterpart(member, groups)));
  }

  /** A copy with one more list. */
  addAdjList(list: AdjListInit | AdjListType): EdgeInfo {
    return this.with({ adjLists: [...this.adjLists, list] });
  }

  /** A copy without this list. */
  removeAdjList(type: AdjListType): EdgeInfo {
    const removed = this.getAdjList(type);
    return this.with({ adjLists: this.adjLists.filter((list) => list !== removed) });
  }

  /** The three type names joined by `_`. Two edge types can have the same one. */
  getConcatKey(): string {
    return `${this.srcType}_${this.edgeType}_${this.dstType}`;
  }

  /** Whether the edges are stored in this kind of list. */
  containAdjList(type: AdjListType): boolean {
    return this.adjLists.some((list) => list.type === type);
  }

  /** The list of this kind. Like every method that takes a list's type, throws if there is none. */
  getAdjList(type: AdjListType): AdjList {
    const list = this.adjLists.find((each) => each.type === type);
    if (list) return list;
    const stored = this.adjLists.map((each) => each.type).join(', ');
    const reason = `${this.title} has no adjacency list ${quote(String(type))}, only ${stored}`;
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }

  /** The group that holds a property, as the list `type` stores it if one is given. */
  override getPropertyGroup(name: string, type?: AdjListType): PropertyGroup {
    const groups = type === undefined ? [] : this.getPropertyGroups(type);
    return groups.find((group) => namesOf(group).includes(name)) ?? super.getPropertyGroup(name);
  }

  /** The groups as one list stores them: `propertyGroups`, unless a file from before GraphAr 0.11 says otherwise. */
  getPropertyGroups(type: AdjListType): readonly PropertyGroup[] {
    return this.getAdjList(type).ownGroups ?? this.propertyGroups;
  }

  /** How many vertices one part of the list covers. */
  getAlignedChunkSize(type: AdjListType): number {
    return this.getAdjList(type).alignedBy === 'src' ? this.srcChunkSize : this.dstChunkSize;
  }

  /** The list's folder, relative to the edge type's. */
  getAdjListPrefix(type: AdjListType): string {
    return this.getAdjList(type).prefix;
  }

  /** The format of the list's id and offset chunks. */
  getAdjListFileType(type: AdjListType): FileType {
    return this.getAdjList(type).fileType;
  }

  /** The file that holds the number of vertices on the list's aligned side. */
  getVerticesNumFilePath(type: AdjListType): string {
    return this.#inList(type, 'vertex_count');
  }

  /** The path of the edge count files, without their number. */
  getEdgesNumPathPrefix(type: AdjListType): string {
    return this.#inList(type, 'edge_count');
  }

  /** The file that holds the number of edges in one part. */
  getEdgesNumFilePath(vertexChunk: number, type: AdjListType): string {
    return this.getEdgesNumPathPrefix(type) + checkChunkIndex(vertexChunk);
  }

  /** The folder of the offset chunks. */
  getOffsetPathPrefix(type: AdjListType): string {
    return this.#inList(type, 'offset/');
  }

  /** The offset chunk of one part. */
  getAdjListOffsetFilePath(vertexChunk: number, type: AdjListType): string {
    return `${this.getOffsetPathPrefix(type)}chunk${checkChunkIndex(vertexChunk)}`;
  }

  /** The folder of the list's id chunks, or of those of one part. */
  getAdjListPathPrefix(...which: [type: AdjListType] | [vertexChunk: number, type: AdjListType]): string {
    if (which.length === 1) return this.#inList(which[0], 'adj_list/');
    return `${this.getAdjListPathPrefix(which[1])}part${checkChunkIndex(which[0])}/`;
  }

  /** One chunk of source and destination ids. */
  getAdjListFilePath(vertexChunk: number, chunk: number, type: AdjListType): string {
    return `${this.getAdjListPathPrefix(vertexChunk, type)}chunk${checkChunkIndex(chunk)}`;
  }

  /** The folder of a group's chunks in a list, or of those of one part. */
  getPropertyGroupPathPrefix(group: PropertyGroup, type: AdjListType, vertexChunk?: number): string {
    const stored = this.getPropertyGroups(type);
    const { prefix } = stored.includes(group) ? group : this.#counterpart(this.member(group), stored);
    const folder = this.#inList(type, prefix);
    return vertexChunk === undefined ? folder : `${folder}part${checkChunkIndex(vertexChunk)}/`;
  }

  /** One chunk of a group in a list. */
  getPropertyFilePath(group: PropertyGroup, type: AdjListType, vertexChunk: number, chunk: number): string {
    const part = this.getPropertyGroupPathPrefix(group, type, checkChunkIndex(vertexChunk));
    return `${part}chunk${checkChunkIndex(chunk)}`;
  }

  /** @internal */
  ownedPaths(): OwnedPath[] {
    return this.adjLists.flatMap(({ type, ordered }) => {
      const list = `the list ${type} of ${this.title}`;
      const files = [
        this.getVerticesNumFilePath(type),
        this.getEdgesNumFilePath(0, type),
        this.getAdjListFilePath(0, 0, type),
        ...(ordered ? [this.getAdjListOffsetFilePath(0, type)] : []),
      ];
      return [
        ...files.map((file): OwnedPath => [file, list]),
        ...this.getPropertyGroups(type).map(
          (group): OwnedPath => [
            this.getPropertyFilePath(group, type, 0, 0),
            `${describeGroup(group)} in ${list}`,
          ],
        ),
      ];
    });
  }

  /** A list that was taken from another edge type must not keep that type's groups. */
  #adopt(list: AdjList): AdjList {
    const own = list.ownGroups?.flatMap(namesOf);
    const fits =
      !own || (own.length === this.properties.length && own.every((name) => this.containProperty(name)));
    return fits ? list : list.with({ ownGroups: undefined });
  }

  #inList(type: AdjListType, path: string): string {
    return joinPath(this.prefix, this.getAdjListPrefix(type), path);
  }

  /** The group among a list's own that holds the same properties. */
  #counterpart(group: PropertyGroup, stored: readonly PropertyGroup[]): PropertyGroup {
    if (stored === this.propertyGroups) return group;
    const names = JSON.stringify(namesOf(group));
    const found = stored.find((each) => JSON.stringify(namesOf(each)) === names);
    if (found) return found;
    const reason = `the lists of ${this.title} group their properties differently; see getPropertyGroups`;
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }

  #regroup(change: (groups: readonly PropertyGroup[]) => PropertyGroupInit[]): EdgeInfo {
    const adjLists = this.adjLists.map((list) =>
      list.with({ ownGroups: list.ownGroups && change(list.ownGroups) }),
    );
    return new EdgeInfo({ ...this, adjLists, propertyGroups: change(this.propertyGroups) });
  }
}

/** Only the form from before GraphAr 0.11 can say that lists store their properties differently. */
export function hasNestedGroups(edge: EdgeInfo): boolean {
  return edge.adjLists.some((list) => list.ownGroups);
}

function toAdjList(list: AdjListInit | AdjListType): AdjList {
  return list instanceof AdjList ? list : new AdjList(typeof list === 'string' ? { type: list } : list);
}

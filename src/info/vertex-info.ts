import { checkOptionNames, NAME } from '../runtime/index.js';
import { storedGroups, toYaml, unlessEmpty } from './dump.js';
import { parseVertex } from './parse.js';
import { checkOwners, joinPath, type OwnedPath } from './paths.js';
import { describeGroup, type PropertyGroup, type PropertyGroupInit } from './property-group.js';
import { checkChunkIndex, checkField, checkLabels } from './rules.js';
import { TypeInfo, type VertexInfoInit } from './type-info.js';
import { type LoadOptions, loadType, type SaveOptions, saveType } from './yaml-file.js';

const KEYS = ['type', 'chunkSize', 'propertyGroups', 'prefix', 'labels', 'version', 'properties'];

/** A vertex type: its properties, and where its chunks lie. Paths are relative to the graph's prefix. */
export class VertexInfo extends TypeInfo {
  readonly type: string;
  /** The labels that a vertex may carry, in the order of the label chunks' columns. */
  readonly labels: readonly string[];

  constructor(init: VertexInfoInit) {
    checkOptionNames('a vertex type', init, KEYS);
    super('vertex', [checkField(init.type, NAME, 'a vertex type')], init);
    this.type = init.type;
    this.labels = checkLabels(init.labels ?? []);
    checkOwners(this.ownedPaths());
    Object.freeze(this);
  }

  /** Reads a vertex type's YAML file, as any GraphAr release wrote it. */
  static load(location: string | URL, options: LoadOptions = {}): Promise<VertexInfo> {
    return loadType(location, options, (root, warn) => new VertexInfo(parseVertex(root, warn)));
  }

  /** The Spark library's name for {@link VertexInfo.load}. */
  static loadVertexInfo(location: string | URL, options?: LoadOptions): Promise<VertexInfo> {
    return VertexInfo.load(location, options);
  }

  /** Writes the type's YAML file. */
  save(location: string | URL, options: SaveOptions = {}): Promise<void> {
    return saveType(location, this.dump(), options);
  }

  /** The text of the type's YAML file. */
  dump(): string {
    return toYaml({
      type: this.type,
      chunk_size: this.chunkSize,
      prefix: this.prefix,
      labels: unlessEmpty(this.labels),
      property_groups: storedGroups(this.propertyGroups),
      version: this.version,
    });
  }

  /** A copy with some fields changed. The prefix stays unless it is given; `undefined` gives the default. */
  with(changes: Partial<VertexInfoInit>): VertexInfo {
    return new VertexInfo({ ...this, ...changes });
  }

  /** A copy with one more group. */
  addPropertyGroup(group: PropertyGroupInit): VertexInfo {
    return this.with({ propertyGroups: [...this.propertyGroups, group] });
  }

  /** A copy without this group. */
  removePropertyGroup(group: PropertyGroup): VertexInfo {
    const removed = this.member(group);
    return this.with({ propertyGroups: this.propertyGroups.filter((each) => each !== removed) });
  }

  /** The file that holds the number of vertices. */
  getVerticesNumFilePath(): string {
    return joinPath(this.prefix, 'vertex_count');
  }

  /** The folder of a group's chunks. */
  getPathPrefix(group: PropertyGroup): string {
    return joinPath(this.prefix, this.member(group).prefix);
  }

  /** One chunk of a group. */
  getFilePath(group: PropertyGroup, chunk: number): string {
    return `${this.getPathPrefix(group)}chunk${checkChunkIndex(chunk)}`;
  }

  /** One chunk of labels, which is always Parquet. */
  getLabelFilePath(chunk: number): string {
    return joinPath(this.prefix, `labels/chunk${checkChunkIndex(chunk)}`);
  }

  /** @internal */
  ownedPaths(): OwnedPath[] {
    const paths: OwnedPath[] = [[this.getVerticesNumFilePath(), this.title]];
    if (this.labels.length > 0) paths.push([this.getLabelFilePath(0), `the labels of ${this.title}`]);
    for (const group of this.propertyGroups)
      paths.push([this.getFilePath(group, 0), `${describeGroup(group)} of ${this.title}`]);
    return paths;
  }
}

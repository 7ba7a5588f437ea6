import type { FileType } from '../codec/index.js';
import type { Field } from '../column/index.js';
import { indexes } from '../runtime/index.js';
import type { AdjListType } from './adj-list.js';
import type { EdgeInfo } from './edge-info.js';
import { fieldsOf } from './fields.js';
import { DST_INDEX, LABEL, OFFSET, SRC_INDEX, VERTEX_INDEX } from './names.js';
import type { PropertyGroup } from './property-group.js';
import type { VertexInfo } from './vertex-info.js';

/** The chunks of one folder, which share their columns: a property group, labels, an adjacency list or its offsets. */
export interface ChunkSet {
  readonly kind: 'vertex group' | 'labels' | 'adjacency list' | 'edge group' | 'offsets';
  /** Relative to the archive's root, like every path here. */
  readonly folder: string;
  readonly fileType: FileType;
  /** The columns of a chunk, as the file names them. */
  readonly fileFields: readonly Field[];
  /** The columns as batches name them. The vertex index is left out, since a row's position gives it. */
  readonly fields: readonly Field[];
  /** `part` is the vertex chunk that an edge chunk belongs to. */
  path(chunk: number, part?: number): string;
}

export function idField(name: string): Field {
  return { name, type: 'int64', nullable: false };
}

/** The boolean column that a label has in a batch, named apart from any property. */
export function labelColumn(label: string): string {
  return `${LABEL}:${label}`;
}

/** The column of the id that a list is aligned by, then that of the other end. */
export function sortColumns(alignedBy: 'src' | 'dst'): [major: string, minor: string] {
  return alignedBy === 'src' ? [SRC_INDEX, DST_INDEX] : [DST_INDEX, SRC_INDEX];
}

export function vertexGroupChunkSet(info: VertexInfo, group: PropertyGroup): ChunkSet {
  const fields = fieldsOf(group);
  const fileFields = [idField(VERTEX_INDEX), ...fields];
  const path = (chunk: number) => info.getFilePath(group, chunk);
  const folder = info.getPathPrefix(group);
  return { kind: 'vertex group', folder, fileType: group.fileType, fileFields, fields, path };
}

export function labelChunkSet(info: VertexInfo): ChunkSet {
  const fileFields = info.labels.map((name): Field => ({ name, type: 'bool' }));
  const fields = fileFields.map((field) => ({ ...field, name: labelColumn(field.name) }));
  const path = (chunk: number) => info.getLabelFilePath(chunk);
  return { kind: 'labels', folder: folderOf(path(0)), fileType: 'parquet', fileFields, fields, path };
}

/** Every group of a vertex type, and its labels if it has any. */
export function vertexChunkSets(info: VertexInfo): ChunkSet[] {
  const groups = info.propertyGroups.map((group) => vertexGroupChunkSet(info, group));
  return info.labels.length > 0 ? [...groups, labelChunkSet(info)] : groups;
}

export function adjListChunkSet(info: EdgeInfo, type: AdjListType): ChunkSet {
  const fields = [idField(SRC_INDEX), idField(DST_INDEX)];
  const path = (chunk: number, part = 0) => info.getAdjListFilePath(part, chunk, type);
  const folder = info.getAdjListPathPrefix(type);
  const { fileType } = info.getAdjList(type);
  return { kind: 'adjacency list', folder, fileType, fileFields: fields, fields, path };
}

export function edgeGroupChunkSet(info: EdgeInfo, type: AdjListType, group: PropertyGroup): ChunkSet {
  const fields = fieldsOf(group);
  const path = (chunk: number, part = 0) => info.getPropertyFilePath(group, type, part, chunk);
  const folder = info.getPropertyGroupPathPrefix(group, type);
  return { kind: 'edge group', folder, fileType: group.fileType, fileFields: fields, fields, path };
}

/** An adjacency list and the groups whose rows align with it. */
export function edgeChunkSets(info: EdgeInfo, type: AdjListType): ChunkSet[] {
  return [
    adjListChunkSet(info, type),
    ...info.getPropertyGroups(type).map((group) => edgeGroupChunkSet(info, type, group)),
  ];
}

export function offsetChunkSet(info: EdgeInfo, type: AdjListType): ChunkSet {
  const fields = [idField(OFFSET)];
  const path = (chunk: number) => info.getAdjListOffsetFilePath(chunk, type);
  const folder = info.getOffsetPathPrefix(type);
  const { fileType } = info.getAdjList(type);
  return { kind: 'offsets', folder, fileType, fileFields: fields, fields, path };
}

/** The count files and offset chunks of a list that has this many parts. */
export function countAndOffsetPaths(info: EdgeInfo, type: AdjListType, partCount: number): string[] {
  const parts = [...indexes(partCount)];
  return [
    info.getVerticesNumFilePath(type),
    ...parts.map((part) => info.getEdgesNumFilePath(part, type)),
    ...(info.getAdjList(type).ordered ? parts.map((part) => info.getAdjListOffsetFilePath(part, type)) : []),
  ];
}

/** The rows of chunk `chunk`, when `count` rows are cut into chunks of `size`. */
export function rowsInChunk(count: number, size: number, chunk: number): number {
  return Math.min(size, count - chunk * size);
}

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

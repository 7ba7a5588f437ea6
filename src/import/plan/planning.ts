// Planning has two steps. Each table is first assigned to vertex or edge types, and then the columns get data types.
import type { SourceColumn } from '../../formats/index.js';
import type { EdgeInfo, VertexInfo } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import type { EdgeFile, VertexFile } from '../files.js';
import type { Heading } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import type { SourceSet } from '../sources/source-set.js';
import type { Overrides } from './overrides.js';
import type { KeySource, RowSelection } from './plan.js';

/** What the steps of planning share. */
export interface Planning {
  readonly sources: SourceSet;
  readonly overrides: Overrides;
  /** Whether an end that matches no vertex creates one. */
  readonly createsVertices: boolean;
  /** The archive that is appended to. */
  readonly archive?: StoredGraph;
  /** Unlike an append, an update may add labels to a type, and take them from a vertex. */
  readonly isUpdate?: boolean;
  /** All the input tables. One table's key and another's ends are evidence for each other. */
  readonly vertexTables: readonly { readonly file: VertexFile; readonly table: InputTable }[];
  readonly edgeTables: readonly { readonly file: EdgeFile; readonly table: InputTable }[];
  /** The archive's types come first, and then the others in order of appearance. */
  readonly vertices: AssignedVertices[];
  readonly edges: AssignedEdges[];
}

/** The rows and columns of one table that belong to one type. */
export interface Assignment {
  readonly table: InputTable;
  readonly properties: readonly Heading[];
  /** The columns that are read but are not properties: labels, an edge's type, internal ids. */
  readonly others: readonly SourceColumn[];
  readonly selection?: RowSelection;
  readonly typeLabel?: string;
  /** What was chosen for this table, and why. */
  readonly reasons?: readonly string[];
}

export interface EdgeAssignment extends Assignment {
  readonly ends: readonly Heading[];
  /** Whether the edges are directed, if the table says so. */
  readonly directed?: boolean;
}

export interface AssignedVertices {
  readonly type: string;
  /** The type as the archive has it, in an append. */
  readonly existing?: VertexInfo;
  /** The key property. A type of the archive may have none. */
  key?: string;
  /** It is set when the first edge file has to look up this type's keys. */
  keySource?: KeySource;
  /** The id spaces that its typed headers name. */
  readonly spaces: Set<string>;
  readonly labels: Set<string>;
  readonly assignments: Assignment[];
}

export interface AssignedEdges {
  readonly srcType: string;
  readonly edgeType: string;
  readonly dstType: string;
  readonly existing?: EdgeInfo;
  readonly assignments: EdgeAssignment[];
}

/** Finds a vertex type, or adds it. */
export function vertexType(
  { vertices, overrides }: Planning,
  type: string,
  existing?: VertexInfo,
): AssignedVertices {
  const found = vertices.find((one) => one.type === type);
  if (found) return found;
  const stated = existing && overrides.keys.get(type);
  const key =
    existing && (stated === undefined ? existing.getPrimaryKey() : existing.getProperty(stated).name);
  vertices.push({ type, existing, key, spaces: new Set(), labels: new Set(), assignments: [] });
  return vertices[vertices.length - 1];
}

/** Whether a type has vertices of its own, and not only those that edges create. */
export function hasVertices({ existing, assignments }: AssignedVertices): boolean {
  return existing !== undefined || assignments.length > 0;
}

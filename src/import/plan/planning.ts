// The types that some files make, before their columns have data types.

import type { SourceColumn } from '../../formats/index.js';
import type { KeyTable } from '../../index/index.js';
import type { EdgeInfo, VertexInfo } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import type { Heading } from '../sources/header.js';
import type { InputTable } from '../sources/input-table.js';
import type { Planner } from '../sources/source-set.js';
import type { Statements } from './overrides.js';
import type { Selection } from './plan.js';

/** What the steps of planning share. */
export interface Drafting {
  readonly planner: Planner;
  readonly statements: Statements;
  /** Whether an endpoint that matches no vertex makes one. */
  readonly creates: boolean;
  /** The archive that is appended to. */
  readonly archive?: StoredGraph;
  /** The archive's first, then the others as they appear. */
  readonly vertices: VertexDraft[];
  readonly edges: EdgeDraft[];
}

/** The part of a table that belongs to one type. */
export interface Share {
  readonly table: InputTable;
  readonly properties: readonly Heading[];
  /** Columns that are no properties: labels, an edge's type, internal ids. */
  readonly others: readonly SourceColumn[];
  readonly selection?: Selection;
  readonly typeLabel?: string;
}

export interface VertexDraft {
  readonly type: string;
  readonly known?: VertexInfo;
  /** The key property; none for an archive's type that has none. */
  key?: string;
  /** Its keys as text, once an edge file has needed them. */
  keys?: KeyTable;
  /** The id spaces of its typed headers. */
  readonly spaces: Set<string>;
  readonly labels: Set<string>;
  readonly shares: Share[];
}

export interface EdgeShare extends Share {
  readonly ends: readonly Heading[];
}

export interface EdgeDraft {
  readonly srcType: string;
  readonly edgeType: string;
  readonly dstType: string;
  readonly known?: EdgeInfo;
  readonly shares: EdgeShare[];
}

/** The draft of a vertex type, which is begun if there is none. */
export function vertexDraft(
  { vertices, statements }: Drafting,
  type: string,
  known?: VertexInfo,
): VertexDraft {
  const found = vertices.find((draft) => draft.type === type);
  if (found) return found;
  const stated = known && statements.keys.get(type);
  const key = known && (stated === undefined ? known.getPrimaryKey() : known.getProperty(stated).name);
  vertices.push({ type, known, key, spaces: new Set(), labels: new Set(), shares: [] });
  return vertices[vertices.length - 1];
}

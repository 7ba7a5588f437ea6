// What an import will do, as data: which columns of which sources make which types.
import type { Column, Field } from '../../column/index.js';
import type { Source, SourceColumn } from '../../formats/index.js';
import type { GraphInfo } from '../../info/index.js';
import type { Endpoint } from '../../writer/index.js';
import type { Respelling } from '../sources/header.js';

/** The name under which an edge's type is read. A vertex's type is read as `:LABEL`. */
export const TYPE_COLUMN = ':TYPE';
/** The name under which the mappings of a `KeySource` read the key. */
export const KEY_COLUMN = '(key)';

export interface TablePlan {
  readonly vertices: readonly PlannedVertices[];
  readonly edges: readonly PlannedEdges[];
}

/** The plan of a new graph. Its types are in the same order as those of `graph`. */
export interface ImportPlan extends TablePlan {
  readonly graph: GraphInfo;
}

export interface PlannedTable {
  /** The properties. One that a mapping lacks is null in that mapping's rows. */
  readonly fields: readonly Field[];
  /** Their rows are written one after another. A vertex type has none if all its vertices come from edges. */
  readonly mappings: readonly SourceMapping[];
  /** Why the key, the ends or the direction were chosen as they were. */
  readonly reasons?: readonly string[];
}

export interface PlannedVertices extends PlannedTable {
  readonly type: string;
  readonly primaryKey?: string;
  readonly labels: readonly string[];
}

export interface PlannedEdges extends PlannedTable {
  readonly srcType: string;
  readonly edgeType: string;
  readonly dstType: string;
  readonly directed: boolean;
  readonly src: Endpoint;
  readonly dst: Endpoint;
}

/** A column of a source, or a key that several make together. Then `at` is no position. */
export interface PlannedColumn extends SourceColumn {
  readonly parts?: readonly SourceColumn[];
}

/** Which rows and columns of one source go to one type, and under which names. */
export interface SourceMapping {
  readonly source: Source;
  /** Each is named as a property, an end, `:LABEL` or `TYPE_COLUMN`. Any other is parsed but not stored. */
  readonly columns: readonly PlannedColumn[];
  /** Other sources that hold further columns of the same rows, matched by position. */
  readonly beside?: readonly SourceMapping[];
  /** The labels that all these vertices have, where there is no `:LABEL` column. */
  readonly labels?: readonly string[];
  /** A label in `:LABEL` that names the type, and so is not stored. */
  readonly typeLabel?: string;
  /** The columns that are read as text and respelled, by name. */
  readonly respellings?: ReadonlyMap<string, Respelling>;
  /** The rows to take, if the source holds several types. */
  readonly selection?: RowSelection;
}

export interface RowSelection {
  readonly classifier: Classifier;
  readonly kinds: readonly RowKind[];
  /** One selection of each source reports its bad rows, so that each is reported once. */
  readonly reportsFaults: boolean;
}

/** How to find the kind of each row, in a source that holds several types. */
export interface Classifier {
  /** The column that names each row's type. */
  readonly column?: string;
  /** These are absent where an end can be of only one vertex type. */
  readonly src?: EndTypeLookup;
  readonly dst?: EndTypeLookup;
}

/** An end is of the vertex type that has its key. */
export interface EndTypeLookup {
  readonly column: string;
  /** It is int64 for whole numbers with several spellings, which gives each of them one. */
  readonly readAs: 'string' | 'int64';
  /** The keys of each vertex type that the end may be of. They are compared as text. */
  readonly keys: ReadonlyMap<string, KeySource>;
  /** The type of the vertices that are created for keys that no type has. */
  readonly otherwise?: string;
}

/** Where the keys of one vertex type can be read. */
export interface KeySource {
  readonly mappings: readonly SourceMapping[];
  /** The keys that the archive has already, in an append. */
  stored(): AsyncIterable<Column>;
}

/** What a classifier finds for a row: the text of its type column, and the vertex types of its ends. */
export interface RowKind {
  readonly cell: string | null;
  readonly srcType?: string;
  readonly dstType?: string;
}

export function columnNames({ columns, beside = [] }: SourceMapping): string[] {
  return [...columns.map(({ name }) => name), ...beside.flatMap(columnNames)];
}

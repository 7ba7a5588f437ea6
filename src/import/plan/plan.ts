// What an import will do, as data: which columns of which sources make which types.
import type { Field } from '../../column/index.js';
import type { Source, SourceColumn } from '../../formats/index.js';
import type { KeyTable } from '../../index/index.js';
import type { GraphInfo } from '../../info/index.js';
import type { Endpoint } from '../../writer/index.js';

export interface TablePlan {
  readonly vertices: readonly PlannedVertices[];
  readonly edges: readonly PlannedEdges[];
}

/** The plan of a new graph. Its types are in the order of the graph's. */
export interface ImportPlan extends TablePlan {
  readonly graph: GraphInfo;
}

export interface PlannedTable {
  /** The properties. One that a feed lacks is null in that feed's rows. */
  readonly fields: readonly Field[];
  /** Their rows follow one another. A vertex type has none if all its vertices come from edges. */
  readonly feeds: readonly Feed[];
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
  /** The feeds' column that holds a value of the vertex property `key`; without one, a vertex's row number. */
  readonly src: Endpoint;
  readonly dst: Endpoint;
}

/** The rows that one source gives to one type. */
export interface Feed {
  readonly source: Source;
  /** Named as the type's properties, its endpoint columns, `:LABEL` or `TYPE_COLUMN`. Others are ignored. */
  readonly columns: readonly SourceColumn[];
  /** Further columns of the same rows, matched by position. */
  readonly beside?: readonly Feed[];
  /** Labels that all these vertices have, where there is no `:LABEL` column. */
  readonly labels?: readonly string[];
  /** A label in `:LABEL` that names the type, and so is not stored. */
  readonly typeLabel?: string;
  /** Which rows, if the source holds several types. */
  readonly selection?: Selection;
}

/** The name under which a feed reads the column that says each row's edge type. A vertex's is `:LABEL`. */
export const TYPE_COLUMN = ':TYPE';

/** How the rows of a source are told apart. */
export interface Router {
  /** The column that names each row's type. */
  readonly column?: string;
  /** For an edge's two ends; absent where an end can be of only one type. */
  readonly src?: EndRouter;
  readonly dst?: EndRouter;
}

/** An end is of the vertex type that has its key. */
export interface EndRouter {
  readonly column: string;
  /** The keys of each type that it may be, as text. */
  readonly keys: ReadonlyMap<string, KeyTable>;
  /** The type of the vertices that are created for keys that no type has. */
  readonly otherwise?: string;
}

/** One kind of row: what a router's column holds, and the types that it finds for the ends. */
export interface Route {
  readonly cell: string | null;
  readonly srcType?: string;
  readonly dstType?: string;
}

export interface Selection {
  readonly router: Router;
  readonly routes: readonly Route[];
  /** True of one feed of each source: it reports the rows that cannot be read, or have no route. */
  readonly reportsFaults: boolean;
}

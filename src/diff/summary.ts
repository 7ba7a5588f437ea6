/** How the rows of one type differ, from the first graph to the second. */
export interface DiffCounts {
  readonly added: number;
  readonly changed: number;
  /** For an edge type, the edges of removed vertices are included. */
  readonly removed: number;
  readonly unchanged: number;
}

/** One way in which the two graphs define a type differently. */
export interface DefinitionDifference {
  /** A vertex type, or an edge type as `SRC:EDGE:DST`. */
  readonly type: string;
  readonly description: string;
  /** False if it remains after an update with the changes. */
  readonly isUpdatable: boolean;
}

/** How two graphs differ. Layouts and ids do not count. */
export interface DiffSummary {
  /** True if every type was compared, and neither a row nor a definition differs. */
  readonly isSame: boolean;
  /** A type that could not be compared is absent here, and `definitions` says why. */
  readonly vertices: Readonly<Record<string, DiffCounts>>;
  /** By `SRC:EDGE:DST`. */
  readonly edges: Readonly<Record<string, DiffCounts>>;
  readonly definitions: readonly DefinitionDifference[];
}

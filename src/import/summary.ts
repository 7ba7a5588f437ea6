import type { DataType } from '../column/index.js';
import { edgeName } from '../info/index.js';
import type { WriteReport } from '../writer/index.js';
import type { PlannedTable, SourceMapping, TablePlan } from './plan/plan.js';
import { sourceName } from './sources/names.js';

/** What an import chose for one vertex or edge type. */
export interface ImportedType {
  /** A vertex type, or an edge type as `SRC:EDGE:DST`. */
  readonly type: string;
  /** Its tables, each with its format and dialect in words. None if its vertices come from edges. */
  readonly sources: readonly { readonly file: string; readonly parts: number; readonly format: string }[];
  readonly properties: readonly { readonly name: string; readonly type: DataType }[];
  /** Why its key, its ends or its direction were chosen, in words, where that is not plain to see. */
  readonly reasons: readonly string[];
}

/** What an import chose. */
export interface ImportSchema {
  readonly vertices: readonly (ImportedType & {
    readonly key?: string;
    readonly labels: readonly string[];
  })[];
  readonly edges: readonly (ImportedType & {
    /** The columns of the two ends. */
    readonly endpoints: readonly [src: string, dst: string];
    readonly directed: boolean;
  })[];
}

/** What an import or an append did, and what it chose. */
export interface ImportReport extends WriteReport {
  readonly schema: ImportSchema;
}

export function schemaOf({ vertices, edges }: TablePlan): ImportSchema {
  return {
    vertices: vertices.map((one) => ({
      ...importedType(one.type, one),
      key: one.primaryKey,
      labels: one.labels,
    })),
    edges: edges.map((one) => ({
      ...importedType(edgeName(one), one),
      endpoints: [one.src.column, one.dst.column],
      directed: one.directed,
    })),
  };
}

function importedType(type: string, { fields, mappings, reasons = [] }: PlannedTable): ImportedType {
  const describe = ({ source }: SourceMapping) => ({
    file: sourceName(source),
    parts: source.files.length,
    format: source.description,
  });
  return {
    type,
    sources: mappings.flatMap((mapping) => [mapping, ...(mapping.beside ?? [])]).map(describe),
    properties: fields.map(({ name, type }) => ({ name, type })),
    reasons,
  };
}

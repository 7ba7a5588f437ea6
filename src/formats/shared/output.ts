// What a format says about the files that it writes. The export names the files, cuts them and stores them.
import type { Batch } from '../../column/index.js';
import type { KeyedEdges, KeyedTable, KeyedVertices } from './keyed-graph.js';

export interface OutputPlan {
  readonly extension: string;
  readonly tables: readonly OutputTable[];
  /** A file that tells a program how to load the tables. Its text is asked for after all of their rows. */
  readonly guide?: { readonly name: string; text(written: readonly WrittenTable[]): string };
  /**
   * Asks for an `import.yml` as the guide. The tables must be the graph's own, vertices first. It gives the
   * settings with which a table is read back, or nothing if its file cannot be read.
   */
  importSettings?(table: KeyedTable): object | undefined;
  /** Called once the files are in place. */
  onWritten?(): void;
}

/** It is written to `NAME.EXTENSION`, or if it is large, to `NAME/part-00000.EXTENSION` and so on. */
export interface OutputTable extends Pick<KeyedTable, 'subject' | 'count' | 'rows'> {
  /** The words that its name is made of. */
  readonly words: readonly string[];
  /** The content of one file. Heavy work belongs in a task, since several files are encoded at a time. */
  encode(rows: FileRows): Promise<Uint8Array>;
}

/** The rows of one file. */
export interface FileRows {
  readonly batches: readonly Batch[];
  /** The table's row that the file starts at. */
  readonly firstRow: number;
  /** The size of the batches in memory. */
  readonly bytes: number;
}

export interface WrittenTable {
  readonly files: readonly string[];
  /** The one file, or a glob that matches all of them. */
  readonly pattern: string;
}

/** A table of the graph, named after its type. */
export function outputTable(table: KeyedVertices | KeyedEdges, encode: OutputTable['encode']): OutputTable {
  const { info, subject, count, rows } = table;
  const words = 'edgeType' in info ? [info.srcType, info.edgeType, info.dstType] : [info.type];
  return { subject, count, rows, words, encode };
}

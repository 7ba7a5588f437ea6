// A format is given a graph as tables whose edges name their vertices by key, and answers with a plan of files.
// The export names those files, cuts them and stores them.
import { type Compression, type EncodedSegment, type FileType, loadCodec } from '../../codec/index.js';
import type { Batch, Field } from '../../column/index.js';
import type { EdgeInfo, VertexInfo } from '../../info/index.js';
import { type Context, defineTask } from '../../runtime/index.js';

export interface KeyedGraph {
  readonly name: string;
  readonly vertices: readonly KeyedVertices[];
  readonly edges: readonly KeyedEdges[];
}

export interface KeyedTable {
  /** The vertex type, or the edge type as `SRC:EDGE:DST`. */
  readonly subject: string;
  readonly count: number;
  /** The columns of `rows`, in order. */
  readonly fields: readonly Field[];
  /** Those of `fields` that are properties. */
  readonly properties: readonly Field[];
  /** Each call is one pass, which holds a chunk at a time. */
  rows(): AsyncIterable<Batch>;
}

/** Rows in order of id: the key, the other properties, and a list `:LABEL` if the type has labels. */
export interface KeyedVertices extends KeyedTable {
  readonly info: VertexInfo;
  /** Unique and never null: the primary key, or else `_graphArVertexIndex`. */
  readonly key: Field;
  /** Like `rows`, but only the key is read. */
  keyRows(): AsyncIterable<Batch>;
  /** Like `rows`, but only these properties are read. */
  propertyRows(properties: readonly Field[]): AsyncIterable<Batch>;
}

/** Rows of the source's key, the destination's key, and the properties. */
export interface KeyedEdges extends KeyedTable {
  readonly info: EdgeInfo;
  readonly src: KeyedEnd;
  readonly dst: KeyedEnd;
  /** Like `rows`, but with ids for ends, in `_graphArSrcIndex` and `_graphArDstIndex`, and only these properties. */
  idRows(properties: readonly Field[]): AsyncIterable<Batch>;
  /** Finds the edges that start at the vertices with these ids. */
  startingAt(vertices: Int32Array): Promise<OutgoingEdges>;
}

export interface OutgoingEdges {
  /** The number of edges of each vertex that was asked for. */
  readonly degrees: ArrayLike<number>;
  /** The edges of those vertices from `start` up to `end`, vertex by vertex: `_graphArDstIndex` and the properties. */
  read(start: number, end: number): Promise<Batch>;
}

export interface KeyedEnd {
  /** Its column in the edges' rows. */
  readonly field: Field;
  /** Absent if the graph lacks the type; then the column holds ids. */
  readonly vertices?: KeyedVertices;
}

/** It refuses a graph that the format cannot hold. Nothing has been written by then. */
export type PlanOutput<Options = unknown> = (
  graph: KeyedGraph,
  options: Options,
  context: Context,
) => Promise<OutputPlan>;

export interface OutputPlan {
  readonly extension: string;
  readonly tables: readonly OutputTable[];
  /** Files that are never cut. They are written after the tables, one after another. */
  readonly files?: readonly OutputFile[];
  /** A file that tells a program how to load the tables. Its text is asked for last, and may name their folder. */
  readonly guide?: {
    readonly name: string;
    text(written: readonly WrittenTable[], location: string): string;
  };
  /**
   * Asks for an `import.yml` as the guide. The tables must be the graph's own, vertices first. It gives the
   * settings with which a table is read back, or nothing if its file cannot be read.
   */
  importSettings?(table: KeyedTable): object | undefined;
  /** Called once the files are in place. */
  onWritten?(): void;
}

/** It is written to `NAME.EXTENSION`, or if it is large, to `NAME/part-00000.EXTENSION` and so on. */
export interface OutputTable extends Pick<KeyedTable, 'subject' | 'count' | 'rows'>, TableEncoder {
  /** The words that its name is made of. */
  readonly words: readonly string[];
  /** No two batches of `rows` share memory, and where they end does not depend on the budget or the threads. */
  readonly hasOwnBatches?: boolean;
}

/** Each of a table's files is its header, its segments and its footer, as in `Codec`. */
export interface TableEncoder {
  header?(): Promise<Uint8Array>;
  /** Heavy work belongs in a task, since several segments are encoded at a time. It may be handed `owned`. */
  encodeSegment(
    rows: FileRows,
    owned: readonly ArrayBufferLike[],
  ): Promise<Pick<EncodedSegment, 'bytes'> & Partial<EncodedSegment>>;
  footer?(descriptions: readonly unknown[]): Promise<Uint8Array>;
}

/** A file of any size, which is stored as its blocks come. */
export interface OutputFile {
  /** A plain file name with an extension. `Names` makes one of a user's words. */
  readonly path: string;
  /** A block must not be changed once it has been yielded. */
  bytes(): AsyncIterable<Uint8Array>;
}

/** The rows of one file, or of one of its segments. */
export interface FileRows {
  readonly batches: readonly Batch[];
  /** The table's row that they start at. */
  readonly firstRow: number;
  /** The size of the batches in memory. */
  readonly bytes: number;
}

export interface WrittenTable {
  readonly files: readonly string[];
  /** The one file, or a glob that matches all of them. */
  readonly pattern: string;
}

export type TypedRows = FileRows & Pick<KeyedTable, 'fields'>;

/** A table of the graph, named after its type. */
export function outputTable(
  { info, subject, count, rows }: KeyedVertices | KeyedEdges,
  encoder: TableEncoder,
): OutputTable {
  const words = 'edgeType' in info ? [info.srcType, info.edgeType, info.dstType] : [info.type];
  return { subject, count, rows, words, hasOwnBatches: true, ...encoder };
}

export interface CompressionOption {
  readonly compression?: Compression;
}

export const encodeTable = defineTask(
  'encodeTable',
  async ({
    batches,
    fields,
    fileType,
    compression,
  }: TypedRows & CompressionOption & { fileType: FileType }) =>
    (await loadCodec(fileType)).encode(batches, fields, { compression }),
);

const encodeTableSegment = defineTask(
  'encodeTableSegment',
  async ({
    batches,
    fields,
    fileType,
    compression,
  }: TypedRows & CompressionOption & { fileType: FileType }) =>
    (await loadCodec(fileType)).encodeSegment(batches, fields, { compression }),
);

/** Writes these fields as a codec does. */
export function codecEncoder(
  { workers }: Context,
  fileType: FileType,
  fields: readonly Field[],
  { compression }: CompressionOption = {},
): TableEncoder {
  return {
    header: async () => (await loadCodec(fileType)).header(fields, { compression }),
    encodeSegment: (rows, owned) =>
      workers.run(encodeTableSegment, { ...rows, fields, fileType, compression }, rows.bytes, owned),
    footer: async (descriptions) => (await loadCodec(fileType)).footer(descriptions, fields, { compression }),
  };
}

/** A table for each type. The `extension` is also the name of the format that reads the files back. */
export function plainTables(fileType: FileType, extension: string = fileType): PlanOutput<CompressionOption> {
  return async ({ vertices, edges }, options, context) => ({
    extension,
    tables: [...vertices, ...edges].map((table) =>
      outputTable(table, codecEncoder(context, fileType, table.fields, options)),
    ),
    // JSON without rows is an empty file, which has no columns to read.
    importSettings: ({ count }) =>
      fileType === 'json' && count === 0 ? undefined : { file_type: extension },
  });
}

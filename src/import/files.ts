import type { DataType } from '../column/index.js';
import { GraphArError } from '../errors.js';
import { SOURCE_RULES, type SourceOptions } from '../formats/index.js';
import { checkOptions, FLAG, type Rule, recordOf, TEXT, TEXTS } from '../runtime/index.js';

/** A file, a folder, a glob or a URL; or several, which are parts of one table. */
export type TablePath = string | URL | readonly (string | URL)[];

/** A table, and how it is written if that differs from what the call's options say. */
export interface TableFile extends SourceOptions {
  readonly path: TablePath;
}

/** A table of vertices. */
export interface VertexFile extends TableFile {
  /** By default what a typed header says, or else the file's name. */
  readonly type?: string;
}

/** A table of edges. What is left out is found from its header, its name and its keys. */
export interface EdgeFile extends TableFile {
  readonly srcType?: string;
  /** A `:TYPE` or `~label` column overrides it. */
  readonly edgeType?: string;
  readonly dstType?: string;
}

/** The tables that make a graph, and what should not be inferred about them. */
export interface GraphFiles {
  readonly vertices?: readonly (string | URL | VertexFile)[];
  readonly edges?: readonly (string | URL | EdgeFile)[];
  /** The key column by vertex type, with `*` for any other. `a+b` is a key of two columns. By default it is found from names and values. */
  readonly keys?: Readonly<Record<string, string>>;
  /** The endpoint columns by edge type, with `*` for any other. An end may be `a+b` too. By default they are found from names and values. */
  readonly endpoints?: Readonly<Record<string, readonly [src: string, dst: string]>>;
  /** Data types, by `COLUMN` or `TYPE.COLUMN`. */
  readonly types?: Readonly<Record<string, DataType>>;
  /** Columns to leave out, as `COLUMN` or `TYPE.COLUMN`. */
  readonly ignore?: readonly string[];
  /** The edge types to mark as undirected, or true for all. Each edge is still stored once, as it is given. */
  readonly undirected?: boolean | readonly string[];
}

export function fileOf<File extends TableFile>(file: string | URL | File): File {
  return typeof file === 'string' || file instanceof URL ? ({ path: file } as File) : file;
}

const PATH: Rule = [
  'a path, a URL or an array of them',
  (value) =>
    [value].flat().length > 0 &&
    [value].flat().every((path) => path instanceof URL || (TEXT[1](path) && path)),
];
const ARRAY: Rule = ['an array', Array.isArray];
const PAIR: Rule = ['pairs of strings', (value) => TEXTS[1](value) && (value as string[]).length === 2];

export function checkFiles(files: GraphFiles, { mayBeEmpty = false } = {}): void {
  checkOptions('the input', files, {
    vertices: ARRAY,
    edges: ARRAY,
    keys: recordOf(TEXT, 'an object of strings'),
    endpoints: recordOf(PAIR, 'an object of pairs of strings'),
    types: recordOf(TEXT, 'an object of data types'),
    ignore: TEXTS,
    undirected: ['true, false or an array of strings', (value) => FLAG[1](value) || TEXTS[1](value)],
  });
  const { vertices = [], edges = [] } = files;
  if (vertices.length + edges.length === 0 && !mayBeEmpty)
    throw new GraphArError('INVALID_ARGUMENT', 'the input needs vertex files, edge files or both');
  const checkFile = (what: string, file: TableFile, rules: Record<string, Rule>) =>
    checkOptions(what, { ...file, path: file?.path ?? '' }, { ...SOURCE_RULES, path: PATH, ...rules });
  for (const file of vertices) checkFile('a vertex file', fileOf(file), { type: TEXT });
  for (const file of edges)
    checkFile('an edge file', fileOf(file), { srcType: TEXT, edgeType: TEXT, dstType: TEXT });
}

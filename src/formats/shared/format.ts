// The interface of a format. A format's own format.ts is always loaded, so it only describes: `load` brings the code.
import type { Field, TableSource } from '../../column/index.js';
import type { EndpointPolicy } from '../../index/index.js';
import type { Context, Rule } from '../../runtime/index.js';
import type { BinaryFile } from './binary/binary-source.js';
import type { ElementCollector } from './graph-file/collector.js';
import type { InputFile } from './input-file.js';
import type { PlanOutput } from './output.js';
import type { Container, ZipMembers } from './packed/container.js';
import type { TextDialect } from './source.js';
import type { Head, TextFile } from './text/text-file.js';
import type { SniffedFile } from './text/text-source.js';

/** What a format can do. It needs at least one of these. */
export interface Format {
  /** It reads files that hold one table. A table's files may mix the variants of one format. */
  readonly tables?: readonly TableFormat[];
  /** It reads zip files of a certain shape, which hold several tables. */
  readonly zipped?: ZippedFormat;
  /** It reads files that hold a whole graph. */
  readonly graph?: GraphFormat;
  /** It reads one file that holds a whole graph, and that its content tells from the others. */
  readonly graphFile?: GraphFileFormat;
  /** It writes a graph's tables. */
  readonly output?: OutputFormat;
}

type TableFormat = TextFormat | BinaryFormat;

interface NamedFormat {
  /** What `--input-format` calls it. */
  readonly name: string;
  /** What a message calls it. */
  readonly title: string;
}

/** Text, whose types are inferred from its values. */
export interface TextFormat extends NamedFormat {
  /** Whether a file that starts so is in this format. The one format without it takes all other text. */
  matches?(start: string, extension: string): boolean;
  load(): Promise<SniffText>;
}

/** Finds how a file is written, or nothing if it has no rows. `first` is the table's first file, if this is a later one. */
export type SniffText = (
  text: TextFile,
  head: Head,
  given: TextDialect & { readonly inputFormat?: string },
  first?: SniffedFile,
) => Promise<Omit<SniffedFile, 'title'> | undefined>;

/** Files that state their own columns and types. */
export interface BinaryFormat extends NamedFormat {
  /** Matches the first bytes of a file, taken as one character each. */
  readonly magic: RegExp;
  /** Used only where no magic matches, so that a damaged file gets the right message. */
  readonly extensions: readonly string[];
  load(): Promise<(file: InputFile) => Promise<BinaryFile>>;
}

export interface ZippedFormat {
  /** The member that marks a zip file as one of this format. */
  readonly member: string;
  /** `file` is the name that messages give it. */
  load(): Promise<(zip: ZipMembers, file: string, context: Context) => Promise<Container>>;
}

export interface GraphFormat {
  readonly name: string;
  /** The kinds of file that make one graph. */
  readonly inputs: readonly GraphFormatInput[];
  load(): Promise<ReadGraph>;
}

interface GraphFormatInput {
  /** Its key among the files that `ReadGraph` is given. */
  readonly name: string;
  /** The flag of `graphar import` that names these files. */
  readonly flag: string;
  readonly help: string;
  /** What a message calls these files if they are missing. Without it, they may be left out. */
  readonly required?: string;
}

/** `files` lacks the optional inputs that the user did not name. */
export type ReadGraph = (
  files: Readonly<Record<string, readonly InputFile[]>>,
  options: Pick<TextDialect, 'encoding'> & { readonly onMissingEndpoint?: EndpointPolicy },
  context: Context,
) => Promise<WholeGraph>;

export interface GraphFileFormat {
  /** What a message calls it. */
  readonly title: string;
  /** Matches the text at the start of a file. */
  readonly start: RegExp;
  load(): Promise<(elements: ElementCollector) => Promise<void>>;
}

export interface OutputFormat {
  /** What `graphar export --format` calls it. */
  readonly name: string;
  /** Whether it takes the option `compression`. */
  readonly compresses?: boolean;
  /** The options of `exportGraph` that only this format takes. */
  readonly options?: Readonly<Record<string, OutputOption>>;
  load(): Promise<PlanOutput<never>>;
}

export interface OutputOption {
  readonly rule: Rule;
  /** The option's name as a flag of `graphar export`, with its argument: `--label-property <name>`. */
  readonly flag: string;
  readonly help: string;
}

/** What a format gives when its files hold a whole graph. */
export interface WholeGraph {
  readonly vertices: readonly ParsedVertices[];
  readonly edges: readonly ParsedEdges[];
  /** The files list every vertex, so by default an edge creates none. */
  readonly listsVertices?: boolean;
  /** Called once the graph is written, with the number of vertices that only an edge named. */
  onWritten?(createdVertices: number): void;
}

interface ParsedVertices {
  readonly type: string;
  /** The labels that the table's column `:LABEL` holds. */
  readonly labels?: readonly string[];
  readonly table: ParsedTable;
}

interface ParsedEdges {
  readonly srcType: string;
  readonly edgeType: string;
  readonly dstType: string;
  /** Default: true. */
  readonly directed?: boolean;
  readonly table: ParsedTable;
}

export interface ParsedTable extends TableSource {
  /** The key comes first; for edges, the keys of the two ends do. */
  readonly fields: readonly Field[];
}

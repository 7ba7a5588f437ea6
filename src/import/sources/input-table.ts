import { type DataType, isListType } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { InferredType, Source, SourceColumn } from '../../formats/index.js';
import type { TableFile } from '../files.js';
import { type Header, type Heading, parseHeader, type Role } from './header.js';
import { findLists, USUAL_SEPARATOR, withSeparator } from './lists.js';
import { DEFAULT_KEY, matchName, noColumn, sourceName, tableName, unusedName } from './names.js';
import type { SourceSet } from './source-set.js';

/** An input file, with what its header and its first rows say of its columns. */
export class InputTable {
  /** The columns that the header does not mark as ignored. */
  readonly headings: readonly Heading[];
  readonly isTyped: boolean;

  private constructor(
    readonly source: Source,
    /** The table's name, taken from its path. */
    readonly name: string,
    { headings, isTyped }: Header,
    private readonly types: readonly InferredType[],
    /** The positions of the text columns that look like lists. */
    private readonly lists: readonly number[],
    private readonly sources: SourceSet,
  ) {
    this.isTyped = isTyped;
    this.headings = headings.filter(({ role }) => role !== 'ignored');
  }

  static async open(file: TableFile, sources: SourceSet): Promise<InputTable> {
    const paths = [file.path].flat().map(String);
    const { source, names } = await openWithHeader(paths, file, sources);
    const readHeader = () => parseHeader(names ?? source.header, sourceName(source));
    const sampled = await sources.types(source);
    // All rows are read if a column has shown no value yet, or if a restart would report bad rows twice.
    const isUnsure = !readHeader().isTyped && sampled.some(({ isEmpty }) => isEmpty);
    const types = await sources.types(source, isUnsure || sources.options.onBadRow !== undefined);
    const header = readHeader();
    const texts = header.headings.filter(
      ({ at, role }) => role === 'property' && types[at].type === 'string',
    );
    const positions = texts.map(({ at }) => at);
    const lists = header.isTyped ? [] : await findLists(source, positions);
    return new InputTable(source, tableName(paths[0]), header, types, lists, sources);
  }

  get file(): string {
    return sourceName(this.source);
  }

  /** It is false if the file has no header, so that the names were made up. */
  get hasNames(): boolean {
    return this.isTyped || this.source.dialect.header !== false;
  }

  /** Whether the order of the columns means nothing, as with the keys of a JSON object. */
  get isUnordered(): boolean {
    return this.source.format === 'json' || this.source.format === 'jsonl';
  }

  /** The columns that can be a key or an end by their position. The row numbers of pandas and R cannot. */
  get plain(): Heading[] {
    const plain = this.headings.filter(({ role }) => role === 'property');
    const hasRowNumbers = plain.length > 1 && plain[0].text === 'f0' && plain[1].text !== 'f1';
    return hasRowNumbers ? plain.slice(1) : plain;
  }

  role(role: Role): Heading | undefined {
    return this.headings.find((heading) => heading.role === role);
  }

  find(name: string): Heading | undefined {
    const match = matchName(name, this.#names);
    return this.headings.find((heading) => heading.name === match);
  }

  require(name: string): Heading {
    const heading = this.find(name);
    if (heading) return heading;
    throw noColumn(this.file, name, this.#names);
  }

  /** Renames each heading whose name is empty, repeated or among `taken`. */
  withUniqueNames(headings: readonly Heading[], taken: readonly string[] = []): Heading[] {
    const given = new Set(taken);
    return headings.map((heading) => {
      const isFree = heading.name !== '' && !given.has(heading.name);
      const name = isFree
        ? heading.name
        : unusedName(heading.name || DEFAULT_KEY, [...given, ...this.#names]);
      if (!isFree && heading.name !== '') {
        const what = `column ${heading.at + 1} repeats the name ${quote(heading.name)}`;
        this.sources.context.warn(`${this.file}: ${what}, so it is called ${quote(name)}`);
      }
      given.add(name);
      return { ...heading, name };
    });
  }

  /** The type that the header gives a column. In a typed header, a property without a type is a string. */
  declared({ type, role }: Heading): DataType | undefined {
    const isText = this.isTyped && role === 'property' && this.source.format === 'csv';
    return type ?? (isText ? 'string' : undefined);
  }

  infer({ at }: Heading): InferredType {
    return this.lists.includes(at) ? { type: 'list<string>' } : this.types[at];
  }

  async column({ at }: Heading, name: string, type: DataType, inferred: boolean): Promise<SourceColumn> {
    const { format, dialect } = this.source;
    const isSeparated = isListType(type) && format === 'csv' && (this.isTyped || this.lists.includes(at));
    if (isSeparated) return { at, name, type, listSeparator: dialect.listSeparator ?? USUAL_SEPARATOR };
    return withSeparator(this.source, { at, name, type, inferred });
  }

  get #names(): string[] {
    return this.headings.flatMap(({ name }) => name || []);
  }
}

/** Neo4j's files often come without a header, after a file that holds nothing else. */
async function openWithHeader(
  paths: readonly string[],
  file: TableFile,
  sources: SourceSet,
): Promise<{ source: Source; names?: readonly string[] }> {
  const first = paths.length > 1 && (await sources.open(paths.slice(0, 1), file));
  const isHeader =
    first &&
    first.format === 'csv' &&
    parseHeader(first.header, sourceName(first)).isTyped &&
    (await sources.types(first)).every(({ isEmpty }) => isEmpty);
  if (!isHeader) return { source: await sources.open(paths, file) };
  const { delimiter } = first.dialect;
  const source = await sources.open(paths.slice(1), { ...file, header: false, delimiter });
  if (source.header.length === first.header.length) return { source, names: first.header };
  const reason = `it has ${source.header.length} columns, but its header in ${sourceName(first)} has ${first.header.length}`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { file: sourceName(source) });
}

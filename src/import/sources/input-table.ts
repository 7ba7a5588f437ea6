import { type DataType, isListType } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { InferredType, Source, SourceColumn } from '../../formats/index.js';
import { warn } from '../../runtime/index.js';
import type { TableFile } from '../files.js';
import { type Header, type Heading, parseHeader, type Role } from './header.js';
import { findLists, USUAL_SEPARATOR, withSeparator } from './lists.js';
import { DEFAULT_KEY, freeName, matchName, nameOf, noColumn, tableName } from './names.js';
import type { Planner } from './source-set.js';

/** An input file, with what its header and its first rows say of its columns. */
export class InputTable {
  /** Without those that are ignored. */
  readonly headings: readonly Heading[];
  readonly isTyped: boolean;

  private constructor(
    readonly source: Source,
    /** What its path calls it. */
    readonly name: string,
    { headings, isTyped }: Header,
    private readonly types: readonly InferredType[],
    /** The positions of the text columns that look like lists. */
    private readonly lists: readonly number[],
    private readonly planner: Planner,
  ) {
    this.isTyped = isTyped;
    this.headings = headings.filter(({ role }) => role !== 'ignored');
  }

  static async open(file: TableFile, planner: Planner): Promise<InputTable> {
    const paths = [file.path].flat().map(String);
    const { source, names } = await openWithHeader(paths, file, planner);
    const readHeader = () => parseHeader(names ?? source.header, nameOf(source));
    const sampled = await planner.types(source);
    // A column that is empty in the first rows would be a string for no better reason. And rows that are
    // set aside are reported once, so then there must be no second start.
    const isUnsure = !readHeader().isTyped && sampled.some(({ isEmpty }) => isEmpty);
    const types = await planner.types(source, isUnsure || planner.options.onBadRow !== undefined);
    const header = readHeader();
    const texts = header.headings.filter(
      ({ at, role }) => role === 'property' && types[at].type === 'string',
    );
    const lists = header.isTyped
      ? []
      : await findLists(
          source,
          texts.map(({ at }) => at),
        );
    return new InputTable(source, tableName(paths[0]), header, types, lists, planner);
  }

  get file(): string {
    return nameOf(this.source);
  }

  /** False if the names were made up, for want of a header. */
  get hasNames(): boolean {
    return this.isTyped || this.source.dialect.header !== false;
  }

  /** The keys of a JSON object have no order that means anything. */
  get isUnordered(): boolean {
    return this.source.format === 'json' || this.source.format === 'jsonl';
  }

  /** The columns that can be a key or an end by their position: not the row numbers that pandas and R write. */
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

  /** These headings, each with a name of its own that is not among `taken`. */
  properties(headings: readonly Heading[], taken: readonly string[] = []): Heading[] {
    const given = new Set(taken);
    return headings.map((heading) => {
      const isFree = heading.name !== '' && !given.has(heading.name);
      const name = isFree ? heading.name : freeName(heading.name || DEFAULT_KEY, [...given, ...this.#names]);
      if (!isFree && heading.name !== '') {
        const what = `column ${heading.at + 1} repeats the name ${quote(heading.name)}`;
        warn(this.planner.options, `${this.file}: ${what}, so it is called ${quote(name)}`);
      }
      given.add(name);
      return { ...heading, name };
    });
  }

  /** The type that the header gives a column, outright or by leaving it out. */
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
  planner: Planner,
): Promise<{ source: Source; names?: readonly string[] }> {
  const first = paths.length > 1 && (await planner.open(paths.slice(0, 1), file));
  const isHeader =
    first &&
    first.format === 'csv' &&
    parseHeader(first.header, nameOf(first)).isTyped &&
    (await planner.types(first)).every(({ isEmpty }) => isEmpty);
  if (!isHeader) return { source: await planner.open(paths, file) };
  const { delimiter } = first.dialect;
  const source = await planner.open(paths.slice(1), { ...file, header: false, delimiter });
  if (source.header.length === first.header.length) return { source, names: first.header };
  const reason = `it has ${source.header.length} columns, but its header in ${nameOf(first)} has ${first.header.length}`;
  throw new GraphArError('SCHEMA_MISMATCH', reason, { file: nameOf(source) });
}

import { type DataType, isListType } from '../../column/index.js';
import { joinedName } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { InferredType, Source, SourceColumn } from '../../formats/index.js';
import { ESCAPABLE_SEMICOLON } from '../../text/index.js';
import type { TableFile } from '../files.js';
import { apocTable, type Side } from './apoc.js';
import { type Header, type Heading, parseHeader, type Role } from './header.js';
import { findLists, USUAL_SEPARATOR, withSeparator } from './lists.js';
import {
  DEFAULT_KEY,
  matchName,
  matchParts,
  noColumn,
  refuseKeyOnSpark,
  sourceName,
  tableName,
  unusedName,
} from './names.js';
import { ColumnSample, joinedSample } from './sample.js';
import type { SourceSet } from './source-set.js';

/** Keys and ends are looked for among this many columns, besides those whose names suggest them. */
const SAMPLED_COLUMNS = 32;
const INTEGER = /^-?(0|[1-9]\d*)$/;
const RESPELLED_INTEGER = /^-?(0|[1-9]\d*)(\.0*|(\.\d+)?e\+?\d+)$/i;

export interface SampledColumn {
  readonly heading: Heading;
  readonly sample: ColumnSample;
}

/** What the caller has stated that bears on how a table is opened. */
export interface TableUse {
  readonly side: Side;
  readonly type?: string;
  /** The columns that are stated as keys or ends, of any type. */
  readonly statedColumns: readonly string[];
  /** The columns that are left out, as `COLUMN` or `TYPE.COLUMN`. */
  readonly ignored: readonly string[];
  /** The properties of the archive that is changed, of any type. */
  readonly storedNames?: readonly string[];
}

/** An input file, with what its header and its first rows say of its columns. */
export class InputTable {
  /** The columns that the header does not mark as ignored. */
  readonly headings: readonly Heading[];
  readonly isTyped: boolean;
  readonly labelsAreTypes: boolean;
  readonly #samples = new Map<number, ColumnSample>();
  readonly #joined = new Map<string, Heading>();
  readonly #holdsIntegers = new Map<number, boolean>();

  private constructor(
    readonly source: Source,
    /** The table's name, taken from its path. */
    readonly name: string,
    { headings, isTyped, labelsAreTypes }: Header,
    private readonly types: readonly InferredType[],
    /** The positions of the text columns that look like lists. */
    private readonly lists: readonly number[],
    private readonly use: TableUse,
    private readonly sources: SourceSet,
  ) {
    this.isTyped = isTyped;
    this.labelsAreTypes = labelsAreTypes;
    this.headings = headings.filter(({ role }) => role !== 'ignored');
  }

  static async open(file: TableFile, use: TableUse, sources: SourceSet): Promise<InputTable> {
    const paths = [file.path].flat().map(String);
    const { source, names } = await withMergedIds(await openWithHeader(paths, file, sources), use, sources);
    const isStated = use.statedColumns.some((name) => matchName(name, source.header) !== undefined);
    const apoc = isStated ? undefined : apocTable(source, use.side);
    const readHeader = () =>
      apoc?.header ?? parseHeader(names ?? source.header, sourceName(source), use.storedNames);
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
    const table = new InputTable(
      apoc?.source ?? source,
      tableName(paths[0]),
      header,
      types,
      lists,
      use,
      sources,
    );
    if (!isStated) await refuseApocJson(table);
    return table;
  }

  get file(): string {
    return sourceName(this.source);
  }

  /** It is false if the file has no header, so that the names were made up. */
  get hasNames(): boolean {
    return this.isTyped || this.source.dialect.header !== false;
  }

  /** Whether the caller names one of its columns as a key or an end. */
  get hasStatedColumn(): boolean {
    return this.use.statedColumns.some((name) => this.find(name));
  }

  /** Whether the order of the columns means nothing, as with the keys of a JSON object. */
  get isUnordered(): boolean {
    return this.source.format === 'json' || this.source.format === 'jsonl';
  }

  /** The columns that can be a key or an end by their position. The row numbers of pandas and R cannot. */
  get plain(): Heading[] {
    const plain = this.headings.filter(({ role }) => role === 'property');
    return this.rowNames ? plain.slice(1) : plain;
  }

  /** A first column without a name, in which pandas and R write the names or numbers of the rows. */
  get rowNames(): Heading | undefined {
    const [first, second] = this.headings.filter(({ role }) => role === 'property');
    return second && first.text === 'f0' && second.text !== 'f1' ? first : undefined;
  }

  /** The columns that may be chosen as the key or the ends: the leading ones, and the others that are not left out. */
  get candidates(): Heading[] {
    const leading = this.use.side === 'vertices' ? 1 : 2;
    return this.plain.filter(({ name }, nth) => nth < leading || !this.#isIgnored(name));
  }

  /** The first rows of these columns. Each column is read once. */
  async sample(headings: readonly Heading[]): Promise<SampledColumn[]> {
    const inFile = headings.flatMap((heading) => heading.parts ?? heading);
    const unread = [...new Set(inFile.map(({ at }) => at))].filter((at) => !this.#samples.has(at));
    const rows = unread.length > 0 ? await this.sources.engine.firstRows(this.source, unread) : [];
    for (const [nth, at] of unread.entries())
      this.#samples.set(at, new ColumnSample(rows[nth], this.types[at].type));
    const sampleOf = ({ at, parts }: Heading): ColumnSample =>
      parts ? joinedSample(parts.map(sampleOf)) : (this.#samples.get(at) as ColumnSample);
    return headings.map((heading) => ({ heading, sample: sampleOf(heading) }));
  }

  /** Samples the row names, the first candidates and those in `named`, in the order of the file. */
  sampleForKeys(named: readonly Heading[]): Promise<SampledColumn[]> {
    const { rowNames, candidates } = this;
    const isWanted = (heading: Heading, nth: number) =>
      nth < 3 || named.includes(heading) || (nth < SAMPLED_COLUMNS && !isListType(this.infer(heading).type));
    return this.sample([
      ...(rowNames && !this.#isIgnored(rowNames.name) ? [rowNames] : []),
      ...candidates.filter(isWanted),
    ]);
  }

  /**
   * Whether a column has only whole numbers, though it is not typed so: pandas writes `2.0` in a column that once
   * held a null, and R writes `1e+05`. A typed header's ids are text, so there each spelling is its own key.
   */
  async holdsRespelledIntegers(heading: Heading): Promise<boolean> {
    const [{ at }, { type }] = [heading, this.infer(heading)];
    const isReal = type === 'double' || type === 'float';
    if (this.isTyped || !(isReal || (type === 'string' && (await this.#mixesLongIntegers(heading)))))
      return false;
    const column = { at, name: heading.text, type, inferred: isReal, stated: true };
    const holds =
      this.#holdsIntegers.get(at) ?? (await this.sources.engine.holdsIntegers(this.source, column));
    this.#holdsIntegers.set(at, holds);
    return holds;
  }

  role(role: Role): Heading | undefined {
    return this.headings.find((heading) => heading.role === role);
  }

  find(name: string): Heading | undefined {
    const match = matchName(name, this.#names);
    return this.headings.find((heading) => heading.name === match) ?? this.#findJoined(name);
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

  infer({ at, parts }: Heading): InferredType {
    if (parts) return { type: 'string' };
    return this.lists.includes(at) ? { type: 'list<string>' } : this.types[at];
  }

  async column(
    { at, hasEscapes }: Heading,
    name: string,
    type: DataType,
    inferred: boolean,
  ): Promise<SourceColumn> {
    const { format, dialect } = this.source;
    const isSeparated = isListType(type) && format === 'csv' && (this.isTyped || this.lists.includes(at));
    const listSeparator = dialect.listSeparator ?? (hasEscapes ? ESCAPABLE_SEMICOLON : USUAL_SEPARATOR);
    if (isSeparated) return { at, name, type, listSeparator };
    return withSeparator(this.source, { at, name, type, inferred });
  }

  #findJoined(given: string): Heading | undefined {
    const names = matchParts(given, this.#names);
    if (!names) return undefined;
    refuseKeyOnSpark(given, this.sources.engine.isLocal);
    const [name, parts] = [joinedName(names), names.map((part) => this.require(part))];
    if (!this.#joined.has(name))
      this.#joined.set(name, { at: -1 - this.#joined.size, text: name, name, role: 'property', parts });
    return this.#joined.get(name);
  }

  /** A column is inferred as text if it has `2.0` beside a number that is too long for a double. */
  async #mixesLongIntegers(heading: Heading): Promise<boolean> {
    if (this.source.format !== 'csv') return false;
    const [{ sample }] = await this.sample([heading]);
    const values = [...sample.values];
    return (
      sample.every((value) => INTEGER.test(value) || RESPELLED_INTEGER.test(value)) &&
      values.some((value) => RESPELLED_INTEGER.test(value)) &&
      values.some((value) => !Number.isSafeInteger(Number(value)))
    );
  }

  #isIgnored(name: string): boolean {
    return [name, `${this.use.type ?? this.name}.${name}`].some(
      (one) => matchName(one, this.use.ignored) !== undefined,
    );
  }

  get #names(): string[] {
    return this.headings.flatMap(({ name }) => name || []);
  }
}

/** A source, and the names of its columns if a header file gives them. */
interface HeadedSource {
  readonly source: Source;
  readonly names?: readonly string[];
}

/** On Spark no rows are merged, so there a repeated `~id` is a repeated key. */
async function withMergedIds(
  opened: HeadedSource,
  { side }: TableUse,
  sources: SourceSet,
): Promise<HeadedSource> {
  const { source, names = source.header } = opened;
  const mayRepeat =
    side === 'vertices' && source.format === 'csv' && names.some((name) => /^~id$/i.test(name));
  if (!mayRepeat || !sources.engine.isLocal) return opened;
  const { headings } = parseHeader(names, sourceName(source));
  if (!headings.some(({ cardinality }) => cardinality === 'set')) return opened;
  const merged = await sources.merged(source, headings);
  return merged === source ? opened : { source: merged };
}

/** APOC's JSON nests the properties and the ends, so its relationships would pass for vertices. */
async function refuseApocJson(table: InputTable): Promise<void> {
  const [type, ...others] = ['type', 'id', 'start', 'end'].map((name) => table.find(name));
  if (!table.isUnordered || !type || others.includes(undefined)) return;
  const [{ sample }] = await table.sample([type]);
  if (!sample.values.has('relationship') || !sample.every((value) => /^(node|relationship)$/.test(value)))
    return;
  const reason = "this is APOC's JSON export, which is not read; export with apoc.export.csv.all instead";
  throw new GraphArError('UNSUPPORTED', reason, { file: table.file });
}

/** Neo4j's files often come without a header, after a file that holds nothing else. */
async function openWithHeader(
  paths: readonly string[],
  file: TableFile,
  sources: SourceSet,
): Promise<HeadedSource> {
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

import { commonType, type Guess, guessedType, type TableSource } from '../../../column/index.js';
import { describePlace, quote, throwIfAborted } from '../../../errors.js';
import { type Context, defer, mapAhead } from '../../../runtime/index.js';
import { checkColumnCount, type TextBlock } from '../../../text/index.js';
import type { InputFile, OnRead } from '../input-file.js';
import type {
  InferredType,
  MatrixShape,
  Source,
  SourceColumn,
  TextDialect,
  UncertainHeader,
} from '../source.js';
import type { Hint } from './hints.js';
import type { BlockTasks, ColumnGuesses } from './tasks.js';

/** One text file, with its dialect found. */
export interface SniffedFile {
  readonly file: InputFile;
  /** What a message calls its format. */
  readonly title: string;
  /** The options that were given, and those that were found. */
  readonly options: TextDialect & { readonly inputFormat: string };
  /** Plain data that tells the format's `tasks` how to parse this file. */
  readonly grammar: object;
  readonly tasks: BlockTasks;
  /** The columns of delimited text; JSON has none before it is read. */
  readonly names: readonly string[];
  readonly isHeaderOnly?: boolean;
  readonly matrix?: MatrixShape;
  readonly uncertainHeader?: UncertainHeader;
  readonly hints: readonly Hint[];
  blocks(blockBytes?: number, onRead?: OnRead): AsyncIterable<TextBlock>;
}

/** Types are guessed from this much text, in at most so many files. */
const SAMPLE = { bytes: 2 ** 18, files: 32 };
const MANY_KEYS = 1024;
const DELIMITER_NAMES: Record<string, string> = { tab: 'tabs', blanks: 'blanks' };

/** A table in text files, whose types are inferred from its values. */
export class TextSource implements Source {
  readonly format: string;
  readonly dialect: TextDialect;
  readonly description: string;
  readonly header: string[];
  readonly matrix?: MatrixShape;
  readonly uncertainHeader?: UncertainHeader;
  readonly #sniffed = new Map<InputFile, SniffedFile | undefined>();
  readonly #guesses: Guess[];
  readonly #isKeyed: boolean;
  readonly #warned = new Set<string>();
  /** Whether the types come from all rows, so that no guess can be wrong. */
  hasSeenAll = false;

  constructor(
    readonly files: readonly InputFile[],
    firstAt: number,
    first: SniffedFile,
    private readonly open: (file: InputFile) => Promise<SniffedFile | undefined>,
    private readonly context: Context,
  ) {
    for (let at = 0; at <= firstAt; at++) this.#sniffed.set(files[at], at === firstAt ? first : undefined);
    this.format = first.options.inputFormat;
    this.dialect = first.options;
    this.description = describeText(first.title, first.options, first.file.packing);
    this.header = [...first.names];
    this.#isKeyed = first.names.length === 0;
    this.matrix = first.matrix;
    this.uncertainHeader = first.uncertainHeader;
    this.#guesses = first.names.map(() => 'null');
  }

  /**
   * So many keys may be values in disguise, with more to come. Parsing fills a cell for every key of every
   * record, so all keys are counted against the limit first.
   */
  get #keysMayGrow(): boolean {
    return this.#isKeyed && this.header.length > MANY_KEYS;
  }

  /** Guesses from the first rows. */
  async sample(): Promise<void> {
    let [bytes, files] = [0, 0];
    for await (const sniffed of this.#sniffAll()) {
      if (++files > SAMPLE.files) return;
      for await (const block of sniffed.file.within(sniffed.blocks(SAMPLE.bytes))) {
        if (bytes > SAMPLE.bytes / 2) return;
        bytes += block.bytes.length;
        this.#note(await this.#guess(sniffed, block));
      }
    }
    this.hasSeenAll = true;
  }

  async inferTypes({ whole = false } = {}): Promise<InferredType[]> {
    // A column with no value so far would be typed as text, which holds anything, so no later error would correct it.
    const isOpen = this.#guesses.some((guess) => /null|infinite/.test(guess));
    if ((whole || isOpen || this.#keysMayGrow) && !this.hasSeenAll) {
      const ahead = { count: this.context.workers.threads + 1 };
      const guesses = mapAhead(this.#blocks('infer'), ahead, (one) => this.#guess(one.sniffed, one.block));
      for await (const found of guesses) this.#note(found);
      this.hasSeenAll = true;
    }
    return this.#guesses.map((guess) => {
      const type = guessedType(guess).replace('int32', 'int64') as InferredType['type'];
      if (guess.includes('int64')) return { type, exceedsDouble: true };
      return guess === 'null' ? { type, isEmpty: true } : { type };
    });
  }

  read(columns: readonly SourceColumn[]): TableSource {
    const size = this.files.reduce((sum, file) => sum + file.size, 0);
    let position = 0;
    return {
      fraction: () => position / size,
      pieces: () => this.#pieces(columns, (read) => (position = read)),
    };
  }

  async *#pieces(columns: readonly SourceColumn[], onRead: OnRead) {
    const request = { columns, header: [...this.header], hasSeenAll: this.hasSeenAll };
    for await (const { sniffed, block } of this.#blocks('read', onRead, columns)) {
      const input = { ...request, block, grammar: sniffed.grammar, file: sniffed.file.name };
      yield defer(sniffed.tasks.parse, input, block.bytes.length, [block.bytes.buffer]);
    }
  }

  /** A subclass that leaves whole passes to another engine gives other blocks for inference and for reading. */
  protected blocksOf(sniffed: SniffedFile, _purpose: 'infer' | 'read', onRead: OnRead) {
    return sniffed.blocks(undefined, onRead);
  }

  async *#blocks(purpose: 'infer' | 'read', onRead?: OnRead, columns: readonly SourceColumn[] = []) {
    let done = 0;
    for await (const sniffed of this.#sniffAll()) {
      this.#warn(sniffed, columns);
      const blocks = this.blocksOf(sniffed, purpose, (read) => onRead?.(done + read));
      for await (const block of sniffed.file.within(blocks)) {
        throwIfAborted(this.context.signal);
        yield { sniffed, block };
      }
      await sniffed.file.checkUnchanged();
      done += sniffed.file.size;
    }
  }

  async *#sniffAll(): AsyncGenerator<SniffedFile> {
    for (const file of this.files) {
      if (!this.#sniffed.has(file)) this.#sniffed.set(file, await this.open(file));
      const sniffed = this.#sniffed.get(file);
      if (sniffed) yield sniffed;
    }
  }

  #guess({ grammar, tasks, file }: SniffedFile, block: TextBlock) {
    // Known types would be confirmed by parsing.
    const known = this.#keysMayGrow ? [] : [...this.#guesses];
    const input = { block, grammar, file: file.name, header: [...this.header], known };
    return this.context.workers.run(tasks.guess, input, block.bytes.length);
  }

  #note(found: ColumnGuesses): void {
    const positions = new Map(this.header.map((name, at) => [name, at]));
    for (const [column, guess] of found) {
      const at =
        typeof column === 'number' ? column : (positions.get(column) ?? this.header.push(column) - 1);
      this.#guesses[at] = commonType(this.#guesses[at] ?? 'null', guess);
    }
    checkColumnCount(this.header.length);
  }

  /** Gives each hint once for the whole table, and none for a column that is left out or has a stated type. */
  #warn({ file, hints }: SniffedFile, columns: readonly SourceColumn[]): void {
    for (const { reason, onlyIf, ...place } of hints) {
      const concerns = ({ at, type, stated }: SourceColumn) =>
        this.header[at] === place.column && (onlyIf === 'read' || (!stated && type === 'string'));
      const key = place.column ?? reason;
      if (this.#warned.has(key) || (onlyIf && !columns.some(concerns))) continue;
      this.#warned.add(key);
      this.context.warn(`${describePlace({ file: file.name, ...place })}: ${reason}`);
    }
  }
}

/** What is unusual in how a text file is written, in words. */
function describeText(title: string, options: TextDialect, packing: readonly string[]): string {
  const { delimiter = ',', skipLines, comment, encoding, nullValues = [], thousands, dateFormat } = options;
  return [
    title,
    delimiter !== ',' && `${DELIMITER_NAMES[delimiter] ?? quote(delimiter)} between fields`,
    options.header === false && 'no header',
    skipLines && `from line ${skipLines + 1}`,
    comment && `${quote(comment)} comments`,
    options.jsonRows !== undefined && `in ${quote(options.jsonRows)}`,
    options.quote === '' && 'no quotes',
    options.quote === "'" && 'single quotes',
    options.escape === 'backslash' && 'backslash escapes',
    options.trim && 'trimmed',
    nullValues.length > 0 && `${nullValues.join(' or ')} for null`,
    options.decimalComma && 'decimal commas',
    thousands && `${quote(thousands)} between thousands`,
    dateFormat && `dates as ${dateFormat}`,
    encoding !== 'utf-8' && encoding,
    ...packing,
  ]
    .filter(Boolean)
    .join(', ');
}

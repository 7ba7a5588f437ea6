import { describePlace, throwIfAborted } from '../../../errors.js';
import { defer, mapAhead, Workers } from '../../../runtime/index.js';
import type { TextBlock } from '../../../text/index.js';
import { checkColumnCount, type Guess, guessedType, joinGuesses } from '../../../text/index.js';
import type { TableSource } from '../../../writer/index.js';
import type { InputFile, OnRead } from '../input-file.js';
import type {
  InferredType,
  InputFormat,
  MatrixShape,
  Source,
  SourceColumn,
  SourceContext,
  SourceOptions,
} from '../source.js';
import { describeText } from './describe.js';
import type { Doubt } from './doubts.js';
import { type Grammar, guessBlock, parseBlock } from './tasks.js';

/** One text file, with its dialect found. */
export interface TextPart {
  readonly file: InputFile;
  /** Those given, and those found. */
  readonly options: SourceOptions & { readonly inputFormat: InputFormat };
  readonly grammar: Grammar;
  /** The columns of delimited text; JSON has none before it is read. */
  readonly names: readonly string[];
  readonly isHeaderOnly?: boolean;
  readonly matrix?: MatrixShape;
  readonly doubts: readonly Doubt[];
  blocks(blockBytes?: number, onRead?: OnRead): AsyncIterable<TextBlock>;
}

/** Types are guessed from this much text, in at most so many files. */
const SAMPLE = { bytes: 2 ** 18, files: 32 };

/** Delimited text or JSON. */
export class TextSource implements Source {
  readonly format: InputFormat;
  readonly dialect: SourceOptions;
  readonly description: string;
  readonly header: string[];
  readonly matrix?: MatrixShape;
  readonly #parts = new Map<InputFile, TextPart | undefined>();
  readonly #guesses: Guess[];
  readonly #warned = new Set<string>();
  #hasSeenAll = false;

  constructor(
    readonly files: readonly InputFile[],
    firstAt: number,
    first: TextPart,
    private readonly open: (file: InputFile) => Promise<TextPart | undefined>,
    private readonly context: SourceContext,
  ) {
    for (let at = 0; at <= firstAt; at++) this.#parts.set(files[at], at === firstAt ? first : undefined);
    this.format = first.options.inputFormat;
    this.dialect = first.options;
    this.description = describeText(first.options, first.file.isGzipped);
    this.header = [...first.names];
    this.matrix = first.matrix;
    this.#guesses = first.names.map(() => 'null');
  }

  /** Guesses from the first rows. */
  async sample(): Promise<void> {
    let [bytes, files] = [0, 0];
    const workers = new Workers(1);
    for await (const part of this.#openParts()) {
      if (++files > SAMPLE.files) return;
      for await (const block of part.file.within(part.blocks(SAMPLE.bytes))) {
        if (bytes > SAMPLE.bytes / 2) return;
        bytes += block.bytes.length;
        this.#note(await this.#guess(part, block, workers));
      }
    }
    this.#hasSeenAll = true;
  }

  async inferTypes({ whole = false, workers = new Workers(1) } = {}): Promise<InferredType[]> {
    // A column without a value so far would pass for a string whatever came, so nothing would correct it.
    const isOpen = this.#guesses.some((guess) => guess.includes('null'));
    if ((whole || isOpen) && !this.#hasSeenAll) {
      const guess = ({ part, block }: { part: TextPart; block: TextBlock }) =>
        this.#guess(part, block, workers);
      for await (const found of mapAhead(this.#blocks(), { count: workers.threads + 1 }, guess))
        this.#note(found);
      this.#hasSeenAll = true;
    }
    return this.#guesses.map((guess) => {
      const type = guessedType(guess).replace('int32', 'int64') as InferredType['type'];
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
    const request = { columns, header: [...this.header], hasSeenAll: this.#hasSeenAll };
    for await (const { part, block } of this.#blocks(onRead, columns)) {
      const input = { ...request, block, grammar: part.grammar, file: part.file.name };
      yield defer(parseBlock, input, block.bytes.length, [block.bytes.buffer]);
    }
  }

  async *#blocks(onRead?: OnRead, columns: readonly SourceColumn[] = []) {
    let done = 0;
    for await (const part of this.#openParts()) {
      this.#warn(part, columns);
      for await (const block of part.file.within(part.blocks(undefined, (read) => onRead?.(done + read)))) {
        throwIfAborted(this.context.signal);
        yield { part, block };
      }
      await part.file.checkUnchanged();
      done += part.file.size;
    }
  }

  async *#openParts(): AsyncGenerator<TextPart> {
    for (const file of this.files) {
      if (!this.#parts.has(file)) this.#parts.set(file, await this.open(file));
      const part = this.#parts.get(file);
      if (part) yield part;
    }
  }

  #guess({ grammar, file }: TextPart, block: TextBlock, workers: Workers) {
    const input = { block, grammar, file: file.name, header: [...this.header], known: [...this.#guesses] };
    return workers.run(guessBlock, input, block.bytes.length);
  }

  #note(found: ReadonlyMap<number | string, Guess>): void {
    const positions = new Map(this.header.map((name, at) => [name, at]));
    for (const [column, guess] of found) {
      const at =
        typeof column === 'number' ? column : (positions.get(column) ?? this.header.push(column) - 1);
      this.#guesses[at] = joinGuesses(this.#guesses[at] ?? 'null', guess);
    }
    checkColumnCount(this.header.length);
  }

  /** Says each thing once for all parts, and nothing of a column that is left out or has a stated type. */
  #warn({ file, doubts }: TextPart, columns: readonly SourceColumn[]): void {
    for (const { reason, onlyIf, ...place } of doubts) {
      const concerns = ({ at, type, stated }: SourceColumn) =>
        this.header[at] === place.column && (onlyIf === 'read' || (!stated && type === 'string'));
      const key = place.column ?? reason;
      if (this.#warned.has(key) || (onlyIf && !columns.some(concerns))) continue;
      this.#warned.add(key);
      this.context.onWarning?.(`${describePlace({ file: file.name, ...place })}: ${reason}`);
    }
  }
}

import type { FileColumn } from '../../../codec/index.js';
import {
  type Batch,
  batchOf,
  type Column,
  commonType,
  concatColumns,
  type DataType,
  type Guess,
  getColumn,
  guessedType,
  itemType,
  type Piece,
  type SourceBatch,
  type TableSource,
  typeName,
  weightOf,
} from '../../../column/index.js';
import { castColumn, inColumn, typeOfMeaning, withMeaning } from '../../../convert/index.js';
import { GraphArError, locate, quote } from '../../../errors.js';
import { type Context, collect, defineTask, force, mapAhead, mapAll } from '../../../runtime/index.js';
import type { InputFile, OnRead } from '../input-file.js';
import { matchColumns } from '../match-columns.js';
import { type InferredType, type Source, type SourceColumn, wrongGuess } from '../source.js';

/** A file that states its own columns. */
export interface BinaryFile {
  readonly columns: readonly FileColumn[];
  readonly rows?: number;
  /** `at` counts this file's own columns. */
  pieces(columns: readonly StoredColumn[], onRead: OnRead): AsyncIterable<Piece>;
}

interface OpenedBinary {
  readonly file: InputFile;
  readonly table: BinaryFile;
  readonly positions: readonly number[];
}

const findType = defineTask('findType', async (piece: Piece) => {
  const [column] = (await force(piece)).columns.values();
  return typeName(column) as DataType;
});

/** A table in files that state their own types, such as Parquet, ORC or Arrow. */
export class BinarySource implements Source {
  readonly dialect: Source['dialect'];
  readonly format: string;
  readonly description: string;
  readonly header: readonly string[];
  readonly #opened: readonly OpenedBinary[];
  readonly #types: DataType[];
  #hasSeenAll = false;

  private constructor(
    readonly files: readonly InputFile[],
    format: { name: string; title: string },
    tables: readonly Omit<OpenedBinary, 'positions'>[],
    private readonly context: Context,
  ) {
    const headerOf = ({ columns }: BinaryFile) => columns.map(({ name }) => name.trim());
    this.format = format.name;
    this.dialect = { inputFormat: format.name };
    this.description = [format.title, ...files[0].packing].join(', ');
    this.header = headerOf(tables[0].table);
    this.#opened = tables.map((one) => ({
      ...one,
      positions: matchColumns(this.header, headerOf(one.table), one.file.name),
    }));
    // The types of a file without rows are often its writer's defaults.
    const filled = this.#opened.filter(({ table }) => table.rows !== 0);
    const typed = filled.length > 0 ? filled : this.#opened;
    this.#types = this.header.map((_, at) =>
      typeOfAll(typed.map(({ table, positions }) => typeOfColumn(table.columns[positions[at]]) ?? 'string')),
    );
  }

  static async open(
    files: readonly InputFile[],
    format: { name: string; title: string },
    open: (file: InputFile) => Promise<BinaryFile>,
    context: Context,
  ): Promise<Source> {
    const filled = files.filter(({ size }) => size > 0);
    if (filled.length === 0) throw new GraphArError('CORRUPT', 'the file is empty', { file: files[0].name });
    const tables = await mapAll(filled, async (file) => ({
      file,
      table: await open(file).catch((error) => Promise.reject(locate(error, { file: file.name }))),
    }));
    return new BinarySource(files, format, tables, context);
  }

  async inferTypes({ whole = false } = {}): Promise<InferredType[]> {
    if (whole && !this.#hasSeenAll) {
      // Columns are scanned one at a time, so that an unreadable one fails only an import that uses it.
      for (const [at, type] of this.#types.entries()) {
        const mayWiden = itemType(type) !== 'string' && this.#dependsOnValues(at);
        if (mayWiden) this.#types[at] = await this.#scanType(at, type);
      }
      this.#hasSeenAll = true;
    }
    return this.#types.map((type, at) => {
      const meaning = this.#columnsAt(at).find((column) => column.meaning)?.meaning;
      return meaning ? { type, meaning } : { type };
    });
  }

  async rehearse(columns: readonly SourceColumn[]): Promise<void> {
    const unsure = columns.filter(({ at }) => this.#dependsOnValues(at));
    if (unsure.length > 0) await this.#typesOfPieces(unsure);
  }

  read(columns: readonly SourceColumn[]): TableSource {
    const opened = this.#opened;
    const size = opened.reduce((sum, { file }) => sum + file.size, 0);
    const rows = opened.reduce((sum, { table }) => sum + (table.rows ?? Number.NaN), 0);
    let [done, position] = [0, 0];
    return {
      rows: Number.isNaN(rows) ? undefined : rows,
      fraction: () => (done + position) / size,
      async *pieces() {
        for (const { file, table, positions } of opened) {
          const own = columns.map((column) => {
            const at = positions[column.at];
            const { name: stored, fileType, meaning } = table.columns[at];
            checkMeaning(table.columns[at], column, file.name);
            return { ...column, at, stored, fileType, meaning };
          });
          yield* file.within(table.pieces(own, (read) => (position = read)));
          await file.checkUnchanged();
          [done, position] = [done + file.size, 0];
        }
      },
    };
  }

  #columnsAt(at: number): FileColumn[] {
    return this.#opened.map(({ table, positions }) => table.columns[positions[at]]);
  }

  /** Whether only reading a column tells if it can be read, and as which type. */
  #dependsOnValues(at: number): boolean {
    return this.#columnsAt(at).some(
      ({ type, meaning, dependsOnValues }) => !type || meaning || dependsOnValues,
    );
  }

  /** Reads the columns whole, and gives the type that the first of them has in each piece. */
  #typesOfPieces(columns: readonly SourceColumn[]): Promise<DataType[]> {
    const { workers } = this.context;
    const find = (piece: Piece) => workers.run(findType, piece, weightOf(piece));
    return collect(mapAhead(this.read(columns).pieces(), { count: workers.threads + 1 }, find));
  }

  async #scanType(at: number, stated: DataType): Promise<DataType> {
    try {
      return typeOfAll([stated, ...(await this.#typesOfPieces([{ at, name: 'values', type: stated }]))]);
    } catch (error) {
      if (error instanceof GraphArError && error.column !== undefined) return stated;
      throw error;
    }
  }
}

function typeOfColumn({ type, meaning }: FileColumn): DataType | undefined {
  return type && meaning ? typeOfMeaning(meaning, type) : type;
}

/** Values whose meaning we do not know are taken as they are stored only if the user states a type for them. */
function checkMeaning(column: FileColumn, asked: SourceColumn, file: string): void {
  const { name, type, meaning } = column;
  // Such a column is inferred as a string, so any other type was the user's choice.
  if (!type || asked.stated || asked.type !== 'string' || typeOfColumn(column)) return;
  const reason = `GraphAr has no type for ${quote(String(meaning))}; convert the column, leave it out, or keep the values as they are stored with --type '${name}=${type}'`;
  throw new GraphArError('UNSUPPORTED', reason, { file, column: name });
}

function typeOfAll(types: readonly Guess[]): DataType {
  return guessedType(types.reduce(commonType));
}

/** A column that was asked for, and what the file calls it and its type. */
export interface StoredColumn extends SourceColumn {
  readonly stored: string;
  readonly fileType: string;
  readonly meaning?: string;
}

/** Decoded batches as one piece, with the names that were asked for. */
export function joinRows(
  batches: readonly Batch[],
  columns: readonly StoredColumn[],
  place: { file: string; rows: number },
): SourceBatch {
  const joined = columns.map((asked) => {
    const { stored: name, meaning, type } = asked;
    const stored = concatMixed(batches.map((batch) => getColumn(batch, name)));
    const column = meaning ? inColumn(name, place.rows, () => withMeaning(stored, meaning, type)) : stored;
    checkFit(column, asked, place);
    return [asked.name, column] as const;
  });
  const length = batches.reduce((sum, batch) => sum + batch.length, 0);
  return { ...batchOf(length, joined), ...place };
}

/** Batches can differ in type, because a value that fits no other type makes its batch text. Then all become text. */
function concatMixed(columns: readonly Column[]): Column {
  if (columns.length === 1) return columns[0];
  if (new Set(columns.map(typeName)).size === 1) return concatColumns(columns);
  const text = columns[0].kind === 'list' ? 'list<string>' : 'string';
  return concatColumns(columns.map((column) => castColumn(column, text)));
}

/** Refuses bytes that are not text, and values that do not fit the type that was inferred for them. */
function checkFit(column: Column, asked: StoredColumn, { file, rows }: { file: string; rows: number }): void {
  const own = typeName(column);
  const isBinary = own.includes('binary');
  const isWider = itemType(own as DataType) === 'string' || own.includes('timestamp');
  if (isBinary ? asked.stated : !(asked.inferred && isWider)) return;
  castColumn(column, asked.type, (row, reason) => {
    const place = { file, row: rows + row, column: asked.stored };
    if (!isBinary) throw wrongGuess(reason, place);
    const advice = `GraphAr has no type for the bytes of ${asked.fileType}; convert the column or leave it out`;
    throw new GraphArError('UNSUPPORTED', `${reason}, and ${advice}`, place);
  });
}

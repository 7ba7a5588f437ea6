// Hive's partitions: a folder named `year=2024` holds rows whose column `year` is in none of their files.
import {
  type Column,
  commonType,
  type DataType,
  type Guess,
  guessedType,
  ownedBy,
  type Piece,
  type SourceBatch,
  takeColumn,
  weightOf,
} from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import { type Context, defer, defineTask, force } from '../../runtime/index.js';
import { createBuilder, encodeText } from '../../text/index.js';
import type { InputFile } from './input-file.js';
import { isSameName } from './match-columns.js';
import type { InferredType, Source, SourceColumn } from './source.js';
import { guesser } from './text/notation.js';

/** A column that was asked for, and that folders hold. */
export interface PartitionColumn extends SourceColumn {
  readonly key: string;
  /** DuckDB writes `NULL` for null, which is taken so among numbers and dates. */
  readonly hasNullWord: boolean;
}

interface Partition extends InferredType, Pick<PartitionColumn, 'key' | 'hasNullWord'> {}

const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

const addPartitions = defineTask(
  'addPartitions',
  async ({ piece, columns }: { piece: Piece; columns: readonly PartitionColumn[] }): Promise<SourceBatch> => {
    const batch = await force(piece);
    const rows = new Int32Array(batch.length);
    const added = columns.map(
      (one) => [one.name, takeColumn(partitionValue(batch.file ?? '', one), rows)] as const,
    );
    return { ...batch, columns: new Map([...batch.columns, ...added]) };
  },
);

/** A table with the columns of its folders after those of its files. */
export class PartitionedSource implements Source {
  readonly files: Source['files'];
  readonly format: string;
  readonly dialect: Source['dialect'];
  readonly description: string;
  readonly matrix: Source['matrix'];
  readonly uncertainHeader: Source['uncertainHeader'];
  /** The position of the first partition. JSON keys that appear late follow the partitions. */
  readonly #start: number;

  constructor(
    readonly inner: Source,
    readonly partitions: readonly Partition[],
  ) {
    this.files = inner.files;
    this.format = inner.format;
    this.dialect = inner.dialect;
    this.description = `${inner.description}, ${partitions.map(({ key }) => quote(key)).join(' and ')} from folders`;
    this.matrix = inner.matrix;
    this.uncertainHeader = inner.uncertainHeader;
    this.#start = inner.header.length;
  }

  get header(): string[] {
    return this.inner.header.toSpliced(this.#start, 0, ...this.partitions.map(({ key }) => key));
  }

  async inferTypes(options?: { whole?: boolean }): Promise<InferredType[]> {
    return (await this.inner.inferTypes(options)).toSpliced(this.#start, 0, ...this.partitions);
  }

  async rehearse(columns: readonly SourceColumn[]): Promise<void> {
    await this.inner.rehearse?.(this.divide(columns).inFiles);
  }

  read(columns: readonly SourceColumn[]) {
    const { inFiles, inFolders } = this.divide(columns);
    const table = this.inner.read(inFiles);
    if (inFolders.length === 0) return table;
    return {
      ...table,
      async *pieces() {
        for await (const piece of table.pieces())
          yield defer(addPartitions, { piece, columns: inFolders }, weightOf(piece), ownedBy(piece));
      },
    };
  }

  /** Sorts the columns by where they are. At least one is read from the files, so that their rows are counted. */
  divide(columns: readonly SourceColumn[]) {
    const [inFiles, inFolders] = [[] as SourceColumn[], [] as PartitionColumn[]];
    for (const column of columns) {
      const partition: Partition | undefined = this.partitions[column.at - this.#start];
      if (partition) inFolders.push({ ...partition, ...column });
      else
        inFiles.push(
          column.at < this.#start ? column : { ...column, at: column.at - this.partitions.length },
        );
    }
    if (inFiles.length === 0 && this.#start > 0)
      inFiles.push({ at: 0, name: '\0', type: 'string', stated: true });
    return { inFiles, inFolders };
  }
}

/** Adds the columns that the folders of `files` name and the files lack. */
export function withPartitions(source: Source, files: readonly InputFile[], context: Context): Source {
  const keys = [...new Set(files.flatMap(({ partitionKeys }) => partitionKeys))];
  const guess = guesser();
  const partitions = keys
    .filter((key) => !source.header.some((name) => isSameName(name, key)))
    .map((key): Partition => {
      const texts = new Set(files.map(({ name }) => partitionText(name, { key, hasNullWord: false })));
      const guesses = [...texts].map((text): Guess => (text && text !== 'NULL' ? guess(text) : 'null'));
      const found = guesses.reduce(commonType);
      const type = guessedType(found).replace('int32', 'int64') as DataType;
      if (type === 'string' && texts.has('NULL'))
        context.warn(
          `${files[0].name}: the folder ${quote(`${key}=NULL`)} is read as that text, not as null`,
        );
      return { key, type, hasNullWord: type !== 'string', exceedsDouble: found === 'int64' };
    });
  return partitions.length > 0 ? new PartitionedSource(source, partitions) : source;
}

/** The keys and values of the folders in a path. */
export function partitionsIn(path: string): [key: string, value: string][] {
  return [...path.matchAll(/(?<=^|\/)([^/=]+)=([^/]*)\//g)].map(([, key, value]) => [
    decoded(key),
    decoded(value),
  ]);
}

/** A column of one row, with the value for this file. */
export function partitionValue(file: string, column: PartitionColumn): Column {
  const { key, type, listSeparator } = column;
  const text = partitionText(file, column);
  const builder = createBuilder(type, 1, { strictness: 'stated', listSeparator });
  const bytes = encodeText(text ?? '');
  const isNull = text === null || (text === '' && type !== 'string');
  const fault = isNull ? builder.setNull(0) : builder.set(0, bytes, 0, bytes.length);
  if (fault) throw new GraphArError('INVALID_VALUE', fault, { file, column: key, value: text ?? '' });
  return builder.finish(1);
}

function partitionText(file: string, { key, hasNullWord }: Pick<Partition, 'key' | 'hasNullWord'>) {
  const text = partitionsIn(file).findLast(([name]) => name === key)?.[1] ?? HIVE_NULL;
  return text === HIVE_NULL || (hasNullWord && text === 'NULL') ? null : text;
}

function decoded(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

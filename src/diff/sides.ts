import { sameChecksum } from '../archive/index.js';
import {
  allocateFixed,
  type Batch,
  type Column,
  commonType,
  type Field,
  guessedType,
  nullColumn,
} from '../column/index.js';
import { castColumn } from '../convert/index.js';
import { labelColumn } from '../info/index.js';
import {
  type ChunkAddress,
  decodePieces,
  type StoredList,
  type StoredVertices,
} from '../reader/table/index.js';
import type { Context } from '../runtime/index.js';
import { storedFields } from './keyed-rows.js';

/** A property or a label, with the type that it is compared in and the fields that it has on each side. */
export interface ComparedColumn extends Field {
  readonly before?: Field;
  readonly after?: Field;
  readonly isLabel: boolean;
}

/** The rows of one type in the two graphs. A side is absent if it has none. */
export interface Sides<Table extends StoredList | StoredVertices> {
  readonly before?: Table;
  readonly after?: Table;
}

type AnySides = Sides<StoredList | StoredVertices>;

/** A dropped property that cannot be null is left out, since no update could change it. */
export async function comparedColumns({ before, after }: AnySides): Promise<ComparedColumn[]> {
  const labels = [...(before?.labels ?? []), ...(after?.labels ?? [])].map(labelColumn);
  const [olds, news] = await Promise.all([before, after].map(columnsOf));
  return [...new Set([...news.keys(), ...olds.keys()])].flatMap((name) => {
    const [old, now] = [olds.get(name), news.get(name)];
    if (after && !now && old?.nullable === false) return [];
    const type = guessedType(commonType(old?.type ?? 'null', now?.type ?? 'null'));
    return { name, type, before: old, after: now, isLabel: labels.includes(name) };
  });
}

async function columnsOf(table: AnySides['before']): Promise<Map<string, Field>> {
  if (!table) return new Map();
  const flags = table.labels.map((label): Field => ({ name: labelColumn(label), type: 'bool' }));
  return new Map([...(await storedFields(table)), ...flags].map((field) => [field.name, field]));
}

/** One side's values as they are compared. A property that it lacks is null, and a label false. */
export function comparable(batch: Batch, { name, type, isLabel }: ComparedColumn): Column {
  const column = batch.columns.get(name);
  if (isLabel) return column ? { ...column, valid: undefined } : allocateFixed('bool', batch.length);
  return column ? castColumn(column, type) : nullColumn(type, batch.length);
}

/** The fields that one side has of these columns. */
export function fieldsOn(side: 'before' | 'after', columns: readonly ComparedColumn[]): Field[] {
  return columns.flatMap((column) => column[side] ?? []);
}

/** Whether two versions of one archive keep a column of a chunk in the same file. It reads nothing. */
export function sharesFile(
  { before, after }: AnySides,
  column: string,
  { chunk, part }: ChunkAddress,
): boolean {
  if (!before || !after || before.info.chunkSize !== after.info.chunkSize) return false;
  const [one, other] = [before, after].map((table) => {
    const { location, givenStore } = table.files.folder();
    const { path, fileType, fileFields } = table.chunkSetOf(column);
    const checksum = table.files.records.get(path(chunk, part))?.checksum;
    return {
      givenStore,
      checksum,
      file: JSON.stringify([location, path(chunk, part), fileType, fileFields]),
    };
  });
  const isSamePlace = one.givenStore === other.givenStore && one.file === other.file;
  return isSamePlace && one.checksum !== undefined && sameChecksum(one.checksum, other.checksum);
}

/** Some columns of some chunks, decoded by the workers. */
export async function* readChunks(
  context: Context,
  table: AnySides['before'],
  names: readonly string[],
  chunks: readonly ChunkAddress[],
): AsyncGenerator<Batch> {
  if (!table) return;
  const { workers, signal } = context;
  yield* decodePieces(table.pieces(names, { chunks, narrowIds: true, signal }), workers.threads, workers);
}

// Edges that name their ends by id must reach the same vertices after a write, whatever ids those get.
import { type Column, concatInt32s, getInt32s, numberAt, type SourceBatch } from '../../column/index.js';
import { type IdSource, isSameSource, isSameStoredType, type Origin } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import { allocateWords } from '../../index/index.js';
import { VERTEX_INDEX, type VertexInfo } from '../../info/index.js';
import type { GivenIds } from '../input.js';
import type { WriteJob } from '../job.js';
import type { IdTranslation } from '../rows/row-checker.js';

/** The vertices that a column of ids may name: those that the archive has, followed by the new ones. */
export interface IdTarget {
  readonly info: VertexInfo;
  readonly existing?: { readonly count: number; readonly source: IdSource };
  readonly added?: AddedIds;
  /** The id of the vertex whose property `key` has each of the values, or -1. */
  find(key: string, values: Column): Promise<Int32Array>;
}

/** What the caller calls each new vertex that is written: the id in its column of ids, or its row number. */
export class AddedIds {
  count = 0;
  /** The table's bad rows. */
  leftOut = 0;
  readonly #ids: Int32Array[] = [];

  constructor(readonly given: GivenIds) {}

  get rows(): number {
    return this.count + this.leftOut;
  }

  push(batch: SourceBatch): void {
    const rowNumbers = () => new Int32Array(batch.length).map((_, row) => numberAt(batch.rows, row) ?? -1);
    this.#ids.push(this.given.hasColumn ? getInt32s(batch, VERTEX_INDEX).slice() : rowNumbers());
    this.count += batch.length;
  }

  /** Row numbers count on from `firstRow`. */
  ids(firstRow: number): Int32Array {
    const ids = concatInt32s(this.#ids);
    if (this.given.hasColumn) return ids;
    if (this.leftOut === 0) return ids.map((_, row) => firstRow + row);
    // Files number their rows by line or by file, which does not tell how far the dropped rows shifted the others.
    const areRowNumbers = ids.every((row, at) => row > (ids[at - 1] ?? -1) && row < this.rows);
    return areRowNumbers ? ids.map((row) => firstRow + row) : new Int32Array(0);
  }
}

/** Says which vertex each id of a column names. It gives nothing if the ids stay as they are. */
export async function followIds(
  job: WriteJob,
  target: IdTarget,
  origin: Origin | undefined,
): Promise<IdTranslation | undefined> {
  const source = typeof origin?.ids === 'object' ? origin.ids : undefined;
  const translation = source && (await followSource(job, target, source).catch(unlessGone));
  if (source && !translation && target.existing?.count)
    job.context.warn(
      `the archive that the ids were read from has changed or is gone, so they are taken for the ids of ${target.info.title}`,
    );
  const result = translation ?? followUnknown(job, target, origin);
  const count = (target.existing?.count ?? 0) + (target.added?.count ?? 0);
  const isSame = result === SAME || (result.length === count && result.every((id, at) => id === at + 1));
  return isSame ? undefined : result;
}

const SAME = new Int32Array(0);

/** The ids were read from an archive. */
async function followSource(job: WriteJob, target: IdTarget, source: IdSource): Promise<IdTranslation> {
  const { info, added, existing } = target;
  const storedCount = existing?.count ?? 0;
  const { ids: given } = added?.given.origin ?? {};
  const isShared =
    added?.given.hasColumn && (!given || (given !== 'generated' && isSameSource(given, source)));
  if (isShared && storedCount === 0) return withAdded(job, target, 0);

  if (existing?.count && isSameSource(source, existing.source))
    return isShared ? withAdded(job, target, storedCount) : SAME;

  if (existing && isSameStoredType(source, existing.source) && !isSameSource(source, existing.source)) {
    const byKey = await matchKeys(target, source).catch(unlessGone);
    if (byKey) return isShared ? withAdded(job, target, byKey) : byKey;
    throw ambiguous(
      info,
      'the ids were read before a delete or a rollback gave ids to other vertices, and the keys that they had ' +
        'can no longer be read; name the vertices by their keys, or read the ids again',
    );
  }

  const count = await source.count();
  const byKey = await matchKeys(target, source);
  if (isShared) return withAdded(job, target, byKey ?? 0);
  if (byKey && storedCount > 0) return byKey;
  if (byKey) {
    // Unless one set of keys holds the other, the caller has changed the keys, and their matches prove nothing.
    const matches = byKey.reduce((sum, id) => sum + Math.sign(id), 0);
    if (matches === count || matches === added?.count) return byKey;
    if (byKey.some((id, at) => id !== 0 && id !== at + 1)) throw lostIds(target, source);
  }
  const isInOrder =
    storedCount > 0
      ? count === storedCount && !added?.rows
      : count <= (added?.rows ?? 0) && !added?.given.origin?.isSelection;
  if (!isInOrder) throw lostIds(target, source);
  job.context.warn(
    `${info.title} shares no key with the vertices that the ids were read with, so both are taken to be in one order`,
  );
  return withAdded(job, target, storedCount);
}

/** The ids were made by the caller or by `IndexGenerator`, or have lost their origin on the way. */
function followUnknown(job: WriteJob, target: IdTarget, origin: Origin | undefined): IdTranslation {
  const { info, added } = target;
  const storedCount = target.existing?.count ?? 0;
  if (!added) return SAME;
  const { hasColumn, origin: given } = added.given;
  if (storedCount > 0 && hasColumn) {
    if (added.ids(0).every((id) => id >= storedCount && id < storedCount + added.rows))
      return withAdded(job, target, storedCount);
    throw ambiguous(
      info,
      `the edges' ids may be the archive's or those in the new vertices' ${VERTEX_INDEX}; name the ends by ` +
        "their keys, pass the reader's batches as they are, or drop that column if the ids are the archive's",
    );
  }
  if (!hasColumn && origin && origin.ids !== 'generated') {
    if (given?.isSelection) throw lostIds(target);
    if (storedCount === 0 && added.count > 0)
      job.context.warn(
        `${info.title} has no ${VERTEX_INDEX}, so the edges' ids are taken for its row numbers`,
      );
  }
  return withAdded(job, target, storedCount);
}

/** Finds the source's vertices by their keys, if both types have the same primary key. */
async function matchKeys({ info, find }: IdTarget, source: IdSource): Promise<IdTranslation | undefined> {
  const primary = info.properties.filter(({ isPrimary }) => isPrimary);
  if (primary.length !== 1 || primary[0].name !== source.key) return undefined;
  const translation = allocateWords(await source.count());
  let id = 0;
  for await (const keys of source.read(source.key))
    for (const found of await find(source.key, keys)) translation[id++] = found + 1;
  return translation;
}

/** The new vertices by the caller's ids for them. `others` translates the rest, or counts the ids that stay. */
function withAdded(job: WriteJob, target: IdTarget, others: IdTranslation | number): IdTranslation {
  const { info, added } = target;
  const storedCount = target.existing?.count ?? 0;
  const ids = added?.ids(storedCount) ?? new Int32Array(0);
  if (others === storedCount && !added?.leftOut && ids.every((id, at) => id === storedCount + at))
    return SAME;
  const known = typeof others === 'number' ? others : others.length;
  const size = ids.reduce((largest, id) => Math.max(largest, id + 1), known);
  const place = { file: info.title, column: VERTEX_INDEX };
  if (4 * size > job.context.residentLimit) {
    const reason = `ids up to ${size - 1} need more memory (--memory); name the ends by their keys`;
    throw new GraphArError('LIMIT_EXCEEDED', reason, place);
  }
  const translation = allocateWords(size);
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at];
    if (id < 0 || translation[id] !== 0)
      throw new GraphArError('INVALID_VALUE', `the id ${id} is ${id < 0 ? 'negative' : 'repeated'}`, place);
    translation[id] = storedCount + at + 1;
  }
  for (let id = 0; id < known; id++) translation[id] ||= typeof others === 'number' ? id + 1 : others[id];
  return translation;
}

/** An archive may have been replaced or removed since the ids were read from it. */
function unlessGone(error: unknown): undefined {
  if (error instanceof GraphArError && ['NOT_FOUND', 'INCOMPLETE_WRITE'].includes(error.code))
    return undefined;
  throw error;
}

function lostIds({ info }: IdTarget, source?: IdSource): GraphArError {
  const whose = source
    ? `the ids were read with the ${quote(source.type)} vertices of an archive`
    : 'the edges hold ids';
  const key = source?.key === undefined ? '' : `, or keep their primary key ${quote(source.key)}`;
  return ambiguous(
    info,
    `${whose}, and nothing says which of these vertices those are; read the vertices with the column ${VERTEX_INDEX}${key}`,
  );
}

function ambiguous(info: VertexInfo, reason: string): GraphArError {
  return new GraphArError('AMBIGUOUS_INPUT', reason, { file: info.title });
}

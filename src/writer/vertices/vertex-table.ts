import type { DataType, Field } from '../../column/index.js';
import {
  allocateFixed,
  type Batch,
  batchOf,
  type Column,
  getColumn,
  nullBatch,
  type SourceBatch,
  sliceColumn,
} from '../../column/index.js';
import { GraphArError, locate, quote } from '../../errors.js';
import { KEY_TYPES, KeyIndex, type KeyTable, keyIndexBytes } from '../../index/index.js';
import type { VertexInfo } from '../../info/index.js';
import { type ChunkSet, fieldOf, labelColumn, vertexChunkSets } from '../../info/index.js';
import { formatBytes } from '../../runtime/index.js';
import { textAt } from '../../text/index.js';
import { fractionRead, type VertexInput } from '../input.js';
import type { WriteJob } from '../job.js';
import { FaultLog } from '../rows/fault-log.js';
import { prepareRows } from '../rows/prepare.js';
import { Sieve } from '../rows/sieve.js';
import { inputColumns } from './input-columns.js';
import { VertexSink } from './vertex-sink.js';

/** One vertex type during a write: gives its vertices ids, finds them by key, and has their chunks written. */
export class VertexTable {
  readonly info: VertexInfo;
  count = 0;
  created = 0;
  readonly #chunkSets: readonly ChunkSet[];
  readonly #indexes = new Map<string, KeyIndex>();
  readonly #log: FaultLog;
  #sink?: VertexSink;

  /** `edgeKeys` is the properties by which edges name these vertices. */
  constructor(
    private readonly job: WriteJob,
    private readonly input: VertexInput,
    edgeKeys: readonly string[],
  ) {
    this.info = input.info;
    this.#chunkSets = input.chunkSets ?? vertexChunkSets(this.info);
    this.#log = new FaultLog(this.info.title, job.options.onBadRow);
    const maxBytes = job.context.residentLimit;
    for (const name of new Set([...edgeKeys, ...this.#uniqueKey()])) {
      const { type } = fieldOf(this.info.getProperty(name));
      this.#indexes.set(
        name,
        this.#placed(name, () => new KeyIndex(type, { maxBytes })),
      );
    }
  }

  get badRows(): number {
    return this.#log.setAside;
  }

  keyTable(key: string): KeyTable {
    return this.#index(key).table;
  }

  async load(): Promise<void> {
    const { source, existing } = this.input;
    const expected = (existing?.count ?? 0) + (source?.rows ?? 0);
    for (const [name, index] of this.#indexes) this.#placed(name, () => index.reserve(expected));
    await this.#loadExisting();
    if (!source) return;

    const describeAll = this.job.options.onBadRow !== undefined;
    const task = {
      ...inputColumns(this.info, this.#chunkSets),
      keys: [...this.#indexes.keys()],
      describeAll,
    };
    let rows = 0;
    for await (const { batch, faults } of this.job.mapPieces(source.pieces(), prepareRows, task)) {
      await this.#log.add(faults);
      rows += batch.length;
      const unique = await this.#withoutDuplicates(batch).catch((error) => {
        const fraction = source.fraction?.();
        throw fraction ? withForecast(error, batch, (existing?.count ?? 0) + rows / fraction) : error;
      });
      if (!this.#log.isDoomed) await this.#push(unique);
      this.job.context.report({
        stage: 'read',
        subject: this.info.type,
        rows,
        fraction: fractionRead(source, rows),
      });
    }
    this.#log.throwIfDoomed();
  }

  /** The id of each key, adding a vertex for every key that has none. */
  async findOrCreate(key: string, keys: Column): Promise<Int32Array> {
    const index = this.#index(key);
    const ids = this.#placed(key, () => index.add(keys));
    if (index.size === this.count) return ids;

    const added = index.keys(this.count);
    const needed = this.#properties().find(
      ({ name, nullable }) => name !== key && (nullable === false || this.#indexes.has(name)),
    );
    if (needed) {
      const reason = `no vertex has this key, and none can be made without its ${quote(needed.name)}`;
      throw new GraphArError('MISSING_ENDPOINT', `in ${this.info.title}, ${reason}`, {
        value: textAt(added, 0) ?? '',
      });
    }
    const flags = this.info.labels.map(
      (label) => [labelColumn(label), allocateFixed('bool', added.length)] as const,
    );
    const { columns } = nullBatch(this.#properties(), added.length);
    this.created += added.length;
    await this.#push(batchOf(added.length, [...columns, [key, added], ...flags]));
    return ids;
  }

  async finish(): Promise<void> {
    if (this.#sink || !this.input.existing) await (await this.#openSink()).finish();
  }

  /** A primary key is checked for duplicates unless it is one of several, which are unique only together. */
  #uniqueKey(): string[] {
    const primary = this.info.properties.filter(({ isPrimary }) => isPrimary);
    if (primary.length !== 1 || this.input.trustKeys || !this.input.source) return [];
    const field = this.#properties().find(({ name }) => name === primary[0].name);
    return field && (KEY_TYPES as readonly string[]).includes(field.type) ? [field.name] : [];
  }

  #properties(): Field[] {
    return inputColumns(this.info, this.#chunkSets).fields;
  }

  async #loadExisting(): Promise<void> {
    const { existing } = this.input;
    if (!existing) return;
    if (this.#indexes.size === 0) this.count = existing.count;
    // The archive's own faults are never set aside.
    const log = new FaultLog(`the archive's ${this.info.title}`, undefined);
    for await (const batch of this.#indexes.size > 0 ? existing.read([...this.#indexes.keys()], 0) : []) {
      const sieve = new Sieve({ ...batch, rows: this.count });
      for (const [name, keys] of batch.columns) sieve.rejectNulls(keys, 'NULL_KEY', 'the key is null', name);
      this.#indexKeys(sieve);
      await log.add(sieve.faults(false));
      this.count += batch.length;
    }
    log.throwIfDoomed();
  }

  async #withoutDuplicates(batch: SourceBatch): Promise<Batch> {
    const sieve = new Sieve(batch);
    this.#indexKeys(sieve);
    const faults = sieve.faults(this.job.options.onBadRow !== undefined);
    // With two indexes, one has given an id to the row that the other rejects; it cannot be set aside.
    const [first] = faults.rows;
    if (first && this.#indexes.size > 1) throw new GraphArError(first.code, first.reason, first);
    await this.#log.add(faults);
    return sieve.keep(batch);
  }

  #indexKeys(sieve: Sieve): void {
    for (const [name, index] of this.#indexes) {
      let next = index.size;
      const ids = this.#placed(name, () => index.add(getColumn(sieve.source, name)));
      for (let row = 0; row < ids.length; row++) {
        if (ids[row] === next) next++;
        else sieve.reject(row, 'DUPLICATE_KEY', 'an earlier vertex has this key', name);
      }
    }
  }

  async #push(batch: Batch): Promise<void> {
    if (batch.length === 0) return;
    await (await this.#openSink()).push(batch);
    this.count += batch.length;
  }

  /** New vertices go into the last chunk of the old ones, so the sink is given that chunk again. */
  async #openSink(): Promise<VertexSink> {
    if (this.#sink) return this.#sink;
    const { existing } = this.input;
    const firstChunk = Math.floor((existing?.count ?? 0) / this.info.chunkSize);
    const sink = new VertexSink(this.job, this.info, this.#chunkSets, firstChunk);
    this.#sink = sink;
    if (!existing) return sink;

    let kept = firstChunk * this.info.chunkSize;
    for await (const batch of sink.key === undefined ? [] : existing.read([sink.key], 0)) {
      const rows = Math.min(kept, batch.length);
      for (const keys of batch.columns.values()) sink.passKeys(sliceColumn(keys, 0, rows));
      kept -= rows;
    }
    const names = this.#chunkSets.flatMap(({ fields }) => fields.map(({ name }) => name));
    for await (const batch of existing.read(names, firstChunk)) await sink.push(batch);
    return sink;
  }

  #index(key: string): KeyIndex {
    return this.#indexes.get(key) as KeyIndex;
  }

  #placed<Result>(column: string, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw locate(error, { file: this.info.title, column }, 'LIMIT_EXCEEDED');
    }
  }
}

/** A file's rows are not counted beforehand, so an index that overflows knows only what its next step needs. */
function withForecast(error: unknown, batch: Batch, count: number): unknown {
  if (!(error instanceof GraphArError) || error.code !== 'LIMIT_EXCEEDED' || !error.column) return error;
  const keys = getColumn(batch, error.column);
  const bytes = keyIndexBytes(
    keys.kind as DataType,
    count,
    'bytes' in keys ? keys.bytes.length / keys.length : 0,
  );
  const forecast = `for all of about ${Math.round(count)} keys, ${formatBytes(bytes)} will do`;
  return new GraphArError(error.code, `${error.reason}: ${forecast}`, {
    file: error.file,
    column: error.column,
  });
}

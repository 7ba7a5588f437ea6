import {
  allocateFixed,
  batchOf,
  type Column,
  nullBatch,
  type SourceBatch,
  type TableSource,
} from '../../column/index.js';
import type { Origin } from '../../convert/index.js';
import { labelColumn, type VertexInfo, vertexChunkSets } from '../../info/index.js';
import { textAt } from '../../text/index.js';
import { fractionRead, ID_FIELD, inputColumns, type VertexInput } from '../input.js';
import type { WriteJob } from '../job.js';
import { FaultLog, type RowLog } from '../rows/fault-log.js';
import { prepareRows } from '../rows/prepare.js';
import type { IdTranslation } from '../rows/row-checker.js';
import { cannotCreate, keysToCheck, neededBeside } from '../write-rules.js';
import { AddedIds, followIds } from './follow-ids.js';
import { VertexKeys } from './vertex-keys.js';
import { VertexSink } from './vertex-sink.js';

/** Writes one vertex type. It gives the vertices their ids, and keeps their keys for the edges to look up. */
export class VertexTypeWriter {
  readonly info: VertexInfo;
  readonly keys: VertexKeys;
  readonly #columns: ReturnType<typeof inputColumns>;
  readonly #log: FaultLog;
  readonly #sink: VertexSink;
  readonly #added?: AddedIds;

  /** `edgeKeys` lists the properties by which edges name these vertices. */
  constructor(
    private readonly job: WriteJob,
    private readonly input: VertexInput,
    edgeKeys: readonly string[],
  ) {
    this.info = input.info;
    const chunkSets = input.chunkSets ?? vertexChunkSets(this.info);
    this.#columns = inputColumns(this.info, chunkSets);
    this.#sink = new VertexSink(job, this.info, chunkSets);
    this.#added = input.ids && new AddedIds(input.ids);
    this.#log = new FaultLog(this.info.title, job);
    const ownKeys = input.source ? keysToCheck(input, this.#columns.fields) : [];
    this.keys = new VertexKeys(job, this.info, [...edgeKeys, ...ownKeys]);
  }

  get count(): number {
    return this.#sink.count;
  }

  async load(): Promise<void> {
    const { source } = this.input;
    if (!source) return;

    const fields = [...(this.input.ids?.hasColumn ? [ID_FIELD] : []), ...this.#columns.fields];
    const columns = { ...this.#columns, fields, keys: this.keys.names };
    const badRowsBefore = this.job.tally.badRows;
    const expected = (rows: number) => ({
      count: source.rows ?? rows / (source.fraction?.() || 1),
      isExact: source.rows !== undefined,
    });
    const prepare = (log: RowLog) =>
      this.#reporting(source, prepareRows(this.job, source.pieces(), columns, log));
    for await (const unique of this.keys.load(prepare, this.#log, expected)) {
      // After a bad key the write will fail, and the rest is read only to count the others.
      if (!this.#log.keys.hasFaults) await this.#sink.push(unique);
      this.#added?.push(unique);
    }
    this.#log.keys.throwIfAny();
    if (this.#added) this.#added.leftOut = this.job.tally.badRows - badRowsBefore;
  }

  /** Says which of these vertices each id of an edge's end names. It gives nothing if the ids stay as they are. */
  followIds(origin: Origin | undefined): Promise<IdTranslation | undefined> {
    const { job, info, keys } = this;
    const find = (key: string, values: Column) => keys.find(key, values);
    return followIds(job, { info, added: this.#added, find }, origin);
  }

  /** Writes a vertex for each of the values that edges have added to the index of the property `key`. */
  async writeCreated(key: string, added: Column): Promise<void> {
    if (added.length === 0) return;
    const needed = neededBeside(key, this.#columns.fields, this.keys.names);
    if (needed) throw cannotCreate(this.info, needed, textAt(added, 0) ?? '');
    const flags = this.info.labels.map(
      (label) => [labelColumn(label), allocateFixed('bool', added.length)] as const,
    );
    const { columns } = nullBatch(this.#columns.fields, added.length);
    this.job.tally.createdVertices += added.length;
    await this.#sink.push(batchOf(added.length, [...columns, [key, added], ...flags]));
  }

  finish(): Promise<void> {
    return this.#sink.finish();
  }

  async *#reporting(source: TableSource, batches: AsyncIterable<SourceBatch>): AsyncGenerator<SourceBatch> {
    let rows = 0;
    for await (const batch of batches) {
      yield batch;
      rows += batch.length;
      const fraction = fractionRead(source, rows);
      this.job.context.report({ stage: 'read', subject: this.info.type, rows, fraction });
    }
  }
}

import {
  allocateFixed,
  type Batch,
  batchOf,
  type Field,
  nullBatch,
  sliceColumn,
} from '../../column/index.js';
import { type ChunkSet, labelColumn, type VertexInfo, vertexChunkSets } from '../../info/index.js';
import { textAt } from '../../text/index.js';
import { fractionRead, type VertexInput } from '../input.js';
import type { WriteJob } from '../job.js';
import { FaultLog } from '../rows/fault-log.js';
import { prepareRows } from '../rows/prepare.js';
import { cannotCreate, keysToCheck, neededBeside } from '../write-rules.js';
import { inputColumns } from './input-columns.js';
import { VertexKeys } from './vertex-keys.js';
import { VertexSink } from './vertex-sink.js';

/** Writes one vertex type. It gives the vertices their ids, and keeps their keys for the edges to look up. */
export class VertexTypeWriter {
  readonly info: VertexInfo;
  readonly keys: VertexKeys;
  count: number;
  created = 0;
  readonly #chunkSets: readonly ChunkSet[];
  readonly #log: FaultLog;
  #sink?: VertexSink;

  /** `edgeKeys` lists the properties by which edges name these vertices. */
  constructor(
    private readonly job: WriteJob,
    private readonly input: VertexInput,
    edgeKeys: readonly string[],
  ) {
    this.info = input.info;
    this.#chunkSets = input.chunkSets ?? vertexChunkSets(this.info);
    this.#log = new FaultLog(this.info.title, { onBadRow: job.options.onBadRow });
    this.keys = new VertexKeys(job.context, this.info, [
      ...edgeKeys,
      ...(input.source ? keysToCheck(input, this.#properties()) : []),
    ]);
    this.count = input.existing?.count ?? 0;
  }

  get badRows(): number {
    return this.#log.setAside;
  }

  async load(): Promise<void> {
    const { source, existing } = this.input;
    await this.keys.load(existing, source?.rows);
    if (!source) return;

    const columns = { ...inputColumns(this.info, this.#chunkSets), keys: this.keys.names };
    let rows = 0;
    for await (const batch of prepareRows(this.job, source.pieces(), columns, this.#log)) {
      rows += batch.length;
      const read = source.fraction?.();
      const unique = await this.keys.add(
        batch,
        this.#log,
        read ? (existing?.count ?? 0) + rows / read : undefined,
      );
      // After a bad key the write will fail, and the rest is read only to count the others.
      if (!this.#log.keys.hasFaults) await this.#push(unique);
      const fraction = fractionRead(source, rows);
      this.job.context.report({ stage: 'read', subject: this.info.type, rows, fraction });
    }
  }

  /** Writes a vertex for each key that edges have added to the index of the property `key`. */
  async writeCreated(key: string): Promise<void> {
    const index = this.keys.index(key);
    if (index.size === this.count) return;

    const added = index.keys(this.count);
    const needed = neededBeside(key, this.#properties(), this.keys.names);
    if (needed) throw cannotCreate(this.info, needed, textAt(added, 0) ?? '');
    const flags = this.info.labels.map(
      (label) => [labelColumn(label), allocateFixed('bool', added.length)] as const,
    );
    const { columns } = nullBatch(this.#properties(), added.length);
    this.created += added.length;
    await this.#push(batchOf(added.length, [...columns, [key, added], ...flags]));
  }

  async finish(): Promise<void> {
    if (this.#sink || !this.input.existing) await (await this.#openSink()).finish();
  }

  #properties(): Field[] {
    return inputColumns(this.info, this.#chunkSets).fields;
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
      for (const keys of batch.columns.values()) sink.noteKeys(sliceColumn(keys, 0, rows));
      kept -= rows;
    }
    const names = this.#chunkSets.flatMap(({ fields }) => fields.map(({ name }) => name));
    for await (const batch of existing.read(names, firstChunk)) await sink.push(batch);
    return sink;
  }
}

import { encodeKeyFile, hashKeys, KEY_FILE_MIN_KEYS, keyFilePath } from '../../archive/index.js';
import { type Batch, Cutter, concatInt32s, getColumn, sliceColumn } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { isKeyType } from '../../index/index.js';
import type { ChunkSet, VertexInfo } from '../../info/index.js';
import { defineTask } from '../../runtime/index.js';
import type { ExistingVertices } from '../input.js';
import type { WriteJob } from '../job.js';
import { MAX_VERTICES } from '../rows/row-checker.js';

const encodeKeyFileTask = defineTask('encodeKeyFile', encodeKeyFile);

/** Cuts vertices into chunks as they come, and ends with their count and the key file. */
export class VertexSink {
  count: number;
  /** The primary key, if the chunk sets hold it and a key file can index it. */
  readonly #key?: string;
  readonly #cutter: Cutter;
  readonly #hashes: Int32Array[] = [];
  #chunk: number;

  /** `existing` stays untouched until a vertex is pushed. */
  constructor(
    private readonly job: WriteJob,
    private readonly info: VertexInfo,
    private readonly chunkSets: readonly ChunkSet[],
    private existing?: ExistingVertices,
  ) {
    const key = chunkSets.flatMap(({ fields }) => fields).find(({ name }) => name === info.getPrimaryKey());
    this.#key = key && isKeyType(key.type) ? key.name : undefined;
    this.#cutter = new Cutter(info.chunkSize);
    this.count = existing?.count ?? 0;
    this.#chunk = Math.floor(this.count / info.chunkSize);
  }

  async push(batch: Batch): Promise<void> {
    if (batch.length === 0) return;
    if (this.existing) await this.#reopen(this.existing);
    this.count += batch.length;
    if (this.count > MAX_VERTICES) {
      throw new GraphArError('LIMIT_EXCEEDED', `${this.info.title} has more than ${MAX_VERTICES} vertices`);
    }
    if (this.#key !== undefined) this.#hashes.push(hashKeys(getColumn(batch, this.#key)));
    for (const slices of this.#cutter.push(batch)) await this.#putChunks(slices);
  }

  async finish(): Promise<void> {
    if (this.existing) return;
    for (const slices of this.#cutter.flush()) await this.#putChunks(slices);
    await this.job.putCount(this.info.getVerticesNumFilePath(), this.count);
    if (this.#key === undefined || this.count < KEY_FILE_MIN_KEYS) return;
    const values = concatInt32s(this.#hashes.splice(0));
    const weight = 8 * values.byteLength;
    await this.job.putFile(keyFilePath(this.info), weight, () =>
      this.job.context.workers.run(encodeKeyFileTask, values, weight, [values.buffer]),
    );
  }

  /** New vertices go into the last old chunk, so that is written again. The key file covers the earlier ones too. */
  async #reopen(existing: ExistingVertices): Promise<void> {
    this.existing = undefined;
    this.count = this.#chunk * this.info.chunkSize;
    let kept = this.count;
    for await (const batch of this.#key === undefined ? [] : existing.read([this.#key], 0)) {
      const rows = Math.min(kept, batch.length);
      for (const keys of batch.columns.values()) this.#hashes.push(hashKeys(sliceColumn(keys, 0, rows)));
      kept -= rows;
    }
    const names = this.chunkSets.flatMap(({ fields }) => fields.map(({ name }) => name));
    for await (const batch of existing.read(names, this.#chunk)) await this.push(batch);
  }

  async #putChunks(slices: readonly Batch[]): Promise<void> {
    const chunk = this.#chunk++;
    const firstId = chunk * this.info.chunkSize;
    for (const chunkSet of this.chunkSets)
      await this.job.putChunk(chunkSet, chunkSet.path(chunk), slices, { firstId });
  }
}

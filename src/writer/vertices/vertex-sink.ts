import { KEY_FILE_MIN_KEYS, KeyFileBuilder, keyFilePath } from '../../archive/index.js';
import { type Batch, getColumn } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { hashKeys, isKeyType } from '../../index/index.js';
import type { ChunkSet, VertexInfo } from '../../info/index.js';
import { ChunkSeries } from '../chunk-writer.js';
import type { WriteJob } from '../job.js';
import { MAX_VERTICES } from '../rows/row-checker.js';

/** What making a key file takes, however large it is. */
const KEY_FILE_BYTES = 24 * 2 ** 20;

/** Cuts vertices into chunks as they come, and ends with their count and the key file. */
export class VertexSink {
  count = 0;
  readonly #key?: string;
  readonly #chunks: ChunkSeries;
  readonly #keyFile: KeyFileBuilder;

  constructor(
    private readonly job: WriteJob,
    private readonly info: VertexInfo,
    chunkSets: readonly ChunkSet[],
  ) {
    this.#key = keyFileColumn(info, chunkSets);
    this.#keyFile = new KeyFileBuilder(job.context);
    this.#chunks = new ChunkSeries(job, chunkSets, info.chunkSize);
  }

  async push(batch: Batch): Promise<void> {
    if (batch.length === 0) return;
    this.count += batch.length;
    checkVertexCount(this.info, this.count);
    if (this.#key !== undefined) await this.#keyFile.add(hashKeys(getColumn(batch, this.#key)));
    await this.#chunks.push(batch);
  }

  async finish(): Promise<void> {
    await this.#chunks.end();
    await this.job.putCount(this.info.getVerticesNumFilePath(), this.count);
    if (this.#key !== undefined && this.count >= KEY_FILE_MIN_KEYS)
      await putKeyFile(this.job, this.info, this.#keyFile);
  }
}

/** The primary key, if the chunk sets hold it and a key file can index it. */
export function keyFileColumn(info: VertexInfo, chunkSets: readonly ChunkSet[]): string | undefined {
  const key = chunkSets.flatMap(({ fields }) => fields).find(({ name }) => name === info.getPrimaryKey());
  return key && isKeyType(key.type) ? key.name : undefined;
}

export function putKeyFile(job: WriteJob, info: VertexInfo, keyFile: KeyFileBuilder): Promise<void> {
  return job.putFile(keyFilePath(info), KEY_FILE_BYTES, () => keyFile.blocks());
}

export function checkVertexCount(info: VertexInfo, count: number): void {
  if (count > MAX_VERTICES)
    throw new GraphArError('LIMIT_EXCEEDED', `${info.title} has more than ${MAX_VERTICES} vertices`);
}

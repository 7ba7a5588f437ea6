import { findMisreadings, fromRow, loadCodec, SegmentCutter } from '../codec/index.js';
import { type Batch, batchBytes, concatBatches, countRows, sliceBatch } from '../column/index.js';
import type { ChunkSet } from '../info/index.js';
import { buffersOf, heldBytes } from '../runtime/index.js';
import { type ChunkContent, chunkContent, encodeChunk } from './encode-chunk.js';
import type { FileWriter, WriteJob } from './job.js';

/** A segment's rows, the encoder's working copy of them and the result are in memory at once. */
const ENCODING_COPIES = 3;

export interface ChunkOptions {
  /** The id of a vertex chunk's first row. */
  readonly firstId?: number;
  /** The caller gives up the chunk set's columns in the batches. */
  readonly isHandedOver?: boolean;
}

/** Encodes and stages one chunk in the background, a segment at a time. */
export class ChunkWriter {
  readonly #descriptions: unknown[] = [];
  /** The rows that have yet to be fitted to their folder. */
  readonly #waiting: Batch[] = [];
  readonly #cutter: SegmentCutter;
  #rows = 0;

  /** `form` is the chunk without its rows. There is no `file` if nothing needs to be written. */
  private constructor(
    private readonly job: WriteJob,
    private readonly path: string,
    private readonly contentOf: (batches: readonly Batch[]) => Promise<ChunkContent>,
    private form: ChunkContent,
    private readonly file: FileWriter | undefined,
    private readonly isHandedOver: boolean,
  ) {
    this.#cutter = new SegmentCutter(form.options);
  }

  static async open(
    job: WriteJob,
    chunkSet: ChunkSet,
    path: string,
    { firstId = 0, isHandedOver = false }: ChunkOptions = {},
  ): Promise<ChunkWriter> {
    const contentOf = async (batches: readonly Batch[]) => {
      const usual = chunkContent(chunkSet, batches, firstId, job.options);
      return job.conform ? job.conform(usual, chunkSet, path) : usual;
    };
    return new ChunkWriter(job, path, contentOf, await contentOf([]), job.openFile(path), isHandedOver);
  }

  async push(batch: Batch): Promise<void> {
    this.#waiting.push(batch);
    if (!this.form.dependsOnRows) await this.#cutWaiting();
  }

  async end(): Promise<void> {
    await this.#cutWaiting();
    for (const slices of this.#cutter.flush()) await this.#putSegment(slices);
    const { fileType, fields, options } = this.form;
    const codec = this.file && (await loadCodec(fileType));
    if (this.#rows === 0) await this.#putHeader();
    if (codec) await this.file?.end(() => codec.footer(this.#descriptions, fields, options));
  }

  async #cutWaiting(): Promise<void> {
    if (this.#waiting.length === 0) return;
    const { batches, ...form } = await this.contentOf(this.#waiting.splice(0));
    this.form = { ...form, batches: [] };
    if (!this.file) return this.job.warnOf(await findMisreadings({ ...form, batches }), this.path);
    for (const batch of batches)
      for (const slices of this.#cutter.push(compact(batch))) await this.#putSegment(slices);
  }

  async #putHeader(): Promise<void> {
    const { fileType, fields, options } = this.form;
    await this.file?.write(0, async () => (await loadCodec(fileType)).header(fields, options));
  }

  async #putSegment(batches: readonly Batch[]): Promise<void> {
    const [firstRow, { firstId }] = [this.#rows, this.form];
    if (firstRow === 0) await this.#putHeader();
    this.#rows += countRows(batches);
    const place = this.#descriptions.push(undefined) - 1;
    const bytes = batches.reduce((sum, batch) => sum + batchBytes(batch), 0);
    // The first and last slices may share their buffers with another segment, so only the others are handed over.
    const owned = this.isHandedOver ? buffersOf(batches.slice(1, -1)) : [];
    // The array is emptied, so that the rows can be collected while a worker encodes its copy.
    const held = [{ ...this.form, batches, firstId: firstId === undefined ? undefined : firstId + firstRow }];
    await this.file?.write(ENCODING_COPIES * bytes, async () => {
      const encoding = this.job.context.workers.run(encodeChunk, held.splice(0)[0], bytes, owned.splice(0));
      const segment = await fromRow(firstRow, encoding);
      this.#descriptions[place] = segment.description;
      this.job.warnOf(segment.misreadings, this.path);
      return segment.bytes;
    });
  }
}

/** Narrow columns wait long for their segment to fill, and must not keep a buffer of wide ones alive meanwhile. */
function compact(batch: Batch): Batch {
  return heldBytes(batch) > 8 * batchBytes(batch) ? concatBatches([batch]) : batch;
}

export async function putChunk(
  job: WriteJob,
  chunkSet: ChunkSet,
  path: string,
  batch: Batch,
  options?: ChunkOptions,
): Promise<void> {
  const chunk = await ChunkWriter.open(job, chunkSet, path, options);
  await chunk.push(batch);
  await chunk.end();
}

/** Cuts rows into consecutive chunks of `size` rows, in each of some chunk sets. */
export class ChunkSeries {
  #open: ChunkWriter[] = [];
  #rows = 0;
  #chunk: number;

  /** Edges have a `part`. */
  constructor(
    private readonly job: WriteJob,
    private readonly chunkSets: readonly ChunkSet[],
    private readonly size: number,
    private readonly options: { part?: number; firstChunk?: number; isHandedOver?: boolean } = {},
  ) {
    this.#chunk = options.firstChunk ?? 0;
  }

  async push(batch: Batch): Promise<void> {
    for (let start = 0; start < batch.length; ) {
      if (this.#rows === 0) await this.#openChunks();
      const slice = sliceBatch(batch, start, Math.min(batch.length, start + this.size - this.#rows));
      for (const chunk of this.#open) await chunk.push(slice);
      start += slice.length;
      this.#rows += slice.length;
      if (this.#rows === this.size) await this.end();
    }
  }

  /** Ends the chunks that have rows. */
  async end(): Promise<void> {
    this.#rows = 0;
    for (const chunk of this.#open.splice(0)) await chunk.end();
  }

  async #openChunks(): Promise<void> {
    const chunk = this.#chunk++;
    const { part, isHandedOver } = this.options;
    const options = { firstId: chunk * this.size, isHandedOver };
    for (const chunkSet of this.chunkSets)
      this.#open.push(await ChunkWriter.open(this.job, chunkSet, chunkSet.path(chunk, part), options));
  }
}

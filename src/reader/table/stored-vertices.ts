import type { Snapshot } from '../../archive/index.js';
import { type Batch, batchOf, int64Column, widen } from '../../column/index.js';
import type { VertexInfo } from '../../info/index.js';
import {
  type ChunkSet,
  labelChunkSet,
  labelColumn,
  rowsInChunk,
  VERTEX_INDEX,
  vertexGroupChunkSet,
} from '../../info/index.js';
import { mapAll } from '../../runtime/index.js';
import { type ChunkAddress, checkIndex, once, StoredTable } from './stored-table.js';
import { takeRows } from './take.js';

/** The chunks of a vertex type. Its labels are boolean columns, named by `labelColumn`. */
export class StoredVertices extends StoredTable {
  readonly count = once(() => this.files.readCount(this.info.getVerticesNumFilePath()));

  constructor(
    files: Snapshot,
    readonly info: VertexInfo,
  ) {
    super(files, VERTEX_INDEX, info.labels);
  }

  async *chunks(firstChunk = 0): AsyncGenerator<ChunkAddress> {
    const count = await this.count();
    for (let chunk = firstChunk; chunk * this.info.chunkSize < count; chunk++)
      yield await this.address(chunk);
  }

  async address(chunk: number): Promise<ChunkAddress> {
    const [count, size] = [await this.count(), this.info.chunkSize];
    checkIndex('vertex chunk', chunk, Math.ceil(count / size));
    return { chunk, rows: rowsInChunk(count, size, chunk), first: chunk * size };
  }

  /** Columns of some vertices, in the order asked. */
  async take(ids: Int32Array, names: readonly string[], signal?: AbortSignal): Promise<Batch> {
    const count = await this.count();
    for (const id of ids) checkIndex('vertex', id, count);
    const addresses = Float64Array.from(ids);
    const takeOne = async (name: string) => {
      if (name === VERTEX_INDEX) return [name, int64Column(widen(ids))] as const;
      const [{ files, info }, { type }, chunkSet] = [this, this.field(name), this.chunkSetOf(name)];
      const place = async (chunk: number) => this.place(chunkSet, await this.address(chunk));
      const column = { files, name, type, chunkSize: info.chunkSize, place };
      return [name, await takeRows(column, addresses, signal)] as const;
    };
    return batchOf(ids.length, await mapAll(names, takeOne));
  }

  chunkSetOf(name: string): ChunkSet {
    const { info } = this;
    const isLabel = info.labels.some((label) => labelColumn(label) === name);
    return isLabel ? labelChunkSet(info) : vertexGroupChunkSet(info, info.getPropertyGroup(name));
  }
}

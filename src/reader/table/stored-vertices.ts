import type { Snapshot } from '../../archive/index.js';
import {
  type ChunkSet,
  labelChunkSet,
  labelColumn,
  rowsInChunk,
  VERTEX_INDEX,
  type VertexInfo,
  vertexGroupChunkSet,
} from '../../info/index.js';
import { once } from '../../runtime/index.js';
import { type ChunkAddress, checkInRange, StoredTable } from './stored-table.js';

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
    checkInRange('vertex chunk', chunk, Math.ceil(count / size));
    return { chunk, rows: rowsInChunk(count, size, chunk), first: chunk * size };
  }

  chunkSetOf(name: string): ChunkSet {
    const { info } = this;
    const isLabel = info.labels.some((label) => labelColumn(label) === name);
    return isLabel ? labelChunkSet(info) : vertexGroupChunkSet(info, info.getPropertyGroup(name));
  }
}

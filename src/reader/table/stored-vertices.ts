import type { Snapshot } from '../../archive/index.js';
import {
  type Batch,
  type BoolColumn,
  type Column,
  getColumn,
  type ListColumn,
  takeColumn,
} from '../../column/index.js';
import { columnOfValues, type IdSource } from '../../convert/index.js';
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
  #idSource?: IdSource;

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

  /** These vertices, as what a column of their ids refers to. */
  get asIdSource(): IdSource {
    const { location, givenStore: store } = this.files.folder();
    const primary = this.info.properties.filter(({ isPrimary }) => isPrimary);
    const key = primary.length === 1 ? primary[0].name : undefined;
    const { type } = this.info;
    const { renumbered } = this.files.manifest ?? {};
    const read = (name: string) => this.#column(name);
    this.#idSource ??= { location, store, type, renumbered, key, count: this.count, read };
    return this.#idSource;
  }

  async *#column(name: string): AsyncGenerator<Column> {
    for await (const batch of this.scan([name])) yield getColumn(batch, name);
  }

  chunkSetOf(name: string): ChunkSet {
    const { info } = this;
    const isLabel = info.labels.some((label) => labelColumn(label) === name);
    return isLabel ? labelChunkSet(info) : vertexGroupChunkSet(info, info.getPropertyGroup(name));
  }
}

/** Each vertex's labels as a list of their names, from the boolean column of each. */
export function labelList(batch: Batch, labels: readonly string[]): ListColumn {
  const { length } = batch;
  const flags = labels.map((label) => (getColumn(batch, labelColumn(label)) as BoolColumn).values);
  const offsets = new Int32Array(length + 1);
  for (const values of flags) for (let row = 0; row < length; row++) offsets[row + 1] += values[row];
  for (let row = 0; row < length; row++) offsets[row + 1] += offsets[row];

  const chosen = new Int32Array(offsets[length]);
  const next = offsets.slice(0, length);
  for (const [label, values] of flags.entries()) {
    for (let row = 0; row < length; row++) if (values[row]) chosen[next[row]++] = label;
  }
  return { kind: 'list', length, offsets, items: takeColumn(columnOfValues(labels, 'string'), chosen) };
}

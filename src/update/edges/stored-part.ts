import {
  type Batch,
  batchBytes,
  batchOf,
  concatBatches,
  countRows,
  type Field,
  firstWhere,
  getInt32s,
  int32Bounds,
  int32Column,
  nullColumn,
  type Piece,
  rowsWhere,
  type SortColumns,
  sliceBatch,
  takeBatch,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { adjListChunkSet, DST_INDEX, EDGE_INDEX, SRC_INDEX, sortColumns } from '../../info/index.js';
import type { ChunkAddress, StoredList } from '../../reader/table/index.js';
import {
  buffersOf,
  defineTask,
  discard,
  force,
  free,
  mapAhead,
  once,
  type Task,
} from '../../runtime/index.js';
import { type KeptEdges, sortBatches, type WriteJob } from '../../writer/index.js';
import { lastKeyBelow, leastKey, SortedRows } from '../sorted-rows.js';
import { type EditWindow, type EndRenumberings, renumberedRows } from './edits.js';

export const END_FIELDS: readonly Field[] = [SRC_INDEX, DST_INDEX].map((name) => ({ name, type: 'int32' }));

/** An edge's position among those that were read from its part. */
export const POSITION_FIELD: Field = { name: EDGE_INDEX, type: 'int32' };

/** Edits are few if there are at most this many for each stored edge. */
const FEW_EDITS = 1 / 1024;

interface PieceTask {
  readonly piece: Piece;
  readonly fields: readonly Field[];
  /** For a column of ids, the range in which they must lie. */
  readonly ranges: readonly (readonly [name: string, start: number, end: number])[];
}

/** One part of a stored adjacency list, as an update reads it. */
export class StoredPart {
  readonly #by: SortColumns;
  readonly #offsets = once(async () =>
    this.list.info.getAdjList(this.list.type).ordered ? this.list.readOffsets(this.index) : undefined,
  );

  constructor(
    private readonly job: WriteJob,
    private readonly list: StoredList,
    readonly index: number,
    readonly edgeCount: number,
  ) {
    this.#by = sortColumns(list.info.getAdjList(list.type).alignedBy);
  }

  /** The position before which the vertices from this id on have no edge. In an unordered list that is the start. */
  async positionOf(id: number): Promise<number> {
    const offsets = this.edgeCount > 0 ? await this.#offsets() : undefined;
    return offsets ? (offsets[id - this.index * this.list.partSize] ?? this.edgeCount) : 0;
  }

  /** Some writers end the last offset chunk at the last vertex, so that it fits only that count of vertices. */
  async hasShortOffsets(): Promise<boolean> {
    return ((await this.#offsets())?.length ?? Number.POSITIVE_INFINITY) <= this.list.partSize;
  }

  /** The first `edges` edges, as the sink takes them. */
  async kept(edges: number): Promise<KeptEdges> {
    const offsets = edges > 0 ? await this.#offsets() : undefined;
    if (!offsets) return { edges };
    const degrees = new Float64Array(this.list.partSize);
    for (let vertex = 0; vertex + 1 < offsets.length && offsets[vertex] < edges; vertex++)
      degrees[vertex] = Math.min(edges, offsets[vertex + 1]) - offsets[vertex];
    return { edges, degrees };
  }

  /** Whether the chunks are known to be sorted by both ends. */
  async isSorted(firstChunk: number): Promise<boolean> {
    const { list } = this;
    const { path } = adjListChunkSet(list.info, list.type);
    return (
      list.info.getAdjList(list.type).ordered &&
      (await this.#chunks(firstChunk)).every(({ chunk }) => list.files.isSorted(path(chunk, this.index)))
    );
  }

  /** The edges from a chunk on, sorted by both ends. A field that the list lacks is null. */
  async *sorted(firstChunk: number, fields: readonly Field[]): AsyncGenerator<Batch> {
    const { job } = this;
    // Chunks that are known to be sorted are ours, and their checksums vouch for their ids.
    if (await this.isSorted(firstChunk))
      return yield* this.#mapPieces(firstChunk, loadEdges, { fields, ranges: [] });
    const batches = this.#mapPieces(firstChunk, loadEdges, { fields, ranges: this.#ranges() });
    yield* sortBatches(batches, this.#by, job.sortingBytes / 4, job.context);
  }

  /** Finds the edges with a renumbered end: the position of the first in each piece, and those that stay, with final ids. */
  renumbered(
    fields: readonly Field[],
    renumberings: EndRenumberings,
  ): AsyncGenerator<{ first?: number; moved: Batch }> {
    const { src, dst } = renumberings;
    const ranges: PieceTask['ranges'][number][] = [];
    if (src) ranges.push([SRC_INDEX, 0, src.length]);
    if (dst) ranges.push([DST_INDEX, 0, dst.length]);
    return this.#mapPieces(0, findRenumbered, { fields, ranges, renumberings });
  }

  #ranges(): PieceTask['ranges'][number][] {
    const first = this.index * this.list.partSize;
    return [[this.#by[0], first, first + this.list.partSize]];
  }

  async *#mapPieces<Input extends Omit<PieceTask, 'piece'>, Output>(
    firstChunk: number,
    task: Task<Input & { piece: Piece }, Output>,
    input: Input,
  ): AsyncGenerator<Output> {
    const { list, job } = this;
    const properties = input.fields.map(({ name }) => name).filter((name) => list.info.containProperty(name));
    const subject = `part ${this.index} of the archive's ${list.info.title}`;
    const options = {
      chunks: await this.#chunks(firstChunk),
      subject,
      narrowIds: true,
      signal: job.context.signal,
    };
    yield* job.mapPieces(list.pieces([SRC_INDEX, DST_INDEX, ...properties], options), task, input);
  }

  async #chunks(firstChunk: number): Promise<ChunkAddress[]> {
    return (await this.list.chunksOfPart(this.index)).slice(firstChunk);
  }
}

/**
 * Cuts a part's sorted edges and its edits, which are those below the id `end`, into windows, and runs a task on each.
 * With `onlyEdited` it passes over the windows without edits.
 */
export function mapWindows<Input, Output>(
  { context }: WriteJob,
  part: { edges: AsyncGenerator<Batch>; edits: SortedRows; end: number; onlyEdited?: boolean },
  task: Task<Input & EditWindow, Output>,
  input: Input,
): AsyncGenerator<Output> {
  const { edits, end, onlyEdited } = part;
  async function* windows(): AsyncGenerator<EditWindow> {
    const edges = new SortedRows(part.edges, edits.by);
    try {
      for (;;) {
        const nextEdits = await edits.peek();
        const hasEdits = nextEdits !== undefined && nextEdits.first[0] < end;
        const nextEdges = hasEdits || !onlyEdited ? await edges.peek() : undefined;
        if (!hasEdits && !nextEdges) return;
        const bound = leastKey([
          lastKeyBelow(end),
          ...[nextEdges, nextEdits].flatMap((next) => (next ? [next.last] : [])),
        ]);
        const window = { stored: await edges.takeThrough(bound), edits: await edits.takeThrough(bound) };
        if (!onlyEdited) yield window;
        else if (countRows(window.edits) > FEW_EDITS * countRows(window.stored)) yield window;
        else {
          const stored = edgesOfEditedVertices(window, edits.by[0]);
          free(buffersOf(uncut(window.stored)));
          if (window.edits.length > 0) yield { ...window, stored };
        }
      }
    } finally {
      await edges.close();
    }
  }
  return mapAhead(windows(), { count: context.workers.threads + 1 }, (window) => {
    const weight = [...window.stored, ...window.edits].reduce((sum, batch) => sum + batchBytes(batch), 0);
    return context.workers.run(task, { ...input, ...window }, weight, buffersOf(uncut(window.stored)));
  });
}

/** The batches that share their memory with no other window. */
function uncut(batches: readonly Batch[]): Batch[] {
  return batches.filter((batch) => buffersOf(getInt32s(batch, SRC_INDEX)).length > 0);
}

/** They are in memory of their own. If the edits are few, taking only these spares a worker the others. */
function edgesOfEditedVertices({ stored, edits }: EditWindow, aligned: string): Batch[] {
  const vertices = [...new Set(edits.flatMap((batch) => [...getInt32s(batch, aligned)]))];
  const edgesOfVertices = (batch: Batch) => {
    const ids = getInt32s(batch, aligned);
    const startOf = (id: number) => firstWhere(0, ids.length, (row) => ids[row] >= id);
    return vertices.map((id) => sliceBatch(batch, startOf(id), startOf(id + 1)));
  };
  const slices = stored.flatMap(edgesOfVertices);
  return slices.length > 0 ? [concatBatches(slices)] : [];
}

const loadEdges = defineTask('loadEdges', async (task: PieceTask) => (await load(task)).edges);

const findRenumbered = defineTask(
  'findRenumbered',
  async (task: PieceTask & { renumberings: EndRenumberings }) => {
    const { edges, position } = await load(task);
    const { src, dst } = task.renumberings;
    const rows = rowsWhere(renumberedRows(edges, edges.length, task.renumberings));
    const found = takeBatch(edges, rows);
    const from = getInt32s(found, SRC_INDEX).map((id) => src?.[id] ?? id);
    const to = getInt32s(found, DST_INDEX).map((id) => dst?.[id] ?? id);
    const stays = new Uint8Array(found.length).map((_, row) => Number(from[row] >= 0 && to[row] >= 0));
    const moved = batchOf(found.length, [
      ...found.columns,
      [SRC_INDEX, int32Column(from)],
      [DST_INDEX, int32Column(to)],
    ]);
    return {
      first: rows.length > 0 ? position + rows[0] : undefined,
      moved: takeBatch(moved, rowsWhere(stays)),
    };
  },
);

async function load({ piece, fields, ranges }: PieceTask): Promise<{ edges: Batch; position: number }> {
  const { length, columns, file, rows } = await force(piece);
  const position = rows as number;
  const columnOf = ({ name, type }: Field) => {
    if (name === POSITION_FIELD.name)
      return int32Column(new Int32Array(length).map((_, row) => position + row));
    const column = columns.get(name);
    return column ? castColumn(column, type) : nullColumn(type, length);
  };
  const edges = batchOf(
    length,
    fields.map((field) => [field.name, columnOf(field)]),
  );
  discard([columns, edges]);
  for (const [column, start, end] of ranges) {
    const [least, most] = int32Bounds(getInt32s(edges, column), 0, length);
    if (least < start || most >= end) {
      const reason = `the ids must be from ${start} to ${end - 1}, but one is ${least < start ? least : most}`;
      throw new GraphArError('CORRUPT', reason, { file, column });
    }
  }
  return { edges, position };
}

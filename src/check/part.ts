import { type Batch, getColumn, type Int64Column, readInt64, words } from '../column/index.js';
import { adjListChunkSet, offsetChunkSet, rowsInChunk, sortColumns } from '../info/index.js';
import type { StoredList } from '../reader/table/index.js';
import { checkChunkFiles } from './chunk.js';
import { FaultyRows } from './findings.js';
import type { Inspection } from './inspection.js';

/** How many vertices the types at a list's ends have, where that is known. */
export type EndCounts = { readonly src?: number; readonly dst?: number };

/** What is wrong with the ids of one chunk. It is reported only if the whole chunk can be read. */
export class ChunkFaults {
  readonly unknown = new FaultyRows();
  readonly misplaced = new FaultyRows();
  readonly unordered = new FaultyRows();
  /** The first edge that lies outside its vertex's offsets, and that vertex, both counted within the part. */
  stray?: { edge: number; vertex: number };
  lastId?: number;
}

/** Checks the ids of one part of a list, chunk after chunk: their ranges, their order and their offsets. */
export class PartCheck {
  readonly #first: number;
  readonly #end: number;
  /** How many vertices the type at the other end has. */
  readonly #others?: number;
  #offsets?: Float64Array;
  #previous = 0;

  /** `vertices` counts those of the whole list, on its aligned side. */
  constructor(
    private readonly inspection: Inspection,
    private readonly list: StoredList,
    private readonly part: number,
    vertices: number,
    counts: EndCounts,
  ) {
    this.#others = counts[list.info.getAdjList(list.type).alignedBy === 'src' ? 'dst' : 'src'];
    this.#first = part * list.partSize;
    this.#end = this.#first + rowsInChunk(vertices, list.partSize, part);
  }

  async loadOffsets(): Promise<void> {
    const { inspection, list, part } = this;
    const chunkSet = offsetChunkSet(list.info, list.type);
    const [isWhole] = await checkChunkFiles(inspection, [chunkSet], { chunk: part });
    if (isWhole) this.#offsets = await inspection.findings.attempt(() => list.readOffsets(part));
  }

  /** `start` is the chunk's row at which the batch starts. */
  checkRows(faults: ChunkFaults, batch: Batch, chunk: number, start: number): void {
    const { info, type } = this.list;
    const { alignedBy, ordered } = info.getAdjList(type);
    const [major, minor] = sortColumns(alignedBy).map((name) => idsOf(batch, name));
    addOutside(faults.unknown, minor, start, 0, this.#others ?? 2 ** 53);
    addOutside(faults.misplaced, major, start, this.#first, this.#end);
    if (!ordered) return;
    faults.lastId = addUnordered(faults.unordered, major, start, faults.lastId ?? this.#previous);
    faults.stray ??= this.#findStray(major, chunk * info.chunkSize + start);
  }

  report({ unknown, misplaced, unordered, stray, lastId }: ChunkFaults, chunk: number): void {
    const { inspection, list, part } = this;
    const [major, minor] = sortColumns(list.info.getAdjList(list.type).alignedBy);
    const file = inspection.display(adjListChunkSet(list.info, list.type).path(chunk, part));
    const report = (faulty: FaultyRows, column: string, reason: string) =>
      faulty.report(inspection.findings, 'CORRUPT', reason, { file, column });

    const range = this.#others === undefined ? '' : `; its type has ${this.#others}`;
    report(unknown, minor, `no vertex has this id${range}`);
    if (report(misplaced, major, `this part holds the edges of vertices ${this.#first} to ${this.#end - 1}`))
      return;
    this.#previous = lastId ?? this.#previous;
    if (report(unordered, major, 'the list is ordered, but its ids fall here')) return;
    if (!stray || !this.#offsets) return;
    const { edge, vertex } = stray;
    const [from, to] = this.#offsets.subarray(vertex);
    const reason = `the offsets of vertex ${this.#first + vertex} are ${from} and ${to}, but edge ${edge} of the part is one of its own`;
    const offsets = inspection.display(offsetChunkSet(list.info, list.type).path(part));
    inspection.findings.fault('CORRUPT', reason, { file: offsets, row: edge < from ? vertex : vertex + 1 });
    this.#offsets = undefined;
  }

  /** The offsets rise from 0 to the edge count, so they are right if each edge lies within its vertex's range. */
  #findStray({ pairs, length }: Ids, firstEdge: number): ChunkFaults['stray'] {
    const offsets = this.#offsets;
    for (let row = 0, edge = firstEdge; offsets && row < length; row++, edge++) {
      const vertex = readInt64(pairs, row) - this.#first;
      if (!(edge >= offsets[vertex] && edge < offsets[vertex + 1])) return { edge, vertex };
    }
    return undefined;
  }
}

type Ids = ReturnType<typeof idsOf>;

function addOutside(
  faulty: FaultyRows,
  { pairs, length, text }: Ids,
  start: number,
  first: number,
  end: number,
): void {
  for (let row = 0; row < length; row++) {
    const id = readInt64(pairs, row);
    if (id < first || id >= end) faulty.add(start + row, text(row));
  }
}

/** Gives the last id. */
function addUnordered(
  faulty: FaultyRows,
  { pairs, length, text }: Ids,
  start: number,
  before: number,
): number {
  let previous = before;
  for (let row = 0; row < length; row++) {
    const id = readInt64(pairs, row);
    if (id < previous) faulty.add(start + row, text(row));
    previous = id;
  }
  return previous;
}

export function idsOf(batch: Batch, name: string) {
  const { values, length } = getColumn(batch, name) as Int64Column;
  return { pairs: words(values), length, text: (row: number) => () => String(values[row]) };
}

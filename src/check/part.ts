import { type Batch, getColumn, type Int64Column, readInt64, words } from '../column/index.js';
import { adjListChunkSet, offsetChunkSet, rowsInChunk, sortColumns } from '../info/index.js';
import type { StoredList } from '../reader/table/index.js';
import { FaultyRows } from './findings.js';
import type { Inspection } from './inspection.js';

/** How many vertices the types at a list's ends have, where that is known. */
export type EndCounts = { readonly src?: number; readonly dst?: number };

/** Checks the ids of one part of a list, chunk after chunk: their ranges, their order and their offsets. */
export class PartCheck {
  readonly #first: number;
  readonly #end: number;
  #offsets?: Float64Array;
  #previous = 0;

  /** `vertices` counts those of the whole list, on its aligned side. */
  constructor(
    private readonly inspection: Inspection,
    private readonly list: StoredList,
    private readonly part: number,
    vertices: number,
  ) {
    this.#first = part * list.partSize;
    this.#end = this.#first + rowsInChunk(vertices, list.partSize, part);
  }

  async loadOffsets(): Promise<void> {
    const { inspection, list, part } = this;
    const chunkSet = offsetChunkSet(list.info, list.type);
    if (await inspection.readChunk(chunkSet, chunkSet.path(part)))
      this.#offsets = await inspection.findings.attempt(() => list.readOffsets(part));
  }

  checkChunk(chunk: number, batches: readonly Batch[], counts: EndCounts): void {
    const { info, type } = this.list;
    const { alignedBy, ordered } = info.getAdjList(type);
    const [major, minor] = sortColumns(alignedBy);
    const file = this.inspection.display(adjListChunkSet(info, type).path(chunk, this.part));
    const report = (faulty: FaultyRows, column: string, reason: string) =>
      faulty.report(this.inspection.findings, 'CORRUPT', reason, { file, column });

    const others = counts[alignedBy === 'src' ? 'dst' : 'src'];
    const range = others === undefined ? '' : `; its type has ${others}`;
    report(outside(batches, minor, 0, others ?? 2 ** 53), minor, `no vertex has this id${range}`);
    const misplaced = outside(batches, major, this.#first, this.#end);
    if (report(misplaced, major, `this part holds the edges of vertices ${this.#first} to ${this.#end - 1}`))
      return;
    if (!ordered) return;
    if (report(this.#unordered(batches, major), major, 'the list is ordered, but its ids fall here')) return;
    this.#checkOffsets(batches, major, chunk * info.chunkSize);
  }

  #unordered(batches: readonly Batch[], name: string): FaultyRows {
    const faulty = new FaultyRows();
    let previous = this.#previous;
    for (const { pairs, length, start, text } of idBatches(batches, name)) {
      for (let row = 0; row < length; row++) {
        const id = readInt64(pairs, row);
        if (id < previous) faulty.add(start + row, text(row));
        previous = id;
      }
    }
    this.#previous = previous;
    return faulty;
  }

  /** The offsets rise from 0 to the edge count, so they are right if each edge lies within its vertex's range. */
  #checkOffsets(batches: readonly Batch[], name: string, firstEdge: number): void {
    const offsets = this.#offsets;
    if (!offsets) return;
    for (const { pairs, length, start } of idBatches(batches, name)) {
      for (let row = 0, edge = firstEdge + start; row < length; row++, edge++) {
        const at = readInt64(pairs, row) - this.#first;
        if (edge >= offsets[at] && edge < offsets[at + 1]) continue;
        const { inspection, list, part } = this;
        const reason =
          `the offsets of vertex ${this.#first + at} are ${offsets[at]} and ${offsets[at + 1]}, ` +
          `but edge ${edge} of the part is one of its own`;
        const file = inspection.display(offsetChunkSet(list.info, list.type).path(part));
        inspection.findings.fault('CORRUPT', reason, { file, row: edge < offsets[at] ? at : at + 1 });
        this.#offsets = undefined;
        return;
      }
    }
  }
}

function outside(batches: readonly Batch[], name: string, first: number, end: number): FaultyRows {
  const faulty = new FaultyRows();
  for (const { pairs, length, start, text } of idBatches(batches, name)) {
    for (let row = 0; row < length; row++) {
      const id = readInt64(pairs, row);
      if (id < first || id >= end) faulty.add(start + row, text(row));
    }
  }
  return faulty;
}

/** An id column, batch by batch, with the chunk's row at which each starts. */
export function* idBatches(batches: readonly Batch[], name: string) {
  let start = 0;
  for (const batch of batches) {
    const { values, length } = getColumn(batch, name) as Int64Column;
    yield { pairs: words(values), length, start, text: (row: number) => () => String(values[row]) };
    start += length;
  }
}

// Edges have no keys of their own, so all edges between two vertices are compared together, as a multiset.
import {
  type Batch,
  batchOf,
  type Column,
  type Field,
  getInt32s,
  int32Column,
  isSameValue,
} from '../column/index.js';
import { GraphArError } from '../errors.js';
import { checkEndIds } from '../index/index.js';
import { DST_INDEX, type EdgeInfo, edgeName, namesOf, SRC_INDEX } from '../info/index.js';
import type { ChunkAddress, StoredList, StoredVertices } from '../reader/table/index.js';
import { type Context, collect, indexes } from '../runtime/index.js';
import { textAt } from '../text/index.js';
import { EdgeBuffer } from './edge-buffer.js';
import { endFields, type KeyedChange } from './keyed-rows.js';
import type { VertexMatch } from './match-vertices.js';
import { forEachPair, type JoinInput, mergeJoin, PAIR } from './merge-join.js';
import { findSameParts } from './same-parts.js';
import {
  type ComparedColumn,
  comparable,
  comparedColumns,
  fieldsOn,
  readChunks,
  type Sides,
} from './sides.js';
import type { DiffCounts } from './summary.js';

/** One edge type in the two graphs. */
export interface EdgeSides extends Sides<StoredList> {
  /** The first graph's definition if it has one, because an update matches edges by that. */
  readonly info: EdgeInfo;
  readonly ends: readonly [src: VertexMatch, dst: VertexMatch];
}

const ENDS = [SRC_INDEX, DST_INDEX];
const KINDS = ['delete', 'upsert', 'append'] as const;
type EditKind = (typeof KINDS)[number];

export async function compareEdges(
  context: Context,
  sides: EdgeSides,
): Promise<{ counts: DiffCounts; changes: KeyedChange[] }> {
  const columns = await comparedColumns(sides);
  const skipped = await findSameParts(context, sides, columns);
  let found = await new EdgeComparison(context, sides, columns).run(skipped);
  // An undirected pair has edges in the parts of both of its ends, and a change must account for all of them.
  const needed = [...found.partsOfChanges].filter((part) => skipped.delete(part));
  if (needed.length > 0) found = await new EdgeComparison(context, sides, columns).run(skipped);

  const { added, changed, removed } = found.counts;
  const unchanged = ((await sides.after?.count()) ?? 0) - added - changed;
  return {
    counts: { added, changed, removed, unchanged },
    changes: changesOfBuffers(sides, columns, found.rows),
  };
}

function changesOfBuffers(
  { info, before, ends }: EdgeSides,
  columns: readonly ComparedColumn[],
  rows: Record<EditKind, EdgeBuffer>,
): KeyedChange[] {
  const { srcType, edgeType, dstType, directed } = info;
  const isDefinedAnew = !before || columns.some((column) => !column.before);
  return KINDS.filter((kind) => rows[kind].count > 0 || (kind === 'upsert' && isDefinedAnew)).map((kind) => {
    const vertices = ends.map((end) => (kind === 'delete' ? end.before : end.after) as StoredVertices);
    const properties = kind === 'delete' ? [] : columns.map((column) => column.after ?? column);
    const [src, dst] = endFields(vertices, columns);
    const table = rows[kind].withKeys(vertices, [src, dst, ...properties]);
    return { kind, srcType, edgeType, dstType, directed, src: src.name, dst: dst.name, table };
  });
}

/** One pass over the edges of both graphs. */
class EdgeComparison {
  readonly counts = { added: 0, changed: 0, removed: 0 };
  /** The first graph's edges to delete, and the second graph's to upsert and to append. */
  readonly rows: Record<EditKind, EdgeBuffer>;
  /** In an undirected type, the parts of both ends of each pair that differs. */
  readonly partsOfChanges = new Set<number>();
  readonly #isSymmetric: boolean;

  constructor(
    private readonly context: Context,
    private readonly sides: EdgeSides,
    private readonly columns: readonly ComparedColumn[],
  ) {
    const { directed, srcType, dstType } = sides.info;
    this.#isSymmetric = !directed && srcType === dstType;
    const buffer = (fields: readonly Field[]) =>
      new EdgeBuffer(context, [...ENDS, ...namesOf({ properties: fields })]);
    const values = fieldsOn('after', columns);
    this.rows = { delete: buffer([]), upsert: buffer(values), append: buffer(values) };
  }

  async run(skipped: ReadonlySet<number>): Promise<this> {
    const { context, sides } = this;
    const inputs = [await this.#input('before', skipped), await this.#input('after', skipped)] as const;
    let rows = 0;
    for await (const [before, after] of mergeJoin(context, ...inputs)) {
      const picked = this.#compare(before, after);
      for (const kind of KINDS) await this.rows[kind].add(kind === 'delete' ? before : after, picked[kind]);
      rows += after.length;
      context.report({ stage: 'compare', subject: edgeName(sides.info), rows });
    }
    for (const kind of KINDS) await this.rows[kind].finish();
    return this;
  }

  #compare(before: Batch, after: Batch): Record<EditKind, number[]> {
    const { counts } = this;
    const picked: Record<EditKind, number[]> = { delete: [], upsert: [], append: [] };
    const [was, is] = [before, after].map((batch) => this.columns.map((column) => comparable(batch, column)));
    const [oldSrc, oldDst] = ENDS.map((name) => getInt32s(before, name));
    const [src, dst] = this.sides.ends;
    forEachPair(before, after, (start, end, otherStart, otherEnd) => {
      const had = end - start;
      const has = otherEnd - otherStart;
      if (had === has && areSameInOrder(was, start, is, otherStart, had)) return;
      const all = Array.from(indexes(has), (at) => otherStart + at);
      const fresh = had === 0 ? all : withoutMatches(is, all, was, start, end);
      const shared = has - fresh.length;
      if (shared === had && shared === has) return;
      const changed = Math.min(had, has) - shared;
      counts.changed += changed;
      counts.added += has - shared - changed;
      counts.removed += had - shared - changed;
      if (had > 0) this.#notePartsOf(before, start);
      else this.#notePartsOf(after, otherStart);

      // The edges of a removed vertex go with it.
      if (had > 0 && (src.isRemoved[oldSrc[start]] || dst.isRemoved[oldDst[start]])) return;
      const isSimple = had <= 1 && has === 1;
      const isReplaced = !isSimple && shared < had;
      if (isReplaced) picked.delete.push(start);
      for (const row of isReplaced ? all : fresh) picked[isSimple ? 'upsert' : 'append'].push(row);
    });
    return picked;
  }

  #notePartsOf(batch: Batch, row: number): void {
    const list = this.sides.before;
    if (!list || !this.#isSymmetric) return;
    for (const name of PAIR) this.partsOfChanges.add(Math.floor(getInt32s(batch, name)[row] / list.partSize));
  }

  /** One side's edges, paired by the ids that their ends have in the first graph. */
  async #input(side: 'before' | 'after', skipped: ReadonlySet<number>): Promise<JoinInput> {
    const list = this.sides[side];
    const fields = [...ENDS.map((name): Field => ({ name, type: 'int32' })), ...fieldsOn(side, this.columns)];
    const chunks = (list ? await collect(list.chunks()) : []).filter(({ part = 0 }) => !skipped.has(part));
    return { fields, batches: this.#paired(side, namesOf({ properties: fields }), chunks) };
  }

  async *#paired(side: 'before' | 'after', names: string[], chunks: ChunkAddress[]): AsyncGenerator<Batch> {
    const list = this.sides[side];
    for await (const batch of readChunks(this.context, list, names, chunks)) {
      const [src, dst] = this.sides.ends.map(({ oldIds, isRemoved }, end) => {
        const ids = getInt32s(batch, ENDS[end]);
        checkEndIds(ids, (side === 'before' ? isRemoved : oldIds).length, (row, _, reason) => {
          const place = {
            file: list?.files.display(list.info.prefix),
            column: ENDS[end],
            value: String(ids[row]),
          };
          throw new GraphArError('CORRUPT', `${reason}; \`graphar check\` names the chunk`, place);
        });
        return side === 'before' ? ids : ids.map((id) => oldIds[id]);
      });
      const pair = this.#isSymmetric
        ? [src.map((id, row) => Math.min(id, dst[row])), src.map((id, row) => Math.max(id, dst[row]))]
        : [src, dst];
      yield batchOf(batch.length, [
        ...batch.columns,
        ...PAIR.map((name, at) => [name, int32Column(pair[at])] as const),
      ]);
    }
  }
}

function areSameInOrder(
  was: Column[],
  start: number,
  is: Column[],
  otherStart: number,
  length: number,
): boolean {
  for (let at = 0; at < length; at++) {
    for (let column = 0; column < was.length; column++)
      if (!isSameValue(was[column], start + at, is[column], otherStart + at)) return false;
  }
  return true;
}

/** Those of `rows` that are left when each of the rows `start` to `end` of `others` takes one that equals it. */
function withoutMatches(
  columns: Column[],
  rows: number[],
  others: Column[],
  start: number,
  end: number,
): number[] {
  if (rows.length === 0) return rows;
  const textOf = (some: Column[], row: number) => JSON.stringify(some.map((column) => textAt(column, row)));
  const unmatched = new Map<string, number>();
  for (let row = start; row < end; row++) {
    const text = textOf(others, row);
    unmatched.set(text, (unmatched.get(text) ?? 0) + 1);
  }
  return rows.filter((row) => {
    const text = textOf(columns, row);
    const left = unmatched.get(text) ?? 0;
    if (left > 0) unmatched.set(text, left - 1);
    return left === 0;
  });
}

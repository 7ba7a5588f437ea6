import {
  batchOf,
  type Field,
  getColumn,
  int32Column,
  type Piece,
  type TableSource,
} from '../../column/index.js';
import { findOrCreateEnds } from '../../index/index.js';
import {
  type AdjListType,
  DST_INDEX,
  type EdgeInfo,
  edgeChunkSets,
  edgeName,
  SRC_INDEX,
} from '../../info/index.js';
import { type EdgeInput, fractionRead } from '../input.js';
import type { WriteJob } from '../job.js';
import { FaultLog } from '../rows/fault-log.js';
import { prepareRows, sortEdges } from '../rows/prepare.js';
import { MAX_VERTICES, RESOLVED_ENDS, type VertexLookup } from '../rows/row-checker.js';
import type { VertexTypeWriter } from '../vertices/vertex-type-writer.js';
import { ListSorter } from './list-sorter.js';

/** A column that names vertices by their property `key`. */
interface EndByKey {
  readonly column: string;
  readonly key: string;
  readonly vertices: VertexTypeWriter;
}

/** What a resumed write needs in order to finish an edge type without reading its edges again. */
interface Outcome {
  readonly added: number;
  readonly skipped: number;
  readonly lists: readonly {
    readonly idLimit: number;
    readonly edgeCounts: [part: number, edges: number][];
  }[];
}

/** Writes one edge type. It reads the edges once, and builds each of the lists from them. */
export class EdgeTypeWriter {
  readonly info: EdgeInfo;
  count = 0;
  readonly #lists: ListSorter[];
  readonly #log: FaultLog;

  constructor(
    private readonly job: WriteJob,
    private readonly input: EdgeInput,
    private readonly vertices: ReadonlyMap<string, VertexTypeWriter>,
  ) {
    const { info } = input;
    const plans =
      input.lists ?? info.adjLists.map(({ type }) => ({ type, chunkSets: edgeChunkSets(info, type) }));
    this.info = info;
    this.#lists = plans.map((plan) => new ListSorter(job, info, plan, job.sortingBytes / plans.length));
    this.#log = new FaultLog(info.title, job, { hasEnds: true });
  }

  /** `name` is what a resumed write knows this type's finished work by. */
  async write(name: string): Promise<void> {
    const { identity, onBadRow, onMissingEndpoint } = this.job.options;
    // A resumed write must read the edges again if that reports bad rows or creates vertices.
    const canSkip = identity !== undefined && !onBadRow && onMissingEndpoint !== 'create';
    const skippedBefore = this.job.tally.skippedEdges;
    const { added, skipped, lists } = await (canSkip
      ? this.job.stage.once(name, () => this.#write(skippedBefore))
      : this.#write(skippedBefore));
    this.count = added;
    this.job.tally.skippedEdges = skippedBefore + skipped;
    for (const [at, list] of this.#lists.entries()) {
      list.idLimit = lists[at].idLimit;
      for (const [part, edges] of lists[at].edgeCounts) list.sink.edgeCounts.set(part, edges);
    }
  }

  /** The edges in each part of a list that got any. */
  edgeCounts(type: AdjListType): ReadonlyMap<number, number> {
    return this.#lists.find(({ plan }) => plan.type === type)?.sink.edgeCounts ?? new Map();
  }

  async finish(): Promise<void> {
    for (const { sink, alignedBy, idLimit } of this.#lists)
      await sink.finish(this.#vertexCount(alignedBy) ?? idLimit);
  }

  async #write(skippedBefore: number): Promise<Outcome> {
    const added = await this.#read(this.input.source);
    for (const list of this.#lists) await list.write();
    await this.job.flush();
    const lists = this.#lists.map(({ idLimit, sink }) => ({ idLimit, edgeCounts: [...sink.edgeCounts] }));
    return { added, skipped: this.job.tally.skippedEdges - skippedBefore, lists };
  }

  async #read(source: TableSource): Promise<number> {
    const ofAllLists = this.#lists.flatMap(({ properties }) => properties);
    const fields = [...new Map(ofAllLists.map((field) => [field.name, field])).values()];
    const [src, dst] = [this.#endByKey('src'), this.#endByKey('dst')];
    const creates = this.job.options.onMissingEndpoint === 'create' && src && dst;
    const pieces = creates ? this.#createEnds(source.pieces(), fields, [src, dst]) : source.pieces();
    const ends = creates ? RESOLVED_ENDS : await this.#lookups();
    const subject = edgeName(this.info);
    return sortEdges(this.job, pieces, { fields, ...ends }, this.#lists, this.#log, (rows) =>
      this.job.context.report({ stage: 'read', subject, rows, fraction: fractionRead(source, rows) }),
    );
  }

  /** Turns keys into ids and adds the missing vertices. Ids follow first appearance, so this thread does it. */
  async *#createEnds(
    pieces: AsyncIterable<Piece>,
    properties: Field[],
    ends: EndByKey[],
  ): AsyncGenerator<Piece> {
    const keys = ends.map(({ column }) => column);
    const indexes = ends.map(({ key, vertices }) => vertices.keys.index(key));
    const fields = [...keys.map((name, at) => ({ name, type: indexes[at].type })), ...properties];
    for await (const batch of prepareRows(this.job, pieces, { fields, keys }, this.#log)) {
      const [src, dst] = findOrCreateEnds(
        indexes.map((index, at) => ({ index, keys: getColumn(batch, keys[at]) })),
      );
      for (const { key, vertices } of ends) await vertices.writeCreated(key);
      yield batchOf(batch.length, [
        [SRC_INDEX, int32Column(src)],
        [DST_INDEX, int32Column(dst)],
        ...properties.map(({ name }) => [name, getColumn(batch, name)] as const),
      ]);
    }
  }

  async #lookups(): Promise<{ src: VertexLookup; dst: VertexLookup }> {
    const [from, to] = [this.input.src, this.input.dst];
    const src = await this.#lookup('src');
    const isAlike =
      this.info.srcType === this.info.dstType &&
      from.origin &&
      to.origin &&
      from.origin.ids === to.origin.ids;
    return { src, dst: isAlike ? { ...src, column: to.column } : await this.#lookup('dst') };
  }

  async #lookup(side: 'src' | 'dst'): Promise<VertexLookup> {
    const end = this.#endByKey(side);
    if (end) return { column: end.column, table: end.vertices.keys.index(end.key).table };
    const { column, origin } = this.input[side];
    const translation = await this.#vertices(side)?.followIds(origin);
    return { column, count: this.#vertexCount(side) ?? MAX_VERTICES, translation };
  }

  #endByKey(side: 'src' | 'dst'): EndByKey | undefined {
    const { column, key } = this.input[side];
    const vertices = this.#vertices(side);
    return key === undefined || !vertices ? undefined : { column, key, vertices };
  }

  #vertexCount(side: 'src' | 'dst'): number | undefined {
    return this.#vertices(side)?.count ?? this.input[side].count;
  }

  #vertices(side: 'src' | 'dst'): VertexTypeWriter | undefined {
    return this.vertices.get(side === 'src' ? this.info.srcType : this.info.dstType);
  }
}

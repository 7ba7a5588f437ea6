import type { Piece, TableSource } from '../../column/index.js';
import { KeyIndex } from '../../index/index.js';
import { type AdjListType, type EdgeInfo, edgeChunkSets, edgeName } from '../../info/index.js';
import { type EdgeInput, fractionRead } from '../input.js';
import type { WriteJob } from '../job.js';
import { FaultLog } from '../rows/fault-log.js';
import { sortEdges } from '../rows/prepare.js';
import { MAX_VERTICES, RESOLVED_ENDS, type VertexLookup } from '../rows/row-checker.js';
import type { VertexTypeWriter } from '../vertices/vertex-type-writer.js';
import { createEnds, type EndByKey } from './create-ends.js';
import { ListSorter } from './list-sorter.js';
import { type SpilledEnd, withFoundIds } from './spilled-ends.js';

type Lookups = Readonly<Record<'src' | 'dst', VertexLookup>>;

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
    this.#lists = plans.map((plan) => new ListSorter(job, info, plan, 1 / plans.length));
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
    const subject = edgeName(this.info);
    const onRows = (rows: number) =>
      this.job.context.report({ stage: 'read', subject, rows, fraction: fractionRead(source, rows) });
    const sort = (pieces: AsyncIterable<Piece>, ends: Lookups, report = onRows) =>
      sortEdges(this.job, pieces, { fields, ...ends }, this.#lists, this.#log, report);
    if (creates)
      return sort(createEnds(this.job, source.pieces(), fields, [src, dst], this.#log), RESOLVED_ENDS);
    const spilled: SpilledEnd[] = [];
    const ends = await this.#lookups(spilled);
    if (spilled.length === 0) return sort(source.pieces(), ends);
    return sort(withFoundIds(this.job, source.pieces(), spilled, onRows), ends, (rows) =>
      this.job.context.report({ stage: 'sort', subject, rows }),
    );
  }

  /** `spilled` gathers the ends whose ids must be found beforehand. */
  async #lookups(spilled: SpilledEnd[]): Promise<Lookups> {
    const [from, to] = [this.input.src, this.input.dst];
    const src = await this.#lookup('src', spilled);
    const isAlike =
      !('found' in src) &&
      this.info.srcType === this.info.dstType &&
      from.origin &&
      to.origin &&
      from.origin.ids === to.origin.ids;
    return { src, dst: isAlike ? { ...src, column: to.column } : await this.#lookup('dst', spilled) };
  }

  async #lookup(side: 'src' | 'dst', spilled: SpilledEnd[]): Promise<VertexLookup> {
    const end = this.#endByKey(side);
    const { column, origin } = this.input[side];
    const keys = end?.vertices.keys.index(end.key);
    if (keys instanceof KeyIndex) return { column, table: keys.bulkTable() };
    if (keys) return { column, found: spilled.push({ column, keys }) - 1 };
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

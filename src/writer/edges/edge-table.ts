import type { Field, Piece, TableSource } from '../../column/index.js';
import type { AdjListType, EdgeInfo } from '../../info/index.js';
import { DST_INDEX, edgeChunkSets, edgeName, SRC_INDEX } from '../../info/index.js';
import { type EdgeInput, fractionRead } from '../input.js';
import type { WriteJob } from '../job.js';
import { FaultLog } from '../rows/fault-log.js';
import { type Lookup, MAX_VERTICES, prepareEdges } from '../rows/prepare.js';
import type { VertexTable } from '../vertices/vertex-table.js';
import { createEndpoints, type KeyedEnd } from './create-endpoints.js';
import { ListBuilder } from './list-builder.js';

type Side = 'src' | 'dst';

/** What writing an edge type found out; enough to finish it without reading its edges again. */
interface Outcome {
  readonly added: number;
  readonly skipped: number;
  readonly lists: readonly {
    readonly idLimit: number;
    readonly edgeCounts: [part: number, edges: number][];
  }[];
}

/** One edge type during a write: reads its edges once, and builds each of its lists from them. */
export class EdgeTable {
  readonly info: EdgeInfo;
  count = 0;
  skipped = 0;
  readonly #lists: ListBuilder[];
  readonly #log: FaultLog;

  constructor(
    private readonly job: WriteJob,
    private readonly input: EdgeInput,
    private readonly vertices: ReadonlyMap<string, VertexTable>,
  ) {
    const { info } = input;
    const { onBadRow, onMissingEndpoint } = job.options;
    const plans =
      input.lists ?? info.adjLists.map(({ type }) => ({ type, chunkSets: edgeChunkSets(info, type) }));
    this.info = info;
    this.#lists = plans.map((plan) => new ListBuilder(job, info, plan, job.sortingBytes / plans.length));
    this.#log = new FaultLog(info.title, onBadRow, onMissingEndpoint);
  }

  get badRows(): number {
    return this.#log.setAside;
  }

  /** `name` tells this type's finished work from another's, when an interrupted write is run again. */
  async write(name: string): Promise<void> {
    const { identity, onBadRow, onMissingEndpoint } = this.job.options;
    // Reading the edges can have effects that skipping it would lose.
    const canSkip = identity !== undefined && !onBadRow && onMissingEndpoint !== 'create';
    const { added, skipped, lists } = await (canSkip
      ? this.job.stage.once(name, () => this.#write())
      : this.#write());
    this.count = (this.#lists[0]?.plan.existing?.edgeCounts ?? []).reduce((sum, edges) => sum + edges, added);
    this.skipped = skipped;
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
    for (const { sink, alignedBy, idLimit, plan } of this.#lists) {
      await sink.finish(this.#vertexCount(alignedBy) ?? Math.max(idLimit, plan.existing?.vertexCount ?? 0));
    }
  }

  async #write(): Promise<Outcome> {
    const added = this.input.source ? await this.#read(this.input.source) : 0;
    for (const list of this.#lists) await list.write();
    await this.job.flush();
    const lists = this.#lists.map(({ idLimit, sink }) => ({ idLimit, edgeCounts: [...sink.edgeCounts] }));
    return { added, skipped: this.#log.skipped, lists };
  }

  async #read(source: TableSource): Promise<number> {
    const groups = this.#lists.flatMap(({ plan }) =>
      plan.chunkSets.filter(({ kind }) => kind === 'edge group'),
    );
    const fields = [
      ...new Map(groups.flatMap(({ fields }) => fields.map((field) => [field.name, field]))).values(),
    ];
    const alignments = [...new Set(this.#lists.map(({ alignedBy }) => alignedBy))];
    const { pieces, src, dst } = this.#endpoints(source.pieces(), fields);
    const task = { fields, src, dst, alignments, describeAll: this.job.options.onBadRow !== undefined };
    let rows = 0;
    for await (const { runs, faults } of this.job.mapPieces(pieces, prepareEdges, task)) {
      await this.#log.add(faults);
      if (!this.#log.isDoomed)
        for (const list of this.#lists) await list.add(runs[alignments.indexOf(list.alignedBy)]);
      rows += runs[0].length;
      this.job.context.report({
        stage: 'read',
        subject: edgeName(this.info),
        rows,
        fraction: fractionRead(source, rows),
      });
    }
    this.#log.throwIfDoomed();
    return rows;
  }

  #endpoints(
    pieces: AsyncIterable<Piece>,
    fields: Field[],
  ): { pieces: AsyncIterable<Piece> } & Record<Side, Lookup> {
    const [src, dst] = [this.#keyedEnd('src'), this.#keyedEnd('dst')];
    if (this.job.options.onMissingEndpoint === 'create' && src && dst) {
      return {
        pieces: createEndpoints(this.job, pieces, fields, [src, dst], this.#log),
        src: { column: SRC_INDEX, count: MAX_VERTICES },
        dst: { column: DST_INDEX, count: MAX_VERTICES },
      };
    }
    const lookup = (side: Side, end: KeyedEnd | undefined): Lookup => ({
      column: this.input[side].column,
      ...(end
        ? { table: end.vertices.keyTable(end.key) }
        : { count: this.#vertexCount(side) ?? MAX_VERTICES }),
    });
    return { pieces, src: lookup('src', src), dst: lookup('dst', dst) };
  }

  #keyedEnd(side: Side): KeyedEnd | undefined {
    const { column, key } = this.input[side];
    const vertices = this.#vertices(side);
    return key === undefined || !vertices ? undefined : { column, key, vertices };
  }

  #vertexCount(side: Side): number | undefined {
    return this.#vertices(side)?.count ?? this.input[side].count;
  }

  #vertices(side: Side): VertexTable | undefined {
    return this.vertices.get(side === 'src' ? this.info.srcType : this.info.dstType);
  }
}

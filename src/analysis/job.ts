import { READ_RULES, type ReadOptions } from '../archive/index.js';
import type { SourceBatch } from '../column/index.js';
import { throwIfAborted } from '../errors.js';
import { DST_INDEX, type EdgeInfo, edgeName, SRC_INDEX } from '../info/index.js';
import { decodePieces, type StoredGraph, type StoredList } from '../reader/table/index.js';
import {
  CALL_RULES,
  type CallOptions,
  type Context,
  pauser,
  RESOURCE_RULES,
  type ResourceOptions,
  type Rules,
} from '../runtime/index.js';
import { type EdgeEnds, type VertexRange, vertexNumbers } from './ends.js';
import { checkVertexLimit } from './open.js';

/** What every analysis takes. */
export interface AnalysisOptions extends ReadOptions, ResourceOptions, CallOptions {}

export const ANALYSIS_RULES: Rules<AnalysisOptions> = { ...READ_RULES, ...RESOURCE_RULES, ...CALL_RULES };

/** Fewer edges are decoded on the calling thread, because a worker would spend as long on loading the codec. */
const INLINE_EDGES = 2 ** 22;

/** One edge type as a graph of its own. Between two vertex types, the destinations are numbered after the sources. */
export class AnalysisJob {
  readonly subject: string;
  readonly vertexCount: number;
  readonly #pause = pauser();

  private constructor(
    readonly context: Context,
    private readonly list: StoredList,
    readonly src: VertexRange,
    readonly dst: VertexRange,
    readonly edgeCount: number,
  ) {
    this.subject = edgeName(list.info);
    this.vertexCount = checkVertexLimit(dst.first + dst.count, this.subject);
  }

  static async open(context: Context, graph: StoredGraph, edge: EdgeInfo): Promise<AnalysisJob> {
    const [list, { srcType, dstType }] = [graph.list(edge), edge];
    const src = { type: srcType, first: 0, count: await graph.vertices(srcType).count() };
    const dst = { type: dstType, first: src.count, count: await graph.vertices(dstType).count() };
    return new AnalysisJob(context, list, src, dstType === srcType ? src : dst, await list.count());
  }

  /** Its one or two vertex types. */
  get ranges(): VertexRange[] {
    return [...new Set([this.src, this.dst])];
  }

  /** Refuses at once a graph whose vertices alone would not fit. */
  reserve(bytesPerVertex: number): void {
    checkMemory(this, bytesPerVertex * this.vertexCount, `${this.vertexCount} vertices need`);
  }

  /** One pass over the edges, in the list's order. */
  async *edges(stage: string): AsyncGenerator<EdgeEnds> {
    const { src, dst } = this;
    for await (const batch of scanEdges(this.context, this.list, [SRC_INDEX, DST_INDEX], stage))
      yield { src: vertexNumbers(batch, SRC_INDEX, src), dst: vertexNumbers(batch, DST_INDEX, dst) };
  }

  /** Reports progress, and lets the event loop run so that an abort is noticed. */
  async report(stage: string, rows: number, fraction: number): Promise<void> {
    this.context.report({ stage, subject: this.subject, rows, fraction });
    await this.#pause();
    throwIfAborted(this.context.signal);
  }
}

export function checkMemory(
  { context, subject }: Pick<AnalysisJob, 'context' | 'subject'>,
  bytes: number,
  whoNeeds: string,
): void {
  context.checkResident(bytes, whoNeeds, { file: subject });
}

/** One pass over some columns of a list, which reports its progress as `stage`. */
export async function* scanEdges(
  context: Context,
  list: StoredList,
  names: readonly string[],
  stage: string,
): AsyncGenerator<SourceBatch> {
  const [subject, count, pause] = [edgeName(list.info), await list.count(), pauser()];
  const workers = count < INLINE_EDGES ? undefined : context.workers;
  let rows = 0;
  for await (const batch of decodePieces(
    list.pieces(names, { subject }),
    context.workers.threads + 1,
    workers,
  )) {
    yield batch;
    rows += batch.length;
    context.report({ stage, subject, rows, fraction: rows / count });
    await pause();
    throwIfAborted(context.signal);
  }
}

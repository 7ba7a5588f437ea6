import { READ_RULES, type ReadOptions } from '../archive/index.js';
import { type Piece, weightOf } from '../column/index.js';
import { GraphArError, throwIfAborted } from '../errors.js';
import type { EdgeInfo } from '../info/index.js';
import { DST_INDEX, edgeName, SRC_INDEX } from '../info/index.js';
import type { StoredGraph, StoredList } from '../reader/table/index.js';
import { storedPieces } from '../reader/table/index.js';
import type { Rules } from '../runtime/index.js';
import {
  CALL_RULES,
  type CallOptions,
  type Context,
  formatBytes,
  mapAhead,
  pauser,
  RESOURCE_RULES,
  type ResourceOptions,
  runTask,
  withContext,
} from '../runtime/index.js';
import { decodeEnds, type Ends, type Side } from './ends.js';
import { checkVertexCount } from './open.js';

/** What every analysis takes. */
export interface AnalysisOptions extends ReadOptions, ResourceOptions, CallOptions {}

export const ANALYSIS_RULES: Rules<AnalysisOptions> = { ...READ_RULES, ...RESOURCE_RULES, ...CALL_RULES };

/** A thread takes as long to load a codec as this many edges take to decode. */
const INLINE_EDGES = 2 ** 22;

/** Runs an analysis of one edge type. */
export async function runAnalysis<Result>(
  graph: StoredGraph,
  edge: EdgeInfo,
  options: AnalysisOptions,
  analyze: (job: AnalysisJob) => Promise<Result>,
): Promise<Result> {
  const list = graph.list(edge);
  const sideOf = async (type: string, first: number) => ({
    type,
    first,
    count: await graph.vertices(type).count(),
  });
  const src = await sideOf(edge.srcType, 0);
  const dst = edge.dstType === edge.srcType ? src : await sideOf(edge.dstType, src.count);
  const edgeCount = await list.count();
  return withContext(options, (context) => analyze(new AnalysisJob(context, list, src, dst, edgeCount)));
}

/** One edge type as a graph of its own. Between two vertex types, the destinations are numbered after the sources. */
export class AnalysisJob {
  readonly subject: string;
  readonly vertexCount: number;
  readonly #pause = pauser();

  constructor(
    readonly context: Context,
    private readonly list: StoredList,
    readonly src: Side,
    readonly dst: Side,
    readonly edgeCount: number,
  ) {
    this.subject = edgeName(list.info);
    this.vertexCount = checkVertexCount(dst.first + dst.count, this.subject);
  }

  /** Refuses at once a graph whose vertices alone would not fit. */
  reserve(bytesPerVertex: number): void {
    const needed = bytesPerVertex * this.vertexCount;
    if (needed <= this.context.residentLimit) return;
    const reason = `${this.vertexCount} vertices need a memory budget of at least ${formatBytes(needed)}`;
    throw new GraphArError('LIMIT_EXCEEDED', reason, { file: this.subject });
  }

  /** One pass over the edges, in the list's order. */
  async *edges(stage: string): AsyncGenerator<Ends> {
    const {
      src,
      dst,
      context: { workers },
    } = this;
    const pieces = storedPieces(this.list, [SRC_INDEX, DST_INDEX], this.subject);
    const decode = (piece: Piece) =>
      this.edgeCount < INLINE_EDGES
        ? runTask(decodeEnds, { piece, src, dst })
        : workers.run(decodeEnds, { piece, src, dst }, weightOf(piece));
    let rows = 0;
    for await (const ends of mapAhead(pieces, { count: workers.threads + 1 }, decode)) {
      yield ends;
      rows += ends.src.length;
      await this.report(stage, rows, rows / this.edgeCount);
    }
  }

  async report(stage: string, rows: number, fraction: number): Promise<void> {
    this.context.report({ stage, subject: this.subject, rows, fraction });
    await this.#pause();
    throwIfAborted(this.context.signal);
  }
}

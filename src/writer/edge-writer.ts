import { type Checksum, chunkPattern, topologyPatterns } from '../archive/index.js';
import type { TableInput } from '../convert/index.js';
import { GraphArError } from '../errors.js';
import {
  type AdjListType,
  adjListChunkSet,
  type ChunkSet,
  DST_INDEX,
  type EdgeInfo,
  edgeChunkSets,
  edgeGroupChunkSet,
  GraphInfo,
  type PropertyGroup,
  SRC_INDEX,
  VertexInfo,
} from '../info/index.js';
import { checkOptions, indexes, mapAll, withContext } from '../runtime/index.js';
import { Folder } from '../store/index.js';
import { EdgeTypeWriter } from './edges/edge-type-writer.js';
import type { Endpoint } from './input.js';
import type { WriteJob } from './job.js';
import { WRITE_RULES, type WriteOptions } from './options.js';
import { MAX_VERTICES } from './rows/row-checker.js';
import { checkStoredCount, writeChunkSets } from './write-chunk-sets.js';

/**
 * Writes one adjacency list of an edge type, from a table with `_graphArSrcIndex` and `_graphArDstIndex`.
 * Each call reads the data anew, so a stream can serve only one; the chunks of several calls line up if the
 * calls get the same rows in the same order.
 */
export class EdgeWriter {
  readonly #root: Folder;
  readonly #vertexCount?: number;
  readonly #data: TableInput;
  readonly #options: WriteOptions;
  readonly #written = new Map<string, Checksum>();

  /** `prefix` is the folder or URL of the graph's data; `vertexNum` counts the side that the list is aligned by. */
  constructor(
    prefix: string | URL,
    info: EdgeInfo,
    adjListType: AdjListType,
    vertexNum: number | bigint,
    edges: TableInput,
    options?: WriteOptions,
  );
  /** Without `vertexNum`, it is the count that `prefix` holds for the vertex type, or one past the largest id. */
  constructor(
    prefix: string | URL,
    info: EdgeInfo,
    adjListType: AdjListType,
    edges: TableInput,
    options?: WriteOptions,
  );
  constructor(
    prefix: string | URL,
    readonly info: EdgeInfo,
    readonly adjListType: AdjListType,
    ...rest: unknown[]
  ) {
    const isCounted = typeof rest[0] !== 'object' || rest[0] === null;
    const [edges, options = {}] = rest.slice(isCounted ? 1 : 0) as [TableInput, WriteOptions?];
    checkOptions('EdgeWriter', options, WRITE_RULES);
    info.getAdjList(adjListType);
    this.#root = new Folder(prefix, options.store);
    this.#vertexCount = isCounted ? checkVertexNum(rest[0]) : undefined;
    this.#data = edges;
    this.#options = options;
  }

  /** Writes the ids, with their offsets and counts. */
  async writeAdjList(): Promise<void> {
    await this.#write([adjListChunkSet(this.info, this.adjListType)]);
  }

  /** Writes one group, or all of them. */
  async writeEdgeProperties(group?: PropertyGroup): Promise<void> {
    const groups = group ? [group] : this.info.getPropertyGroups(this.adjListType);
    await this.#write(groups.map((one) => edgeGroupChunkSet(this.info, this.adjListType, one)));
  }

  /** Writes the ids and every group. */
  async writeEdges(): Promise<void> {
    await this.#write(edgeChunkSets(this.info, this.adjListType));
  }

  async #write(chunkSets: readonly ChunkSet[]): Promise<void> {
    const { info, adjListType: type } = this;
    const groups = chunkSets.filter(({ kind }) => kind === 'edge group');
    const hasTopology = groups.length < chunkSets.length;
    const patterns = [
      ...groups.map(({ folder }) => chunkPattern(folder)),
      ...(hasTopology ? topologyPatterns(info, type) : []),
    ];
    const fields = groups.flatMap((group) => group.fields);
    const target = {
      root: this.#root,
      patterns,
      data: this.#data,
      subject: info.title,
      fields,
      written: this.#written,
    };
    await withContext(this.#options, (context) =>
      writeChunkSets(context, target, this.#options, async (job, table) => {
        const source = table.source([SRC_INDEX, DST_INDEX, ...fields.map(({ name }) => name)]);
        const count = this.#vertexCount ?? (await this.#storedCount(job));
        const ends = {
          src: this.#endpoint('src', SRC_INDEX, count),
          dst: this.#endpoint('dst', DST_INDEX, count),
        };
        const edges = new EdgeTypeWriter(
          job,
          { info, source, ...ends, lists: [{ type, chunkSets }] },
          new Map(),
        );
        await edges.write('edges');
        await edges.finish();
        if (!hasTopology) await this.#checkCounts(job, edges.edgeCounts(type), count);
      }),
    );
  }

  /** The vertices lie where a graph file in the prefix says, or else in their type's default folder. */
  async #storedCount({ context, stage }: WriteJob): Promise<number | undefined> {
    const { info } = this;
    const { location, store } = this.#root;
    const type = info.getAdjList(this.adjListType).alignedBy === 'src' ? info.srcType : info.dstType;
    const graph = await GraphInfo.load(location, { store, onWarning() {} }).catch(() => undefined);
    const vertices = graph?.getVertexInfos().get(type) ?? new VertexInfo({ type, chunkSize: 1 });
    const count = await stage.base.readCountIfPresent(vertices.getVerticesNumFilePath());
    if (count === undefined)
      context.warn(
        `${vertices.title} has no count here, so the list ends at its largest id; pass vertexNum to state it`,
      );
    return count;
  }

  #endpoint(side: 'src' | 'dst', column: string, count?: number): Endpoint {
    const isCounted =
      this.info.getAdjList(this.adjListType).alignedBy === side || this.info.srcType === this.info.dstType;
    return { column, count: isCounted ? count : undefined };
  }

  async #checkCounts(job: WriteJob, counts: ReadonlyMap<number, number>, given?: number): Promise<void> {
    const { info, adjListType: type } = this;
    const count = given ?? (await job.stage.base.readCountIfPresent(info.getVerticesNumFilePath(type))) ?? 0;
    await mapAll(indexes(Math.ceil(count / info.getAlignedChunkSize(type))), (part) =>
      checkStoredCount(
        job,
        info.getEdgesNumFilePath(part, type),
        counts.get(part) ?? 0,
        `edges in part ${part}`,
      ),
    );
  }
}

function checkVertexNum(vertexNum: unknown): number {
  const count = typeof vertexNum === 'bigint' ? Number(vertexNum) : (vertexNum as number);
  if (Number.isInteger(count) && count >= 0 && count <= MAX_VERTICES) return count;
  throw new GraphArError('INVALID_ARGUMENT', `vertexNum must be a whole number from 0 to ${MAX_VERTICES}`);
}

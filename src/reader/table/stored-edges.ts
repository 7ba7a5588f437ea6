import type { Snapshot } from '../../archive/index.js';
import type { IdSource } from '../../convert/index.js';
import { ADJ_LIST_TYPES, type AdjListType, type EdgeInfo } from '../../info/index.js';
import { StoredList } from './stored-list.js';
import type { StoredVertices } from './stored-vertices.js';

/** All adjacency lists of an edge type. */
export class StoredEdges {
  readonly #lists = new Map<AdjListType, StoredList>();

  /** `ends` has those of the two vertex types that the graph lists. */
  constructor(
    private readonly files: Snapshot,
    readonly info: EdgeInfo,
    readonly ends: { src?: StoredVertices; dst?: StoredVertices } = {},
  ) {}

  /** The vertices that the ids at one end name. Without their definition, a list may still tell their count. */
  idSource(side: 'src' | 'dst'): IdSource | undefined {
    const { info, ends } = this;
    if (ends[side]) return ends[side].asIdSource;
    const list = info.adjLists.find(({ alignedBy }) => alignedBy === side || info.srcType === info.dstType);
    const { location, givenStore: store } = this.files.folder();
    const type = side === 'src' ? info.srcType : info.dstType;
    if (!list) return undefined;
    const { renumbered } = this.files.manifest ?? {};
    const count = () => this.list(list.type).vertexCount();
    return { location, store, type, renumbered, count, async *read() {} };
  }

  /** By default an ordered list comes before an unordered one, and one by source before one by destination. */
  list(type = ADJ_LIST_TYPES.find((type) => this.info.containAdjList(type)) as AdjListType): StoredList {
    const { files, info, ends } = this;
    const list =
      this.#lists.get(type) ?? new StoredList(files, info, type, ends[info.getAdjList(type).alignedBy]);
    this.#lists.set(type, list);
    return list;
  }
}

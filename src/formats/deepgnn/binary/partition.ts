// The files of one partition, in version 2 of DeepGNN's layout.
import type { Batch, FixedColumn } from '../../../column/index.js';
import { getColumn } from '../../../column/index.js';
import { unfit } from '../../shared/learning/output.js';
import type { OutputFile } from '../../shared/output.js';
import type { Members } from '../members.js';
import { type OutEdge, withEdge } from '../walk-nodes.js';
import { AliasTable } from './alias-table.js';
import { featureBytes } from './feature-bytes.js';
import { SpilledFile } from './spilled-file.js';

/** What a partition has of its nodes, or of its edges. */
export class Elements {
  /** For each type. */
  readonly aliases: AliasTable[];
  /** Where each feature starts in `data`. An element has one for each id up to its last feature's. */
  readonly offsets = new SpilledFile();
  readonly data = new SpilledFile();
  count = 0;
  /** The most features that one element has. */
  featureCount = 0;

  constructor(typeCount: number, idBytes: 8 | 16) {
    this.aliases = Array.from({ length: typeCount }, () => new AliasTable(idBytes));
  }

  /** The place in `offsets` where the next element's features start. */
  get nextFeature(): number {
    return this.offsets.size / 8;
  }

  addFeatures({ features }: Members, batch: Batch, row: number): void {
    const values: Uint8Array[] = [];
    for (const feature of features) {
      const bytes = featureBytes(feature, batch, row);
      if (!bytes) continue;
      if (values[feature.id])
        throw unfit(`another feature has the id ${feature.id} too; rename one`, feature.properties[0]);
      values[feature.id] = bytes;
    }
    for (const bytes of values) {
      this.offsets.position(this.data.size);
      if (bytes) this.data.append(bytes);
    }
    this.featureCount = Math.max(this.featureCount, values.length);
    this.count++;
  }
}

export class Partition {
  readonly nodes: Elements;
  readonly edges: Elements;
  /** Each node's id, place and type. */
  readonly #nodeMap = new SpilledFile();
  /** Where each node's features start. */
  readonly #nodeIndex = new SpilledFile();
  /** Where each node's edges start. */
  readonly #neighbors = new SpilledFile();
  /** Each edge's destination, first feature, type and weight. */
  readonly #edgeIndex = new SpilledFile();

  constructor(
    private readonly number: number,
    typeCounts: { readonly nodes: number; readonly edges: number },
  ) {
    this.nodes = new Elements(typeCounts.nodes, 8);
    this.edges = new Elements(typeCounts.edges, 16);
  }

  addNode(id: bigint, type: number, members: Members, batch: Batch, row: number): void {
    this.#nodeMap.int64(id);
    this.#nodeMap.position(this.nodes.count);
    this.#nodeMap.int32(type);
    this.#nodeIndex.position(this.nodes.nextFeature);
    this.#neighbors.position(this.edges.count);
    this.nodes.aliases[type].add(weightAt(members, batch, row), id);
    this.nodes.addFeatures(members, batch, row);
  }

  /** Adds the latest node's edges. The engine needs them in order of type, and searches them by destination. */
  addEdges(edges: readonly OutEdge[]): void {
    const typed = edges.map((edge) => ({ edge, type: withEdge(edge, Number) }));
    typed.sort(
      (a, b) =>
        a.type - b.type || (a.edge.target < b.edge.target ? -1 : Number(a.edge.target > b.edge.target)),
    );
    for (const { edge, type } of typed) {
      const { link, batch, row, source, target } = edge;
      withEdge(edge, () => {
        const weight = weightAt(link.members, batch, row);
        this.#addEdgeRecord(target, type, weight);
        this.edges.aliases[type].add(weight, source, target);
        this.edges.addFeatures(link.members, batch, row);
      });
    }
  }

  /** Each index ends with one more entry, which says where the last element ends. */
  finish(): void {
    this.#nodeIndex.position(this.nodes.nextFeature);
    this.#neighbors.position(this.edges.count);
    this.#addEdgeRecord(0n, 0, -1);
    for (const { offsets, data } of [this.nodes, this.edges]) offsets.position(data.size);
  }

  /** The format allows several numbered files of each kind, but the engine mixes up their nodes, so there is one. */
  files(): (OutputFile & { readonly spilled: SpilledFile })[] {
    const plain = (kind: string, extension: string, spilled: SpilledFile) => ({
      path: `${kind}_${this.number}_0.${extension}`,
      bytes: () => spilled.blocks(),
      spilled,
    });
    const shared = (kind: string, { offsets, data, aliases }: Elements) => [
      plain(`${kind}_features`, 'index', offsets),
      plain(`${kind}_features`, 'data', data),
      ...aliases.map((table, type) => ({
        path: `${kind}_${type}_${this.number}.alias`,
        bytes: () => table.bytes(),
        spilled: table.items,
      })),
    ];
    return [
      plain('node', 'map', this.#nodeMap),
      plain('node', 'index', this.#nodeIndex),
      ...shared('node', this.nodes),
      plain('neighbors', 'index', this.#neighbors),
      plain('edge', 'index', this.#edgeIndex),
      ...shared('edge', this.edges),
    ];
  }

  #addEdgeRecord(target: bigint, type: number, weight: number): void {
    this.#edgeIndex.int64(target);
    this.#edgeIndex.position(this.edges.nextFeature);
    this.#edgeIndex.int32(type);
    this.#edgeIndex.float32(weight);
  }
}

function weightAt(members: Members, batch: Batch, row: number): number {
  if (!members.hasWeight(batch, row)) return 1;
  return Number((getColumn(batch, members.keys.weight) as FixedColumn).values[row]);
}

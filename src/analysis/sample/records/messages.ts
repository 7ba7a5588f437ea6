// The samples of one batch as GiGL's messages, from its graph_schema.proto and training_samples_schema.proto.
import { PbfWriter } from 'pbf';
import {
  type Batch,
  type BoolColumn,
  getColumn,
  getInt64s,
  sliceBatch,
  words,
} from '../../../column/index.js';
import { type MatrixColumns, matrixRows, matrixWidth } from '../../../formats/index.js';
import { DST_INDEX, SRC_INDEX, VERTEX_INDEX } from '../../../info/index.js';
import { bytesOf } from '../../../runtime/index.js';
import type { SampleRows } from '../batch.js';
import { COLUMNS } from '../plan.js';

/** The numbers of the messages' fields. A node or an edge has its ids first, then its type, then its features. */
const GRAPH = { nodes: 2, edges: 3 };
const LABEL = { type: 1, label: 2 };
const NODE_SAMPLE = { rootNode: 1, neighborhood: 2, labels: 3 };
const LINK_SAMPLE = { rootNode: 1, hardNegatives: 2, neighborhood: 3, positives: 4 };

const NODE_IDS = [VERTEX_INDEX];
const EDGE_IDS = [SRC_INDEX, DST_INDEX];

export interface RecordType {
  /** GiGL's condensed type. */
  readonly number: number;
  readonly features: readonly MatrixColumns[];
}

export interface RecordLayout {
  readonly rootType: string;
  readonly vertices: ReadonlyMap<string, RecordType>;
  readonly edges: ReadonlyMap<string, RecordType>;
  readonly fill?: number;
}

/** The rows of one root's sample. */
export interface RootSample {
  readonly vertices: ReadonlyMap<string, Batch>;
  readonly edges: ReadonlyMap<string, Batch>;
  readonly links?: Batch;
}

export function* samplesByRoot({ roots, vertices, edges, links }: SampleRows): Generator<RootSample> {
  const ends = new Map<Batch, number>();
  for (const root of roots) {
    const rowsOf = (batch: Batch) => {
      const [owners, start] = [words(getInt64s(batch, COLUMNS.root)), ends.get(batch) ?? 0];
      let end = start;
      while (owners[2 * end] === root) end++;
      ends.set(batch, end);
      return sliceBatch(batch, start, end);
    };
    const own = (tables: SampleRows['edges']) =>
      new Map([...tables].map(([name, batch]) => [name, rowsOf(batch)]));
    yield { vertices: own(vertices), edges: own(edges), links: links && rowsOf(links) };
  }
}

/** A `RootedNodeNeighborhood`, or with labels a `SupervisedNodeClassificationSample`. */
export function nodeMessage(
  layout: RecordLayout,
  sample: RootSample,
  labels?: { readonly name: string; readonly values: readonly number[] },
): Uint8Array {
  const pbf = new PbfWriter();
  writeRoot(pbf, NODE_SAMPLE, layout, sample);
  const writeLabel = (value: number) => {
    pbf.writeStringField(LABEL.type, labels?.name ?? '');
    pbf.writeVarintField(LABEL.label, value);
  };
  for (const value of labels?.values ?? []) pbf.writeMessage(NODE_SAMPLE.labels, writeLabel, value);
  return pbf.finish();
}

/** A `NodeAnchorBasedLinkPredictionSample`, or nothing if the root has no positive pair. */
export function linkMessage(
  layout: RecordLayout,
  sample: RootSample,
  linkType: number,
): Uint8Array | undefined {
  const links = sample.links as Batch;
  // The positive pairs come first.
  const positives = (getColumn(links, COLUMNS.positive) as BoolColumn).values.lastIndexOf(1) + 1;
  if (positives === 0) return undefined;
  const [pbf, type] = [new PbfWriter(), { number: linkType, features: [] }];
  writeRoot(pbf, LINK_SAMPLE, layout, sample);
  writeRows(pbf, LINK_SAMPLE.positives, sliceBatch(links, 0, positives), EDGE_IDS, type);
  writeRows(pbf, LINK_SAMPLE.hardNegatives, sliceBatch(links, positives, links.length), EDGE_IDS, type);
  return pbf.finish();
}

function writeRoot(
  pbf: PbfWriter,
  fields: { readonly rootNode: number; readonly neighborhood: number },
  { rootType, vertices, edges, fill }: RecordLayout,
  sample: RootSample,
): void {
  const root = sliceBatch(sample.vertices.get(rootType) as Batch, 0, 1);
  writeRows(pbf, fields.rootNode, root, NODE_IDS, vertices.get(rootType) as RecordType, fill);
  const writeGraph = () => {
    for (const [name, type] of vertices)
      writeRows(pbf, GRAPH.nodes, sample.vertices.get(name) as Batch, NODE_IDS, type, fill);
    for (const [name, type] of edges)
      writeRows(pbf, GRAPH.edges, sample.edges.get(name) as Batch, EDGE_IDS, type, fill);
  };
  pbf.writeMessage(fields.neighborhood, writeGraph, undefined);
}

/** A `Node` or an `Edge` for each row. */
function writeRows(
  pbf: PbfWriter,
  field: number,
  rows: Batch,
  idColumns: readonly string[],
  { number, features }: RecordType,
  fill?: number,
): void {
  const ids = idColumns.map((name) => words(getInt64s(rows, name)));
  // A packed list of floats is their bytes, end to end.
  const [matrix, size] = [bytesOf(matrixRows(rows, features, fill)), 4 * matrixWidth(features)];
  const writeRow = (row: number) => {
    for (let at = 0; at < ids.length; at++) pbf.writeVarintField(at + 1, ids[at][2 * row]);
    pbf.writeVarintField(ids.length + 1, number);
    if (size > 0) pbf.writeBytesField(ids.length + 2, matrix.subarray(row * size, (row + 1) * size));
  };
  for (let row = 0; row < rows.length; row++) pbf.writeMessage(field, writeRow, row);
}

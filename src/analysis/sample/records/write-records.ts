// Writes samples as the TFRecord files that GiGL trains on.
import { FILE_BYTES, numberedFile } from '../../../export/index.js';
import { type OutputFile, planMatrix } from '../../../formats/index.js';
import { edgeName, type TypeInfo } from '../../../info/index.js';
import type { StoredTable } from '../../../reader/table/index.js';
import type { Context } from '../../../runtime/index.js';
import { ByteSink, encodeText } from '../../../text/index.js';
import type { SampleRows } from '../batch.js';
import type { SamplePlan, SampleTable } from '../plan.js';
import { sampleRows } from '../stream.js';
import { openLabels, type RootLabels } from './labels.js';
import { linkMessage, nodeMessage, type RecordLayout, type RecordType, samplesByRoot } from './messages.js';
import { appendRecord } from './tfrecord.js';

export interface RecordOptions {
  /** The roots' property that node classification samples have as their label. */
  readonly labelProperty?: string;
  /** Stands for a null among the features, and pads lists that are too short. */
  readonly fill?: number;
}

/** One kind of message. A root that it gives nothing for has no record. */
interface RecordKind {
  readonly folder: string;
  readonly plan: SamplePlan;
  messages(rows: SampleRows): AsyncIterable<Uint8Array | undefined>;
}

const BLOCK_BYTES = 2 ** 20;

type PutFile = (file: OutputFile) => Promise<void>;

/** Gives the number of roots, and of the records in each folder. */
export async function writeRecords(
  context: Context,
  put: PutFile,
  plan: SamplePlan,
  { labelProperty, fill }: RecordOptions,
): Promise<{ roots: number; rows: Record<string, number> }> {
  const layout = await planLayout(plan, fill, context);
  const labels = labelProperty === undefined ? undefined : await openLabels(plan, labelProperty);
  const rows: Record<string, number> = {};
  for (const kind of kindsOf(plan, layout, labels)) rows[kind.folder] = await writeKind(put, kind);
  async function* legend() {
    yield encodeText(`${JSON.stringify(legendOf(plan, layout, labels), undefined, 2)}\n`);
  }
  await put({ path: 'records/legend.json', bytes: legend });
  return { roots: Object.values(rows)[0], rows };
}

async function planLayout(
  plan: SamplePlan,
  fill: number | undefined,
  context: Context,
): Promise<RecordLayout> {
  const { graph, rootType } = plan;
  const typeOf = async (
    number: number,
    stored: StoredTable,
    table: SampleTable<TypeInfo>,
  ): Promise<RecordType> => ({
    number,
    features: await planMatrix(
      {
        title: table.info.title,
        fields: table.fields.filter(({ name }) => table.properties.includes(name)),
        rows: () => stored.scan(table.properties, { signal: context.signal }),
        fill,
      },
      context,
    ),
  });
  const [vertices, edges] = [new Map<string, RecordType>(), new Map<string, RecordType>()];
  for (const [number, { type }] of graph.info.vertices.entries()) {
    const table = plan.vertices.get(type);
    if (table) vertices.set(type, await typeOf(number, graph.vertices(type), table));
  }
  for (const [number, info] of graph.info.edges.entries()) {
    const table = plan.edges.get(edgeName(info));
    if (table) edges.set(edgeName(info), await typeOf(number, graph.list(info), table));
  }
  return { rootType, vertices, edges, fill };
}

function* kindsOf(
  plan: SamplePlan,
  layout: RecordLayout,
  labels: RootLabels | undefined,
): Generator<RecordKind> {
  // The other ends of the links, and their neighbourhoods, belong only in the samples for link prediction.
  const rootedPlan = { ...plan, link: undefined };
  yield {
    folder: 'records/rooted_neighborhoods/',
    plan: rootedPlan,
    async *messages(rows) {
      for (const sample of samplesByRoot(rows)) yield nodeMessage(layout, sample);
    },
  };
  if (labels) {
    yield {
      folder: 'records/node_classification/',
      plan: rootedPlan,
      async *messages(rows) {
        const ofRoots = (await labels.read(rows.roots)).values();
        for (const sample of samplesByRoot(rows)) {
          const { value: values = [] } = ofRoots.next();
          if (values.length > 0) yield nodeMessage(layout, sample, { name: labels.name, values });
        }
      },
    };
  }
  if (plan.link) {
    const linkType = plan.graph.info.edges.indexOf(plan.link.directions[0].edge);
    yield {
      folder: 'records/link_prediction/',
      plan,
      async *messages(rows) {
        for (const sample of samplesByRoot(rows)) yield linkMessage(layout, sample, linkType);
      },
    };
  }
}

/** Cuts the records into files, of which there is at least one, and counts them. */
async function writeKind(put: PutFile, { folder, plan, messages }: RecordKind): Promise<number> {
  async function* all() {
    for await (const rows of sampleRows(plan))
      for await (const message of messages(rows)) if (message) yield message;
  }
  const records = all();
  let [next, count, index] = [await records.next(), 0, 0];
  async function* bytes() {
    let sink = new ByteSink();
    for (let size = 0; !next.done && size < FILE_BYTES; next = await records.next(), count++) {
      appendRecord(sink, next.value);
      size += next.value.length;
      if (sink.length < BLOCK_BYTES) continue;
      yield sink.finish();
      sink = new ByteSink();
    }
    yield sink.finish();
  }
  do await put({ path: folder + numberedFile(index++, 'tfrecord'), bytes });
  while (!next.done);
  return count;
}

/** `graphMetadata` is GiGL's message of that name, as JSON. */
function legendOf(
  { graph: { info } }: SamplePlan,
  layout: RecordLayout,
  labels: RootLabels | undefined,
): object {
  const nodeTypes = info.vertices.map(({ type }) => type);
  const edgeTypes = info.edges.map(({ srcType, edgeType, dstType }) => ({
    relation: edgeType,
    srcNodeType: srcType,
    dstNodeType: dstType,
  }));
  const featuresOf = (types: RecordLayout['edges']) =>
    Object.fromEntries([...types].map(([name, { features }]) => [name, features]));
  return {
    graphMetadata: {
      nodeTypes,
      edgeTypes,
      condensedNodeTypeMap: { ...nodeTypes },
      condensedEdgeTypeMap: { ...edgeTypes },
    },
    vertexFeatures: featuresOf(layout.vertices),
    edgeFeatures: featuresOf(layout.edges),
    classes: labels?.classes,
  };
}

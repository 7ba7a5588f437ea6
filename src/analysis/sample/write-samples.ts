import { loadCodec } from '../../codec/index.js';
import type { DataType } from '../../column/index.js';
import { type Batch, batchBytes, countRows, getColumn, typeName } from '../../column/index.js';
import type { PropertyField } from '../../info/index.js';
import { Names } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { defineTask, withContext } from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import type { WriteOptions } from '../../writer/index.js';
import { refuseExisting, runWrite, type WriteJob } from '../../writer/index.js';
import type { SampleRows } from './batch.js';
import type { SampleOptions } from './options.js';
import { LINK_FIELDS, planSample, type SamplePlan } from './plan.js';
import { sampleRows } from './stream.js';

export const SAMPLE_EXTENSIONS = { parquet: 'parquet', json: 'jsonl' };

export interface WriteSampleOptions extends SampleOptions, WriteOptions {
  readonly format?: keyof typeof SAMPLE_EXTENSIONS;
}

export interface SampleReport {
  readonly roots: number;
  /** The rows in each folder. */
  readonly rows: Record<string, number>;
}

interface Output {
  readonly folder: string;
  readonly fields: readonly PropertyField[];
  pick(rows: SampleRows): Batch | undefined;
}

interface Part extends Pick<WriteSampleOptions, 'format' | 'compression'> {
  readonly batches: readonly Batch[];
  readonly fields: readonly PropertyField[];
}

/** The most that the tables of one part hold between them, and the share of the budget if that is less. */
const PART = { bytes: 64 * 2 ** 20, share: 0.1 };
const SAMPLE_FILE = /^((vertices|edges)\/[^/]+|links)\/part-\d+\.(parquet|jsonl)$/;

/** Writes a folder for each table, all or nothing. Parts with the same number hold the same roots. */
export async function writeSamples(
  graph: StoredGraph,
  rootType: string,
  out: string,
  options: WriteSampleOptions,
): Promise<SampleReport> {
  const plan = await planSample(graph, rootType, options);
  const root = new Folder(out, options.store);
  return withContext(options, (context) =>
    runWrite(context, root, options, async (start) => {
      const earlier = await findSampleFiles(root);
      if (!options.overwrite)
        refuseExisting(root, earlier, 'set overwrite (--overwrite) to replace the samples');
      const job = await start('');
      job.stage.remove(earlier);

      const outputs = outputsOf(plan);
      const report = { roots: 0, rows: Object.fromEntries(outputs.map(({ folder }) => [folder, 0])) };
      let part = 0;
      for await (const lot of lotsOf(plan, Math.min(PART.bytes, job.context.budget * PART.share))) {
        for (const { folder, fields, pick } of outputs) {
          const batches = lot.map((rows) => pick(rows) as Batch).filter(({ length }) => length > 0);
          await putPart(job, `${folder}part-${String(part).padStart(5, '0')}`, batches, fields, options);
          report.rows[folder] += countRows(batches);
        }
        report.roots += lot.reduce((sum, { roots }) => sum + roots.length, 0);
        part++;
      }
      return report;
    }),
  );
}

async function findSampleFiles(root: Folder): Promise<string[]> {
  const list = async (folder: string) =>
    (await root.list(folder, { recursive: true })).map((path) => folder + path);
  return (await Promise.all(['vertices/', 'edges/', 'links/'].map(list)))
    .flat()
    .filter((path) => SAMPLE_FILE.test(path));
}

function outputsOf({ vertices, edges, link }: SamplePlan): Output[] {
  const names = new Names();
  return [
    ...[...vertices].map(
      ([type, { fields }]): Output => ({
        folder: names.take('vertices/', [type], '/'),
        fields,
        pick: (rows) => rows.vertices.get(type),
      }),
    ),
    ...[...edges].map(
      ([name, { info, fields }]): Output => ({
        folder: names.take('edges/', [info.srcType, info.edgeType, info.dstType], '/'),
        fields,
        pick: (rows) => rows.edges.get(name),
      }),
    ),
    ...(link ? [{ folder: 'links/', fields: LINK_FIELDS, pick: (rows: SampleRows) => rows.links }] : []),
  ];
}

/** Batches of about `size` bytes together; one empty lot if there are no roots, so that the columns are on file. */
async function* lotsOf(plan: SamplePlan, size: number): AsyncGenerator<SampleRows[]> {
  let [lot, bytes] = [[] as SampleRows[], 0];
  for await (const rows of sampleRows(plan)) {
    if (bytes >= size) {
      yield lot;
      [lot, bytes] = [[], 0];
    }
    lot.push(rows);
    for (const batch of [...rows.vertices.values(), ...rows.edges.values(), rows.links])
      bytes += batch ? batchBytes(batch) : 0;
  }
  yield lot;
}

function putPart(
  job: WriteJob,
  stem: string,
  batches: readonly Batch[],
  stated: readonly PropertyField[],
  { format = 'parquet', compression }: WriteSampleOptions,
): Promise<void> {
  // An old definition says only "a list"; the data says of what.
  const fields = stated.map((field) =>
    field.untyped && batches.length > 0
      ? { ...field, type: typeName(getColumn(batches[0], field.name)) as DataType }
      : field,
  );
  const weight = batches.reduce((sum, batch) => sum + batchBytes(batch), 0);
  return job.putFile(`${stem}.${SAMPLE_EXTENSIONS[format]}`, weight, () =>
    job.context.workers.run(encodePart, { batches, fields, format, compression }, weight),
  );
}

const encodePart = defineTask(
  'encodeSamplePart',
  async ({ batches, fields, format = 'parquet', compression }: Part) =>
    (await loadCodec(format)).encode(batches, fields, { compression }),
);

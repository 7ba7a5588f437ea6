import { type Batch, batchBytes, countRows } from '../../column/index.js';
import { FILE_BYTES, numberedFile, writeFiles } from '../../export/index.js';
import { encodeTable } from '../../formats/index.js';
import { fieldsAsRead, Names, type PropertyField } from '../../info/index.js';
import type { StoredGraph } from '../../reader/table/index.js';
import { withContext } from '../../runtime/index.js';
import { Folder } from '../../store/index.js';
import type { WriteOptions } from '../../writer/index.js';
import type { SampleRows } from './batch.js';
import type { SampleOptions } from './options.js';
import { LINK_FIELDS, planSample, type SamplePlan } from './plan.js';
import { type RecordOptions, writeRecords } from './records/write-records.js';
import { sampleRows } from './stream.js';

export const SAMPLE_EXTENSIONS = { parquet: 'parquet', json: 'jsonl', tfrecord: 'tfrecord' };

export interface WriteSampleOptions extends SampleOptions, WriteOptions, RecordOptions {
  readonly format?: keyof typeof SAMPLE_EXTENSIONS;
}

export interface SampleReport {
  readonly roots: number;
  /** The rows in each folder. */
  readonly rows: Record<string, number>;
}

interface SampleFolder {
  readonly folder: string;
  readonly fields: readonly PropertyField[];
  pick(rows: SampleRows): Batch | undefined;
}

/** The files with one number hold at most this share of the memory budget between them. */
const BUDGET_SHARE = 0.1;
const SAMPLE_FILE =
  /^((vertices|edges|records)\/[^/]+|links)\/part-\d+\.(parquet|jsonl|tfrecord)$|^records\/legend\.json$/;

/** Writes a folder for each table or kind of record, all or nothing. Tables' files with one number hold the same roots. */
export async function writeSamples(
  graph: StoredGraph,
  rootType: string,
  out: string,
  options: WriteSampleOptions,
): Promise<SampleReport> {
  const plan = await planSample(graph, rootType, options);
  const root = new Folder(out, options.store);
  const { format = 'parquet', compression } = options;
  const folders = foldersOf(plan);
  return withContext(options, (context) =>
    writeFiles(context, root, options, {
      title: 'the samples',
      pattern: SAMPLE_FILE,
      findExisting: () => findSampleFiles(root),
      async write(put, putStream) {
        if (format === 'tfrecord') return writeRecords(context, putStream, plan, options);
        const report = { roots: 0, rows: Object.fromEntries(folders.map(({ folder }) => [folder, 0])) };
        let index = 0;
        for await (const group of groupRows(plan, Math.min(FILE_BYTES, context.budget * BUDGET_SHARE))) {
          const name = numberedFile(index++, SAMPLE_EXTENSIONS[format]);
          for (const { folder, fields, pick } of folders) {
            const batches = group.map((rows) => pick(rows) as Batch).filter(({ length }) => length > 0);
            const bytes = batches.reduce((sum, batch) => sum + batchBytes(batch), 0);
            const file = { fields: fieldsAsRead(fields, batches[0]), fileType: format, compression };
            await put(folder + name, { batches, firstRow: report.rows[folder], bytes }, (rows) =>
              context.workers.run(encodeTable, { ...rows, ...file }, bytes),
            );
            report.rows[folder] += countRows(batches);
          }
          report.roots += group.reduce((sum, { roots }) => sum + roots.length, 0);
        }
        return report;
      },
    }),
  );
}

async function findSampleFiles(root: Folder): Promise<string[]> {
  const list = async (folder: string) =>
    (await root.list(folder, { recursive: true })).map((path) => folder + path);
  return (await Promise.all(['vertices/', 'edges/', 'links/', 'records/'].map(list)))
    .flat()
    .filter((path) => SAMPLE_FILE.test(path));
}

function foldersOf({ vertices, edges, link }: SamplePlan): SampleFolder[] {
  const names = new Names();
  const folders: SampleFolder[] = [];
  for (const [type, { fields }] of vertices) {
    const folder = names.take('vertices/', [type], '/');
    folders.push({ folder, fields, pick: (rows) => rows.vertices.get(type) });
  }
  for (const [name, { info, fields }] of edges) {
    const folder = names.take('edges/', [info.srcType, info.edgeType, info.dstType], '/');
    folders.push({ folder, fields, pick: (rows) => rows.edges.get(name) });
  }
  if (link) folders.push({ folder: 'links/', fields: LINK_FIELDS, pick: (rows) => rows.links });
  return folders;
}

/** Groups of about `size` bytes. Without roots there is one empty group, so that a file still shows the columns. */
async function* groupRows(plan: SamplePlan, size: number): AsyncGenerator<SampleRows[]> {
  let [group, bytes] = [[] as SampleRows[], 0];
  for await (const rows of sampleRows(plan)) {
    if (bytes >= size) {
      yield group;
      [group, bytes] = [[], 0];
    }
    group.push(rows);
    for (const batch of [...rows.vertices.values(), ...rows.edges.values(), rows.links])
      bytes += batch ? batchBytes(batch) : 0;
  }
  yield group;
}

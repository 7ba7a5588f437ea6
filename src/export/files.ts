// Writes an export's files through the archive writer's stage, so that they appear together or not at all.

import { type Batch, batchBytes, sliceBatch } from '../column/index.js';
import type { EdgeInfo, VertexInfo } from '../info/index.js';
import { Names } from '../info/index.js';
import type { Task } from '../runtime/index.js';
import { withContext } from '../runtime/index.js';
import { Folder } from '../store/index.js';
import { refuseExisting, runWrite, type WriteJob } from '../writer/index.js';
import type { KeyedTable } from './keyed-graph.js';
import type { ExportOptions } from './options.js';

/** What a task turns into one file. */
export interface Part<Layout> {
  readonly layout: Layout;
  readonly batches: readonly Batch[];
  /** The table's row that it starts at. */
  readonly firstRow: number;
}

/** A table of an export: `NAME.EXTENSION`, or if it is large, `NAME/part-00000.EXTENSION` and so on. */
export interface OutputTable<Layout> extends Pick<KeyedTable, 'subject' | 'count' | 'rows'> {
  /** What its name is made of. */
  readonly nameParts: readonly string[];
  /** Plain data that tells the task how to write it. */
  readonly layout: Layout;
}

export interface WrittenTable {
  readonly files: readonly string[];
  /** The one file, or a glob of the parts. */
  readonly pattern: string;
}

export interface FileExport<Layout> {
  readonly extension: string;
  readonly tables: readonly OutputTable<Layout>[];
  readonly encode: Task<Part<Layout>, Uint8Array>;
  /** A file that tells a program how to load the tables. It appears after them. */
  readonly guide?: { readonly name: string; text(written: readonly WrittenTable[]): string };
}

const PART_BYTES = 64 * 2 ** 20;
/** The checksums tell an earlier export's files, since no file of an archive has an extension. */
const EXPORTED = /^[^/]+(\/part-\d+)?\.\w+$/;

export function namePartsOf(info: VertexInfo | EdgeInfo): string[] {
  return 'edgeType' in info ? [info.srcType, info.edgeType, info.dstType] : [info.type];
}

/** Gives the files that it wrote. */
export function writeFiles<Layout>(
  out: string | URL,
  plan: FileExport<Layout>,
  options: ExportOptions,
): Promise<string[]> {
  const { extension, tables, guide } = plan;
  const root = new Folder(out, options.destStore ?? options.store);
  // A folder of parts must not be named like a file, nor a file like another's folder.
  const names = new Names();
  const stems = tables.map(({ nameParts }) =>
    names.take(
      '',
      nameParts.map((part) => part.replaceAll('.', ' ')),
      '',
    ),
  );
  return withContext(options, (context) =>
    runWrite(context, root, options, async (start) => {
      const job = await start('');
      const earlier = job.stage.base.recordedPaths().filter((path) => EXPORTED.test(path));
      const replaced = await findReplaced(root, stems, plan, earlier);
      if (!options.overwrite)
        refuseExisting(root, replaced, 'set overwrite (--overwrite) to replace the export');
      job.stage.remove([...earlier, ...replaced]);

      const written: WrittenTable[] = [];
      for (const [at, table] of tables.entries()) {
        const files = await writeTable(job, plan, table, stems[at], options.partRows);
        written.push({ files, pattern: files.length > 1 ? `${stems[at]}/part-*.${extension}` : files[0] });
      }
      if (guide) await job.stage.put(guide.name, new TextEncoder().encode(guide.text(written)));
      return [...written.flatMap(({ files }) => files), ...(guide ? [guide.name] : [])];
    }),
  );
}

/** The files that are there of an earlier export, and those that could be taken for this one's. */
async function findReplaced<Layout>(
  root: Folder,
  stems: readonly string[],
  { extension, guide }: FileExport<Layout>,
  earlier: readonly string[],
): Promise<string[]> {
  const wanted = new Set([...earlier, ...stems.map((stem) => `${stem}.${extension}`), guide?.name]);
  const found = (await root.list()).filter((name) => wanted.has(name));
  const folders = earlier.filter((path) => path.includes('/')).map((path) => path.split('/')[0]);
  for (const folder of new Set([...stems, ...folders])) {
    const parts = (await root.list(folder)).filter((name) => name.startsWith('part-'));
    const paths = parts.map((name) => `${folder}/${name}`);
    found.push(
      ...paths.filter(
        (path) => wanted.has(path) || (stems.includes(folder) && path.endsWith(`.${extension}`)),
      ),
    );
  }
  return found;
}

async function writeTable<Layout>(
  job: WriteJob,
  { extension, encode }: FileExport<Layout>,
  table: OutputTable<Layout>,
  stem: string,
  partRows: number | undefined,
): Promise<string[]> {
  const { subject, count, layout } = table;
  const files: string[] = [];
  // Enough digits that the names sort in the order of the rows.
  const digits = Math.max(5, String(Math.ceil(count / (partRows ?? 1000))).length);
  let [batches, firstRow, rows, bytes] = [[] as Batch[], 0, 0, 0];
  const putPart = async () => {
    const part = `/part-${String(files.length).padStart(digits, '0')}`;
    const path = `${stem}${rows === count ? '' : part}.${extension}`;
    // In a box that is emptied, so that the rows can be collected while a worker encodes its copy of them.
    const [box, weight] = [[{ layout, batches, firstRow }], bytes];
    [batches, firstRow, rows, bytes] = [[], firstRow + rows, 0, 0];
    files.push(path);
    // The rows, a worker's copy of them, and the file.
    await job.putFile(path, 4 * weight, () => job.context.workers.run(encode, box.splice(0)[0], weight));
  };

  for await (const batch of table.rows()) {
    const rowBytes = Math.max(1, batchBytes(batch) / batch.length);
    for (let start = 0; start < batch.length; ) {
      const room = partRows === undefined ? Math.ceil((PART_BYTES - bytes) / rowBytes) : partRows - rows;
      const length = Math.min(room, batch.length - start);
      batches.push(sliceBatch(batch, start, start + length));
      [start, rows, bytes] = [start + length, rows + length, bytes + length * rowBytes];
      if (length === room) await putPart();
    }
    job.context.report({
      stage: 'export',
      subject,
      rows: firstRow + rows,
      fraction: (firstRow + rows) / count,
    });
  }
  if (rows > 0 || count === 0) await putPart();
  return files;
}

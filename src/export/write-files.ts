// Writes files that are no archive, such as an export's or a sample's, so that they appear together or not at all.
import { type Batch, batchBytes, sliceBatch } from '../column/index.js';
import type { FileRows, OutputFile, OutputPlan, OutputTable, WrittenTable } from '../formats/index.js';
import { Names } from '../info/index.js';
import type { Context } from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import { encodeText } from '../text/index.js';
import { refuseExisting, runWrite, type WriteOptions } from '../writer/index.js';

/** Rows that take about this much memory make one file. */
export const FILE_BYTES = 64 * 2 ** 20;

/** Starts to encode and stage a file. It waits only while the files under way use up their share of the budget. */
type PutRows = (path: string, rows: FileRows, encode: OutputTable['encode']) => Promise<void>;

interface FileSet<Result> {
  /** What a message calls the files, such as `the export`. */
  readonly title: string;
  /** Matches the paths that an earlier output of this kind can have. */
  readonly pattern: RegExp;
  /** The existing files that this output replaces. `earlier` are those that we recorded and the pattern matches. */
  findExisting(earlier: readonly string[]): Promise<string[]>;
  write(put: PutRows, putStream: (file: OutputFile) => Promise<void>): Promise<Result>;
}

export function writeFiles<Result>(
  context: Context,
  root: Folder,
  options: WriteOptions,
  output: FileSet<Result>,
): Promise<Result> {
  return runWrite(context, root, options, async (start, base) => {
    const earlier = base.recordedPaths().filter((path) => output.pattern.test(path));
    const replaced = await output.findExisting(earlier);
    if (!options.overwrite)
      refuseExisting(root, replaced, `set overwrite (--overwrite) to replace ${output.title}`);
    const job = await start('');
    job.stage.remove([...earlier, ...replaced]);
    const put: PutRows = (path, rows, encode) => {
      // The array is emptied, so that the rows can be collected while a worker encodes its copy of them.
      const held = [rows];
      // The rows, the worker's copy and the encoded file are in memory at once.
      return job.putFile(path, 4 * rows.bytes, () => encode(held.splice(0)[0]));
    };
    return output.write(put, (file) => job.stage.putStream(file.path, file.bytes()));
  });
}

/** The name that Spark and Hadoop expect of one of a table's files, such as `part-00012.csv`. */
export function numberedFile(index: number, extension: string, digits = 5): string {
  return `part-${String(index).padStart(Math.max(5, digits), '0')}.${extension}`;
}

/** No data file of an archive has an extension, so a recorded path that has one is from an earlier export. */
const EXPORTED = /^[^/]+(\/part-\d+)?\.\w+$/;

/** Names an export's tables, cuts the large ones into several files, and gives the paths that it wrote. */
export function writeTableFiles(
  context: Context,
  root: Folder,
  plan: OutputPlan,
  options: WriteOptions & { readonly partRows?: number },
): Promise<string[]> {
  const { extension, tables, files: whole = [], guide } = plan;
  // Dots are taken out of names, so that one table's folder cannot be named like another table's file.
  const names = new Names();
  const undotted = (word: string) => word.replaceAll('.', ' ');
  const stems = tables.map(({ words }) => names.take('', words.map(undotted), ''));
  return writeFiles(context, root, options, {
    title: 'the export',
    pattern: EXPORTED,
    findExisting: (earlier) => findOldExport(root, stems, plan, earlier),
    async write(put, putStream) {
      const written: WrittenTable[] = [];
      for (const [at, table] of tables.entries()) {
        const files: string[] = [];
        // The numbers get enough digits that the names sort in the order of the rows.
        const digits = String(Math.ceil(table.count / (options.partRows ?? 1000))).length;
        await cutIntoFiles(context, table, options.partRows, (rows, isAll) => {
          const path = isAll
            ? `${stems[at]}.${extension}`
            : `${stems[at]}/${numberedFile(files.length, extension, digits)}`;
          files.push(path);
          return put(path, rows, table.encode);
        });
        written.push({ files, pattern: files.length > 1 ? `${stems[at]}/part-*.${extension}` : files[0] });
      }
      for (const file of whole) await putStream(file);
      const noRows = { batches: [], firstRow: 0, bytes: 0 };
      if (guide) await put(guide.name, noRows, async () => encodeText(guide.text(written, root.location)));
      return [
        ...written.flatMap(({ files }) => files),
        ...whole.map(({ path }) => path),
        ...(guide ? [guide.name] : []),
      ];
    },
  });
}

/** The files of an earlier export that still exist, and any others that could be mistaken for this export's. */
async function findOldExport(
  root: Folder,
  stems: readonly string[],
  { extension, files = [], guide }: OutputPlan,
  earlier: readonly string[],
): Promise<string[]> {
  const planned = [...stems.map((stem) => `${stem}.${extension}`), ...files.map(({ path }) => path)];
  const wanted = new Set([...earlier, ...planned, guide?.name]);
  const found = (await root.list()).filter((name) => wanted.has(name));
  const folders = earlier.filter((path) => path.includes('/')).map((path) => path.split('/')[0]);
  for (const folder of new Set([...stems, ...folders])) {
    const numbered = (await root.list(folder)).filter((name) => name.startsWith('part-'));
    const isOurs = (path: string) => stems.includes(folder) && path.endsWith(`.${extension}`);
    const paths = numbered.map((name) => `${folder}/${name}`);
    found.push(...paths.filter((path) => wanted.has(path) || isOurs(path)));
  }
  return found;
}

/** Hands over the rows of one file at a time. A table without rows still gets one file. */
async function cutIntoFiles(
  context: Context,
  { subject, count, rows: allRows }: OutputTable,
  maxRows: number | undefined,
  onFile: (rows: FileRows, isAll: boolean) => Promise<void>,
): Promise<void> {
  let [batches, firstRow, rows, bytes] = [[] as Batch[], 0, 0, 0];
  const endFile = () => {
    const started = onFile({ batches, firstRow, bytes }, rows === count);
    [batches, firstRow, rows, bytes] = [[], firstRow + rows, 0, 0];
    return started;
  };
  for await (const batch of allRows()) {
    const rowBytes = Math.max(1, batchBytes(batch) / batch.length);
    for (let start = 0; start < batch.length; ) {
      const room = maxRows === undefined ? Math.ceil((FILE_BYTES - bytes) / rowBytes) : maxRows - rows;
      const length = Math.min(room, batch.length - start);
      batches.push(sliceBatch(batch, start, start + length));
      [start, rows, bytes] = [start + length, rows + length, bytes + length * rowBytes];
      if (length === room) await endFile();
    }
    context.report({ stage: 'export', subject, rows: firstRow + rows, fraction: (firstRow + rows) / count });
  }
  if (rows > 0 || count === 0) await endFile();
}

// Writes files that are no archive, such as an export's or a sample's, so that they appear together or not at all.
import type { FileRows, OutputFile, OutputPlan, WrittenTable } from '../formats/index.js';
import { Names } from '../info/index.js';
import type { Context } from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import { encodeText } from '../text/index.js';
import { refuseExisting, runWrite, type WriteJob, type WriteOptions } from '../writer/index.js';
import { ENCODING_COPIES, writeTable } from './table-writer.js';

/** Starts to encode and stage a file. It waits only while the files under way use up their share of the budget. */
type PutRows = (
  path: string,
  rows: FileRows,
  encode: (rows: FileRows) => Promise<Uint8Array>,
) => Promise<void>;

interface FileSet<Result> {
  /** What a message calls the files, such as `the export`. */
  readonly title: string;
  /** Matches the paths that an earlier output of this kind can have. */
  readonly pattern: RegExp;
  /** The existing files that this output replaces. `earlier` are those that we recorded and the pattern matches. */
  findExisting(earlier: readonly string[]): Promise<string[]>;
  write(put: PutRows, putStream: (file: OutputFile) => Promise<void>, job: WriteJob): Promise<Result>;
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
      return job.putFile(path, ENCODING_COPIES * rows.bytes, () => encode(held.splice(0)[0]));
    };
    return output.write(put, (file) => job.stage.putStream(file.path, file.bytes()), job);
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
    async write(put, putStream, job) {
      const written: WrittenTable[] = [];
      for (const [at, table] of tables.entries()) {
        // The numbers get enough digits that the names sort in the order of the rows.
        const digits = String(Math.ceil(table.count / (options.partRows ?? 1000))).length;
        const naming = {
          onlyPath: `${stems[at]}.${extension}`,
          pathOf: (index: number) => `${stems[at]}/${numberedFile(index, extension, digits)}`,
        };
        const files = await writeTable(job, table, naming, options.partRows);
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

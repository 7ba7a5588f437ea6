// Writes files that are no archive, such as an export's or a sample's, so that they appear together or not at all.
import type { FileRows, OutputTable } from '../formats/index.js';
import type { Context } from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import { refuseExisting, runWrite, type WriteOptions } from '../writer/index.js';

/** Rows that take about this much memory make one file. */
export const FILE_BYTES = 64 * 2 ** 20;

/** Starts to encode and stage a file. It waits only while the files under way use up their share of the budget. */
export type PutRows = (path: string, rows: FileRows, encode: OutputTable['encode']) => Promise<void>;

interface FileSet<Result> {
  /** What a message calls the files, such as `the export`. */
  readonly title: string;
  /** Matches the paths that an earlier output of this kind can have. */
  readonly pattern: RegExp;
  /** The existing files that this output replaces. `earlier` are those that we recorded and the pattern matches. */
  findReplaced(earlier: readonly string[]): Promise<string[]>;
  write(put: PutRows): Promise<Result>;
}

export function writeFiles<Result>(
  context: Context,
  root: Folder,
  options: WriteOptions,
  output: FileSet<Result>,
): Promise<Result> {
  return runWrite(context, root, options, async (start, base) => {
    const earlier = base.recordedPaths().filter((path) => output.pattern.test(path));
    const replaced = await output.findReplaced(earlier);
    if (!options.overwrite)
      refuseExisting(root, replaced, `set overwrite (--overwrite) to replace ${output.title}`);
    const job = await start('');
    job.stage.remove([...earlier, ...replaced]);
    return output.write((path, rows, encode) => {
      // The array is emptied, so that the rows can be collected while a worker encodes its copy of them.
      const held = [rows];
      // The rows, the worker's copy and the encoded file are in memory at once.
      return job.putFile(path, 4 * rows.bytes, () => encode(held.splice(0)[0]));
    });
  });
}

/** The name that Spark and Hadoop expect of one of a table's files, such as `part-00012.csv`. */
export function numberedFile(index: number, extension: string, digits = 5): string {
  return `part-${String(index).padStart(Math.max(5, digits), '0')}.${extension}`;
}

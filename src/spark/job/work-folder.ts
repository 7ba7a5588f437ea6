import { GraphArError } from '../../errors.js';
import { identifier, pathPattern, sparkLocation } from '../../sql/index.js';
import type { Folder } from '../../store/index.js';
import { failureOf } from '../connect/failure.js';
import type { SparkOutput } from '../connect/messages.js';
import { sparkFiles } from '../files.js';
import type { Cluster, Step } from './cluster.js';

/**
 * The temporary folder in the archive that Spark writes to. A query that numbers rows is saved here before it is
 * used. Spark keeps the output of one attempt of each task, so a retry cannot give a row a second number.
 */
export class WorkFolder {
  #saved = 0;

  /** `folder` is relative to `root`, and ends with a slash. */
  constructor(
    readonly cluster: Cluster,
    readonly root: Folder,
    readonly folder: string,
  ) {}

  /** Refuses a folder that only this machine sees, before any work is done. */
  async checkShared(): Promise<void> {
    if (this.cluster.options.dryRun) return;
    await this.root.write(`${this.folder}probe`, new TextEncoder().encode(this.cluster.id));
    const probe = sparkFiles(this.root.child(this.folder), ['probe']);
    await this.cluster.run({ stage: 'connect' }, `SELECT value FROM text.${probe}`).catch((error) => {
      if (error.code !== 'NOT_FOUND' || !failureOf(error)) throw error;
      const reason =
        'the cluster does not see this folder; write to S3, or to a folder that every machine has at this path';
      throw new GraphArError('UNSUPPORTED', reason, { file: this.root.display(''), cause: error });
    });
  }

  /** Saves a query's rows, and gives the name of a view of them. */
  async save(step: Step, name: string, select: string): Promise<string> {
    const path = `${name}-${this.#saved++}`;
    await this.write(step, path, select, { format: 'parquet', options: { compression: 'snappy' } });
    return this.cluster.define(step, name, `SELECT * FROM parquet.${this.name(path)}`);
  }

  async write(
    step: Step,
    path: string,
    select: string,
    output: Omit<SparkOutput, 'location'>,
  ): Promise<void> {
    const location = sparkLocation(this.root.locate(this.folder + path));
    try {
      await this.cluster.run(step, select, { ...output, location });
    } catch (error) {
      // A store removes a folder with its last file, so the empty one that Spark leaves needs a file.
      await this.root.write(`${this.folder}${path}/failed`, new Uint8Array()).catch(() => {});
      throw error;
    }
  }

  /** A subfolder, as the name that follows a format in a FROM clause. */
  name(path: string): string {
    return identifier(pathPattern(this.root.locate(this.folder + path)));
  }
}

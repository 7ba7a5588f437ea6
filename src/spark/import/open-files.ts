import { GraphArError } from '../../errors.js';
import type { SourceOptions } from '../../formats/index.js';
import { openSource, TextSource } from '../../formats/index.js';
import { sourceName } from '../../import/index.js';
import type { Context } from '../../runtime/index.js';
import { Folder, type Store } from '../../store/index.js';
import { checkReachable } from '../files.js';
import type { Cluster } from '../job/cluster.js';
import { filesName } from './file-scan.js';
import type { SparkTable } from './table.js';
import { TextFiles } from './text-files.js';
import { TextTable } from './text-table.js';
import { columnarTable } from './typed-table.js';

/** Like `openSource`. It refuses, before Spark is asked anything, what Spark cannot read as a local run would. */
export async function openFiles(
  cluster: Cluster,
  paths: readonly string[],
  options: SourceOptions,
  context: Context,
  store?: Store,
): Promise<SparkTable> {
  for (const path of paths) checkReachable(new Folder(path, store));
  const local = await openSource(paths, options, context, store);
  const { format, files } = local;
  filesName(files);
  if (local instanceof TextSource && format !== 'json') {
    const text = await TextFiles.open(cluster, local, options);
    return new TextTable(await text.source(context), text);
  }
  if ((format === 'parquet' || format === 'orc') && !files[0].isGzipped) return columnarTable(cluster, local);
  const reason = `Spark cannot read this kind of file (${local.description}); it reads delimited text, JSON Lines, Parquet and ORC`;
  throw new GraphArError('UNSUPPORTED', reason, { file: sourceName(local) });
}

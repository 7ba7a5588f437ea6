import { GraphArError } from '../../errors.js';
import { openSource } from '../../formats/source/open.js';
import type { SourceContext, SourceOptions } from '../../formats/source/source.js';
import { TextSource } from '../../formats/source/text/text-source.js';
import { nameOf } from '../../import/index.js';
import { Folder } from '../../store/index.js';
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
  context: SourceContext,
): Promise<SparkTable> {
  for (const path of paths) checkReachable(new Folder(path, context.store));
  const local = await openSource(paths, options, context);
  const { format, files } = local;
  filesName(files);
  if (local instanceof TextSource && format !== 'json') {
    const text = await TextFiles.open(cluster, local, options);
    return new TextTable(await text.source(context), text);
  }
  if ((format === 'parquet' || format === 'orc') && !files[0].isGzipped) return columnarTable(cluster, local);
  const reason = `Spark cannot read this kind of file (${local.description}); it reads delimited text, JSON Lines, Parquet and ORC`;
  throw new GraphArError('UNSUPPORTED', reason, { file: nameOf(local) });
}

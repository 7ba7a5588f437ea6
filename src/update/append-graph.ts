import { GraphArError } from '../errors.js';
import type { GraphSource } from '../info/index.js';
import { checkOptions, withContext } from '../runtime/index.js';
import { GraphWriter, type WriteReport } from '../writer/index.js';
import { APPEND_RULES, type AppendOptions, appendTables } from './append-tables.js';

/**
 * Adds a writer's tables to an archive, all or nothing: new vertices, new edges or new types. A table whose
 * columns are all new, but for its keys, becomes a new property group of the rows that it names. Existing ids
 * stay, and only the chunks that change are written.
 */
export async function appendGraph(
  graph: GraphSource,
  tables: GraphWriter,
  options: AppendOptions = {},
): Promise<WriteReport> {
  checkOptions('appendGraph', options, APPEND_RULES);
  if (!(tables instanceof GraphWriter))
    throw new GraphArError('INVALID_ARGUMENT', 'appendGraph takes its tables in a GraphWriter');
  return withContext(options, (context) =>
    tables.withTables(context, (open) => appendTables(context, graph, options, ({ info }) => open(info))),
  );
}

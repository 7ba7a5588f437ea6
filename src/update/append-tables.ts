import { graphPatterns, loadThrough, openToChange } from '../archive/index.js';
import type { IdSource } from '../convert/index.js';
import { GraphArError } from '../errors.js';
import {
  type GraphSource,
  infoFiles,
  LAYOUT_RULES,
  type LayoutOptions,
  portabilityWarnings,
} from '../info/index.js';
import { StoredGraph } from '../reader/table/index.js';
import { type Context, checkOptions, type Rules, withContext } from '../runtime/index.js';
import {
  type GraphTables,
  GraphWriter,
  type JobOptions,
  ROW_RULES,
  type RowOptions,
  refuseExisting,
  runWrite,
  WRITE_RULES,
  type WriteOptions,
  type WriteReport,
} from '../writer/index.js';
import { stageNewRows } from './append-rows.js';
import { changedDefinitions, definitionPaths } from './definitions.js';
import { existingVertices } from './existing.js';
import { addEdgeGroup, addVertexGroup } from './new-groups.js';
import { planAppend } from './plan.js';

/** What an append takes. The layout is that of new types and groups; by default it follows the archive's. */
export interface AppendOptions
  extends Omit<LayoutOptions, 'name'>,
    Omit<WriteOptions, 'overwrite'>,
    RowOptions {}

const { name: _name, overwrite: _overwrite, ...rules } = { ...LAYOUT_RULES, ...ROW_RULES, ...WRITE_RULES };
export const APPEND_RULES: Rules<AppendOptions> = rules;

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
    tables.withTables(context, (open) =>
      appendTables(context, graph, options, (stored) =>
        open(stored.info, (type) => idSourceOf(stored, type)),
      ),
    ),
  );
}

/** Nothing, for a type that has no vertices stored. */
async function idSourceOf(stored: StoredGraph, type: string): Promise<IdSource | undefined> {
  const vertices = stored.findVertices(type);
  return vertices && (await existingVertices(vertices)) && vertices.asIdSource;
}

/** `open` is given the graph as it is once the archive is locked. */
export async function appendTables(
  context: Context,
  source: GraphSource,
  options: AppendOptions & Pick<JobOptions, 'identity'>,
  open: (stored: StoredGraph) => Promise<GraphTables>,
): Promise<WriteReport> {
  const { info: given, root, home } = await openToChange(source, options);
  return runWrite(context, root, { ...options, home, isUpdate: true }, async (start, base) => {
    // Another write may have committed before the lock was taken, so the definition is read again.
    const old = given.location
      ? await loadThrough(base, given.location, { store: given.store, onWarning() {} })
      : given;
    const stored = new StoredGraph(old, base);
    const plan = await planAppend(old, await open(stored), options);
    const definitions = await changedDefinitions(old, plan.graph, root);

    const folders = new Set(graphPatterns(old).map(({ folder }) => folder));
    const newPatterns = graphPatterns(plan.graph).filter(({ folder }) => !folders.has(folder));
    refuseExisting(root, await base.find(newPatterns), 'it is in the way of what would be added');
    const known = portabilityWarnings(old);
    for (const message of portabilityWarnings(plan.graph))
      if (!known.includes(message)) context.warn(message);

    const job = await start([...infoFiles(plan.graph).values()].join(''));
    job.stage.operation = 'append';
    job.stage.include([...definitionPaths(old, root, home), ...(await base.find(graphPatterns(old)))]);
    for (const [path, text] of definitions) await job.stage.putDefinition(path, text);
    for (const addition of plan.vertexGroups) await addVertexGroup(job, stored, addition);
    for (const addition of plan.edgeGroups) await addEdgeGroup(job, stored, addition);
    return stageNewRows(job, stored, plan);
  });
}

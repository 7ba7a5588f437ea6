import { graphPatterns, loadThrough, openToChange, refuseSharedFiles, Snapshot } from '../archive/index.js';
import { GraphArError, quote } from '../errors.js';
import {
  type GraphInfo,
  type GraphSource,
  infoFiles,
  LAYOUT_RULES,
  type LayoutOptions,
  portabilityWarnings,
} from '../info/index.js';
import { StoredGraph } from '../reader/table/index.js';
import { type Context, checkOptions, FLAG, NAME, type Rules, withContext } from '../runtime/index.js';
import {
  type JobOptions,
  ROW_RULES,
  type RowOptions,
  refuseExisting,
  runWrite,
  type StartJob,
  WRITE_RULES,
  WriteJob,
  type WriteOptions,
} from '../writer/index.js';
import { type Change, GraphChanges } from './changes.js';
import { changedDefinitions, definitionPaths } from './definitions.js';
import { FolderConventions } from './folder-conventions.js';
import { planUpdate } from './plan.js';
import type { UpdateReport } from './report.js';
import { stageChanges } from './stage-changes.js';

/** What an append takes. The layout is that of new types and groups; by default it follows the archive's. */
export interface AppendOptions
  extends Omit<LayoutOptions, 'name'>,
    Omit<WriteOptions, 'overwrite'>,
    RowOptions {
  /** Names the changes. If a call with this name was committed before, this one does nothing. */
  readonly batch?: string;
}

/** What an update takes. */
export interface UpdateOptions extends AppendOptions {
  /** Checks the changes and reports what they would do, without writing anything. */
  readonly dryRun?: boolean;
}

const { name: _name, overwrite: _overwrite, ...rules } = { ...LAYOUT_RULES, ...ROW_RULES, ...WRITE_RULES };
export const APPEND_RULES: Rules<AppendOptions> = { ...rules, batch: NAME };
export const UPDATE_RULES: Rules<UpdateOptions> = { ...APPEND_RULES, dryRun: FLAG };

type UpdateJobOptions = UpdateOptions & Pick<JobOptions, 'identity'>;

/** It is given the graph as it is once the archive is locked. */
type OpenTables = (stored: StoredGraph) => Promise<readonly Change[]>;

/**
 * Deletes, changes and adds vertices and edges in one commit, all or nothing. Only the chunks that change are
 * written, and if none does, there is no new version.
 */
export async function updateGraph(
  graph: GraphSource,
  changes: GraphChanges,
  options: UpdateOptions = {},
): Promise<UpdateReport> {
  checkOptions('updateGraph', options, UPDATE_RULES);
  if (!(changes instanceof GraphChanges))
    throw new GraphArError('INVALID_ARGUMENT', 'updateGraph takes its changes in a GraphChanges');
  return withContext(options, (context) =>
    changes.withTables(context, (open) => updateTables(context, graph, options, open)),
  );
}

export async function updateTables(
  context: Context,
  source: GraphSource,
  options: UpdateJobOptions,
  open: OpenTables,
): Promise<UpdateReport> {
  const { result, version } = await runUpdate(context, source, options, {
    operation: 'update',
    open,
    resultOf: (report) => report,
  });
  return version === undefined ? result : { ...result, version };
}

/** Runs an update or an append from lock to commit. A run that finishes an interrupted one gives that one's result. */
export async function runUpdate<Result>(
  context: Context,
  source: GraphSource,
  options: UpdateJobOptions,
  call: { operation: string; open: OpenTables; resultOf(report: UpdateReport): Result },
): Promise<{ result: Result; version?: number }> {
  const { info: given, root, home } = await openToChange(source, options);
  const { batch } = options;

  /** Without `start`, it is a dry run. */
  async function build(base: Snapshot, batches: readonly string[], start?: StartJob): Promise<UpdateReport> {
    if (batch !== undefined && batches.includes(batch)) {
      context.warn(
        `${root.display('')}: the batch ${quote(batch)} was committed before, so nothing was done`,
      );
      return {
        outcome: 'repeated',
        vertices: {},
        edges: {},
        skippedEdges: 0,
        createdVertices: 0,
        badRows: 0,
      };
    }
    // Another write may have committed before the lock was taken, so the definition is read again.
    const old = given.location
      ? await loadThrough(base, given.location, { store: given.store, onWarning() {} })
      : given;
    const stored = new StoredGraph(old, base);
    const plan = await planUpdate(old, await call.open(stored), options);
    const definitions = await changedDefinitions(old, plan.graph, root);
    await acceptForChange(context, stored, plan.graph);

    const removals = new Set<string>();
    const stageWith = async (job: WriteJob) => {
      const conventions = new FolderConventions(context, stored, options.deltaEncoding);
      job.conform = (...chunk) => conventions.conform(...chunk);
      const counts = await stageChanges(job, stored, plan, removals);
      await refuseSharedFiles(base, old, [...job.paths, ...definitions.keys(), ...removals]);
      return counts;
    };
    if (!start)
      return { outcome: 'dry run', ...(await stageWith(new WriteJob(context, undefined, options))) };
    const job = await start([...infoFiles(plan.graph).values()].join(''));
    const { stage } = job;
    const present = await base.find(graphPatterns(old));
    stage.operation = call.operation;
    stage.include([...definitionPaths(old, root, home), ...present]);
    for (const [path, text] of definitions) await stage.putDefinition(path, text);
    const counts = await stageWith(job);
    stage.remove(present.filter((path) => removals.has(path)));
    if (stage.isEmpty) return { outcome: 'unchanged', ...counts };
    stage.renumbers = Object.values(counts.vertices).some(({ removed }) => removed > 0);
    if (batch !== undefined) stage.batches = [...batches, batch];
    return { outcome: 'committed', ...counts };
  }

  if (options.dryRun) {
    const base = await Snapshot.open(root);
    return { result: call.resultOf(await build(base, base.manifest?.batches ?? [])), version: base.version };
  }
  let version: number | undefined;
  const onVersion = (newest?: number) => {
    version = newest;
  };
  const result = await runWrite(
    context,
    root,
    { ...options, home, isUpdate: true, onVersion },
    async (start, base, batches) => call.resultOf(await build(base, batches, start)),
  );
  return { result, version };
}

/** Refuses an archive that cannot safely become the graph `after`. Nothing has been written at this point. */
async function acceptForChange(
  context: Context,
  { info: before, files }: StoredGraph,
  after: GraphInfo,
): Promise<void> {
  const folders = new Set(graphPatterns(before).map(({ folder }) => folder));
  const newPatterns = graphPatterns(after).filter(({ folder }) => !folders.has(folder));
  refuseExisting(files, await files.find(newPatterns), 'it is in the way of what would be added');
  const known = portabilityWarnings(before);
  for (const message of portabilityWarnings(after)) if (!known.includes(message)) context.warn(message);
}

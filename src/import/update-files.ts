import { EDGE_KEYS, type MergeOptions, mergeChanges, withEdgeKeys } from '../diff/index.js';
import { GraphArError } from '../errors.js';
import { GraphInfo, type GraphSource, LABEL } from '../info/index.js';
import {
  type Context,
  checkOptions,
  checkOptionValues,
  checkValue,
  OBJECT,
  type Rule,
  TEXT,
  withContext,
} from '../runtime/index.js';
import type { Change, UpdateReport } from '../update/index.js';
import { UPDATE_RULES, type UpdateOptions, updateTables } from '../update/index.js';
import { graphTablesOf } from './append-files.js';
import { checkFiles, type GraphFiles } from './files.js';
import { localEngine } from './local-engine.js';
import { type DestOptions, INPUT_RULES, type InputOptions, warningOnce } from './options.js';
import {
  allFilesOf,
  type ChangePlans,
  type ChangeTableFiles,
  planChanges,
  setsLabels,
} from './plan/plan-changes.js';
import { openTables } from './plan/plan-files.js';
import { SourceSet } from './sources/source-set.js';

/** The files of an update. Those in `vertices` and `edges` are upserted. */
export interface ChangeFiles extends ChangeTableFiles, Pick<MergeOptions, 'edgeKeys'> {
  /** Another archive to merge in, as `mergeGraph` does. */
  readonly from?: GraphSource;
}

/** What `updateFiles` takes. */
export interface UpdateFilesOptions extends UpdateOptions, InputOptions, DestOptions {}

const ARRAY: Rule = ['an array', Array.isArray];
const GRAPH: Rule = [
  'a location or a GraphInfo',
  (value) => TEXT[1](value) || value instanceof URL || value instanceof GraphInfo,
];

/** Like `updateGraph`, with the changes in files. Columns that the archive has are read as its types. */
export async function updateFiles(
  graph: GraphSource,
  files: ChangeFiles,
  options: UpdateFilesOptions = {},
): Promise<UpdateReport> {
  checkOptions('updateFiles', options, { ...UPDATE_RULES, ...INPUT_RULES, destStore: OBJECT });
  const everyFile = checkChangeFiles(files);
  const checked = warningOnce(options);
  const { from, edgeKeys } = files;
  return withContext(checked, (context) => {
    const sources = new SourceSet(context, localEngine(context, checked), checked);
    const store = options.destStore ?? options.store;
    return sources.retryOnWrongGuess(async () => {
      await openTables(everyFile, sources);
      // Another archive could change unnoticed, so a merge that was interrupted starts again.
      const identity =
        from === undefined ? await sources.identity('update', files, options.batch) : undefined;
      return updateTables(context, graph, { ...checked, store, identity }, async (stored) => {
        const merged = from === undefined ? [] : await mergeChanges(context, stored.info, from, checked);
        const given = changesOfPlans(context, await planChanges(files, sources, stored));
        return withEdgeKeys([...merged, ...given], stored.info, edgeKeys);
      });
    });
  });
}

/** Gives all of the files as those of one import. */
function checkChangeFiles(files: ChangeFiles): GraphFiles {
  checkValue(files, OBJECT, 'the input');
  const lists = {
    vertices: ARRAY,
    edges: ARRAY,
    appendEdges: ARRAY,
    deleteVertices: ARRAY,
    deleteEdges: ARRAY,
  };
  checkOptionValues('the input', files as object, { ...lists, edgeKeys: EDGE_KEYS, from: GRAPH });
  const { from, edgeKeys: _edgeKeys, ...tables } = files;
  const all = allFilesOf(tables);
  const isEmpty = !all.vertices?.length && !all.edges?.length;
  if (isEmpty && from === undefined)
    throw new GraphArError('INVALID_ARGUMENT', 'the input needs files of changes, or an archive to merge in');
  checkFiles(all, { mayBeEmpty: true });
  return all;
}

function changesOfPlans(context: Context, plans: ChangePlans): Change[] {
  return (['delete', 'upsert', 'append'] as const).flatMap((kind) => {
    const { vertices, edges } = graphTablesOf(context, plans[kind]);
    const labelled = vertices.map(({ table, ...rest }, at) => {
      const has = (name: string) =>
        name === LABEL ? plans[kind].vertices[at].mappings.some(setsLabels) : table.has(name);
      return { ...rest, table: { ...table, has } };
    });
    return [...labelled, ...edges].map((tables) => ({ ...tables, kind }));
  });
}

import type { Field } from '../column/index.js';
import { type GraphSource, RESERVED_COLUMNS, VERTEX_INDEX } from '../info/index.js';
import { type Context, checkOptions, OBJECT, withContext } from '../runtime/index.js';
import { APPEND_RULES, type AppendOptions, appendTables } from '../update/index.js';
import { GraphTables, type NamedTable } from '../writer/index.js';
import { checkFiles, type GraphFiles } from './files.js';
import { localEngine } from './local-engine.js';
import { type DestOptions, INPUT_RULES, type InputOptions, warningOnce } from './options.js';
import type { PlannedTable, TablePlan } from './plan/plan.js';
import { openTables, planTables } from './plan/plan-files.js';
import { rowReader } from './rows/read-rows.js';
import { SourceSet } from './sources/source-set.js';
import { type ImportReport, schemaOf } from './summary.js';

/** What `appendFiles` takes. */
export interface AppendFilesOptions extends AppendOptions, InputOptions, DestOptions {}

/**
 * Adds files to an archive, all or nothing: new vertices, edges or types. A file whose columns are all new,
 * but for its keys, becomes a new property group. Columns that the archive has are read as its types.
 */
export async function appendFiles(
  graph: GraphSource,
  files: GraphFiles,
  options: AppendFilesOptions = {},
): Promise<ImportReport> {
  checkOptions('appendFiles', options, { ...APPEND_RULES, ...INPUT_RULES, destStore: OBJECT });
  checkFiles(files);
  const checked = warningOnce(options);
  return withContext(checked, (context) => {
    const sources = new SourceSet(context, localEngine(context, checked), checked);
    const store = options.destStore ?? options.store;
    return sources.retryOnWrongGuess(async () => {
      // The plan depends on the archive, so it is made under the lock. Taking the lock needs the files' identity.
      await openTables(files, sources);
      const identity = await sources.identity('append', files);
      let plan: TablePlan = { vertices: [], edges: [] };
      const report = await appendTables(context, graph, { ...checked, store, identity }, async (stored) => {
        plan = await planTables(files, sources, stored);
        return graphTablesOf(context, plan);
      });
      return { ...report, schema: schemaOf(plan) };
    });
  });
}

export function graphTablesOf(context: Context, plan: TablePlan): GraphTables {
  const { vertices, edges } = plan;
  const read = rowReader(context, plan);
  return new GraphTables(
    vertices.map((one) => ({ ...one, table: namedTable(read, one, []) })),
    edges.map((one) => {
      const table = namedTable(read, one, one.mappings[0].columns.slice(0, 2));
      return { ...one, src: one.src.column, dst: one.dst.column, table };
    }),
  );
}

function namedTable(
  read: ReturnType<typeof rowReader>,
  planned: PlannedTable,
  ends: readonly Field[],
): NamedTable {
  const all = [...ends, ...planned.fields];
  const hasIds = planned.mappings.some(({ columns }) => columns.some(({ name }) => name === VERTEX_INDEX));
  return {
    fields: all.filter(({ name }) => !RESERVED_COLUMNS.includes(name)),
    has: (wanted) => (wanted === VERTEX_INDEX ? hasIds : all.some(({ name }) => name === wanted)),
    source: () => read(planned),
    findLabels: async () => [],
  };
}

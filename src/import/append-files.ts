import type { Field } from '../column/index.js';
import type { GraphSource } from '../info/index.js';
import { RESERVED_COLUMNS, VERTEX_INDEX } from '../info/index.js';
import { checkOptions, OBJECT } from '../runtime/index.js';
import { APPEND_RULES, type AppendOptions, appendTables } from '../update/index.js';
import { GraphTables, type NamedTable } from '../writer/index.js';
import { checkFiles, fileOf, type GraphFiles } from './files.js';
import type { ImportReport } from './import-graph.js';
import { type DestOptions, INPUT_RULES, type InputOptions } from './options.js';
import type { PlannedTable, TablePlan } from './plan/plan.js';
import { planTables } from './plan/plan-files.js';
import { readFeeds } from './rows/read-rows.js';
import { InputTable } from './sources/input-table.js';
import { Planner } from './sources/source-set.js';
import { schemaOf } from './summary.js';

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
  const planner = new Planner(options);
  const store = options.destStore ?? options.store;
  return planner.retrying(async () => {
    // The plan depends on the archive, so it is made under the lock; the identity is needed to take that.
    await planner.plan(async () => {
      for (const file of [...(files.vertices ?? []), ...(files.edges ?? [])])
        await InputTable.open(fileOf(file), planner);
    });
    const identity = await planner.identity('append', files);
    let plan: TablePlan = { vertices: [], edges: [] };
    const report = await appendTables(graph, { ...planner.options, store, identity }, async (stored) => {
      plan = await planTables(files, planner, stored);
      return tablesOf(plan);
    });
    return { ...report, schema: schemaOf(plan) };
  });
}

function tablesOf({ vertices, edges }: TablePlan): GraphTables {
  return new GraphTables(
    vertices.map((one) => ({
      type: one.type,
      primaryKey: one.primaryKey,
      labels: one.labels,
      table: namedTable(one, []),
    })),
    edges.map((one) => {
      const { srcType, edgeType, dstType, directed } = one;
      const table = namedTable(one, one.feeds[0].columns.slice(0, 2));
      return { srcType, edgeType, dstType, directed, src: one.src.column, dst: one.dst.column, table };
    }),
  );
}

function namedTable(planned: PlannedTable, ends: readonly Field[]): NamedTable {
  const all = [...ends, ...planned.fields];
  const hasIds = planned.feeds.some(({ columns }) => columns.some(({ name }) => name === VERTEX_INDEX));
  return {
    fields: all.filter(({ name }) => !RESERVED_COLUMNS.includes(name)),
    has: (wanted) => (wanted === VERTEX_INDEX ? hasIds : all.some(({ name }) => name === wanted)),
    source: () => readFeeds(planned),
    findLabels: async () => [],
  };
}

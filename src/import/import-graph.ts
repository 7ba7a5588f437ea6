import { GraphArError } from '../errors.js';
import { checkLayout } from '../info/index.js';
import { ANYTHING, checkOptions, OBJECT, withContext } from '../runtime/index.js';
import { Folder } from '../store/index.js';
import type { WriteReport } from '../writer/index.js';
import { writeGraph, writeTables } from '../writer/index.js';
import { readConfig } from './config-file.js';
import { checkFiles, type GraphFiles } from './files.js';
import { type DestOptions, IMPORT_RULES, type ImportOptions } from './options.js';
import type { ImportPlan } from './plan/plan.js';
import { planConfig } from './plan/plan-config.js';
import { planFiles } from './plan/plan-files.js';
import { readFeeds } from './rows/read-rows.js';
import { Planner } from './sources/source-set.js';
import { type ImportSchema, schemaOf } from './summary.js';

const RULES = { ...IMPORT_RULES, destStore: OBJECT };

/** What an import or an append did, and what it chose. */
export interface ImportReport extends WriteReport {
  readonly schema: ImportSchema;
}

/**
 * Writes a graph from files into the folder `out`, all or nothing, inferring what `files` does not state.
 * Without vertex files, the vertices are the edges' endpoints.
 */
export async function importGraph(
  files: GraphFiles,
  out: string | URL,
  options: ImportOptions & DestOptions = {},
): Promise<ImportReport> {
  checkOptions('importGraph', options, RULES);
  const planner = new Planner(filesOptions(files, options));
  return runImport(new Folder(out, options.destStore ?? options.store), planner, files, () =>
    planFiles(files, planner),
  );
}

/** What `importGraph` would choose, without writing. Types come from the first rows, and may yet widen. */
export async function inferSchema(files: GraphFiles, options: ImportOptions = {}): Promise<ImportSchema> {
  checkOptions('inferSchema', options, RULES);
  const planner = new Planner(filesOptions(files, options));
  return schemaOf(await planner.retrying(() => planFiles(files, planner)));
}

/** Runs a config of the official import tool. `out` and the layout options override its `graphar` block. */
export async function importConfig(
  file: string | URL,
  options: ImportOptions & DestOptions & { readonly out?: string | URL } = {},
): Promise<ImportReport> {
  checkOptions('importConfig', options, { ...RULES, out: ANYTHING });
  checkLayout(options);
  const planner = new Planner(options);
  const config = await readConfig(file, planner.options);
  const out = options.out ?? config.out;
  if (out === undefined)
    throw new GraphArError('INVALID_ARGUMENT', 'the config has no graphar.path, so it needs out (--out)');
  return runImport(new Folder(out, options.destStore ?? options.store), planner, config.values, () =>
    planConfig(config, planner),
  );
}

/** The options with the default that depends on the files. */
export function filesOptions(files: GraphFiles, options: ImportOptions): ImportOptions {
  checkFiles(files);
  checkLayout(options);
  return {
    ...options,
    onMissingEndpoint: options.onMissingEndpoint ?? (files.vertices?.length ? 'error' : 'create'),
  };
}

function runImport(
  root: Folder,
  planner: Planner,
  request: unknown,
  makePlan: () => Promise<ImportPlan>,
): Promise<ImportReport> {
  return planner.retrying(async () => {
    const plan = await makePlan();
    const { graph } = plan;
    const identity = await planner.identity('import', request);
    const sources = new Set(planner.files.map(({ location }) => location));
    const destination = {
      graph,
      root,
      savesInfo: true,
      isSource: (location: string) => sources.has(location),
    };
    const report = await withContext(planner.options, (context) =>
      writeGraph(context, destination, { ...planner.options, identity }, (job) =>
        writeTables(job, {
          vertices: plan.vertices.map((one, at) => ({ info: graph.vertices[at], source: readFeeds(one) })),
          edges: plan.edges.map((one, at) => ({
            info: graph.edges[at],
            source: readFeeds(one),
            src: one.src,
            dst: one.dst,
          })),
        }),
      ),
    );
    return { ...report, schema: schemaOf(plan) };
  });
}

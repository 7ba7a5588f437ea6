// The one flow of an import, whichever engine runs it: open the sources, plan, and write the rows.
import { GraphArError } from '../errors.js';
import type { Context } from '../runtime/index.js';
import { Folder } from '../store/index.js';
import { readConfig } from './config-file.js';
import type { ImportEngine } from './engine.js';
import { checkFiles, type GraphFiles } from './files.js';
import { type DestOptions, type ImportOptions, warningOnce } from './options.js';
import type { ImportPlan } from './plan/plan.js';
import { planConfig } from './plan/plan-config.js';
import { planFiles } from './plan/plan-files.js';
import { SourceSet } from './sources/source-set.js';
import { type ImportReport, schemaOf } from './summary.js';

/** The checked arguments of an import. */
export interface ImportRequest {
  readonly root: Folder;
  readonly options: ImportOptions;
  /** The files or the config as they were given. A write is resumed only for the same input. */
  readonly input: unknown;
  plan(sources: SourceSet): Promise<ImportPlan>;
}

export async function planAndWrite(
  context: Context,
  engine: ImportEngine,
  request: ImportRequest,
): Promise<ImportReport> {
  const sources = new SourceSet(context, engine, request.options);
  return sources.retryOnWrongGuess(async () => {
    const plan = await request.plan(sources);
    const locations = new Set(sources.files.map(({ location }) => location));
    const isSource = (location: string) => locations.has(location);
    const destination = { graph: plan.graph, root: request.root, savesInfo: true, isSource };
    const report = await engine.write(plan, destination, await sources.identity('import', request.input));
    return { ...report, schema: schemaOf(plan) };
  });
}

export function requestForFiles(
  files: GraphFiles,
  out: string | URL,
  given: ImportOptions & DestOptions,
): ImportRequest {
  const options = optionsForFiles(files, given);
  const root = new Folder(out, given.destStore ?? given.store);
  return { root, options, input: files, plan: (sources) => planFiles(files, sources) };
}

export async function requestForConfig(
  file: string | URL,
  given: ImportOptions & DestOptions & { readonly out?: string | URL },
): Promise<ImportRequest> {
  const options = warningOnce(given);
  const config = await readConfig(file, options);
  const out = given.out ?? config.out;
  if (out === undefined)
    throw new GraphArError('INVALID_ARGUMENT', 'the config has no graphar.path, so it needs out (--out)');
  const root = new Folder(out, given.destStore ?? given.store);
  return { root, options, input: config.values, plan: (sources) => planConfig(config, sources) };
}

/** Checks the arguments. Without vertex files, the edges create their vertices by default. */
export function optionsForFiles(files: GraphFiles, options: ImportOptions): ImportOptions {
  checkFiles(files);
  const onMissingEndpoint = options.onMissingEndpoint ?? (files.vertices?.length ? 'error' : 'create');
  return warningOnce({ ...options, onMissingEndpoint });
}

import { ANYTHING, checkOptions, OBJECT, withContext } from '../runtime/index.js';
import { ORDER_RULES, type OrderOptions } from '../transform/index.js';
import type { GraphFiles } from './files.js';
import { localEngine } from './local-engine.js';
import { type DestOptions, IMPORT_RULES, type ImportOptions } from './options.js';
import { planFiles } from './plan/plan-files.js';
import {
  type ImportRequest,
  optionsForFiles,
  planAndWrite,
  requestForConfig,
  requestForFiles,
} from './request.js';
import { SourceSet } from './sources/source-set.js';
import { type ImportReport, type ImportSchema, schemaOf } from './summary.js';

const RULES = { ...IMPORT_RULES, ...ORDER_RULES, destStore: OBJECT };

/**
 * Writes a graph from files into the folder `out`, all or nothing, inferring what `files` does not state.
 * Without vertex files, the vertices are the edges' endpoints.
 */
export async function importGraph(
  files: GraphFiles,
  out: string | URL,
  options: ImportOptions & OrderOptions & DestOptions = {},
): Promise<ImportReport> {
  checkOptions('importGraph', options, RULES);
  return importLocally(requestForFiles(files, out, options));
}

/** Runs a config of the official import tool. `out` and the layout options override its `graphar` block. */
export async function importConfig(
  file: string | URL,
  options: ImportOptions & OrderOptions & DestOptions & { readonly out?: string | URL } = {},
): Promise<ImportReport> {
  checkOptions('importConfig', options, { ...RULES, out: ANYTHING });
  return importLocally(await requestForConfig(file, options));
}

/** What `importGraph` would choose, without writing. Types of text come from its first rows, and may yet widen. */
export async function inferSchema(files: GraphFiles, options: ImportOptions = {}): Promise<ImportSchema> {
  checkOptions('inferSchema', options, RULES);
  const checked = optionsForFiles(files, options);
  return withContext(checked, async (context) => {
    const sources = new SourceSet(context, localEngine(context, checked), checked);
    return sources.retryOnWrongGuess(async () => {
      const plan = await planFiles(files, sources);
      const mappings = [...plan.vertices, ...plan.edges].flatMap((table) => table.mappings);
      for (const { source, columns } of mappings)
        await source.rehearse?.(columns.filter(({ parts }) => !parts));
      return schemaOf(plan);
    });
  });
}

function importLocally(request: ImportRequest): Promise<ImportReport> {
  const { options } = request;
  return withContext(options, (context) => planAndWrite(context, localEngine(context, options), request));
}

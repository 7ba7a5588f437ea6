// What the rest of the library knows of the formats. All of it is derived from the table.
import type { Format } from './shared/format.js';
import { anyGraphFile } from './shared/graph-file/format.js';
import type { PlanOutput } from './shared/output.js';
import { FORMATS } from './table.js';

type Listed<Role extends keyof Format> = Extract<(typeof FORMATS)[number], Record<Role, unknown>>[Role];

/** `csv` is text with any delimiter, `jsonl` an object a line, `json` an array of objects, `arrow` IPC. */
export type InputFormat = Listed<'tables'>[number]['name'];

/**
 * `json` is JSON Lines; `neo4j-csv` is what `neo4j-admin database import` reads; `nebula` is what
 * nebula-importer reads; `npy` is NumPy's arrays; `deepgnn`, `deepgnn-binary` and `angel` are the inputs of DeepGNN
 * and of PyTorch on Angel.
 */
export type ExportFormat = Listed<'output'>['name'];

/** The options of all formats that write, together. */
export type OutputOptions =
  Awaited<ReturnType<Listed<'output'>['load']>> extends PlanOutput<infer Options> ? Options : never;

const formats: readonly Format[] = FORMATS;

export const TABLE_FORMATS = formats.flatMap(({ tables = [] }) => tables);
export const INPUT_FORMATS = TABLE_FORMATS.map(({ name }) => name as InputFormat);
export const ZIPPED_FORMATS = formats.flatMap(({ zipped = [] }) => zipped);
export const GRAPH_FORMATS = [
  anyGraphFile(formats.flatMap(({ graphFile = [] }) => graphFile)),
  ...formats.flatMap(({ graph = [] }) => graph),
];
export const OUTPUT_FORMATS = formats.flatMap(({ output = [] }) => output);
export const EXPORT_FORMATS = OUTPUT_FORMATS.map(({ name }) => name as ExportFormat);

/** Whether files of these two table formats can make one table. */
export function areVariants(...names: [string, string]): boolean {
  return formats.some(({ tables }) => names.every((name) => tables?.some((table) => table.name === name)));
}

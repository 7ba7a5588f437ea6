import type { ReadOptions } from '../archive/index.js';
import { GraphArError } from '../errors.js';
import {
  EXPORT_FORMATS,
  type ExportFormat,
  type KeyedGraph,
  type KeyedTable,
  OUTPUT_FORMATS,
  type OutputOptions,
  type PlanOutput,
  type WrittenTable,
} from '../formats/index.js';
import type { GraphSource } from '../info/index.js';
import { StoredGraph } from '../reader/table/index.js';
import { checkOptions, OBJECT, oneOf, POSITIVE, type Rules, withContext } from '../runtime/index.js';
import { Folder, type Store } from '../store/index.js';
import { WRITE_RULES, type WriteOptions } from '../writer/index.js';
import { importConfigText } from './import-config.js';
import { keyedGraph } from './keyed-graph.js';
import { writeTableFiles } from './write-files.js';

/** How a graph is exported. */
export interface ExportOptions
  extends Omit<WriteOptions, 'deltaEncoding' | 'keepVersions' | 'overwrite'>,
    Pick<ReadOptions, 'at'>,
    OutputOptions {
  /** Default: `csv`. */
  readonly format?: ExportFormat;
  /** The graph's store, if it is not `store`. */
  readonly sourceStore?: Store;
  /** The folder's store, if it is not `store`. */
  readonly destStore?: Store;
  /** Replaces an earlier export in the folder, and files of the same names. Other files stay. */
  readonly overwrite?: boolean;
  /** The most rows in one file. By default a table is cut into files of about 64 MB in memory. */
  readonly partRows?: number;
}

const { deltaEncoding, keepVersions, ...SHARED_RULES } = WRITE_RULES;

/** The options that only some formats take, by name. */
export const FORMAT_OPTIONS = [
  ...new Map(OUTPUT_FORMATS.flatMap(({ options = {} }) => Object.entries(options))),
];

const EXPORT_RULES: Rules<ExportOptions> = {
  format: oneOf(EXPORT_FORMATS),
  partRows: ['a whole number above 0', (value) => Number.isSafeInteger(value) && Number(value) > 0],
  ...(Object.fromEntries(FORMAT_OPTIONS.map(([name, { rule }]) => [name, rule])) as Rules<
    Omit<OutputOptions, keyof WriteOptions>
  >),
  at: POSITIVE,
  sourceStore: OBJECT,
  destStore: OBJECT,
  ...SHARED_RULES,
};

/** What an export wrote. */
export interface ExportReport {
  /** The rows of each vertex type. */
  readonly vertices: Readonly<Record<string, number>>;
  /** The rows of each edge type, as `SRC:EDGE:DST`. */
  readonly edges: Readonly<Record<string, number>>;
  /** The files, relative to the folder. */
  readonly files: readonly string[];
}

/** Writes a table for each type into the folder `out`, with primary keys in place of internal ids. */
export async function exportGraph(
  graph: GraphSource,
  out: string | URL,
  options: ExportOptions = {},
): Promise<ExportReport> {
  checkOptions('exportGraph', options, EXPORT_RULES);
  const planOutput = await loadFormat(options);
  return withContext(options, async (context) => {
    const stored = await StoredGraph.open(graph, { ...options, store: options.sourceStore ?? options.store });
    const keyed = await keyedGraph(stored, context);
    const plan = await planOutput(keyed, options, context);
    if (options.partRows !== undefined && plan.files && plan.tables.length === 0) {
      const reason = `the format ${options.format} does not cut its files, so it takes no partRows (--part-rows)`;
      throw new GraphArError('INVALID_ARGUMENT', reason);
    }
    const { importSettings } = plan;
    const config = importSettings && {
      name: 'import.yml',
      text: (written: readonly WrittenTable[]) =>
        importConfigText(stored.info, keyed, importSettings, written),
    };
    const root = new Folder(out, options.destStore ?? options.store);
    const files = await writeTableFiles(context, root, { guide: config, ...plan }, options);
    plan.onWritten?.();
    return { ...countsOf(keyed), files };
  });
}

/** Refuses options that are meant for another format than the chosen one. */
async function loadFormat(options: ExportOptions): Promise<PlanOutput<ExportOptions>> {
  const { format = 'csv', compression } = options;
  const [chosen] = OUTPUT_FORMATS.filter(({ name }) => name === format);
  const refuse = (reason: string) => new GraphArError('INVALID_ARGUMENT', `${reason}, not ${format}`);
  const isSet = (name: string) => (options[name as keyof ExportOptions] ?? false) !== false;
  for (const [option, { flag }] of FORMAT_OPTIONS) {
    if (!isSet(option) || chosen.options?.[option]) continue;
    const names = OUTPUT_FORMATS.filter(({ options }) => options?.[option]).map(({ name }) => name);
    const formats = `format${names.length > 1 ? 's' : ''} ${names.join(' and ')}`;
    throw refuse(`${option} (${flag.split(' ')[0]}) is for the ${formats}`);
  }
  if (compression !== undefined && !chosen.compresses) {
    const names = OUTPUT_FORMATS.filter(({ compresses }) => compresses).map(({ name }) => name);
    throw refuse(`compression is for the formats ${names.join(' and ')}`);
  }
  return (await chosen.load()) as PlanOutput<ExportOptions>;
}

/** The number of rows of each type. */
export function countsOf({ vertices, edges }: Omit<KeyedGraph, 'name'>): Omit<ExportReport, 'files'> {
  const counts = (tables: readonly KeyedTable[]) =>
    Object.fromEntries(tables.map(({ subject, count }) => [subject, count]));
  return { vertices: counts(vertices), edges: counts(edges) };
}

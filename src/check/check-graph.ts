import { graphPatterns, type ReadOptions } from '../archive/index.js';
import { GraphArError } from '../errors.js';
import { edgeName, type GraphSource, portabilityWarnings } from '../info/index.js';
import { StoredGraph } from '../reader/table/index.js';
import {
  CALL_RULES,
  type CallOptions,
  checkOptions,
  FLAG,
  OBJECT,
  POSITIVE,
  RESOURCE_RULES,
  type ResourceOptions,
  type Rules,
  withContext,
} from '../runtime/index.js';
import { isTemporary, joinLocation } from '../store/index.js';
import { checkEdges } from './edges.js';
import { type Fault, Findings } from './findings.js';
import { Inspection } from './inspection.js';
import { checkVertices } from './vertices.js';

/** How an archive is checked. `memory` bounds the index of one vertex type's keys. */
export type CheckOptions = Pick<ReadOptions, 'store' | 'at' | 'verifyChecksums'> &
  Pick<CallOptions, 'signal' | 'onProgress'> &
  Pick<ResourceOptions, 'memory'>;

/** What a check found. It is plain data. */
export interface CheckReport {
  /** True when there is no fault. */
  readonly ok: boolean;
  readonly faults: readonly Fault[];
  /** What is allowed but worth knowing, such as what an official reader could not load. */
  readonly warnings: readonly string[];
  /** The count of each vertex type; null where it cannot be read. */
  readonly vertices: Readonly<Record<string, number | null>>;
  /** The same for each edge type, as `SRC:EDGE:DST`. */
  readonly edges: Readonly<Record<string, number | null>>;
  /** How many data files were compared with a recorded checksum. */
  readonly checksums: number;
}

const RULES: Rules<CheckOptions> = {
  store: OBJECT,
  at: POSITIVE,
  verifyChecksums: FLAG,
  memory: RESOURCE_RULES.memory,
  signal: CALL_RULES.signal,
  onProgress: CALL_RULES.onProgress,
};

/** Spark skips such names, and writes some itself: `_SUCCESS`, `.chunk0.crc`. */
const HIDDEN = /(^|\/)[_.]/;

type Totals = Pick<CheckReport, 'vertices' | 'edges' | 'checksums'>;

/** Reads all of an archive and lists its faults. It throws only for a wrong call or an abort. */
export async function checkGraph(graph: GraphSource, options: CheckOptions = {}): Promise<CheckReport> {
  checkOptions('checkGraph', options, RULES);
  const findings = new Findings();
  let totals: Totals = { vertices: {}, edges: {}, checksums: 0 };
  try {
    await withContext(options, async (context) => {
      const stored = await findings.attempt(() => openToCheck(graph, findings, options));
      if (stored) totals = await checkArchive(new Inspection(stored, findings, context));
    });
  } catch (error) {
    // Files that are partly old and partly new cannot be compared with each other.
    if (!(error instanceof GraphArError && error.code === 'INCOMPLETE_WRITE')) throw error;
    findings.add(error);
  }
  const { faults, warnings } = findings;
  return { ok: faults.length === 0, faults, warnings, ...totals };
}

async function openToCheck(
  graph: GraphSource,
  findings: Findings,
  options: CheckOptions,
): Promise<StoredGraph> {
  const reading = { ...options, onWarning: (message: string) => findings.warn(message) };
  try {
    return await StoredGraph.open(graph, reading);
  } catch (error) {
    if (!(error instanceof GraphArError && error.code === 'CORRUPT' && error.file?.includes('/_graphar/')))
      throw error;
    findings.add(error);
    return StoredGraph.open(graph, { ...reading, verifyChecksums: false });
  }
}

async function checkArchive(inspection: Inspection): Promise<Totals> {
  const { graph, findings } = inspection;
  const unfinished = await findings.attempt(() => graph.files.unfinishedWrite());
  if (unfinished) findings.warn(unfinished);
  for (const message of portabilityWarnings(graph.info)) findings.warn(message);

  const vertices = new Map<string, number | undefined>();
  for (const info of graph.info.vertices) vertices.set(info.type, await checkVertices(inspection, info));
  const edges = new Map<string, number | undefined>();
  for (const info of graph.info.edges)
    edges.set(edgeName(info), await checkEdges(inspection, info, vertices));
  await checkStrays(inspection);

  const uncovered = [...inspection.expected].filter((path) => !graph.files.checksum(path));
  const covered = inspection.expected.size - uncovered.length;
  for (const path of covered > 0 ? uncovered : [])
    findings.note('no checksum is recorded', inspection.display(path));
  return { vertices: countsByType(vertices), edges: countsByType(edges), checksums: covered };
}

function countsByType(counts: ReadonlyMap<string, number | undefined>): Record<string, number | null> {
  return Object.fromEntries([...counts].map(([type, count]) => [type, count ?? null]));
}

/** Finds the files among the archive's own that its counts do not call for. Call it once all else is checked. */
async function checkStrays(inspection: Inspection): Promise<void> {
  const { graph, findings, expected, unknown, context } = inspection;
  const { files } = graph;
  if (!files.canList)
    return findings.warn('this store cannot list folders, so stray files are not looked for');
  for (const { folder, pattern, recursive } of graphPatterns(graph.info)) {
    const names = await findings.attempt(() => files.list(folder, { recursive, signal: context.signal }));
    for (const name of names ?? []) {
      const path = folder + name;
      if (expected.has(path) || graph.info.files.includes(joinLocation(files.location, path))) continue;
      const file = files.display(path);
      if (isTemporary(name)) findings.note('an interrupted write left a temporary file', file);
      if (HIDDEN.test(name) || path.startsWith('_graphar/') || unknown.some((stem) => path.startsWith(stem)))
        continue;
      if (pattern.test(name)) {
        const reason = "the archive's counts do not call for this file: it is stale, or a count is too low";
        findings.fault('CORRUPT', reason, { file });
      } else if (recursive) {
        findings.fault('CORRUPT', 'a stray file among the chunks, which Spark would read as one', { file });
      }
    }
  }
}

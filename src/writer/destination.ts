import { graphPatterns, type Snapshot, sharedFileError } from '../archive/index.js';
import { GraphArError } from '../errors.js';
import { GraphInfo, infoFiles, isGraphFileName, portabilityWarnings } from '../info/index.js';
import { type Context, mapAll } from '../runtime/index.js';
import { Folder } from '../store/index.js';
import { type JobOptions, runWrite, type WriteJob } from './job.js';

/** Where a whole graph is written. */
export interface Destination {
  readonly graph: GraphInfo;
  readonly root: Folder;
  /** Whether the YAML is written too, into `root`. Otherwise the caller has it already. */
  readonly savesInfo: boolean;
  /** Says if a file at this location is one that the write reads, and so must stay as it is. */
  isSource?(location: string): boolean;
}

/** The destination of a graph that is already defined, whose data goes under its prefix. */
export function definedDestination(graph: GraphInfo, { store }: Pick<JobOptions, 'store'>): Destination {
  if (graph.prefix === undefined) {
    throw new GraphArError(
      'INVALID_ARGUMENT',
      `the graph ${graph.name} has no prefix, so its data has nowhere to go`,
    );
  }
  return { graph, root: new Folder(graph.prefix, graph.store ?? store), savesInfo: false };
}

/** Writes a whole graph safely. `fill` stages its data, once the way is known to be clear. */
export async function writeGraph<Result>(
  context: Context,
  destination: Destination,
  options: JobOptions,
  fill: (job: WriteJob) => Promise<Result>,
): Promise<Result> {
  const { graph, root, savesInfo } = destination;
  const definition = infoFiles(graph);
  const result = await runWrite(context, root, options, async (start, base) => {
    const replaced = await findReplaced(base, destination, savesInfo ? [...definition.keys()] : [], options);
    for (const message of portabilityWarnings(graph)) context.warn(message);
    const job = await start([...definition.values()].join(''));
    if (replaced.length > 0) {
      job.stage.operation = 'overwrite';
      job.stage.batches = [];
    }
    // The record of a file that was deleted by hand would make the new graph look incomplete.
    job.stage.remove([...replaced, ...base.findRecorded(graphPatterns(graph))]);
    if (savesInfo) await mapAll(definition, ([name, text]) => job.stage.putDefinition(name, text));
    return fill(job);
  });
  if (!savesInfo && graph.location === undefined && !(await isDescribed(graph, root))) {
    const folder = root.display('');
    context.warn(
      `${folder}: no graph file here describes the data that was written; unless one elsewhere does, ` +
        `call the GraphInfo's save(${JSON.stringify(folder)}) to make it an archive that opens`,
    );
  }
  return result;
}

/** Whether a graph file in `root` defines each of the graph's types in the same way, for the data beside it. */
async function isDescribed(graph: GraphInfo, root: Folder): Promise<boolean> {
  const dumps = ({ vertices, edges }: GraphInfo) => [...vertices, ...edges].map((type) => type.dump());
  const describes = async (name: string) => {
    const saved = await GraphInfo.load(root.locate(name), { store: root.store, onWarning() {} });
    const known = new Set(dumps(saved));
    return saved.prefix === root.location && dumps(graph).every((text) => known.has(text));
  };
  // The write is committed by now, so a file that cannot be read must not fail it.
  const names = (await root.list().catch(() => [])).filter(isGraphFileName);
  return (await mapAll(names, (name) => describes(name).catch(() => false))).includes(true);
}

/** Refuses to go on if there are any such files. */
export function refuseExisting(
  root: Pick<Folder, 'display'>,
  paths: readonly string[],
  advice = 'set overwrite (--overwrite) to replace the graph',
): void {
  if (paths.length === 0) return;
  const more = paths.length > 1 ? `, with ${paths.length - 1} more` : '';
  throw new GraphArError('ALREADY_EXISTS', `this file exists${more}; ${advice}`, {
    file: root.display(paths[0]),
  });
}

/** The files in the new graph's way, and all of the graph that it replaces. */
async function findReplaced(
  base: Snapshot,
  destination: Destination,
  infoNames: string[],
  options: JobOptions,
): Promise<string[]> {
  const { graph, root, isSource } = destination;
  const present = await base.list();
  const inTheWay = [
    ...infoNames.filter((name) => present.includes(name)),
    ...(await base.find(graphPatterns(graph))),
  ];

  const graphFiles = destination.savesInfo ? present.filter(isGraphFileName) : [];
  const old = graphFiles.length === 1 ? graphFiles[0] : graphFiles.find((name) => name === infoNames.at(-1));
  const otherNames = graphFiles.filter((name) => name !== old);
  const others = await mapAll(otherNames, (name) => filesOfGraph(base, root, name));
  const shared = new Set(others.flat());
  const oldFiles =
    old === undefined ? [] : (await filesOfGraph(base, root, old)).filter((path) => !shared.has(path));

  const replaced = [...new Set([...inTheWay, ...oldFiles])];
  const source = replaced.find((path) => isSource?.(root.locate(path)));
  if (source !== undefined) {
    throw new GraphArError(
      'INVALID_ARGUMENT',
      'the destination overlaps the source: this file belongs to both; give it a folder and a prefix of its own',
      {
        file: root.display(source),
      },
    );
  }
  if (!options.overwrite) refuseExisting(root, replaced);
  const taken = inTheWay.find((path) => shared.has(path));
  if (taken !== undefined)
    throw sharedFileError(
      root.display(taken),
      otherNames.filter((_, at) => others[at].includes(taken)),
    );
  return replaced;
}

/** A graph's YAML and data, as far as they lie in `root`. Of a graph that does not load, just its file. */
async function filesOfGraph(base: Snapshot, root: Folder, graphFile: string): Promise<string[]> {
  const load = GraphInfo.load(root.locate(graphFile), { store: root.store, onWarning: () => {} });
  const graph = await load.catch((error) => {
    if (error.code === 'IO') throw error;
  });
  if (!graph) return [graphFile];
  const inside = `${root.location.replace(/\/$/, '')}/`;
  const yaml = graph.files.filter((file) => file.startsWith(inside)).map((file) => file.slice(inside.length));
  const isHere = new Folder(graph.prefix ?? root.location, root.store).location === root.location;
  return [graphFile, ...yaml, ...(isHere ? await base.find(graphPatterns(graph)) : [])];
}

import { realpath } from 'node:fs/promises';
import { relative, sep } from 'node:path';
import {
  CHECKSUMS_FILE,
  type FilePattern,
  graphPatterns,
  isOwnFile,
  isSameFile,
} from '../../archive/index.js';
import { GraphArError } from '../../errors.js';
import { edgeName, infoFiles, omitsDirection } from '../../info/index.js';
import { StoredGraph } from '../../reader/table/index.js';
import { mapAll } from '../../runtime/index.js';
import { type FileStatus, type Folder, isDenied, isUrl } from '../../store/index.js';
import { countedFiles } from './counted-files.js';
import { type FileSize, type Freshness, GRAPH_FILE, type Opened } from './protocol.js';
import { fileOfBytes, type ServedFile } from './send-file.js';

/** The files that an archive's definition owns, and no others. Its YAML is restated without a prefix. */
export class ServedArchive {
  readonly #root: Folder;
  readonly #patterns: readonly FilePattern[];
  readonly #yaml: ReadonlyMap<string, string>;
  /** The files without a checksum that the page has read, as they were then. */
  readonly #served = new Map<string, FileStatus>();
  #isRewritten = false;

  private constructor(
    private readonly graph: StoredGraph,
    readonly opened: Opened,
  ) {
    this.#root = graph.files.folder();
    this.#patterns = graphPatterns(graph.info);
    // Most such types have a direction that their writer did not record, as in "acted in", so the page shows it.
    const edges = graph.info.edges.map((edge) =>
      omitsDirection(edge) ? edge.with({ directed: true }) : edge,
    );
    this.#yaml = infoFiles(graph.info.with({ edges }), GRAPH_FILE);
  }

  static async open(source: string, at?: number): Promise<ServedArchive> {
    const warnings: string[] = [];
    const graph = await StoredGraph.open(source, { at, onWarning: (warning) => warnings.push(warning) });
    return new ServedArchive(graph, {
      id: crypto.randomUUID(),
      location: graph.files.display(''),
      version: graph.files.version,
      at,
      withoutDirection: graph.info.edges.filter(omitsDirection).map(edgeName),
      warnings,
    });
  }

  /**
   * Another program announces no change, and its files have no checksums. But while every file that the page has
   * read is still as it was, the page shows a graph that really lies there.
   */
  async freshness(checksFiles: boolean, signal: AbortSignal): Promise<Freshness> {
    const { files } = this.graph;
    if (!(await files.isKept())) return 'gone';
    if (await files.isSuperseded()) return 'superseded';
    const watched = [...this.#served].slice(0, checksFiles ? undefined : 1);
    await mapAll(watched, async ([path]) => this.#watch(path, await this.#stat(path, signal)));
    return this.#isRewritten ? 'gone' : 'newest';
  }

  async find(path: string, signal: AbortSignal): Promise<ServedFile | undefined> {
    const yaml = this.#yaml.get(path);
    if (yaml !== undefined) return fileOfBytes(Buffer.from(yaml), 'text/plain; charset=utf-8');
    const status = this.#owns(path) && (await this.#stat(path, signal));
    if (!status) return undefined;
    await this.#refuseLinkOut(path);
    if (!isOwnFile(path) && !this.graph.files.checksum(path)) this.#watch(path, status);
    return {
      ...status,
      type: 'application/octet-stream',
      read: (range) => this.#root.require(path, { range, signal }),
    };
  }

  async sizes(signal: AbortSignal): Promise<FileSize[]> {
    const { files } = this.graph;
    const paths = files.canList ? await files.find(this.#patterns) : await countedFiles(this.graph);
    const found = await mapAll([...new Set(paths), CHECKSUMS_FILE], async (path): Promise<FileSize[]> => {
      // The standard paths hold only the newest version.
      const status = await (files.isRecorded(path) ? files.stat(path) : this.#stat(path, signal));
      return status ? [[path, status.size]] : [];
    });
    return found.flat();
  }

  #watch(path: string, status: FileStatus | undefined): void {
    const first = this.#served.get(path);
    if (first && !isSameFile(first, status)) this.#isRewritten = true;
    else if (status) this.#served.set(path, status);
  }

  /** No pattern matches `..`, so a path that passes cannot lead out of the archive. */
  #owns(path: string): boolean {
    const covers = ({ folder, pattern }: FilePattern) => {
      const start = folder === './' ? '' : folder;
      return path.startsWith(start) && pattern.test(path.slice(start.length));
    };
    return isOwnFile(path) || this.#patterns.some(covers);
  }

  #stat(path: string, signal: AbortSignal) {
    return this.#root.stat(path, { signal }).catch((error) => {
      // These files are optional, and a bucket's web server answers 403 for a file that it lacks.
      if (isDenied(error) && path.startsWith('_graphar')) return undefined;
      throw error;
    });
  }

  async #refuseLinkOut(path: string): Promise<void> {
    if (isUrl(this.#root.location)) return;
    const target = relative(await realpath(this.#root.location), await realpath(this.#root.locate(path)));
    if (this.#owns(target.replaceAll(sep, '/'))) return;
    throw new GraphArError('UNSUPPORTED', 'the viewer does not follow a link that leaves the archive', {
      file: this.#root.display(path),
    });
  }
}

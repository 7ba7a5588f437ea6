import { realpath } from 'node:fs/promises';
import { relative, sep } from 'node:path';
import { CHECKSUMS_FILE, type FilePattern, graphPatterns, isOwnFile } from '../../archive/index.js';
import { GraphArError } from '../../errors.js';
import { infoFiles } from '../../info/index.js';
import { StoredGraph } from '../../reader/table/index.js';
import { mapAll } from '../../runtime/index.js';
import { type Folder, isDenied, isUrl } from '../../store/index.js';
import { countedFiles } from './counted-files.js';
import { type FileSize, GRAPH_FILE, type Opened } from './protocol.js';
import { fileOfBytes, type ServedFile } from './send-file.js';

/** The files that an archive's definition owns, and no others. Its YAML is restated without a prefix. */
export class ServedArchive {
  readonly #root: Folder;
  readonly #patterns: readonly FilePattern[];
  readonly #yaml: ReadonlyMap<string, string>;

  private constructor(
    private readonly graph: StoredGraph,
    readonly opened: Opened,
  ) {
    this.#root = graph.files.folder();
    this.#patterns = graphPatterns(graph.info);
    this.#yaml = infoFiles(graph.info, GRAPH_FILE);
  }

  static async open(source: string, at?: number): Promise<ServedArchive> {
    const warnings: string[] = [];
    const graph = await StoredGraph.open(source, { at, onWarning: (warning) => warnings.push(warning) });
    return new ServedArchive(graph, { location: graph.files.display(''), at, warnings });
  }

  async find(path: string, signal: AbortSignal): Promise<ServedFile | undefined> {
    const yaml = this.#yaml.get(path);
    if (yaml !== undefined) return fileOfBytes(Buffer.from(yaml), 'text/plain; charset=utf-8');
    const status = this.#owns(path) && (await this.#stat(path, signal));
    if (!status) return undefined;
    await this.#refuseLinkOut(path);
    return {
      size: status.size,
      type: 'application/octet-stream',
      read: (range) => this.#root.require(path, { range, signal }),
    };
  }

  async sizes(signal: AbortSignal): Promise<FileSize[]> {
    const { files } = this.graph;
    const paths = files.canList ? await files.find(this.#patterns) : await countedFiles(this.graph);
    const found = await mapAll([...new Set(paths), CHECKSUMS_FILE], async (path): Promise<FileSize[]> => {
      // The standard paths hold only the newest version.
      const status = await (this.opened.at ? files.stat(path) : this.#stat(path, signal));
      return status ? [[path, status.size]] : [];
    });
    return found.flat();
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

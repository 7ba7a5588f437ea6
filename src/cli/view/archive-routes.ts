import { compareGraphs } from '../../diff/index.js';
import { GraphArError, quote } from '../../errors.js';
import { withContext } from '../../runtime/index.js';
import { listVersions } from '../../update/index.js';
import {
  ARCHIVE_FOLDER,
  DIFF_PATH,
  FILES_PATH,
  FRESHNESS_PATH,
  OPEN_PATH,
  type Opened,
  VERSIONS_PATH,
} from './protocol.js';
import { fileOfBytes, type ServedFile } from './send-file.js';
import { ServedArchive } from './served-archive.js';

export interface ViewerRequest {
  readonly path: string;
  readonly query: URLSearchParams;
  /** The id of the archive that the page opened. */
  readonly opened?: string;
  readonly signal: AbortSignal;
}

/** A page does not say when it closes, so the archives that were used longest ago are let go. */
const MOST_OPEN = 32;

/** Answers what the page asks about the archive. Each load of the page opens it for itself. */
export class ArchiveRoutes {
  /** By id, in the order of their last use. */
  readonly #archives = new Map<string, ServedArchive>();

  constructor(
    private readonly source: string,
    private readonly defaultVersion?: number,
  ) {}

  async open(at?: string | null): Promise<Opened> {
    const version = at === 'newest' ? undefined : at ? versionOf(at) : this.defaultVersion;
    const archive = await ServedArchive.open(this.source, version);
    this.#archives.set(archive.opened.id, archive);
    for (const id of [...this.#archives.keys()].slice(0, -MOST_OPEN)) this.#archives.delete(id);
    return archive.opened;
  }

  async find({ path, query, opened, signal }: ViewerRequest): Promise<ServedFile | undefined> {
    const { source } = this;
    const archive = this.#use(opened);
    const call = { signal, onWarning() {} };
    switch (path) {
      case OPEN_PATH:
        return jsonFile(await this.open(query.get('at')));
      case FRESHNESS_PATH:
        return jsonFile((await archive?.freshness(query.has('files'), signal)) ?? 'gone');
      case FILES_PATH:
        return jsonFile(await archive?.sizes(signal));
      case VERSIONS_PATH:
        return jsonFile(await listVersions(source, call));
      case DIFF_PATH: {
        const options = { ...call, at: versionOf(query.get('from')), otherAt: versionOf(query.get('to')) };
        return jsonFile(
          (await withContext(call, (context) => compareGraphs(context, source, source, options))).summary,
        );
      }
      default:
        return path.startsWith(ARCHIVE_FOLDER)
          ? archive?.find(path.slice(ARCHIVE_FOLDER.length), signal)
          : undefined;
    }
  }

  #use(id = [...this.#archives.keys()].at(-1) ?? ''): ServedArchive | undefined {
    const archive = this.#archives.get(id);
    if (archive && this.#archives.delete(id)) this.#archives.set(id, archive);
    return archive;
  }
}

function versionOf(text: string | null): number {
  if (text && /^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new GraphArError('INVALID_ARGUMENT', `${quote(text ?? '')} is not the number of a version`);
}

function jsonFile(value: unknown): ServedFile {
  return fileOfBytes(Buffer.from(JSON.stringify(value ?? null)), 'application/json');
}

import {
  ARCHIVE_FOLDER,
  FAILURE_STATUS,
  FILES_PATH,
  type FileSize,
  FRESHNESS_PATH,
  type Freshness,
  GRAPH_FILE,
  OPEN_PATH,
  OPENED_HEADER,
  type Opened,
} from '../../src/cli/view/protocol.js';
import type { EdgeInfo } from '../../src/info/edge-info.js';
import { edgeName } from '../../src/info/fields.js';
import { GraphReader } from '../../src/reader/query/graph-reader.js';
import { once } from '../../src/runtime/concurrency.js';
import { HttpStore } from '../../src/store/http.js';
import { decodePart } from '../../src/store/location.js';

/** What each query is given. */
export interface Archive {
  readonly opened: Opened;
  readonly graph: GraphReader;
  askServer<Value>(path: string, signal?: AbortSignal): Promise<Value>;
}

export interface Call {
  readonly signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** The worker's script lies beside the page. */
const PAGE = new URL('./', location.href).href;
const ROOT = PAGE + ARCHIVE_FOLDER;

/** The worker's name is the query of the page's address, which may name a version. */
export async function openArchive(): Promise<Archive> {
  const opened: Opened = await (await fetchOrExplain(PAGE + OPEN_PATH + self.name)).json();
  const fetchOpened = (url: string, init?: RequestInit) =>
    fetchOrExplain(url, { ...init, headers: [...new Headers(init?.headers), [OPENED_HEADER, opened.id]] });
  const askServer: Archive['askServer'] = async (path, signal) =>
    (await fetchOpened(PAGE + path, { signal })).json();
  const store = new ViewerStore(
    fetchOpened,
    once(() => askServer(FILES_PATH)),
  );
  // The server has warned of all that the original YAML calls for.
  const graph = await GraphReader.open(ROOT + GRAPH_FILE, { at: opened.version, store, onWarning() {} });
  return { opened, graph, askServer };
}

export function freshness(
  { askServer }: Archive,
  { checksFiles }: { checksFiles: boolean },
  { signal }: Call,
): Promise<Freshness> {
  return askServer(FRESHNESS_PATH + (checksFiles ? '?files' : ''), signal);
}

/** Files are named as they are in the archive. */
export function describeError(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replaceAll(ROOT, '');
}

export function edgeNamed({ info }: GraphReader, name: string): EdgeInfo {
  const edge = info.edges.find((each) => edgeName(each) === name);
  if (edge) return edge;
  throw new Error(`there is no edge type ${name}`);
}

/** It can list a folder, which the reader needs for old archives that lack their count files. */
class ViewerStore extends HttpStore {
  constructor(
    fetch: typeof fetchOrExplain,
    private readonly files: () => Promise<FileSize[]>,
  ) {
    // The server has retried already.
    super({ retries: 0, timeout: 600_000, fetch });
  }

  async list(folder: string, { recursive = false } = {}): Promise<string[]> {
    const start = decodePart(`${folder}/`.slice(ROOT.length));
    const names = (await this.files()).flatMap(([path]) =>
      path.startsWith(start) ? path.slice(start.length) : [],
    );
    return names.filter((name) => recursive || !name.includes('/'));
  }
}

async function fetchOrExplain(url: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(url, init).catch((error) => {
    throw init?.signal?.aborted ? error : new Error('graphar view does not answer; is it still running?');
  });
  if (response.status !== FAILURE_STATUS) return response;
  // The answer to a HEAD has no body to give the reason.
  if (init?.method === 'HEAD') return fetchOrExplain(url, { ...init, method: 'GET' });
  throw new Error(await response.text());
}

import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { GraphArError, locate } from '../../errors.js';
import { codeOf, decodePart, Folder } from '../../store/index.js';
import { ArchiveRoutes, type ViewerRequest } from './archive-routes.js';
import { FAILURE_STATUS, OPENED_HEADER } from './protocol.js';
import { fileOfBytes, type ServedFile, sendFile } from './send-file.js';

const TEXT = 'text/plain; charset=utf-8';
const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};
const HEADERS = new Map([
  [
    'content-security-policy',
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; object-src 'none'; base-uri 'none'; " +
      "form-action 'none'; frame-ancestors 'none'",
  ],
  ['cross-origin-resource-policy', 'same-origin'],
  ['x-content-type-options', 'nosniff'],
  ['cache-control', 'no-store'],
]);
/** The host is checked, since another site can point its name at 127.0.0.1. A tunnel may change the port. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

interface ViewerOptions {
  /** The version to show unless the page's address names one. Without it, each load of the page shows the newest. */
  readonly at?: number;
  /** Port 0 is any free one. */
  readonly port: number;
  onWarning(message: string): void;
}

/** Serves the viewer's page, and the archive at `source` to it, on loopback. */
export async function startViewer(source: string, { at, port, onWarning }: ViewerOptions): Promise<Server> {
  const [page, archives] = [await loadPage(), new ArchiveRoutes(source, at)];
  for (const warning of (await archives.open()).warnings) onWarning(warning);
  const find = async (request: ViewerRequest) =>
    page.get(request.path || 'index.html') ?? archives.find(request);
  const server = createServer((request, response) => answer(request, response, find));
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((cause) => {
    const reason = codeOf(cause) === 'EADDRINUSE' ? 'is in use' : `cannot be used (${codeOf(cause)})`;
    throw new GraphArError('IO', `port ${port} ${reason}; choose another, or leave --port out`, { cause });
  });
  return server;
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  find: (request: ViewerRequest) => Promise<ServedFile | undefined>,
): Promise<void> {
  const { method, headers, url = '/' } = request;
  const refuse = (status: number, reason: string) =>
    void response.writeHead(status, { 'content-type': TEXT }).end(reason);
  response.setHeaders(HEADERS);
  if (!OWN_HOST.test(headers.host ?? '')) return refuse(403, 'Use 127.0.0.1 or localhost as the host.');
  if (method !== 'GET' && method !== 'HEAD') {
    response.setHeader('allow', 'GET, HEAD');
    return refuse(405, 'The viewer only reads.');
  }
  const left = new AbortController();
  response.on('close', () => left.abort());
  try {
    const [path, query] = url.slice(1).split('?');
    const opened = headers[OPENED_HEADER]?.toString();
    const file = await find({
      path: decodePart(path),
      query: new URLSearchParams(query),
      opened,
      signal: left.signal,
    });
    if (file) await sendFile(request, response, file);
    else refuse(404, 'There is no such file.');
  } catch (error) {
    refuse(FAILURE_STATUS, locate(error, {}).message);
  }
}

/** The built page, by path. Requests are answered from this map, so they never name a file on disk. */
async function loadPage(): Promise<Map<string, ServedFile>> {
  // The build puts this code in dist/chunks/, and the page in dist/viewer/.
  const folder = new Folder(new URL('../viewer/', import.meta.url));
  const page = new Map<string, ServedFile>();
  for (const path of new Set(['index.html', ...(await folder.list('', { recursive: true }))]))
    page.set(path, fileOfBytes(await folder.require(path), MEDIA_TYPES[extname(path)] ?? TEXT));
  return page;
}

import { GraphArError } from '../errors.js';
import type { ProcessId } from '../runtime/index.js';
import type { Folder } from '../store/index.js';
import { baseName } from '../store/index.js';
import { readJson } from './json-file.js';

/** Present while a write is under way or unfinished. It is both the writers' lock and the commit record. */
export const MARKER_FILE = '_graphar.lock';
/** Holds a write's files until all are there. */
export const STAGE_FOLDER = '_graphar.stage/';

export interface Marker {
  /** Tells one write from another. */
  readonly token: string;
  /** Tells one loaded copy of this library from another. */
  readonly realm: string;
  readonly process?: ProcessId;
  /** When the writer was last known to be alive, in milliseconds since 1970. */
  readonly renewed: number;
  /** The writer has stopped and left its work to the next one. */
  readonly abandoned?: boolean;
  /** Set once every file is staged. From then on the old graph is going, and the write can only be finished. */
  readonly commit?: { readonly identity?: string; readonly result: unknown };
  /** Never stored: the file has its name but no content yet, as for a moment where there are no hard links. */
  readonly isEmpty?: boolean;
}

export async function readMarker(root: Folder, path = MARKER_FILE): Promise<Marker | undefined> {
  const read = () =>
    readJson(root, path, isMarker, 'if no writer is at work, delete it and check the archive');
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof GraphArError) || error.code !== 'CORRUPT') throw error;
    // It may have been filled, or removed, since it was read.
    if ((await root.read(path))?.length !== 0) return read();
    // Everyone must give it the same token, since that names the file through which it is taken over.
    return { token: `${baseName(path).replace(/\W/g, '-')}-empty`, realm: '', renewed: 0, isEmpty: true };
  }
}

function isMarker({ token, renewed }: Marker): boolean {
  return typeof token === 'string' && /^[\w-]+$/.test(token) && typeof renewed === 'number';
}

/** Refuses an archive whose files are partly old and partly new. */
export async function assertSettled(root: Folder): Promise<void> {
  if (!(await readMarker(root))?.commit) return;
  throw new GraphArError(
    'INCOMPLETE_WRITE',
    'a write is being published here, or was interrupted while it was; to finish it, run the same command ' +
      'again, or run `graphar recover` (recoverGraph in code) on this folder',
    { file: root.display('') },
  );
}

// What the viewer's page and its server agree on. Paths are relative to the page.

/** Opens the archive anew, and answers with an `Opened`. */
export const OPEN_PATH = 'open';
/** Answers with the archive's data files, as a `FileSize[]`. */
export const FILES_PATH = 'files';
/** The archive appears under this folder, wherever it is and whatever its prefix. */
export const ARCHIVE_FOLDER = 'archive/';
export const GRAPH_FILE = 'view.graph.yml';
/** The body of an answer with this status is a message for the user. */
export const FAILURE_STATUS = 500;

export interface Opened {
  /** Where the data really lies, without credentials. */
  readonly location: string;
  /** The version that the user asked for, if any. */
  readonly at?: number;
  readonly warnings: readonly string[];
}

export type FileSize = readonly [path: string, bytes: number];

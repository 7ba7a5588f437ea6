// What the viewer's page and its server agree on. Paths are relative to the page.

/** Opens the archive anew, and answers with an `Opened`. The query's `at` is a version, or `newest`. */
export const OPEN_PATH = 'open';
/** Holds the `id` of an `Opened`, so that each tab keeps the graph that it opened. Without it, the last one serves. */
export const OPENED_HEADER = 'graphar-opened';
/** Answers with a `Freshness`. With the query `files`, it also looks for single files that have changed. */
export const FRESHNESS_PATH = 'freshness';
/** Answers with the log, as `listVersions` gives it. */
export const VERSIONS_PATH = 'versions';
/** Answers with the `DiffSummary` of the query's versions `from` and `to`. */
export const DIFF_PATH = 'diff';
/** Answers with the archive's data files, as a `FileSize[]`. */
export const FILES_PATH = 'files';
/** The archive appears under this folder, wherever it is and whatever its prefix. */
export const ARCHIVE_FOLDER = 'archive/';
export const GRAPH_FILE = 'view.graph.yml';
/** The body of an answer with this status is a message for the user. */
export const FAILURE_STATUS = 500;

export interface Opened {
  readonly id: string;
  /** Where the data really lies, without credentials. */
  readonly location: string;
  readonly version?: number;
  /** The version that the user asked for, if any. */
  readonly at?: number;
  /** The edge types whose YAML lacks `directed`. They are served as directed. */
  readonly withoutDirection: readonly string[];
  readonly warnings: readonly string[];
}

/** `superseded`: there is a newer version. `gone`: what was opened can no longer be read. */
export type Freshness = 'newest' | 'superseded' | 'gone';

export type FileSize = readonly [path: string, bytes: number];

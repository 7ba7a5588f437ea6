/** Bytes `start` up to, but not including, `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export type ReadRequest = { range?: ByteRange; signal?: AbortSignal };
export type ListRequest = { recursive?: boolean; signal?: AbortSignal };
export type WriteRequest = { exclusive?: boolean; signal?: AbortSignal };

/** What `Store.stat` knows of a file. */
export interface FileStatus {
  readonly size: number;
  /** Changes when the content does: a modification time or an entity tag. */
  readonly version?: string;
}

/**
 * Bytes at a location: a path or a URL, with `/` between its parts. A missing file gives `undefined`; any
 * other failure throws.
 */
export interface Store {
  /** The file, or the part of `range` that it covers. */
  read(location: string, options?: ReadRequest): Promise<Uint8Array | undefined>;
  stat(location: string, options?: { signal?: AbortSignal }): Promise<FileStatus | undefined>;
  /** The files in a folder, relative to it; with `recursive`, those in its subfolders too. */
  list?(folder: string, options?: ListRequest): Promise<string[]>;
}

/** A store that archives can be written to. Folders come and go with their files. */
export interface WritableStore extends Store {
  list: NonNullable<Store['list']>;
  /**
   * Stores a whole file, durably; a reader finds the old content or the new. With `exclusive`, fails with
   * the code `ALREADY_EXISTS` if the file is there.
   */
  write(location: string, bytes: Uint8Array, options?: WriteRequest): Promise<void>;
  /** Does what `write` does, for a file that comes in blocks. Without it, the blocks are joined in memory. */
  writeStream?(location: string, blocks: AsyncIterable<Uint8Array>): Promise<void>;
  /** Replaces `to` with `from`. It may be a copy and then a removal. */
  move(from: string, to: string): Promise<void>;
  /** Removes a file if it is there. */
  remove(location: string): Promise<void>;
  /** Does what `remove` does, for several files and in any order. It is worth having if it saves requests. */
  removeBatch?(locations: readonly string[]): Promise<void>;
}

import { GraphArError, throwIfAborted } from '../errors.js';
import type { ChunkSet } from '../info/index.js';
import type { StoredGraph } from '../reader/table/index.js';
import { type Context, pauser } from '../runtime/index.js';
import type { Findings } from './findings.js';

/** A damaged count can ask for billions of files, so a folder is given up when this many in a row are missing. */
const MAX_MISSING = 100;

/** What the steps of one check share. */
export class Inspection {
  /** The files that the counts call for. */
  readonly expected = new Set<string>();
  /** No file whose path starts with one of these is called a stray, since a count or a type there is unknown. */
  readonly unknown: string[] = [];
  readonly #missing = new Map<string, number>();
  readonly #pause = pauser();

  constructor(
    readonly graph: StoredGraph,
    readonly findings: Findings,
    readonly context: Context,
  ) {}

  display(path: string): string {
    return this.graph.files.display(path);
  }

  /** The chunk set of a group in `folder`, unless the group has a user type, which cannot be decoded. */
  decodableChunkSet(folder: string, build: () => ChunkSet): ChunkSet[] {
    try {
      return [build()];
    } catch (error) {
      if (!(error instanceof GraphArError && error.code === 'UNSUPPORTED')) throw error;
      this.findings.note('a group with a user type is not checked', this.display(folder));
      this.unknown.push(folder);
      return [];
    }
  }

  /** Whether the files whose paths start with `stem` are no longer looked for. */
  hasGivenUp(stem: string): boolean {
    return (this.#missing.get(stem) ?? 0) >= MAX_MISSING;
  }

  /** Reads one of the numbered files whose paths start with `stem`. Gives nothing for a fault. */
  async read<Result>(stem: string, path: string, read: () => Promise<Result>): Promise<Result | undefined> {
    await this.#pause();
    throwIfAborted(this.context.signal);
    if (this.hasGivenUp(stem)) return undefined;
    this.expected.add(path);
    let missing = 0;
    const result = await this.findings.attempt(() =>
      read().catch((error) => {
        if (error.code === 'NOT_FOUND' || error.code === 'IO') missing = (this.#missing.get(stem) ?? 0) + 1;
        throw error;
      }),
    );
    this.#missing.set(stem, missing);
    if (this.hasGivenUp(stem)) {
      const reason = `${MAX_MISSING} files in a row could not be read, so no more were looked for; a count may be wrong`;
      this.findings.fault('NOT_FOUND', reason, { file: this.display(stem) });
      this.unknown.push(stem);
    }
    return result;
  }
}

import { bytesSource, type OpenedFile } from '../codec/index.js';
import { type Batch, getColumn } from '../column/index.js';
import { GraphArError, throwIfAborted } from '../errors.js';
import { type ChunkSet, idField, VERTEX_INDEX } from '../info/index.js';
import {
  type ChunkFile,
  chunkFile,
  decodeChunk,
  openChunkFile,
  type StoredGraph,
} from '../reader/table/index.js';
import { type Context, pauser } from '../runtime/index.js';
import { FaultyRows, type Findings } from './findings.js';
import { noteColumns, noteValues } from './portability.js';

/** A damaged count can ask for billions of files, so a folder is given up when this many in a row are missing. */
const MAX_MISSING = 100;

/** What the steps of one check share, and the checks that every chunk gets. */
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

  /** A chunk's columns in the YAML's types, with the vertex index if it has one. A fault gives nothing. */
  async readChunk(chunkSet: ChunkSet, path: string, rows?: number): Promise<Batch[] | undefined> {
    const { findings } = this;
    const bytes = await this.read(chunkSet.folder, path, () =>
      this.graph.files.read(path, this.context.signal),
    );
    if (!bytes) return undefined;
    const file = this.display(path);
    const defined = chunkFile(chunkSet, { file, source: bytesSource(bytes), rows });
    const table = await findings.attempt(() => openChunkFile(defined));
    if (!table) return undefined;
    noteColumns(findings, chunkSet, table, file);

    const chunk = alsoReadingIndex(defined, chunkSet, table);
    const batches = await findings.attempt(() => decodeChunk(chunk));
    if (batches) {
      checkNulls(findings, chunkSet, batches, file);
      noteValues(findings, chunkSet, batches, file);
    } else if (chunk.wanted.length > 1 && chunk.fileType !== 'csv' && chunk.fileType !== 'json') {
      // Decoding stopped at the first bad column, and there may be others.
      for (const one of chunk.wanted) await findings.attempt(() => decodeChunk({ ...chunk, wanted: [one] }));
    }
    return batches;
  }
}

function alsoReadingIndex(chunk: ChunkFile, { kind }: ChunkSet, { columns }: OpenedFile): ChunkFile {
  if (kind !== 'vertex group' || !columns.some(({ name }) => name === VERTEX_INDEX)) return chunk;
  return { ...chunk, wanted: [[VERTEX_INDEX, idField(VERTEX_INDEX)], ...chunk.wanted] };
}

function checkNulls(findings: Findings, { fields }: ChunkSet, batches: readonly Batch[], file: string): void {
  for (const { name } of fields.filter(({ nullable }) => nullable === false)) {
    const nulls = new FaultyRows();
    let start = 0;
    for (const batch of batches) {
      const { valid = [] } = getColumn(batch, name);
      for (let row = 0; row < valid.length; row++) if (valid[row] === 0) nulls.add(start + row);
      start += batch.length;
    }
    const reason = 'the property is null, which its definition forbids';
    nulls.report(findings, 'INVALID_VALUE', reason, { file, column: name });
  }
}

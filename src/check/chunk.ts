import { STREAMED_FILE_BYTES } from '../archive/index.js';
import type { ByteSource, OpenedFile } from '../codec/index.js';
import { MisreadValues } from '../codec/index.js';
import { type Batch, getColumn, sliceBatch } from '../column/index.js';
import { quote, throwIfAborted } from '../errors.js';
import { type ChunkSet, idField, VERTEX_INDEX } from '../info/index.js';
import { type ChunkFile, chunkFile, openChunkFile, readInPieces } from '../reader/table/index.js';
import { FaultyRows } from './findings.js';
import type { Inspection } from './inspection.js';
import { noteColumns, TextNotes } from './portability.js';

/** Hears of the same rows of each file, from the chunk's row `start`. A file that cannot be read gives nothing. */
type OnRows = (batches: readonly (Batch | undefined)[], start: number) => void | Promise<void>;

/**
 * Reads the files of one chunk side by side, a piece at a time, and makes the checks that every file gets. Their
 * columns come in the YAML's types, with the vertex index if they have one. Gives whether each could be read whole.
 */
export async function checkChunkFiles(
  inspection: Inspection,
  chunkSets: readonly ChunkSet[],
  { chunk, part, rows }: { chunk: number; part?: number; rows?: number },
  onRows?: OnRows,
): Promise<boolean[]> {
  const checks = chunkSets.map(
    (chunkSet) => new FileCheck(inspection, chunkSet, chunkSet.path(chunk, part), rows),
  );
  const streams = checks.map((check) => check.batches());
  const ahead: (Batch | undefined)[] = [];
  for (let start = 0; ; ) {
    for (const [at, stream] of streams.entries())
      while (ahead[at]?.length === 0 || at >= ahead.length) ahead[at] = (await stream.next()).value;
    const length = Math.min(...ahead.map((batch) => batch?.length ?? Number.POSITIVE_INFINITY));
    if (length === Number.POSITIVE_INFINITY) return checks.map(({ isWhole }) => isWhole);
    await onRows?.(
      ahead.map((batch) => batch && sliceBatch(batch, 0, length)),
      start,
    );
    for (const [at, batch] of ahead.entries()) ahead[at] = batch && sliceBatch(batch, length, batch.length);
    start += length;
  }
}

class FileCheck {
  isWhole = false;

  constructor(
    private readonly inspection: Inspection,
    private readonly chunkSet: ChunkSet,
    private readonly path: string,
    private readonly rows: number | undefined,
  ) {}

  /** They end early at a fault. */
  async *batches(): AsyncGenerator<Batch, undefined> {
    const { inspection, chunkSet, path, rows } = this;
    const { findings } = inspection;
    const source = await inspection.read(chunkSet.folder, path, () => this.#openVerified());
    if (!source) return;
    const file = inspection.display(path);
    const defined = chunkFile(chunkSet, { file, source, rows });
    const table = await findings.attempt(() => openChunkFile(defined));
    if (!table) return;
    noteColumns(findings, chunkSet, table, file);

    const chunk = alsoReadingIndex(defined, chunkSet, table);
    const required = chunkSet.fields.filter(({ nullable }) => nullable === false);
    const nulls = new Map(required.map(({ name }) => [name, new FaultyRows()]));
    const notes = new TextNotes(chunkSet);
    const values = new MisreadValues(chunkSet.fileType, chunkSet.fileFields);
    const pieces = readInPieces(table, chunk);
    for (let start = 0; ; ) {
      const next = await findings.attempt(() => pieces.next());
      if (!next) return this.#findOtherFaults(table, chunk);
      if (next.done) break;
      for (const [name, faulty] of nulls) addNulls(faulty, getColumn(next.value, name).valid, start);
      notes.add(next.value);
      values.add(next.value);
      start += next.value.length;
      yield next.value;
      throwIfAborted(inspection.context.signal);
    }
    const reason = 'the property is null, which its definition forbids';
    for (const [column, faulty] of nulls) faulty.report(findings, 'INVALID_VALUE', reason, { file, column });
    for (const { problem, column } of await values.found(blocksOf(source)))
      findings.note(problem, `${file} (${quote(column)})`);
    notes.report(findings, file);
    this.isWhole = true;
  }

  /** Of a large file, decoding verifies only the bytes that it needs, so all are read once beforehand. */
  async #openVerified() {
    const { graph, context } = this.inspection;
    const source = await graph.files.openToScan(this.path, context.signal);
    for await (const _ of blocksOf(source));
    return source;
  }

  /** Decoding stopped at the first bad column, and there may be others. */
  async #findOtherFaults(table: OpenedFile, chunk: ChunkFile): Promise<undefined> {
    if (chunk.wanted.length < 2 || chunk.fileType === 'csv' || chunk.fileType === 'json') return;
    for (const one of chunk.wanted) {
      await this.inspection.findings.attempt(async () => {
        for await (const _ of readInPieces(table, { ...chunk, wanted: [one] }));
      });
    }
  }
}

async function* blocksOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < source.size; start += STREAMED_FILE_BYTES)
    yield await source.read(start, Math.min(start + STREAMED_FILE_BYTES, source.size));
}

function alsoReadingIndex(chunk: ChunkFile, { kind }: ChunkSet, { columns }: OpenedFile): ChunkFile {
  if (kind !== 'vertex group' || !columns.some(({ name }) => name === VERTEX_INDEX)) return chunk;
  return { ...chunk, wanted: [[VERTEX_INDEX, idField(VERTEX_INDEX)], ...chunk.wanted] };
}

function addNulls(faulty: FaultyRows, valid: Uint8Array | undefined, start: number): void {
  for (let row = 0; valid && row < valid.length; row++) if (valid[row] === 0) faulty.add(start + row);
}

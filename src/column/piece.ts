import { type Deferred, isDeferred } from '../runtime/index.js';
import { batchBytes, type SourceBatch } from './batch.js';

/** A stretch of input: rows, or the work that decodes them, which a worker thread can take over. */
export type Piece = SourceBatch | Deferred<SourceBatch>;

/** One pass over the rows of a table. */
export interface TableSource {
  /** Called at most once. Columns are found by name and cast; others are ignored. */
  pieces(): AsyncIterable<Piece>;
  /** The number of rows, if it is known beforehand. */
  readonly rows?: number;
  /** How much of the source `pieces` has given so far, from 0 to 1, if `rows` is not known. */
  fraction?(): number | undefined;
}

/** The rows and the bytes that a piece should stay near, to sort within the processor's cache. */
export const PIECE_ROWS = 2 ** 18;
export const PIECE_BYTES = 8 * 2 ** 20;

/** The buffers that may be handed over to the task that takes this piece. */
export function ownedBy(piece: Piece): readonly ArrayBufferLike[] {
  return isDeferred(piece) ? piece.owned : [];
}

/** Roughly the bytes that handling a piece takes. */
export function weightOf(piece: Piece): number {
  return isDeferred(piece) ? piece.weight : batchBytes(piece);
}

import { type Deferred, isDeferred } from '../runtime/index.js';
import { batchBytes, type SourceBatch } from './batch.js';

/** A stretch of input: rows, or the work that decodes them, which a worker thread can take over. */
export type Piece = SourceBatch | Deferred<SourceBatch>;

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

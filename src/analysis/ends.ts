import type { Int64Column, Piece } from '../column/index.js';
import { getColumn, type SourceBatch, words } from '../column/index.js';
import { GraphArError } from '../errors.js';
import { DST_INDEX, SRC_INDEX } from '../info/index.js';
import { defineTask, force } from '../runtime/index.js';

/** Some edges, as the numbers of their vertices. */
export interface Ends {
  readonly src: Int32Array;
  readonly dst: Int32Array;
}

/** The vertices of one type, numbered from `first`. */
export interface Side {
  readonly type: string;
  readonly first: number;
  readonly count: number;
}

export const decodeEnds = defineTask(
  'decodeEnds',
  async ({ piece, src, dst }: { piece: Piece; src: Side; dst: Side }): Promise<Ends> => {
    const batch = await force(piece);
    return { src: numbersOf(batch, SRC_INDEX, src), dst: numbersOf(batch, DST_INDEX, dst) };
  },
);

/** A column of ids as vertex numbers. A typed array would take an id past its end without a word. */
export function numbersOf(batch: SourceBatch, column: string, { type, first, count }: Side): Int32Array {
  const { values } = getColumn(batch, column) as Int64Column;
  const pairs = words(values);
  const numbers = new Int32Array(values.length);
  for (let row = 0; row < numbers.length; row++) {
    const id = pairs[2 * row];
    if (pairs[2 * row + 1] !== 0 || id < 0 || id >= count) {
      throw new GraphArError('CORRUPT', `the id is not among the ${count} vertices of ${type}`, {
        file: batch.file,
        row: typeof batch.rows === 'number' ? batch.rows + row : undefined,
        column,
        value: String(values[row]),
      });
    }
    numbers[row] = first + id;
  }
  return numbers;
}

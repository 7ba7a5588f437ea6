import { getColumn, type Int64Column, type SourceBatch, words } from '../column/index.js';
import { GraphArError } from '../errors.js';

/** Some edges, as the numbers of their vertices. */
export interface EdgeEnds {
  readonly src: Int32Array;
  readonly dst: Int32Array;
}

/** The vertices of one type. An analysis numbers them from `first`, so that two types can share one array. */
export interface VertexRange {
  readonly type: string;
  readonly first: number;
  readonly count: number;
}

/** Turns a column of ids into vertex numbers. Each id is checked, because typed arrays ignore writes past their end. */
export function vertexNumbers(
  batch: SourceBatch,
  column: string,
  { type, first, count }: VertexRange,
): Int32Array {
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

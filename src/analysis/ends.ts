import { getInt64s, numberAt, type SourceBatch, words } from '../column/index.js';
import { type ErrorPlace, GraphArError } from '../errors.js';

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
export function vertexNumbers(batch: SourceBatch, column: string, range: VertexRange): Int32Array {
  const { type, first, count } = range;
  const values = getInt64s(batch, column);
  const pairs = words(values);
  const numbers = new Int32Array(values.length);
  for (let row = 0; row < numbers.length; row++) {
    const id = pairs[2 * row];
    if (pairs[2 * row + 1] !== 0 || id < 0 || id >= count) {
      const place = { file: batch.file, row: numberAt(batch.rows, row), column, value: String(values[row]) };
      throw strayId(type, count, place);
    }
    numbers[row] = first + id;
  }
  return numbers;
}

export function strayId(type: string, count: number, place: ErrorPlace): GraphArError {
  return new GraphArError('CORRUPT', `the id is not among the ${count} vertices of ${type}`, place);
}

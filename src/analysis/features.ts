import { READ_RULES, type ReadOptions } from '../archive/index.js';
import { type Column, type FixedColumn, getColumn, isNull, readInt64, words } from '../column/index.js';
import { GraphArError, locate } from '../errors.js';
import { takeVertices, toVertexIds, type VertexId } from '../reader/query/index.js';
import { COUNT, checkOptions, type Rules } from '../runtime/index.js';
import { type GraphInput, openGraph } from './open.js';

/** What `readFeatures` takes. */
export interface FeatureOptions extends ReadOptions {
  /** The length of each list. By default that of the longest among the ids. */
  readonly width?: number;
  /** Stands for nulls, and pads lists that are too short. Without it either is an error. */
  readonly fill?: number;
}

const RULES: Rules<FeatureOptions> = {
  width: COUNT,
  fill: ['a number', (fill) => typeof fill === 'number'],
  ...READ_RULES,
};
const NUMERIC: readonly string[] = ['float', 'double', 'int32', 'int64', 'bool'];
const MAX_VALUES = 2 ** 31;

/**
 * A numeric property of some vertices as one dense matrix, a row for each id. A property that is not a list
 * gives one column. Values are rounded to the nearest 32-bit float.
 */
export async function readFeatures(
  graph: GraphInput,
  type: string,
  property: string,
  ids: Iterable<VertexId>,
  options: FeatureOptions = {},
): Promise<Float32Array> {
  checkOptions('readFeatures', options, RULES);
  const vertices = (await openGraph(graph, options)).vertices(type);
  const rows = toVertexIds(ids);
  const column = getColumn(await takeVertices(vertices, rows, [property], options.signal), property);
  try {
    return toMatrix(column, rows, options);
  } catch (error) {
    throw locate(error, { file: vertices.info.title, column: property }, 'LIMIT_EXCEEDED');
  }
}

function toMatrix(column: Column, ids: Int32Array, { width: stated, fill }: FeatureOptions): Float32Array {
  const items = column.kind === 'list' ? column.items : column;
  if (ids.length > 0 && !NUMERIC.includes(items.kind))
    throw new GraphArError(
      'INVALID_ARGUMENT',
      `features are numbers or lists of numbers, not of the type ${items.kind}`,
    );
  const startOf = (row: number) => (column.kind === 'list' ? column.offsets[row] : row);
  const width = stated ?? ids.reduce((most, _, row) => Math.max(most, startOf(row + 1) - startOf(row)), 0);
  if (ids.length * width > MAX_VALUES)
    throw new GraphArError('LIMIT_EXCEEDED', `${ids.length} rows of ${width} are over ${MAX_VALUES} values`);

  const [values, matrix] = [floatsOf(items as FixedColumn), new Float32Array(ids.length * width)];
  if (fill !== undefined) matrix.fill(fill);
  for (let row = 0; row < ids.length; row++) {
    const [start, end] = [startOf(row), startOf(row + 1)];
    const refuse = (reason: string) => new GraphArError('INVALID_VALUE', reason, { row: ids[row] });
    if (end - start > width)
      throw refuse(`the list has ${end - start} items, more than the width of ${width}`);
    if (fill === undefined && isNull(column, row))
      throw refuse('the value is null; set fill to stand for it');
    if (fill === undefined && end - start < width)
      throw refuse(`the list has ${end - start} items, not ${width}; set fill to pad it`);
    for (let at = start, to = row * width; at < end; at++, to++) {
      if (!isNull(items, at)) matrix[to] = values[at];
      else if (fill === undefined) throw refuse('an item is null; set fill to stand for it');
    }
  }
  return matrix;
}

function floatsOf({ values = new Float32Array(0) }: FixedColumn): Float32Array {
  if (!(values instanceof BigInt64Array))
    return values instanceof Float32Array ? values : new Float32Array(values);
  const pairs = words(values);
  return new Float32Array(values.length).map((_, row) => readInt64(pairs, row));
}

import {
  type Batch,
  type FixedColumn,
  getColumn,
  isNull,
  NUMBER_TYPES,
  readInt64,
  takeBatch,
  words,
} from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { DST_INDEX, type EdgeInfo, SRC_INDEX } from '../../info/index.js';
import {
  type Condition,
  compileFilter,
  type Filter,
  passingRows,
  scanTable,
} from '../../reader/query/index.js';
import type { StoredList } from '../../reader/table/index.js';
import type { Context } from '../../runtime/index.js';
import { type EdgeEnds, type VertexRange, vertexNumbers } from '../ends.js';
import { pick } from '../ids.js';
import { scanEdges } from '../job.js';

/** Edges by the ids of their ends, each within its own vertex type. */
export interface WeightedEdges extends EdgeEnds {
  readonly weights?: Float64Array;
}

/** The edges of one type that pass a condition, with their weights if a property is named for those. */
export class ChosenEdges {
  readonly info: EdgeInfo;
  readonly directions = new Set<'out' | 'in'>();
  /** The properties that `select` needs. */
  readonly columns: readonly string[];
  readonly #filter?: Filter;

  constructor(
    readonly list: StoredList,
    readonly src: VertexRange,
    readonly dst: VertexRange,
    readonly condition?: Condition,
    readonly weight?: string,
  ) {
    this.info = list.info;
    this.#filter = condition && compileFilter(condition, list);
    this.columns = [
      ...new Set([...(this.#filter?.columns ?? []), ...(weight === undefined ? [] : [weight])]),
    ];
    const type = weight === undefined ? 'double' : list.field(weight).type;
    if (NUMBER_TYPES.includes(type)) return;
    const place = { file: this.info.title, column: weight };
    throw new GraphArError('INVALID_ARGUMENT', `a weight must be a number, and this is a ${type}`, place);
  }

  /** One pass over all of the edges. */
  async *scan(context: Context, stage: string): AsyncGenerator<WeightedEdges> {
    const names = [...new Set([SRC_INDEX, DST_INDEX, ...this.columns])];
    for await (const batch of scanEdges(context, this.list, names, stage)) {
      const src = vertexNumbers(batch, SRC_INDEX, { ...this.src, first: 0 });
      const dst = vertexNumbers(batch, DST_INDEX, { ...this.dst, first: 0 });
      yield this.select({ src, dst }, batch);
    }
  }

  /** Those of some edges that pass the condition. `properties` has a row for each of them. */
  select({ src, dst }: EdgeEnds, properties: Batch): WeightedEdges {
    if (!this.#filter) return { src, dst, weights: this.#weightsOf(properties) };
    const rows = passingRows(this.#filter, [properties]);
    const weights = this.weight === undefined ? undefined : this.#weightsOf(takeBatch(properties, rows));
    return { src: pick(src, rows), dst: pick(dst, rows), weights };
  }

  /**
   * A search stops early, so it could miss a negative weight that changes its answer. This looks for one among
   * all edges, for which the statistics of Parquet and ORC files are usually enough.
   */
  async refuseNegativeWeights(signal?: AbortSignal): Promise<void> {
    const { list, weight: column, condition } = this;
    if (column === undefined) return;
    const check = async () => {
      const where = { and: [{ column, lt: 0 }, ...(condition ? [condition] : [])] };
      for await (const batch of scanTable(list, [column], { where, limit: 1, signal }))
        this.#weightsOf(batch);
    };
    const key = `weights ${JSON.stringify([this.info.title, column])}`;
    await (condition ? check() : list.files.cache.get(key, check, () => 0));
  }

  #weightsOf(properties: Batch): Float64Array | undefined {
    if (this.weight === undefined) return undefined;
    const column = getColumn(properties, this.weight) as FixedColumn;
    const weights = asDoubles(column);
    for (let row = 0; row < weights.length; row++) {
      if (weights[row] >= 0 && weights[row] < Number.POSITIVE_INFINITY && !isNull(column, row)) continue;
      const place = { file: this.info.title, column: this.weight };
      throw isNull(column, row)
        ? new GraphArError('INVALID_VALUE', 'an edge has no weight: its value is null', place)
        : new GraphArError('INVALID_VALUE', 'a weight must be finite, and not negative', {
            ...place,
            value: String(weights[row]),
          });
    }
    return weights;
  }
}

function asDoubles({ values }: FixedColumn): Float64Array {
  if (values instanceof Float64Array) return values;
  if (!(values instanceof BigInt64Array)) return new Float64Array(values);
  const [pairs, doubles] = [words(values), new Float64Array(values.length)];
  for (let row = 0; row < doubles.length; row++) doubles[row] = readInt64(pairs, row);
  return doubles;
}

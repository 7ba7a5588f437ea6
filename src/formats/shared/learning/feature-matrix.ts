// Properties as a matrix of 32-bit floats, with a row for each vertex or edge.
import {
  type Batch,
  type Column,
  type Field,
  type FixedColumn,
  getColumn,
  isListType,
  isNull,
  itemType,
} from '../../../column/index.js';
import { GraphArError, quote } from '../../../errors.js';
import type { Context } from '../../../runtime/index.js';

/** The columns of a matrix that one property fills. */
export interface MatrixColumns {
  readonly name: string;
  readonly width: number;
}

export interface MatrixRequest {
  /** What messages call the type. */
  readonly title: string;
  readonly fields: readonly Field[];
  rows(fields: readonly Field[]): AsyncIterable<Batch>;
  /** Stands for nulls, and pads short lists. */
  readonly fill?: number;
  /** Hears of a property that does not fit, which is then left out. Without it, that is an error. */
  onUnfit?(fault: GraphArError): void;
}

const FILL = 'set fill (--fill) to stand for it';

export function isNumeric({ type }: Field): boolean {
  return ['bool', 'int32', 'int64', 'float', 'double'].includes(itemType(type));
}

/** Reads the properties once, to find their widths and whether each of their values fits. */
export async function planMatrix(request: MatrixRequest, context: Context): Promise<MatrixColumns[]> {
  const { title, fields, fill, onUnfit } = request;
  const refuse = (reason: string, place: { column: string; row?: number; value?: string }) => {
    const fault = new GraphArError('INVALID_VALUE', reason, { file: title, ...place });
    if (!onUnfit) throw fault;
    onUnfit(fault);
  };
  for (const { name, type } of fields.filter((field) => !isNumeric(field)))
    refuse(`a feature matrix holds numbers, not ${type}; leave the property out`, { column: name });

  const surveys = new Set(fields.filter(isNumeric).map((field) => new Survey(field, fill !== undefined)));
  let first = 0;
  for await (const batch of surveys.size > 0 ? request.rows(fields.filter(isNumeric)) : []) {
    for (const survey of surveys) {
      const fault = survey.add(getColumn(batch, survey.name));
      if (!fault) continue;
      refuse(fault.reason, { column: survey.name, row: first + fault.row, value: fault.value });
      surveys.delete(survey);
    }
    first += batch.length;
  }
  const rounded = [...surveys].filter(({ rounds }) => rounds).map(({ name }) => quote(name));
  if (rounded.length > 0)
    context.warn(`${title}: the doubles of ${rounded.join(', ')} are rounded to 32 bits`);
  return [...surveys].map(({ name, width = 0 }) => ({ name, width }));
}

export function matrixWidth(columns: readonly MatrixColumns[]): number {
  return columns.reduce((sum, { width }) => sum + width, 0);
}

/** The matrix of some rows, whose values `planMatrix` has seen. */
export function matrixRows(batch: Batch, columns: readonly MatrixColumns[], fill = 0): Float32Array {
  const stride = matrixWidth(columns);
  const matrix = new Float32Array(batch.length * stride).fill(fill);
  let left = 0;
  for (const { name, width } of columns) {
    const column = getColumn(batch, name);
    const { items, offsets } = itemsOf(column);
    for (let row = 0; row < batch.length; row++) {
      const last = offsets ? offsets[row + 1] : row + 1;
      for (let at = offsets ? offsets[row] : row, to = row * stride + left; at < last; at++, to++)
        if (!isNull(items, at)) matrix[to] = Number(items.values[at]);
    }
    left += width;
  }
  return matrix;
}

function itemsOf(column: Column): { items: FixedColumn; offsets?: Int32Array } {
  return column.kind === 'list'
    ? { items: column.items as FixedColumn, offsets: column.offsets }
    : { items: column as FixedColumn };
}

/** What the values of one property have been. */
class Survey {
  readonly name: string;
  width: number | undefined;
  rounds = false;

  constructor(
    field: Field,
    private readonly canFill: boolean,
  ) {
    this.name = field.name;
    this.width = isListType(field.type) ? undefined : 1;
  }

  /** Gives the first value that does not fit. */
  add(column: Column): { row: number; reason: string; value?: string } | undefined {
    const { items, offsets } = itemsOf(column);
    for (let row = 0; row < column.length; row++) {
      if (isNull(column, row) && !this.canFill) return { row, reason: `the value is null; ${FILL}` };
      const [start, end] = offsets ? [offsets[row], offsets[row + 1]] : [row, row + 1];
      if (end - start !== (this.width ?? end - start) && !this.canFill) {
        const lengths = `the list has ${end - start} items and the first ${this.width}`;
        return { row, reason: `${lengths}; set fill (--fill) to pad the shorter lists` };
      }
      this.width = Math.max(this.width ?? 0, end - start);
      for (let at = start; at < end; at++) {
        if (isNull(items, at) && !this.canFill) return { row, reason: `an item is null; ${FILL}` };
        if (this.#fits(items, at)) continue;
        const reason = 'a 32-bit float cannot hold this number; scale the property, or leave it out';
        return { row, reason, value: String(items.values[at]) };
      }
    }
  }

  /** A double may lose digits, but an integer must stay exact. */
  #fits({ kind, values }: FixedColumn, at: number): boolean {
    const value = values[at];
    const float = Math.fround(Number(value));
    if (typeof value === 'bigint') return BigInt(float) === value;
    if (float === value || Number.isNaN(value)) return true;
    this.rounds = true;
    return kind === 'double' && Number.isFinite(float);
  }
}

// Neo4j gives each value a type, and GraphAr each column.
import type { Column, Guess } from '../../column/index.js';
import { commonType, type DataType, isListType, itemType, type ScalarType } from '../../column/index.js';
import { columnOfValues } from '../../convert/index.js';
import { type Cell, cellText, type Scalar } from './cells.js';

/** Every other kind is kept as text. */
const TYPES: Partial<Record<string, ScalarType>> = {
  boolean: 'bool',
  integer: 'int64',
  float: 'double',
  string: 'string',
  date: 'date',
  'local time': 'time',
  'UTC datetime': 'timestamp',
  'local datetime': 'timestamp',
};

const PRIMITIVES: Record<string, string> = {
  boolean: 'boolean',
  bigint: 'integer',
  number: 'float',
  string: 'string',
};

/** What the values of one property have been. */
export class SeenValues {
  count = 0;
  #lists = 0;
  #fitsDouble = true;
  readonly #kinds = new Set<string>();

  add(cell: Cell): void {
    this.count++;
    if (Array.isArray(cell)) this.#lists++;
    for (const item of Array.isArray(cell) ? cell : [cell]) {
      this.#kinds.add(typeof item === 'object' ? item.kind : PRIMITIVES[typeof item]);
      if (typeof item === 'bigint') this.#fitsDouble &&= BigInt(Number(item)) === item;
    }
  }

  include(other: SeenValues): void {
    this.count += other.count;
    this.#lists += other.#lists;
    this.#fitsDouble &&= other.#fitsDouble;
    for (const kind of other.#kinds) this.#kinds.add(kind);
  }

  /** The type that holds all the values. If it is not their own, `change` says so for a warning. */
  columnType(): { type: DataType; change?: string } {
    if (this.#lists > 0 && this.#lists < this.count)
      return { type: 'string', change: 'has both lists and single values, so it is kept as text' };
    const [item, change] = this.#itemType();
    return { type: this.#lists > 0 ? `list<${item}>` : item, change };
  }

  #itemType(): [type: ScalarType, change?: string] {
    const kinds = [...this.#kinds].sort();
    const has = `has ${kinds.join(' and ')} values`;
    const integers = this.#fitsDouble ? 'int53' : 'int64';
    const own = kinds.map((kind) => (kind === 'integer' ? integers : (TYPES[kind] ?? 'string')));
    // Dates beside datetimes stay text, because their cells count in different units.
    if (kinds.length > 1 && own.reduce<Guess>(commonType, 'null') === 'double')
      return ['double', `${has}, so all become doubles, which hold them exactly`];
    const type = kinds.length <= 1 && TYPES[kinds[0] ?? 'string'];
    if (!type) return ['string', `${has}, so it is kept as text`];
    return [type, kinds[0] === 'local datetime' ? `${has}, which are taken to be in UTC` : undefined];
  }
}

/** Cells as a column of the type that `columnType` gave. */
export function columnOfCells(cells: readonly (Cell | undefined)[], type: DataType): Column {
  const plain = itemType(type) === 'string' ? cellText : countOrValue;
  const convert = isListType(type) ? (cell: Cell) => (cell as Scalar[]).map(plain) : plain;
  return columnOfValues(
    cells.map((cell) => (cell === undefined ? null : convert(cell))),
    type,
  );
}

function countOrValue(cell: Cell): unknown {
  return typeof cell === 'object' && 'text' in cell ? cell.count : cell;
}

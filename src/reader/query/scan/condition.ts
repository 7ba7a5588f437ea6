import type { Statistics } from '../../../codec/index.js';
import {
  type Batch,
  type BoolColumn,
  type Column,
  type DataType,
  getColumn,
  isListType,
} from '../../../column/index.js';
import { castColumn } from '../../../convert/index.js';
import { GraphArError, quote } from '../../../errors.js';
import { labelColumn } from '../../../info/index.js';
import { isObject, suggest } from '../../../runtime/index.js';
import type { StoredTable } from '../../table/index.js';
import { isMany, operandsOf } from '../arguments.js';
import {
  ANY_OUTCOME,
  compareColumn,
  EQUAL,
  GREATER,
  LESS,
  memberTest,
  operandAt,
  possibleOutcomes,
} from './compare.js';

/** What a column is compared with. */
export type ConditionValue = boolean | number | bigint | string | Date;

/**
 * Which rows a scan gives. Several tests of one column must all hold. As in SQL, a null passes neither a
 * comparison nor its negation; only `isNull` finds it.
 */
export type Condition<Name extends string = string> =
  | {
      readonly column: Name;
      readonly eq?: ConditionValue;
      readonly ne?: ConditionValue;
      readonly lt?: ConditionValue;
      readonly lte?: ConditionValue;
      readonly gt?: ConditionValue;
      readonly gte?: ConditionValue;
      readonly in?: Iterable<ConditionValue>;
      readonly isNull?: boolean;
    }
  | { readonly label: string }
  | { readonly and: readonly Condition<Name>[] }
  | { readonly or: readonly Condition<Name>[] }
  | { readonly not: Condition<Name> };

/** A condition, checked against a table. */
export interface Filter {
  readonly columns: readonly string[];
  /** 1 for each row that passes. The caller does not change it. */
  test(batch: Batch): Uint8Array;
  /** False if no row can pass, given what is known of each column. */
  mayPass(known: (column: string) => Statistics): boolean;
}

const ORDERS: Record<string, number> = { lt: LESS, lte: LESS | EQUAL, gt: GREATER, gte: GREATER | EQUAL };
const FORMS = ['label', 'and', 'or', 'not'];
const KEYS = ['column', 'eq', 'ne', ...Object.keys(ORDERS), 'in', 'isNull', ...FORMS];
/** Operands are read as a wider type, so that they need not fit the column's own. */
export const OPERAND_TYPES: Partial<Record<DataType, DataType>> = { int32: 'int64', float: 'double' };
export const MAX_DEPTH = 1000;
/** Comparing more values than this with a row group's statistics would take longer than reading it. */
const MAX_BOUNDED_VALUES = 4096;

/** A negation is passed down to the comparisons, so that a null passes neither one nor its opposite. */
export function compileFilter(condition: Condition, table: StoredTable, negated = false, depth = 0): Filter {
  if (depth > MAX_DEPTH) throw badCondition(`conditions are nested over ${MAX_DEPTH} deep`);
  if (!isObject(condition) || Array.isArray(condition)) throw badCondition('a condition must be an object');
  const keys = Object.keys(condition);
  const stray = keys.find((key) => !KEYS.includes(key));
  if (stray !== undefined) throw badCondition(`a condition has no ${quote(stray)}; ${suggest(stray, KEYS)}`);
  if ('column' in condition && keys.length > 1 && !keys.some((key) => FORMS.includes(key))) {
    const { column, ...tests } = condition;
    const { type } = table.field(column);
    const filters = Object.entries(tests).map(([test, value]) =>
      columnFilter(column, type, test, value, negated),
    );
    return combine(filters, !negated);
  }
  if (keys.length !== 1 || !FORMS.includes(keys[0]))
    throw badCondition(`a condition has a column and its tests, or one of ${FORMS.join(', ')}`);
  if ('label' in condition) return labelFilter(condition.label, table.labels, negated);
  if ('not' in condition) return compileFilter(condition.not, table, !negated, depth + 1);
  const [conditions] = Object.values(condition);
  if (!Array.isArray(conditions)) throw badCondition(`${keys[0]} takes an array of conditions`);
  const filters = conditions.map((each) => compileFilter(each, table, negated, depth + 1));
  return combine(filters, 'and' in condition !== negated);
}

function combine(filters: readonly Filter[], needsAll: boolean): Filter {
  if (filters.length === 1) return filters[0];
  return {
    columns: [...new Set(filters.flatMap(({ columns }) => columns))],
    test(batch) {
      const mask = new Uint8Array(batch.length).fill(needsAll ? 1 : 0);
      for (const filter of filters) {
        const own = filter.test(batch);
        if (needsAll) for (let row = 0; row < mask.length; row++) mask[row] &= own[row];
        else for (let row = 0; row < mask.length; row++) mask[row] |= own[row];
      }
      return mask;
    },
    mayPass: (known) => filters[needsAll ? 'every' : 'some']((filter) => filter.mayPass(known)),
  };
}

/** A null in a label's column means that the vertex lacks it. */
function labelFilter(label: string, labels: readonly string[], negated: boolean): Filter {
  if (!labels.includes(label))
    throw badCondition(`there is no label ${quote(String(label))}; ${suggest(String(label), labels)}`);
  const name = labelColumn(label);
  return {
    columns: [name],
    test(batch) {
      const { values } = getColumn(batch, name) as BoolColumn;
      return negated ? inverse(values) : values;
    },
    mayPass(known) {
      const { min, max, hasNull } = known(name);
      return negated ? min !== 1 || hasNull !== false : max !== 0;
    },
  };
}

function columnFilter(name: string, type: DataType, test: string, value: unknown, negated: boolean): Filter {
  if (test === 'isNull') {
    if (typeof value !== 'boolean') throw badCondition('isNull takes true or false', name);
    return nullFilter(name, value !== negated);
  }
  if (isListType(type)) throw badCondition('a list can only be tested with isNull', name);
  if (value === null) throw badCondition('nothing equals null; use isNull', name);
  if (test === 'in' && !isMany(value)) throw badCondition('in takes an array of values', name);
  const given = test === 'in' ? [...(value as Iterable<unknown>)] : [value];
  const operands = operandsOf(given, OPERAND_TYPES[type] ?? type, name);
  const values = given.map((_, row) => operandAt(operands, row));
  const mayBeNaN = type === 'float' || type === 'double';
  const hasNaN = values.some(Number.isNaN);
  if (hasNaN && test in ORDERS) throw badCondition('NaN has no order; use eq, ne or in', name);
  const isInverse = negated !== (test === 'ne');

  if (test === 'in' || hasNaN) {
    const isMember = memberTest(operands);
    const mayEqual = (known: Statistics) => values.some((one) => possibleOutcomes(known, one, false) & EQUAL);
    const asOperands = (column: Column) => (type === 'int32' ? castColumn(column, 'int64') : column);
    return valueFilter(
      name,
      (column) => (isInverse ? inverse(isMember(asOperands(column))) : isMember(asOperands(column))),
      (known) => isInverse || hasNaN || values.length > MAX_BOUNDED_VALUES || mayEqual(known),
    );
  }
  const accepted = (ORDERS[test] ?? EQUAL) ^ (isInverse ? ANY_OUTCOME : 0);
  return valueFilter(
    name,
    (column) => compareColumn(column, values[0], accepted),
    (known) => (possibleOutcomes(known, values[0], mayBeNaN) & accepted) !== 0,
  );
}

function valueFilter(
  name: string,
  test: (column: Column) => Uint8Array,
  mayPass: (known: Statistics) => boolean,
): Filter {
  return {
    columns: [name],
    test(batch) {
      const column = getColumn(batch, name);
      const [mask, { valid }] = [test(column), column];
      if (valid) for (let row = 0; row < mask.length; row++) mask[row] &= valid[row];
      return mask;
    },
    mayPass: (known) => mayPass(known(name)),
  };
}

function nullFilter(name: string, wantsNull: boolean): Filter {
  return {
    columns: [name],
    test(batch) {
      const valid = getColumn(batch, name).valid ?? new Uint8Array(batch.length).fill(1);
      return wantsNull ? inverse(valid) : valid;
    },
    mayPass: (known) => !wantsNull || known(name).hasNull !== false,
  };
}

function inverse(mask: Uint8Array): Uint8Array {
  const result = new Uint8Array(mask.length);
  for (let row = 0; row < mask.length; row++) result[row] = mask[row] ^ 1;
  return result;
}

function badCondition(reason: string, column?: string): GraphArError {
  return new GraphArError('INVALID_ARGUMENT', reason, { column });
}

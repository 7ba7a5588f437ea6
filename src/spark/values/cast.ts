import { type DataType, type Field, isListType, itemType } from '../../column/index.js';
import { canCast } from '../../convert/index.js';
import { GraphArError } from '../../errors.js';
import { sqlType } from '../../sql/index.js';
import { dayOf, fromMillis, mapItems, parseText } from './parse.js';
import { canonicalText, isReal } from './spell.js';

/** Like `castColumn`: an expression for the same value in the field's type, or null if it would change. */
export function castValue(value: string, from: DataType, field: Field): string {
  const { name: column, type: to } = field;
  sqlType(field);
  if (!canCast(from, to))
    throw new GraphArError('SCHEMA_MISMATCH', `there is no cast from ${from} to ${to}`, { column });
  if (from === to) return value;
  if (from === 'string') return parseText(value, to, { strictness: 'lossless' });
  if (to === 'string') {
    if (!isReal(itemType(from))) return canonicalText(value, from);
    const reason = `Spark spells numbers in its own way, so it cannot make a string of a ${from}; keep the type`;
    throw new GraphArError('UNSUPPORTED', reason, { column });
  }
  if (isListType(from))
    return mapItems(value, (item) => castValue(item, itemType(from), { ...field, type: itemType(to) }));

  if (from === 'timestamp') return dayOf(value);
  if (to === 'timestamp')
    return fromMillis(from === 'date' ? `unix_date(${value}) * 86400000L` : `CAST(${value} AS BIGINT)`);
  if (to === 'date') return `date_from_unix_date(try_cast(${value} AS INT))`;
  const cast = `try_cast(${value} AS ${sqlType(field)})`;
  if (!isReal(from) && !isReal(to)) return cast;
  const tests = [`try_cast(${cast} AS ${sqlType({ ...field, type: from })}) = ${value}`];
  // Spark takes 2^63 for the largest int64, and 2^31 for the largest int32.
  const [real, integer] = isReal(from) ? [value, to] : [cast, from];
  if (!isReal(integer)) tests.push(`${real} < pow(2, ${integer === 'int32' ? 31 : 63})`);
  return `CASE WHEN ${tests.join(' AND ')} THEN ${cast} END`;
}

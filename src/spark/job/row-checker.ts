import { type DataType, type Field, isListType, itemType } from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { type ErrorPlace, GraphArError } from '../../errors.js';
import { sqlType } from '../../sql/index.js';
import { createBuilder, encodeText } from '../../text/index.js';
import { NOT_NULLABLE } from '../../writer/index.js';
import { castValue } from '../values/cast.js';
import { canonicalText } from '../values/spell.js';
import type { Check, SqlColumn, SqlRows } from './rows.js';

/** Spark's ORC writer puts early days in the Julian calendar, which Arrow misreads, and moves the last second of 1969. */
const ORC_GAPS: Partial<Record<DataType, (value: string) => string>> = {
  date: (value) => `${value} < DATE '1582-10-15'`,
  timestamp: (value) => `(${value} < TIMESTAMP '1582-10-15' OR unix_millis(${value}) BETWEEN -999 AND -1)`,
};

/** Builds the query that casts one `SqlRows`, and gathers the ways in which a row of it can be bad. */
export class SqlRowChecker {
  /** A row has the fault of the first check that it fails. */
  readonly checks: Check[];
  /** Expressions for the result's columns, with their names. */
  readonly outputs: string[] = [];
  /** JOIN clauses, which may refer to the cast values. */
  readonly joins: string[] = [];
  readonly #casts: string[] = [];

  constructor(readonly rows: SqlRows) {
    this.checks = [...rows.checks];
  }

  /** A FROM clause for the rows, their cast values and what is joined to them. */
  get from(): string {
    return `(SELECT ${['*', ...this.#casts].join(', ')} FROM (${this.rows.select}))${this.joins.join('')}`;
  }

  column(name: string, type: DataType): SqlColumn {
    return this.rows.columns.get(name) ?? { value: `CAST(NULL AS ${sqlType({ name, type })})`, type };
  }

  /** The name of the source's column in the field's type; null where it does not fit. */
  tryCast(field: Field): string {
    const { value, type } = this.column(field.name, field.type);
    const name = `cast${this.#casts.length}`;
    this.#casts.push(`${castValue(value, type, field)} AS ${name}`);
    return name;
  }

  /** As `tryCast`, rejecting the rows that do not fit. */
  cast(field: Field, isKey = false): string {
    const { name: column, type: to } = field;
    const { value, type } = this.column(column, to);
    const cast = this.tryCast(field);
    if (type !== to) {
      const fault = (place: ErrorPlace) => misfit(castFault(place.value ?? '', type, to), to, place);
      this.checks.push({ when: `${cast} IS NULL AND ${value} IS NOT NULL`, ...this.shown(column), fault });
    }
    if (isKey) this.rejectNullKey(column);
    else if (field.nullable === false)
      this.checks.push({ when: `${value} IS NULL`, column, fault: invalid(NOT_NULLABLE) });
    return cast;
  }

  /** Adds the properties to the outputs as `c<j>`. Those in `inOrc` go to ORC files. */
  castProperties(fields: readonly Field[], inOrc: readonly Field[], keys: readonly string[] = []): void {
    for (const [at, field] of fields.entries()) {
      const cast = this.cast(field, keys.includes(field.name));
      this.outputs.push(`${cast} AS c${at}`);
      const isMoved = inOrc.some(({ name }) => name === field.name) && ORC_GAPS[itemType(field.type)];
      if (!isMoved) continue;
      const reason =
        "Spark's ORC writer would change this value; write another file type, or run without Spark";
      this.checks.push({
        when: isListType(field.type) ? `exists(${cast}, item -> ${isMoved('item')})` : isMoved(cast),
        ...this.shown(field.name),
        fault: (place) => new GraphArError('UNSUPPORTED', reason, place),
      });
    }
  }

  rejectNullKey(column: string): void {
    this.checks.push({ when: `${this.column(column, 'string').value} IS NULL`, column, fault: 'NULL_KEY' });
  }

  /** What a check needs to name a column and its value. */
  shown(column: string): Pick<Check, 'column' | 'value'> {
    const { value, type } = this.column(column, 'string');
    return { column, value: canonicalText(value, type) };
  }
}

/** Spark's timestamps have microseconds, which writing would cut off. */
export function wholeMillis(column: string, { value, type }: SqlColumn): Check[] {
  if (itemType(type) !== 'timestamp') return [];
  const isFiner = (instant: string) => `unix_micros(${instant}) % 1000 <> 0`;
  return [
    {
      when: isListType(type) ? `exists(${value}, item -> ${isFiner('item')})` : isFiner(value),
      column,
      value: `CAST(${value} AS STRING)`,
      fault: invalid('has sub-millisecond digits, and GraphAr counts whole milliseconds'),
    },
  ];
}

export function invalid(reason: string): (place: ErrorPlace) => GraphArError {
  return (place) => new GraphArError('INVALID_VALUE', reason, place);
}

/** The error for a value that Spark refused. `reason` is why a local run refuses it, if it does. */
export function misfit(reason: string | undefined, type: DataType, place: ErrorPlace): GraphArError {
  if (reason !== undefined) return invalid(reason)(place);
  const advice = "state the column's type, or run without Spark";
  return new GraphArError(
    'UNSUPPORTED',
    `Spark cannot be sure to keep this value as ${type}; ${advice}`,
    place,
  );
}

function castFault(text: string, from: DataType, to: DataType): string | undefined {
  const [builder, bytes] = [createBuilder(from, 1, { strictness: 'stated' }), encodeText(text)];
  let reason = builder.set(0, bytes, 0, bytes.length);
  if (reason === undefined) {
    castColumn(builder.finish(1), to, (_, why) => {
      reason = why;
    });
  }
  return reason;
}

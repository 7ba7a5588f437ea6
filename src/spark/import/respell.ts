import { GraphArError } from '../../errors.js';
import { type SourceMapping, sourceName } from '../../import/index.js';
import { invalid } from '../job/row-checker.js';
import type { SqlColumn, SqlRows } from '../job/rows.js';
import { literal } from '../sql.js';

const ADVICE = 'import this file without --spark';

/** Reads a typed header's booleans as import/rows/respell.ts does, and refuses what needs its other rules. */
export function respelled(rows: SqlRows, { source, respellings = new Map() }: SourceMapping): SqlRows {
  const [columns, checks] = [new Map(rows.columns), [...rows.checks]];
  for (const [column, { kind }] of respellings) {
    const { value, type } = columns.get(column) as SqlColumn;
    if (kind === 'boolean') {
      const flag = (text: string) => `if(trim(${text}) IN ('0', '1'), 'false', nullif(trim(${text}), ''))`;
      columns.set(column, {
        type,
        value: type === 'string' ? flag(value) : `transform(${value}, flag -> ${flag('flag')})`,
      });
    } else if (kind === 'escapes') {
      const when = `contains(array_join(${value}, ';'), ${literal('\\;')})`;
      if (type !== 'string')
        checks.push({ when, column, fault: invalid(`Spark cannot read \\; in a list; ${ADVICE}`) });
    } else {
      const reason = `Spark cannot apply a time zone or coordinate system of a typed file; ${ADVICE}`;
      throw new GraphArError('UNSUPPORTED', reason, { file: sourceName(source), column });
    }
  }
  return { ...rows, columns, checks };
}

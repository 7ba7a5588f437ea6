import { GraphArError } from '../../errors.js';
import { type SourceMapping, sourceName } from '../../import/index.js';
import type { SqlColumn, SqlRows } from '../job/rows.js';

/** Reads a typed header's booleans as import/rows/respell.ts does, and refuses what needs its other rules. */
export function respelled(rows: SqlRows, { source, respellings }: SourceMapping): SqlRows {
  const columns = new Map(rows.columns);
  for (const [column, { kind }] of respellings ?? []) {
    if (kind !== 'boolean') {
      const reason =
        'Spark cannot apply a time zone or a coordinate system; import this file without --spark';
      throw new GraphArError('UNSUPPORTED', reason, { file: sourceName(source), column });
    }
    const { value, type } = columns.get(column) as SqlColumn;
    const flag = (text: string) => `if(trim(${text}) IN ('0', '1'), 'false', nullif(trim(${text}), ''))`;
    columns.set(column, {
      type,
      value: type === 'string' ? flag(value) : `transform(${value}, flag -> ${flag('flag')})`,
    });
  }
  return { ...rows, columns };
}

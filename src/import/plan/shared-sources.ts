import type { Source, SourceColumn } from '../../formats/index.js';
import type { PlannedTable, SourceMapping } from './plan.js';

/**
 * The types of one source share a pass over it, so they must read each column alike.
 * A column whose data type differs between the types is read as text and cast later, and the mapping that
 * reports bad rows also parses the columns of the others.
 */
export function alignSharedSources<Table extends PlannedTable>(tables: readonly Table[]): Table[] {
  const readings = new Map<Source, Map<number, SourceColumn>>();
  for (const { source, columns, selection } of tables.flatMap(({ mappings }) => mappings)) {
    if (!selection) continue;
    const reading = readings.get(source) ?? new Map<number, SourceColumn>();
    readings.set(source, reading);
    for (const column of columns.filter(({ parts }) => !parts)) {
      const { at, type, inferred } = reading.get(column.at) ?? column;
      const agrees = type === column.type && Boolean(inferred) === Boolean(column.inferred);
      const name = `#${at}`;
      reading.set(at, agrees ? { ...column, name } : { at, name, type: 'string', stated: true });
    }
  }
  const aligned = (mapping: SourceMapping): SourceMapping => {
    const reading = mapping.selection && readings.get(mapping.source);
    if (!reading) return mapping;
    const own = mapping.columns.map((column) => ({
      ...(reading.get(column.at) ?? column),
      name: column.name,
      parts: column.parts?.map((part) => ({ ...(reading.get(part.at) ?? part), name: part.name })),
    }));
    const others = [...reading.values()].filter(({ at }) => !own.some((column) => column.at === at));
    return { ...mapping, columns: mapping.selection?.reportsFaults ? [...own, ...others] : own };
  };
  return tables.map((table) => ({ ...table, mappings: table.mappings.map(aligned) }));
}

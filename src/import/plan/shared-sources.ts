import type { Source, SourceColumn } from '../../formats/index.js';
import type { Feed, PlannedTable, TablePlan } from './plan.js';

/**
 * A source with several types is parsed once for each, and a row must be good or bad in all those passes
 * alike. So a column that the types disagree on is read as text and cast later, and the feed that reports
 * bad rows reads the other feeds' columns too.
 */
export function alignSharedSources({ vertices, edges }: TablePlan): TablePlan {
  return { vertices: align(vertices), edges: align(edges) };
}

function align<Table extends PlannedTable>(tables: readonly Table[]): Table[] {
  const readings = new Map<Source, Map<number, SourceColumn>>();
  for (const { source, columns } of tables.flatMap(({ feeds }) =>
    feeds.filter(({ selection }) => selection),
  )) {
    const reading = readings.get(source) ?? new Map<number, SourceColumn>();
    readings.set(source, reading);
    for (const column of columns) {
      const { at, type, inferred } = reading.get(column.at) ?? column;
      const agrees = type === column.type && Boolean(inferred) === Boolean(column.inferred);
      reading.set(
        at,
        agrees ? { ...column, name: `#${at}` } : { at, name: `#${at}`, type: 'string', stated: true },
      );
    }
  }
  const aligned = (feed: Feed): Feed => {
    const reading = feed.selection && readings.get(feed.source);
    if (!reading) return feed;
    const own = feed.columns.map((column) => ({ ...(reading.get(column.at) ?? column), name: column.name }));
    const others = [...reading.values()].filter(({ at }) => !own.some((column) => column.at === at));
    return { ...feed, columns: feed.selection?.reportsFaults ? [...own, ...others] : own };
  };
  return tables.map((table) => ({ ...table, feeds: table.feeds.map(aligned) }));
}

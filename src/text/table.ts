import {
  type Batch,
  type Field,
  findColumn,
  type RowRange,
  type SourceBatch,
  selectColumns,
  sliceBatch,
} from '../column/index.js';
import { GraphArError } from '../errors.js';

const VERTEX_INDEX = '_graphArVertexIndex';

/** A CSV or JSON chunk as a `OpenedFile`. `parse` reads the named fields, up to the first bad row. */
export function textTable(fields: readonly Field[], parse: (names: ReadonlySet<string>) => SourceBatch) {
  return {
    columns: fields.map(({ name, type }) => ({ name, type, fileType: 'text' })),
    async read(names: readonly string[], range?: RowRange): Promise<Batch[]> {
      for (const name of names) checkPresentOnce(fields, name);
      const parsed = parse(new Set(names));
      const bad = parsed.badRows?.[0];
      if (bad) throw new GraphArError('CORRUPT', bad.reason, bad);
      const batch = selectColumns(parsed, names);
      const end = Math.min(range?.end ?? Infinity, batch.length);
      return [sliceBatch(batch, Math.min(range?.start ?? 0, end), end)];
    },
  };
}

export function requireFields(expected: readonly Field[] | undefined): readonly Field[] {
  if (expected) return expected;
  throw new GraphArError('INVALID_ARGUMENT', 'a CSV or JSON chunk holds no types, so they must be given');
}

/** The fields of a chunk from before vertex chunks had an index column. */
export function withoutVertexIndex(fields: readonly Field[]): readonly Field[] {
  return fields.filter(({ name }) => name !== VERTEX_INDEX);
}

function checkPresentOnce(fields: readonly Field[], column: string): void {
  const count = fields.filter(({ name }) => name === column).length;
  if (count > 1) throw new GraphArError('CORRUPT', 'the header names it twice', { line: 1, column });
  findColumn(fields, column);
}

import { type Field, ownedBy, type Piece, type TableSource, weightOf } from '../../column/index.js';
import { withJoinedKeys } from '../../convert/index.js';
import type { Source } from '../../formats/index.js';
import { defer, defineTask, force } from '../../runtime/index.js';
import type { PlannedColumn } from '../plan/plan.js';

interface Joining {
  readonly joins: readonly (readonly [name: string, parts: readonly Field[]])[];
  readonly names: readonly string[];
}

/** The rows of a source with these columns, of which some may be keys of several. */
export function readColumns(source: Source, columns: readonly PlannedColumn[]): TableSource {
  const joins = columns.flatMap(({ name, parts }) => (parts ? [[name, parts] as const] : []));
  if (joins.length === 0) return source.read(columns);
  // A part is read under a name of its own, since it may be a property too, or belong to both ends.
  const named = joins.map(([name, parts]) => {
    const own = parts.map((part) => ({ ...part, name: `${part.name} (in ${name})` }));
    return [name, own] as const;
  });
  const table = source.read([
    ...columns.filter(({ parts }) => !parts),
    ...named.flatMap(([, parts]) => parts),
  ]);
  const joining = { joins: named, names: columns.map(({ name }) => name) };
  return {
    rows: table.rows,
    fraction: () => table.fraction?.(),
    async *pieces() {
      for await (const piece of table.pieces())
        yield defer(joinPiece, { piece, ...joining }, weightOf(piece), ownedBy(piece));
    },
  };
}

const joinPiece = defineTask('joinPiece', async ({ piece, joins, names }: Joining & { piece: Piece }) =>
  withJoinedKeys(await force(piece), joins, names),
);

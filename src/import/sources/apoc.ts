// The export of Neo4j's APOC library. One CSV file holds the columns and rows of nodes, and then those of relationships.
import {
  type Column,
  getColumn,
  isNull,
  ownedBy,
  type Piece,
  rowsWhere,
  type SourceBatch,
  takeSourceRows,
  weightOf,
} from '../../column/index.js';
import { textColumn } from '../../convert/index.js';
import type { Source } from '../../formats/index.js';
import { defer, defineTask, force } from '../../runtime/index.js';
import { textAt } from '../../text/index.js';
import type { Header, Heading, Role } from './header.js';

export type Side = 'vertices' | 'edges';

const MARKS: readonly Role[] = ['id', 'label', 'src', 'dst', 'label'];
const MARK_NAMES = ['_id', '_labels', '_start', '_end', '_type'];
/** What `useTypes` puts after a property's name. Its types are not needed, since the values show them. */
const TYPE_SUFFIX = /:(id|label|boolean|byte|short|int|long|float|double|char)$/;
/** The name under which `_type` is read, to tell the two kinds of row apart. */
const ROW_TYPE = '(relationship type)';

/** The nodes or the relationships of an APOC export, as a table of their own; nothing for another file. */
export function apocTable(source: Source, side: Side): { source: Source; header: Header } | undefined {
  const isSuffixed = source.header[0] === '_id:id';
  const names = source.header.map((text) => (isSuffixed ? text.replace(TYPE_SUFFIX, '') : text));
  const start = names.indexOf('_start');
  const marks = [0, 1, start, start + 1, start + 2];
  if (source.format !== 'csv' || !marks.every((at, mark) => names[at] === MARK_NAMES[mark])) return undefined;
  const headings = source.header.map((text, at): Heading => {
    const role = MARKS[marks.indexOf(at)] ?? 'property';
    return { at, text, name: names[at], role: at < start === (side === 'vertices') ? role : 'ignored' };
  });
  const read: Source['read'] = (columns) => {
    const table = source.read([...columns, { at: start + 2, name: ROW_TYPE, type: 'string', stated: true }]);
    const labels = columns.find(({ at }) => at === 1)?.name;
    async function* pieces() {
      for await (const piece of table.pieces())
        yield defer(rowsOfSide, { piece, side, labels }, weightOf(piece), ownedBy(piece));
    }
    return { fraction: () => table.fraction?.(), pieces };
  };
  const { files, format, dialect, header } = source;
  const description = `APOC export, ${source.description}`;
  const inferTypes: Source['inferTypes'] = (options) => source.inferTypes(options);
  return {
    source: { files, format, dialect, header, description, inferTypes, read },
    header: { headings, isTyped: false, labelsAreTypes: true },
  };
}

const rowsOfSide = defineTask(
  'rowsOfSide',
  async ({ piece, side, labels }: { piece: Piece; side: Side; labels?: string }): Promise<SourceBatch> => {
    const all = await force(piece);
    const types = withoutEmpty(getColumn(all, ROW_TYPE));
    const isWanted = (_: unknown, row: number) => Number(isNull(types, row) === (side === 'vertices'));
    const batch = takeSourceRows(all, rowsWhere(Uint8Array.from({ length: all.length }, isWanted)));
    const columns = new Map([...batch.columns].map(([name, column]) => [name, withoutEmpty(column)]));
    columns.delete(ROW_TYPE);
    if (labels !== undefined) {
      const column = getColumn(batch, labels);
      const joined = (row: number) => (textAt(column, row) ?? '').slice(1).replaceAll(':', ';');
      columns.set(labels, textColumn(column, joined));
    }
    return { ...batch, columns, badRows: all.badRows };
  },
);

/** APOC writes `""` for a property that a node or relationship lacks. */
function withoutEmpty(column: Column): Column {
  if (column.kind !== 'string') return column;
  const { length, offsets } = column;
  const isFilled = (_: unknown, row: number) => Number(offsets[row + 1] > offsets[row]);
  return { ...column, valid: Uint8Array.from({ length }, isFilled) };
}

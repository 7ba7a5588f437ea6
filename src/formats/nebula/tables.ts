// The CSV file of each type, and what the importer's config says of its columns. The files have no header.
import {
  type Batch,
  type Field,
  getColumn,
  getInt64s,
  type ListColumn,
  readInt64,
  words,
} from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { DST_INDEX, LABEL, SRC_INDEX } from '../../info/index.js';
import type { Context } from '../../runtime/index.js';
import { ByteSink, encodeText, textAt } from '../../text/index.js';
import { distinctKeys, endVertices } from '../shared/learning/output.js';
import type { KeyedEdges, KeyedGraph, KeyedTable, KeyedVertices } from '../shared/output.js';
import { cellAt, NULL_TEXT, textCell } from './cells.js';
import { typesOf } from './schema.js';

const BLOCK_BYTES = 2 ** 20;

/** A vertex has one id in the whole space, whatever its type. */
export interface Vids {
  /** The space's `vid_type`. */
  readonly schemaType: string;
  readonly importerType: 'INT' | 'STRING';
  cell(type: KeyedVertices, key: string): string;
}

export interface NebulaTable {
  readonly words: readonly string[];
  /** The part of the config that says what the columns are. */
  readonly source: object;
  bytes(): AsyncIterable<Uint8Array>;
}

/** The ids are the keys if those are integers that no two vertices share, or if there is one type. Else `TYPE:KEY`. */
export async function planVids(graph: KeyedGraph): Promise<Vids> {
  if (await distinctKeys(graph)) return { schemaType: 'INT64', importerType: 'INT', cell: (_, key) => key };
  const isPrefixed = graph.vertices.length > 1;
  const vidOf = ({ subject }: KeyedVertices, key: string) => (isPrefixed ? `${subject}:${key}` : key);
  let length = 1;
  for (const table of graph.vertices) {
    if (isPrefixed && table.subject.includes(':')) {
      const reason =
        'a vertex id is TYPE:KEY, so the type cannot have a colon; rename it with `graphar transform --rename`';
      throw new GraphArError('UNSUPPORTED', reason, { file: table.info.title });
    }
    for await (const batch of table.keyRows()) {
      const keys = getColumn(batch, table.key.name);
      for (let row = 0; row < batch.length; row++)
        length = Math.max(length, encodeText(vidOf(table, textAt(keys, row) ?? '')).length);
    }
  }
  return {
    schemaType: `FIXED_STRING(${length})`,
    importerType: 'STRING',
    cell: (type, key) => textCell(vidOf(type, key)),
  };
}

/** The id, the properties, and for each label whether the vertex has it. A label is a tag without properties. */
export function vertexTable(table: KeyedVertices, vids: Vids, context: Context): NebulaTable {
  const { info, key, properties } = table;
  // A second insert of the type's own tag would clear its properties.
  const labels = info.labels.filter((label) => label !== info.type);
  const id = { type: vids.importerType, index: 0 };
  const labelTags = labels.map((name, at) => ({
    name,
    id: { ...id },
    filter: { expr: `Record[${1 + properties.length + at}] == "true"` },
  }));
  const lineAt = (batch: Batch, row: number) => {
    const vid = vids.cell(table, textAt(getColumn(batch, key.name), row) ?? '');
    const own = labels.length > 0 ? textsAt(getColumn(batch, LABEL) as ListColumn, row) : [];
    return (
      vid + propertyCells(batch, properties, row) + labels.map((label) => `,${own.includes(label)}`).join('')
    );
  };
  return {
    words: [info.type],
    source: { tags: [{ name: info.type, id, props: propsOf(table, 1) }, ...labelTags] },
    bytes: () => csvBlocks(table, lineAt, context),
  };
}

/** The ids of the ends, the rank and the properties. Only the rank keeps two edges with the same ends apart. */
export async function edgeTable(table: KeyedEdges, vids: Vids, context: Context): Promise<NebulaTable> {
  const { info, src, dst, properties } = table;
  const [srcVertices, dstVertices] = endVertices(table);
  const countsRepeats = await isSortedByEnds(table);
  let [lastEnds, rank] = ['', -1];
  const lineAt = (batch: Batch, row: number) => {
    const source = vids.cell(srcVertices, textAt(getColumn(batch, src.field.name), row) ?? '');
    const ends = `${source},${vids.cell(dstVertices, textAt(getColumn(batch, dst.field.name), row) ?? '')}`;
    rank = countsRepeats && ends !== lastEnds ? 0 : rank + 1;
    lastEnds = ends;
    return `${ends},${rank}${propertyCells(batch, properties, row)}`;
  };
  const end = (index: number) => ({ id: { type: vids.importerType, index } });
  return {
    words: [info.srcType, info.edgeType, info.dstType],
    source: {
      edges: [
        { name: info.edgeType, src: end(0), dst: end(1), rank: { index: 2 }, props: propsOf(table, 3) },
      ],
    },
    bytes: () => csvBlocks(table, lineAt, context),
  };
}

/** If the edges are sorted by both ends, either one first, then those with the same ends lie together. */
async function isSortedByEnds(table: KeyedEdges): Promise<boolean> {
  let [bySource, byDest, lastSrc, lastDst] = [true, true, 0, 0];
  for await (const batch of table.idRows([])) {
    const [sources, targets] = [SRC_INDEX, DST_INDEX].map((name) => words(getInt64s(batch, name)));
    for (let row = 0; row < batch.length; row++) {
      const src = readInt64(sources, row);
      const dst = readInt64(targets, row);
      bySource &&= (src - lastSrc || dst - lastDst) >= 0;
      byDest &&= (dst - lastDst || src - lastSrc) >= 0;
      lastSrc = src;
      lastDst = dst;
    }
    if (!bySource && !byDest) return false;
  }
  return true;
}

function propsOf({ subject, properties }: KeyedTable, first: number): object[] {
  return properties.map((field, at) => ({
    name: field.name,
    type: typesOf(field, subject)[1],
    index: first + at,
    nullable: true,
    nullValue: field.type === 'string' ? NULL_TEXT : '',
  }));
}

function propertyCells(batch: Batch, properties: readonly Field[], row: number): string {
  let cells = '';
  for (const { name } of properties) cells += `,${cellAt(getColumn(batch, name), row)}`;
  return cells;
}

function textsAt({ items, offsets }: ListColumn, row: number): (string | null)[] {
  return Array.from({ length: offsets[row + 1] - offsets[row] }, (_, at) => textAt(items, offsets[row] + at));
}

async function* csvBlocks(
  { subject, count, rows: allRows }: KeyedTable,
  lineAt: (batch: Batch, row: number) => string,
  context: Context,
): AsyncGenerator<Uint8Array> {
  let [sink, rows] = [new ByteSink(), 0];
  for await (const batch of allRows()) {
    for (let row = 0; row < batch.length; row++, rows++) {
      sink.text(`${lineAt(batch, row)}\n`);
      if (sink.length < BLOCK_BYTES) continue;
      yield sink.finish();
      sink = new ByteSink();
    }
    context.report({ stage: 'export', subject, rows, fraction: rows / count });
  }
  yield sink.finish();
}

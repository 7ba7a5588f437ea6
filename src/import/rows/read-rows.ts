// Reads the rows of a planned type, as the pieces that the writer takes.

import type { Field, Piece, SourceBatch, TableSource } from '../../column/index.js';
import { getColumn, nullBatch, ownedBy, weightOf } from '../../column/index.js';
import { KeyIndex, type KeyTable } from '../../index/index.js';
import { LABEL, labelColumn } from '../../info/index.js';
import { type Context, defer, defineTask, force, mapAhead, type Task } from '../../runtime/index.js';
import { fractionRead, labelFlags, RowChecker } from '../../writer/index.js';
import type {
  Classifier,
  EndTypeLookup,
  KeySource,
  PlannedTable,
  RowSelection,
  SourceMapping,
} from '../plan/plan.js';
import { columnNames, KEY_COLUMN } from '../plan/plan.js';
import { castToText, selectRows } from './classify.js';
import { readColumns } from './read-columns.js';
import { respell } from './respell.js';
import { sideBySide } from './side-by-side.js';

/** What must be done to the rows of a source before they are rows of the type. */
interface Adjustment extends Pick<SourceMapping, 'labels' | 'typeLabel' | 'respellings'> {
  readonly selection?: RowSelection<KeyTable>;
  /** The properties that the source lacks. */
  readonly absent: readonly Field[];
  readonly allLabels: readonly string[];
}

/** Several edge files and several passes look up the same keys, which are read only once. */
const loadedKeys = new WeakMap<KeySource, KeyTable>();

export function readRows(
  context: Context,
  planned: PlannedTable & { labels?: readonly string[] },
): TableSource {
  const { fields, mappings, labels: allLabels = [] } = planned;
  const tables = mappings.map((one) =>
    one.beside?.length ? sideBySide([one, ...one.beside]) : readColumns(one.source, one.columns),
  );
  const counts = tables.map(({ rows }, at) => (mappings[at].selection ? undefined : rows));
  const sizes = mappings.map(({ source }) => source.files.reduce((total, { size }) => total + size, 1));
  let current = 0;
  return {
    rows: counts.includes(undefined) ? undefined : totalOf(counts as number[]),
    fraction: () =>
      (totalOf(sizes.slice(0, current)) + sizes[current] * (tables[current].fraction?.() ?? 0)) /
      totalOf(sizes),
    async *pieces() {
      for (const [at, mapping] of mappings.entries()) {
        current = at;
        const { labels, typeLabel, respellings, selection: wanted } = mapping;
        const selection = wanted && { ...wanted, classifier: await withKeys(context, wanted.classifier) };
        const present = new Set(columnNames(mapping));
        const absent = fields.filter(({ name }) => !present.has(name));
        const adjustment = { selection, typeLabel, respellings, labels, absent, allLabels };
        const isPlain =
          !selection && !labels && typeLabel === undefined && absent.length === 0 && !respellings?.size;
        for await (const piece of tables[at].pieces())
          yield isPlain
            ? piece
            : defer(adjustPiece, { piece, ...adjustment }, weightOf(piece), ownedBy(piece));
      }
    },
  };
}

/** The classifier with the keys of its vertex types in memory, so that a task can use it. */
export async function withKeys(
  context: Context,
  { column, src, dst }: Classifier,
): Promise<Classifier<KeyTable>> {
  const load = async (end: EndTypeLookup) => {
    const keys = new Map<string, KeyTable>();
    for (const [type, source] of end.keys)
      keys.set(type, loadedKeys.get(source) ?? (await loadKeys(context, type, source)));
    return { ...end, keys };
  };
  return { column, src: src && (await load(src)), dst: dst && (await load(dst)) };
}

/** Runs a task on each piece of a table, a few at a time, and yields the results in order. */
export async function* scanPieces<Input, Output extends { length: number }>(
  context: Context,
  subject: string,
  table: TableSource,
  task: Task<Input & { piece: Piece }, Output>,
  input: Input,
): AsyncGenerator<Output> {
  const { workers } = context;
  const run = (piece: Piece) => workers.run(task, { ...input, piece }, weightOf(piece));
  let rows = 0;
  for await (const output of mapAhead(table.pieces(), { count: workers.threads + 1 }, run)) {
    rows += output.length;
    context.report({ stage: 'scan', subject, rows, fraction: fractionRead(table, rows) });
    yield output;
  }
}

async function loadKeys(context: Context, type: string, source: KeySource): Promise<KeyTable> {
  const index = new KeyIndex('string');
  for await (const keys of source.stored()) index.add(castToText(keys));
  const table = readRows(context, { fields: [], mappings: source.mappings });
  for await (const keys of scanPieces(context, type, table, keysOfPiece, {})) index.add(keys);
  loadedKeys.set(source, index.table);
  return index.table;
}

const keysOfPiece = defineTask('keysOfPiece', async ({ piece }: { piece: Piece }) =>
  castToText(getColumn(await force(piece), KEY_COLUMN)),
);

const adjustPiece = defineTask(
  'adjustPiece',
  async (input: Adjustment & { piece: Piece }): Promise<SourceBatch> => {
    const { piece, selection, typeLabel, labels = [], respellings = [], absent, allLabels } = input;
    const all = await force(piece);
    const batch = selection ? selectRows(all, selection) : all;
    const { length } = batch;
    const columns = new Map([...batch.columns, ...nullBatch(absent, length).columns]);
    for (const [name, rule] of respellings) columns.set(name, respell(getColumn(batch, name), rule));
    for (const label of labels)
      columns.set(labelColumn(label), { kind: 'bool', length, values: new Uint8Array(length).fill(1) });
    if (typeLabel !== undefined) {
      // The writer would refuse the label that names the type, so it gets a flag for each label instead of the text.
      for (const [name, flags] of labelFlags(new RowChecker(batch), [...allLabels, typeLabel]))
        columns.set(name, flags);
      columns.delete(LABEL);
    }
    return { ...batch, columns };
  },
);

function totalOf(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

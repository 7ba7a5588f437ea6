// Reads the rows of a planned type, as the pieces that the writer takes.
import type { Field, Piece, SourceBatch, TableSource } from '../../column/index.js';
import { getColumn, nullBatch, ownedBy, weightOf } from '../../column/index.js';
import { LABEL, labelColumn } from '../../info/index.js';
import { buffersOf, type Context, defer, defineTask, force } from '../../runtime/index.js';
import { labelFlags, RowChecker } from '../../writer/index.js';
import type { PlannedTable, SourceMapping, TablePlan } from '../plan/plan.js';
import { columnNames } from '../plan/plan.js';
import { respell } from './respell.js';
import { Router } from './router.js';
import { sideBySide } from './side-by-side.js';

/** What must be done to the rows of a source before they are rows of the type. */
interface Adjustment extends Pick<SourceMapping, 'labels' | 'typeLabel' | 'respellings'> {
  /** The properties that the source lacks. */
  readonly absent: readonly Field[];
  readonly allLabels: readonly string[];
}

type LabelledTable = PlannedTable & { readonly labels?: readonly string[] };

/** Gives the function that reads a type of the plan. Types that share a source share one pass over it. */
export function rowReader(
  context: Context,
  { vertices, edges }: TablePlan,
): (planned: LabelledTable) => TableSource {
  const router = new Router(
    context,
    [...vertices, ...edges].flatMap(({ mappings }) => mappings),
  );
  return (planned) => readRows(router, planned);
}

function readRows(router: Router, planned: LabelledTable): TableSource {
  const { fields, mappings, labels: allLabels = [] } = planned;
  const tables = mappings.map((one) =>
    one.beside?.length ? sideBySide([one, ...one.beside]) : router.read(one),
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
        const { labels, typeLabel, respellings, selection } = mapping;
        const present = new Set(columnNames(mapping));
        const absent = fields.filter(({ name }) => !present.has(name));
        const adjustment = { typeLabel, respellings, labels, absent, allLabels };
        const isPlain =
          !selection && !labels && typeLabel === undefined && absent.length === 0 && !respellings?.size;
        for await (const piece of tables[at].pieces()) {
          const owned = selection ? buffersOf(piece) : ownedBy(piece);
          yield isPlain ? piece : defer(adjustPiece, { piece, ...adjustment }, weightOf(piece), owned);
        }
      }
    },
  };
}

const adjustPiece = defineTask(
  'adjustPiece',
  async (input: Adjustment & { piece: Piece }): Promise<SourceBatch> => {
    const { piece, typeLabel, labels = [], respellings = [], absent, allLabels } = input;
    const batch = await force(piece);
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

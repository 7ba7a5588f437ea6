// Gives each type its rows of the sources that hold several types, with one pass over each such source.
import {
  batchBytes,
  getColumn,
  ownedBy,
  type Piece,
  type SourceBatch,
  type TableSource,
  weightOf,
} from '../../column/index.js';
import { type Context, defineTask, force, mapAhead, type Spilled } from '../../runtime/index.js';
import type {
  Classifier,
  EndTypeLookup,
  KeySource,
  PlannedColumn,
  RowSelection,
  SourceMapping,
} from '../plan/plan.js';
import { KEY_COLUMN } from '../plan/plan.js';
import { castToText, type LoadedClassifier, type Route, routeRows } from './classify.js';
import { type KeyTypes, KeyTypesBuilder } from './key-types.js';
import { readColumns } from './read-columns.js';
import { scanPieces } from './scan-pieces.js';

type Selecting = SourceMapping & { readonly selection: RowSelection };

/** The share of the budget for rows that wait for their type's turn. Further ones spill. */
const WAITING_SHARE = 0.05;

/**
 * The first mapping to read a source takes the pass over it, and sets aside the rows of the others. A mapping that
 * is read a second time takes another pass.
 */
export class Router {
  readonly #unread: Set<Selecting>;
  readonly #waiting = new Map<Selecting, Spilled<SourceBatch>[]>();
  #waitingBytes = 0;

  constructor(
    private readonly context: Context,
    mappings: readonly SourceMapping[],
  ) {
    this.#unread = new Set(mappings.filter(isSelecting));
  }

  /** The mapping's rows. They keep their line numbers, and the caller may hand their buffers over. */
  read(mapping: SourceMapping): TableSource {
    if (!isSelecting(mapping)) return readColumns(mapping.source, mapping.columns);
    let fraction: TableSource['fraction'];
    return {
      fraction: () => fraction?.(),
      pieces: () => this.#batches(mapping, (known) => (fraction = known)),
    };
  }

  async *#batches(mapping: Selecting, onStart: (fraction: TableSource['fraction']) => void) {
    const waiting = this.#waiting.get(mapping);
    this.#waiting.delete(mapping);
    if (waiting) {
      const total = waiting.length;
      onStart(() => 1 - waiting.length / total);
      for (let load = waiting.shift(); load; load = waiting.shift()) yield await load();
      return;
    }

    const group = this.#takeGroup(mapping);
    const { lead, columns, routes } = planPass(group);
    const table = readColumns(mapping.source, columns);
    onStart(() => table.fraction?.());
    const { workers } = this.context;
    const classifier = await withKeys(this.context, lead.selection.classifier);
    const route = (piece: Piece) =>
      workers.run(routePiece, { piece, classifier, routes }, weightOf(piece), ownedBy(piece));
    const aside = group.map((): Spilled<SourceBatch>[] => []);
    for await (const routed of mapAhead(table.pieces(), { count: workers.threads + 1 }, route)) {
      for (const [at, batch] of routed) {
        if (at === 0) yield batch;
        else aside[at].push(await this.#setAside(batch));
      }
    }
    for (const [at, other] of group.entries()) if (at > 0) this.#waiting.set(other, aside[at]);
  }

  /** The mapping, and the unread ones that tell rows apart as it does and read their shared columns alike. */
  #takeGroup(first: Selecting): Selecting[] {
    const group: Selecting[] = [];
    const readings = new Map<number, string>();
    const fits = (column: PlannedColumn) =>
      column.parts || (readings.get(column.at) ?? readingOf(column)) === readingOf(column);
    for (const one of new Set([first, ...this.#unread])) {
      if (!classifyAlike(one, first) || !one.columns.every(fits)) continue;
      for (const column of one.columns) if (!column.parts) readings.set(column.at, readingOf(column));
      this.#unread.delete(one);
      group.push(one);
    }
    return group;
  }

  async #setAside(batch: SourceBatch): Promise<Spilled<SourceBatch>> {
    this.#waitingBytes += batchBytes(batch);
    const { budget, spill } = this.context;
    return this.#waitingBytes > budget * WAITING_SHARE ? spill.put(batch) : async () => batch;
  }
}

function isSelecting(mapping: SourceMapping): mapping is Selecting {
  return mapping.selection !== undefined;
}

/** All that is known of a column but its name. */
function readingOf({ at, type, inferred, stated, listSeparator, parts }: PlannedColumn): string {
  return JSON.stringify([at, type, inferred, stated, listSeparator, parts]);
}

function classifyAlike(one: Selecting, other: Selecting): boolean {
  const traitsOf = ({ source, columns, selection: { classifier } }: Selecting) => {
    const { column, src, dst } = classifier;
    const positions = [column, src?.column, dst?.column].map(
      (name) => columns.find((one) => one.name === name)?.at,
    );
    return [source, src?.keys, dst?.keys, ...positions];
  };
  const traits = traitsOf(other);
  return traitsOf(one).every((trait, at) => trait === traits[at]);
}

/** The columns have the names of the mapping that reports bad rows, since its messages will use them. */
function planPass(group: readonly Selecting[]) {
  const lead = group.find(({ selection }) => selection.reportsFaults) ?? group[0];
  const columns = [...lead.columns];
  const names = new Map(columns.map((column) => [readingOf(column), column.name]));
  const nameOf = (column: PlannedColumn) => {
    const name = names.get(readingOf(column)) ?? `(column ${columns.length})`;
    if (!names.has(readingOf(column))) columns.push({ ...column, name });
    names.set(readingOf(column), name);
    return name;
  };
  const routes = group.map(
    ({ selection: { kinds, reportsFaults }, columns: own }): Route => ({
      kinds,
      reportsFaults,
      columns: own.map((column) => [column.name, nameOf(column)]),
    }),
  );
  return { lead, columns, routes };
}

const routePiece = defineTask(
  'routePiece',
  async (input: { piece: Piece; classifier: LoadedClassifier; routes: readonly Route[] }) =>
    routeRows(await force(input.piece), input.classifier, input.routes),
);

/** Both ends, several edge files and several passes look up the same keys, which are read only once. */
const loadedKeys = new WeakMap<KeySource, { sources: readonly KeySource[]; keys: KeyTypes }[]>();

/** The classifier with the keys of its vertex types in memory, so that a task can use it. */
export async function withKeys(
  context: Context,
  { column, src, dst }: Classifier,
): Promise<LoadedClassifier> {
  const load = async (end: EndTypeLookup) => {
    const sources = [...end.keys.values()];
    const known = loadedKeys.get(sources[0]) ?? [];
    const isSame = (others: readonly KeySource[]) =>
      others.length === sources.length && others.every((other, at) => other === sources[at]);
    const keys = known.find((one) => isSame(one.sources))?.keys ?? (await loadKeys(context, end.keys));
    if (!known.some((one) => one.keys === keys)) loadedKeys.set(sources[0], [...known, { sources, keys }]);
    return { ...end, keys };
  };
  return { column, src: src && (await load(src)), dst: dst && (await load(dst)) };
}

async function loadKeys(context: Context, sources: EndTypeLookup['keys']): Promise<KeyTypes> {
  const builder = new KeyTypesBuilder([...sources.keys()]);
  const router = new Router(
    context,
    [...sources.values()].flatMap(({ mappings }) => mappings),
  );
  for (const [code, [type, { stored, mappings }]] of [...sources].entries()) {
    for await (const keys of stored()) builder.add(castToText(keys), code);
    for (const mapping of mappings) {
      for await (const keys of scanPieces(context, type, router.read(mapping), keysOfPiece, {}))
        builder.add(keys, code);
    }
  }
  return builder.finish();
}

const keysOfPiece = defineTask('keysOfPiece', async ({ piece }: { piece: Piece }) =>
  castToText(getColumn(await force(piece), KEY_COLUMN)),
);

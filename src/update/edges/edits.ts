// The work on one window of a list, which runs on any thread. An edit is a row that says what to do at a pair of ends.
import {
  allocateFixed,
  type Batch,
  batchOf,
  type Column,
  concatBatches,
  concatInt32s,
  firstWhere,
  getColumn,
  getInt32s,
  isSameValue,
  type SortColumns,
  takeColumn,
} from '../../column/index.js';
import { allocateWords } from '../../index/index.js';
import { DST_INDEX, SRC_INDEX } from '../../info/index.js';
import { defineTask, discard } from '../../runtime/index.js';
import { textAt } from '../../text/index.js';
import type { Renumbering } from '../vertices/vertex-ids.js';

/** The column of an edit's action, and that of the number by which it gets its verdict. */
export const [ACTION, EDIT_NUMBER] = ['_graphArAction', '_graphArEditNumber'];

/** At one pair of ends, the actions take effect in this order. `moved` brings back a stored edge under its final ids. */
export const ACTIONS = { moved: 0, delete: 1, set: 2, add: 3 } as const;

/** What an edit finds among the stored edges. Of two verdicts for one row, the greater counts. */
export const VERDICTS = { absent: 0, same: 1, different: 2, ambiguous: 3, repeated: 4 } as const;

/** How the edits of one edge type find their edges. */
export interface MatchRules {
  /** The properties that must be equal beside the ends. */
  readonly deleteKey: readonly string[];
  readonly setKey: readonly string[];
  /** Parallel edges take the `set` edits in their order, instead of by a key. */
  readonly setsInOrder: boolean;
  /** The properties that a `set` gives. */
  readonly setNames: readonly string[];
}

/** Stored edges and edits, both sorted, from one range of the sort order. No pair of ends lies in two windows. */
export interface EditWindow {
  readonly stored: readonly Batch[];
  readonly edits: readonly Batch[];
}

export interface EndRenumberings {
  readonly src?: Renumbering;
  readonly dst?: Renumbering;
  /** For each end, a bit for each id that changes. Unlike the renumbering, these fit the cache. */
  readonly changed?: { readonly src?: Int32Array; readonly dst?: Int32Array };
}

export function endRenumberings(src?: Renumbering, dst?: Renumbering): EndRenumberings {
  return { src, dst, changed: { src: src && changedBits(src), dst: dst && changedBits(dst) } };
}

interface WindowTask extends EditWindow {
  readonly by: SortColumns;
  readonly rules: MatchRules;
  /** The columns to work on. */
  readonly names: readonly string[];
}

/** Gives each edit its verdict. A `set` does not see the edges that a `delete` takes. */
export const matchEdits = defineTask('matchEdits', (task: WindowTask) => {
  const joined = new JoinedWindow(task);
  const { rows, storedCount } = joined;
  const { deleteKey, setKey, setsInOrder, setNames } = task.rules;
  const numbers = joined.editColumn(EDIT_NUMBER);
  const verdicts = new Uint8Array(numbers.length);
  const values = setNames.map((name) => getColumn(rows, name));
  const judge = (edits: number[], key: readonly string[], verdictOf: (edit: number) => number) => {
    const seen = new Set<string>();
    for (const edit of edits.sort(
      (one, other) => numbers[one - storedCount] - numbers[other - storedCount],
    )) {
      const signature = joined.signature(edit, key);
      verdicts[edit - storedCount] = seen.has(signature) ? VERDICTS.repeated : verdictOf(edit);
      seen.add(signature);
    }
  };
  for (const { edges, edits } of joined.pairs()) {
    const [deletes, sets] = [joined.withAction(edits, ACTIONS.delete), joined.withAction(edits, ACTIONS.set)];
    const doomed = joined.bySignature(edges, deleteKey);
    judge(deletes, deleteKey, (edit) =>
      doomed.has(joined.signature(edit, deleteKey)) ? VERDICTS.different : VERDICTS.absent,
    );
    if (setsInOrder) {
      for (const edit of sets.slice(0, edges.length)) verdicts[edit - storedCount] = VERDICTS.different;
      continue;
    }
    const left = joined.bySignature(joined.without(edges, deletes, deleteKey), setKey);
    judge(sets, setKey, (edit) => {
      const [edge, parallel] = left.get(joined.signature(edit, setKey)) ?? [];
      if (edge === undefined) return VERDICTS.absent;
      if (parallel !== undefined) return VERDICTS.ambiguous;
      return values.every((column) => isSameValue(column, edge, column, edit))
        ? VERDICTS.same
        : VERDICTS.different;
    });
  }
  return { numbers, verdicts };
});

/** Merges the edits into the edges in one pass. It leaves out the stored edges that have a renumbered end. */
export const applyEdits = defineTask(
  'applyEdits',
  (task: WindowTask & { renumberings: EndRenumberings }): Batch => {
    const joined = new JoinedWindow(task);
    const { rows, storedCount } = joined;
    const { deleteKey, setKey, setsInOrder, setNames } = task.rules;
    const isRenumbered = renumberedRows(rows, storedCount, task.renumberings);
    const order = new Int32Array(rows.length);
    /** For a place in `order`, the edit that gives it its values. */
    const setBy = new Map<number, number>();
    let length = 0;
    let passed = 0;
    for (const { start, edges: stored, edits } of joined.pairs()) {
      length = listRows(passed, start, isRenumbered, order, length);
      passed = start + stored.length;
      const present = [
        ...stored.filter((row) => !isRenumbered[row]),
        ...joined.withAction(edits, ACTIONS.moved),
      ];
      const edges = joined.without(present, joined.withAction(edits, ACTIONS.delete), deleteKey);
      const sets = joined.withAction(edits, ACTIONS.set);
      const byKey = sets.length > 0 && !setsInOrder ? joined.bySignature(sets, setKey) : undefined;
      for (const [rank, edge] of edges.entries()) {
        const edit = byKey ? byKey.get(joined.signature(edge, setKey))?.[0] : sets[rank];
        if (edit !== undefined) setBy.set(length, edit);
        order[length++] = edge;
      }
      for (const edit of joined.withAction(edits, ACTIONS.add)) order[length++] = edit;
    }
    length = listRows(passed, storedCount, isRenumbered, order, length);

    const edgeRows = order.subarray(0, length);
    const valueRows = setBy.size > 0 ? edgeRows.slice() : edgeRows;
    for (const [place, edit] of setBy) valueRows[place] = edit;
    discard([rows, order, valueRows, isRenumbered]);
    const take = (name: string) =>
      takeColumn(getColumn(rows, name), setNames.includes(name) ? valueRows : edgeRows);
    return batchOf(
      length,
      task.names.map((name) => [name, withoutIdleValidity(take(name))]),
    );
  },
);

/** A byte for each of the first `count` rows, which is set if one of its ends is deleted or gets another id. */
export function renumberedRows(rows: Batch, count: number, { changed }: EndRenumberings): Uint8Array {
  const { src, dst } = changed ?? {};
  const mask = new Uint8Array(count);
  if (src) markRenumbered(getInt32s(rows, SRC_INDEX), src, mask);
  if (dst) markRenumbered(getInt32s(rows, DST_INDEX), dst, mask);
  return mask;
}

/** A window as one batch, with the stored edges first and then the edits. A row's number means a row of that batch. */
class JoinedWindow {
  readonly rows: Batch;
  readonly storedCount: number;
  readonly #actions: Int32Array;

  constructor(private readonly task: WindowTask) {
    const { stored, edits, names } = task;
    // The edits lack the column of positions, if the edges have it.
    const padded = (batch: Batch) =>
      names.map((name) => [name, batch.columns.get(name) ?? allocateFixed('int32', batch.length)] as const);
    this.rows = concatBatches([...stored, ...edits].map((batch) => batchOf(batch.length, padded(batch))));
    this.#actions = this.editColumn(ACTION);
    this.storedCount = this.rows.length - this.#actions.length;
  }

  editColumn(name: string): Int32Array {
    return concatInt32s(this.task.edits.map((batch) => getInt32s(batch, name)));
  }

  /** Each pair of ends that has edits, in order. `start` is where its stored edges begin, or would. */
  *pairs(): Generator<{ start: number; edges: number[]; edits: number[] }> {
    const { rows, storedCount } = this;
    const [major, minor] = this.task.by.map((name) => getInt32s(rows, name));
    const compare = (one: number, other: number) => major[one] - major[other] || minor[one] - minor[other];
    for (let row = 0, edit = storedCount; edit < rows.length; ) {
      const pair = edit;
      const start = firstWhere(row, storedCount, (stored) => compare(stored, pair) >= 0);
      const [edges, edits]: number[][] = [[], []];
      for (row = start; row < storedCount && compare(row, pair) === 0; row++) edges.push(row);
      for (; edit < rows.length && compare(edit, pair) === 0; edit++) edits.push(edit);
      yield { start, edges, edits };
    }
  }

  withAction(edits: readonly number[], action: number): number[] {
    return edits.filter((edit) => this.#actions[edit - this.storedCount] === action);
  }

  /** Equal for two rows exactly if their values in the key's columns are. */
  signature(row: number, key: readonly string[]): string {
    return key.length === 0 ? '' : JSON.stringify(key.map((name) => textAt(getColumn(this.rows, name), row)));
  }

  bySignature(rows: readonly number[], key: readonly string[]): Map<string, number[]> {
    const groups = new Map<string, number[]>();
    for (const row of rows) {
      const signature = this.signature(row, key);
      if (!groups.get(signature)?.push(row)) groups.set(signature, [row]);
    }
    return groups;
  }

  /** The edges that none of the deletes means. */
  without(edges: number[], deletes: readonly number[], key: readonly string[]): number[] {
    if (deletes.length === 0) return edges;
    const deleted = this.bySignature(deletes, key);
    return edges.filter((edge) => !deleted.has(this.signature(edge, key)));
  }
}

function changedBits(renumbering: Renumbering): Int32Array {
  const bits = allocateWords(Math.ceil(renumbering.length / 32));
  for (let id = 0; id < renumbering.length; id++) if (renumbering[id] !== id) bits[id >> 5] |= 1 << id;
  return bits;
}

function markRenumbered(ids: Int32Array, changed: Int32Array, mask: Uint8Array): void {
  for (let row = 0; row < mask.length; row++) mask[row] |= (changed[ids[row] >> 5] >> ids[row]) & 1;
}

/** Appends the rows from `start` to `end` that are not masked to `order`, and gives its new length. */
function listRows(start: number, end: number, mask: Uint8Array, order: Int32Array, length: number): number {
  let next = length;
  for (let row = start; row < end; row++) if (mask[row] === 0) order[next++] = row;
  return next;
}

/** A delete has nulls for values, which leaves the edges a validity that says nothing and slows the encoder. */
function withoutIdleValidity(column: Column): Column {
  return column.valid?.includes(0) === false ? { ...column, valid: undefined } : column;
}

// Tells apart the rows of a source that holds several types.
import {
  type Column,
  getColumn,
  isNull,
  rowsWhere,
  type SourceBatch,
  takeBatch,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import { KeyIndex, lookupKeys } from '../../index/index.js';
import { textAt } from '../../text/index.js';
import { RowChecker } from '../../writer/index.js';
import type { EndRouter, Route, Router, Selection } from '../plan/plan.js';

const NO_ROUTE = -1;

export interface RoutedRows {
  /** In order of first appearance. */
  readonly routes: readonly Route[];
  /** Each row's place in `routes`; negative if no vertex has one of its keys. */
  readonly codes: Int32Array;
}

/** With a checker, the rows that have no route are rejected in it. */
export function routeRows(batch: SourceBatch, router: Router, checker?: RowChecker): RoutedRows {
  const cells = cellsOf(batch, router.column);
  const [src, dst] = [router.src, router.dst].map((end) => typesOf(batch, end, checker));
  const routes: Route[] = [];
  const known = new Map<number, number>();
  const codes = new Int32Array(batch.length).fill(NO_ROUTE);
  for (let row = 0; row < batch.length; row++) {
    const [cell, from, to] = [cells.codes[row], src.codes[row], dst.codes[row]];
    if (from === NO_ROUTE || to === NO_ROUTE) continue;
    const key = ((cell + 1) * src.names.length + from) * dst.names.length + to;
    let code = known.get(key);
    if (code === undefined) {
      code = routes.push({ cell: cells.textOf(cell), srcType: src.names[from], dstType: dst.names[to] }) - 1;
      known.set(key, code);
    }
    codes[row] = code;
  }
  return { routes, codes };
}

/** The rows of a feed, still knowing their lines. */
export function selectRows(batch: SourceBatch, { router, routes, reportsFaults }: Selection): SourceBatch {
  const checker = reportsFaults ? new RowChecker(batch) : undefined;
  const found = routeRows(batch, router, checker);
  const wanted = new Set(routes.map(routeKey));
  const isWanted = found.routes.map((route) => Number(wanted.has(routeKey(route))));
  const mask = new Uint8Array(batch.length);
  for (let row = 0; row < mask.length; row++)
    if (found.codes[row] >= 0) mask[row] = isWanted[found.codes[row]];
  const kept = rowsWhere(mask);
  const renumber = (numbers: SourceBatch['lines']) =>
    numbers === undefined
      ? undefined
      : new Float64Array(kept).map((row) => (typeof numbers === 'number' ? numbers + row : numbers[row]));
  return {
    ...takeBatch(batch, kept),
    file: batch.file,
    lines: renumber(batch.lines),
    rows: renumber(batch.rows),
    badRows: checker?.faults(true).rows,
  };
}

export function routeKey({ cell, srcType, dstType }: Route): string {
  return JSON.stringify([cell, srcType, dstType]);
}

function cellsOf(batch: SourceBatch, name: string | undefined) {
  if (name === undefined) return { codes: new Int32Array(batch.length), textOf: () => null };
  const index = new KeyIndex('string');
  const codes = index.add(textColumn(batch, name));
  const texts = index.keys();
  return { codes, textOf: (code: number) => (code < 0 ? null : textAt(texts, code)) };
}

function typesOf(
  batch: SourceBatch,
  end: EndRouter | undefined,
  checker?: RowChecker,
): { codes: Int32Array; names: (string | undefined)[] } {
  const codes = new Int32Array(batch.length);
  if (!end) return { codes, names: [undefined] };
  const keys = textColumn(batch, end.column);
  const names = [...end.keys.keys()];
  codes.fill(NO_ROUTE);
  for (const [code, table] of [...end.keys.values()].entries()) {
    const ids = lookupKeys(table, keys);
    for (let row = 0; row < ids.length; row++) {
      if (ids[row] < 0) continue;
      if (codes[row] !== NO_ROUTE) throw ambiguous(batch, end.column, row, [names[codes[row]], names[code]]);
      codes[row] = code;
    }
  }
  for (let row = codes.indexOf(NO_ROUTE); row >= 0; row = codes.indexOf(NO_ROUTE, row + 1)) {
    if (isNull(keys, row)) checker?.reject(row, 'NULL_KEY', 'the key is null', end.column);
    else if (end.otherwise !== undefined) codes[row] = names.length;
    else checker?.reject(row, 'MISSING_ENDPOINT', 'no vertex has this key', end.column);
  }
  return { codes, names: [...names, end.otherwise] };
}

export function textColumn(batch: SourceBatch, name: string): Column {
  return castColumn(getColumn(batch, name), 'string', () => {});
}

function ambiguous(batch: SourceBatch, column: string, row: number, types: string[]): GraphArError {
  const reason =
    `both ${types.map(quote).join(' and ')} have a vertex with this key; ` +
    'name the types of the ends, as in --edges SRC:EDGE:DST=FILE';
  const checker = new RowChecker({ ...batch, badRows: [] });
  checker.reject(row, 'AMBIGUOUS_INPUT', reason, column);
  return new GraphArError('AMBIGUOUS_INPUT', reason, checker.faults(true).rows[0]);
}

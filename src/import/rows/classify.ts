// Tells apart the rows of a source that holds several types.
import { type Column, getColumn, numberAt, type SourceBatch, takeSourceRows } from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { type ErrorPlace, GraphArError, quote } from '../../errors.js';
import { findEnds, KeyIndex } from '../../index/index.js';
import { textAt } from '../../text/index.js';
import { RowChecker } from '../../writer/index.js';
import type { EndTypeLookup, RowKind, RowSelection } from '../plan/plan.js';
import type { KeyTypes } from './key-types.js';

/** A `Classifier` as plain data, with the keys in memory. */
export interface LoadedClassifier {
  readonly column?: string;
  readonly src?: LoadedLookup;
  readonly dst?: LoadedLookup;
}

type LoadedLookup = Omit<EndTypeLookup, 'keys'> & { readonly keys: KeyTypes };

/** What one type takes of a batch. */
export interface Route extends Omit<RowSelection, 'classifier'> {
  readonly columns: readonly (readonly [name: string, from: string])[];
}

const NO_KIND = -1;

/**
 * The kinds in order of first appearance, and each row's position among them. A row with a key that no vertex has
 * gets a negative position, and is rejected in `checker`.
 */
export function classifyRows(
  batch: SourceBatch,
  classifier: LoadedClassifier,
  checker?: RowChecker,
): { kinds: RowKind[]; codes: Int32Array } {
  const cells = distinctCells(batch, classifier.column);
  const [src, dst] = [classifier.src, classifier.dst].map((end) => lookUpTypes(batch, end, checker));
  const kinds: RowKind[] = [];
  const known = new Map<number, number>();
  const codes = new Int32Array(batch.length).fill(NO_KIND);
  for (let row = 0; row < batch.length; row++) {
    const [cell, from, to] = [cells.codes[row], src.codes[row], dst.codes[row]];
    if (from === NO_KIND || to === NO_KIND) continue;
    const key = ((cell + 1) * src.types.length + from) * dst.types.length + to;
    let code = known.get(key);
    if (code === undefined) {
      code = kinds.push({ cell: cells.textOf(cell), srcType: src.types[from], dstType: dst.types[to] }) - 1;
      known.set(key, code);
    }
    codes[row] = code;
  }
  return { kinds, codes };
}

/** The rows of each route that has any, or that has bad rows to report, by the route's position. */
export function routeRows(
  batch: SourceBatch,
  classifier: LoadedClassifier,
  routes: readonly Route[],
): Map<number, SourceBatch> {
  const checker = routes.some(({ reportsFaults }) => reportsFaults) ? new RowChecker(batch) : undefined;
  const { kinds, codes } = classifyRows(batch, classifier, checker);
  const rows = routes.map((): number[] => []);
  // A file that is given twice has two routes for a kind.
  const takers = new Map(kinds.map((kind) => [kindKey(kind), [] as number[][]]));
  for (const [at, route] of routes.entries())
    for (const kind of route.kinds) takers.get(kindKey(kind))?.push(rows[at]);
  const takersByCode = [...takers.values()];
  for (let row = 0; row < codes.length; row++)
    if (codes[row] >= 0) for (const taken of takersByCode[codes[row]]) taken.push(row);

  const faults = checker?.faults(true).rows ?? [];
  const routed = new Map<number, SourceBatch>();
  for (const [at, { columns, reportsFaults }] of routes.entries()) {
    const badRows = reportsFaults && faults.length > 0 ? faults : undefined;
    if (rows[at].length === 0 && !badRows) continue;
    const own = new Map(columns.map(([name, from]) => [name, getColumn(batch, from)]));
    routed.set(at, { ...takeSourceRows({ ...batch, columns: own }, Int32Array.from(rows[at])), badRows });
  }
  return routed;
}

export function kindKey({ cell, srcType, dstType }: RowKind): string {
  return JSON.stringify([cell, srcType, dstType]);
}

export function castToText(column: Column): Column {
  return castColumn(column, 'string', () => {});
}

export function ambiguousEnd(types: readonly string[], place: ErrorPlace): GraphArError {
  const reason =
    `both ${types.map(quote).join(' and ')} have a vertex with this key; ` +
    'name the types of the ends, as in --edges SRC:EDGE:DST=FILE';
  return new GraphArError('AMBIGUOUS_INPUT', reason, place);
}

function distinctCells(batch: SourceBatch, name: string | undefined) {
  if (name === undefined) return { codes: new Int32Array(batch.length), textOf: () => null };
  const index = new KeyIndex('string');
  const codes = index.add(castToText(getColumn(batch, name)));
  const texts = index.keys();
  return { codes, textOf: (code: number) => (code < 0 ? null : textAt(texts, code)) };
}

/** The vertex type of one end of each row, as a position in `types`. */
function lookUpTypes(
  batch: SourceBatch,
  end: LoadedLookup | undefined,
  checker?: RowChecker,
): { codes: Int32Array; types: (string | undefined)[] } {
  if (!end) return { codes: new Int32Array(batch.length), types: [undefined] };
  const { column, otherwise } = end;
  const { types, table, owners } = end.keys;
  const codes = new Int32Array(batch.length).fill(NO_KIND);
  const ids = findEnds(table, castToText(getColumn(batch, column)), (row, code, reason) => {
    if (code === 'MISSING_ENDPOINT' && otherwise !== undefined) codes[row] = types.length;
    else checker?.reject(row, code, reason, column);
  });
  for (let row = 0; row < ids.length; row++) {
    if (ids[row] < 0) continue;
    codes[row] = owners[2 * ids[row]] - 1;
    const second = owners[2 * ids[row] + 1] - 1;
    if (second >= 0) throw ambiguousEnd([types[codes[row]], types[second]], cellPlace(batch, row, column));
  }
  return { codes, types: [...types, otherwise] };
}

export function cellPlace(batch: SourceBatch, row: number, column: string): ErrorPlace {
  const value = textAt(getColumn(batch, column), row) ?? undefined;
  return {
    file: batch.file,
    line: numberAt(batch.lines, row),
    row: numberAt(batch.rows, row),
    column,
    value,
  };
}

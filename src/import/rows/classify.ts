// Tells apart the rows of a source that holds several types.
import {
  type Column,
  getColumn,
  numberAt,
  rowsWhere,
  type SourceBatch,
  takeSourceRows,
} from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import { type ErrorPlace, GraphArError, quote } from '../../errors.js';
import { findEnds, KeyIndex, type KeyTable } from '../../index/index.js';
import { textAt } from '../../text/index.js';
import { RowChecker } from '../../writer/index.js';
import type { Classifier, EndTypeLookup, RowKind, RowSelection } from '../plan/plan.js';

const NO_KIND = -1;

/**
 * The kinds in order of first appearance, and each row's position among them. A row with a key that no vertex has
 * gets a negative position, and is rejected in `checker`.
 */
export function classifyRows(
  batch: SourceBatch,
  classifier: Classifier<KeyTable>,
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

/** The rows of the selected kinds. They keep their line numbers, for later messages. */
export function selectRows(batch: SourceBatch, selection: RowSelection<KeyTable>): SourceBatch {
  const checker = selection.reportsFaults ? new RowChecker(batch) : undefined;
  const { kinds, codes } = classifyRows(batch, selection.classifier, checker);
  const wanted = new Set(selection.kinds.map(kindKey));
  const isWanted = kinds.map((kind) => Number(wanted.has(kindKey(kind))));
  const mask = new Uint8Array(batch.length);
  for (let row = 0; row < mask.length; row++) if (codes[row] >= 0) mask[row] = isWanted[codes[row]];
  return { ...takeSourceRows(batch, rowsWhere(mask)), badRows: checker?.faults(true).rows };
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
  end: EndTypeLookup<KeyTable> | undefined,
  checker?: RowChecker,
): { codes: Int32Array; types: (string | undefined)[] } {
  if (!end) return { codes: new Int32Array(batch.length), types: [undefined] };
  const { column, otherwise } = end;
  const keys = castToText(getColumn(batch, column));
  const types = [...end.keys.keys()];
  const codes = new Int32Array(batch.length).fill(NO_KIND);
  for (const [at, table] of [...end.keys.values()].entries()) {
    const ids = findEnds(table, keys, (row, code, reason) => {
      // A key is at fault only when the last type lacks it too.
      if (at < types.length - 1 || codes[row] !== NO_KIND) return;
      if (code === 'MISSING_ENDPOINT' && otherwise !== undefined) codes[row] = types.length;
      else checker?.reject(row, code, reason, column);
    });
    for (let row = 0; row < ids.length; row++) {
      if (ids[row] < 0) continue;
      if (codes[row] !== NO_KIND)
        throw ambiguousEnd([types[codes[row]], types[at]], cellPlace(batch, row, column));
      codes[row] = at;
    }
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

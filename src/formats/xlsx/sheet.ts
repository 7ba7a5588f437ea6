import { GraphArError, quote } from '../../errors.js';
import { encodeText } from '../../text/index.js';
import type { XmlAttributes, XmlHandler } from '../shared/xml.js';
import { type DateKind, dateText } from './dates.js';

/** What the cells of any sheet refer to. */
export interface SheetLookups {
  readonly strings: readonly string[];
  /** By style. */
  readonly dateKinds: readonly (DateKind | undefined)[];
  readonly is1904: boolean;
  /** The writer did not compute the formulas, and asks whoever opens the workbook to. */
  readonly isStale: boolean;
}

/** One pass over a sheet's XML, which yields now and then. */
type ParseSheet = (handler: XmlHandler) => AsyncIterable<unknown>;

interface Cell {
  /** Both count from 1. */
  readonly row: number;
  readonly column: number;
  readonly attributes: XmlAttributes;
  value?: string;
  hasFormula?: boolean;
}

/** Excel's own limits, but twice its length of a text. */
const [MAX_ROWS, MAX_COLUMNS, MAX_TEXT] = [2 ** 20, 2 ** 14, 2 ** 16];

export async function hasValues(parse: ParseSheet): Promise<boolean> {
  let isFilled = false;
  const onCell = () => {
    isFilled = true;
  };
  for await (const _ of parse(cellsHandler(onCell))) if (isFilled) break;
  return isFilled;
}

/** Text is in quotes and nothing else is, which keeps `"12"` text. Each row is on the line of its number. */
export async function* sheetAsCsv(
  parse: ParseSheet,
  lookups: SheetLookups,
  warn: (reason: string) => void,
): AsyncGenerator<Uint8Array> {
  // The size that a sheet states is often wrong, so a first pass finds the columns in use.
  let [left, right, errors] = [MAX_COLUMNS, 0, 0];
  let [firstError, firstFormula] = [] as (Cell | undefined)[];
  const survey = (cell: Cell) => {
    [left, right] = [Math.min(left, cell.column), Math.max(right, cell.column)];
    if (cell.hasFormula) firstFormula ??= cell;
    if (cell.attributes.t === 'e' && errors++ === 0) firstError = cell;
  };
  for await (const _ of parse(cellsHandler(survey)));
  if (firstError)
    warn(`errors are read as null; there are ${errors}, from ${firstError.value} in ${nameOf(firstError)}`);
  if (firstFormula && lookups.isStale)
    warn(
      `the stored results of formulas, as in ${nameOf(firstFormula)}, may never have been computed; ${RECOMPUTE}`,
    );

  let [text, row, column] = ['', 0, right];
  const write = (cell: Cell) => {
    if (cell.row > row) {
      text += ','.repeat(right - column) + '\n'.repeat(cell.row - Math.max(row, 1));
      [row, column] = [cell.row, left];
    }
    text += ','.repeat(cell.column - column) + csvCell(cell, lookups);
    column = cell.column;
  };
  for await (const _ of parse(cellsHandler(write))) {
    yield encodeText(text);
    text = '';
  }
  if (row > 0) yield encodeText(`${text}${','.repeat(right - column)}\n`);
}

const RECOMPUTE = 'open and save the workbook in a spreadsheet program';

function csvCell(cell: Cell, { strings, dateKinds, is1904 }: SheetLookups): string {
  const { value, attributes } = cell;
  const { t: type = 'n', s: style = '0' } = attributes;
  if (value === undefined) throw cellError(cell, `the formula has no stored result; ${RECOMPUTE}`);
  if (type === 'e') return '';
  if (type === 'b') return String(value === '1' || value === 'true');
  if (type === 'd' && /^[\d:.TZ+-]+$/.test(value)) return value;
  if (type === 'n') {
    const [number, kind] = [Number(value), dateKinds[Number(style)]];
    if (!Number.isFinite(number)) throw cellError(cell, `${quote(value)} is not a number`);
    if (kind) return dateText(number, kind, is1904 ? 1904 : 1900);
    // Excel writes 0.1 with 17 digits, which would pass for more than a double holds.
    return /^-?[1-9]\d*$/.test(value) ? value : String(number);
  }
  const text = type === 's' ? strings[Number(value)] : value;
  if (text === undefined) throw cellError(cell, 'the workbook lacks its text');
  if (text.length > MAX_TEXT) throw cellError(cell, `its text is over ${MAX_TEXT} characters`);
  // A spreadsheet shows no difference between an empty text and an empty cell.
  return text && `"${text.replaceAll('"', '""')}"`;
}

/** Finds the cells that have a value or a formula. A row or a cell without an address follows the last one. */
function cellsHandler(onCell: (cell: Cell) => void): XmlHandler {
  const inline = new CellText();
  let [row, column] = [0, 0];
  let cell: Cell | undefined;
  const next = (last: number, stated: number | undefined, most: number) => {
    const position = stated ?? last + 1;
    if (Number.isInteger(position) && position > last && position <= most) return position;
    throw new GraphArError('CORRUPT', `a row or cell after row ${row} is out of order or out of range`);
  };
  return {
    open(element, attributes) {
      const { r: address } = attributes;
      if (cell) inline.open(element);
      else if (element === 'row')
        [row, column] = [next(row, address ? Number(address) : undefined, MAX_ROWS), 0];
      else if (element === 'c' && row > 0) {
        column = next(column, address ? columnOf(address) : undefined, MAX_COLUMNS);
        cell = { row, column, attributes };
      }
    },
    close(element, text) {
      if (!cell) return;
      if (element === 'f') cell.hasFormula = true;
      else if (element === 'v' && cell.attributes.t === 'str') cell.value = unescapeText(text);
      else if (element === 'v') cell.value = text.trim() || undefined;
      else if (element === 'is') cell.value = inline.take();
      else if (element !== 'c') inline.close(element, text);
      else {
        if (cell.value !== undefined || cell.hasFormula) onCell(cell);
        cell = undefined;
      }
    },
  };
}

/** Joins the runs of a shared or an inline string, without the guides to its pronunciation. */
export class CellText {
  #text = '';
  #isPhonetic = false;

  open(element: string): void {
    if (element === 'rPh') this.#isPhonetic = true;
  }

  close(element: string, text: string): void {
    if (element === 'rPh') this.#isPhonetic = false;
    else if (element === 't' && !this.#isPhonetic) this.#text += text;
  }

  take(): string {
    const text = unescapeText(this.#text);
    this.#text = '';
    return text;
  }
}

/** A character that XML lacks is written like `_x000D_`. */
function unescapeText(text: string): string {
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

function columnOf(address: string): number {
  let column = 0;
  for (let at = 0; address[at] >= 'A' && address[at] <= 'Z'; at++)
    column = 26 * column + address.charCodeAt(at) - 64;
  return column;
}

function nameOf({ row, column, attributes }: Cell): string {
  return attributes.r ?? `R${row}C${column}`;
}

/** The line is the row, since that of the XML would mean nothing to a user. */
function cellError(cell: Cell, reason: string): GraphArError {
  return new GraphArError('INVALID_VALUE', `cell ${nameOf(cell)}: ${reason}`, { line: cell.row });
}

// Where a table starts in a file, and whether its first row names the columns.

import type { CsvRecord } from '../../codec/index.js';
import { GraphArError } from '../../errors.js';
import type { UncertainHeader } from '../shared/source.js';
import { isTyped, isWord, NULL_WORD } from '../shared/text/notation.js';
import { usualWidth } from './delimiter.js';

/** A title and its notes take no more rows than this. */
const PREAMBLE_RECORDS = 20;
const COMPARED_RECORDS = 200;
/** So few rows do not show what a column's values can look like. */
const FEW_RECORDS = 20;
const USUAL_NAME = /^[#:~]|:|(^|[\W_])(id|key|name|src|dst|source|target|from|to|node|vertex|u|v)|id$/i;

/** A header nearly always has one of these among the words of its names, and a row of data seldom does. */
const HEADER_WORD = new RegExp(
  `^(${[
    'ids?|u+id|key|pk|code|index|no|nr|num(ber)?|ur[il]|iri|(user|first|last|full|sur|nick)?name|nom|nombre',
    'src|dst|dest(ination)?|source|target|from|to|start|end|origin|head|tail|left|right|in|out|parent|child',
    'subject|predicate|object|rel(ation(ship)?)?|node|vertex|edge|link|[uvabxyijspo]|col(umn)?|field',
    'type|kind|class|category|label|group|tags?|title|text|word|note|comment|description|value|weight|status',
    'user|person|people|who|whom|friend|follow(er|ee|ed|ing|s)|author|actor|movie|item|product|sender|rec(eiver|ipient)',
    'city|country|state|place|e?mail|date|time|year|role|gender|gene|protein|company|employee|manager',
  ].join('|')})$`,
);

/** These could be data in a list of words, so they make a header only if every name has one. */
const ROLE_WORD = new RegExp(
  `^(${[
    'boss|worker|student|teacher|mentor|mentee|advisor|buyer|seller|customer|supplier|lender|borrower|payer|payee',
    'caller|callee|winner|loser|home|away|player|team|club|member|owner|employer|department|firm|school|course|grade',
    'package|module|dependency|task|prerequisite|paper|citing|cited|page|artist|song|album|genre|film|book|director',
    'character|hero|comic|ally|predator|prey|host|species|drug|disease|recipe|ingredient|skill|topic|client|server',
  ].join('|')})s?$`,
);

/** How many records lie above the header: a title, or the details of an export. */
export function countPreamble(records: readonly CsvRecord[]): number {
  const width = usualWidth(records.filter(({ cells }) => cells.length > 1).map(withoutTrailingNulls));
  const filled = ({ cells }: CsvRecord) => cells.filter((cell) => cell?.trim()).length;
  for (let at = 1; at < Math.min(PREAMBLE_RECORDS, records.length - 1); at++) {
    const [above, record] = [records.slice(0, at), records[at]];
    const followsGap = record.line > above[at - 1].next.line;
    // A table written by pandas has no name for its first column.
    const isFull = (one: CsvRecord) => filled(one) >= Math.max(2, width - (one.cells[0] === null ? 1 : 0));
    if (
      (above.some(isFull) && (!followsGap || isHeaderOf(above[0], records.slice(at + 1)))) ||
      !isFull(record)
    )
      continue;
    if (isHeaderOf(record, records.slice(at + 1))) return at;
  }
  const table = records.findIndex((record) => filled(record) > 1);
  const isTitle = table > 0 && records[0].cells[0] !== null && !isTyped(records[0].cells[0]);
  if (!isTitle || records.slice(table).filter((record) => filled(record) >= width).length < 2) return 0;
  const reason =
    `this looks like a title, with a table from line ${records[table].line} on; ` +
    `pass --skip-lines ${records[table].line - 1} if it is, or --skip-lines 0 if it is not`;
  throw new GraphArError('AMBIGUOUS_INPUT', reason, {
    line: records[0].line,
    value: records[0].cells[0] ?? '',
  });
}

/** `isEdgeList` is whether the file has the comments or blanks of a format that seldom has a header. */
export function hasHeader([first, ...all]: readonly CsvRecord[], isEdgeList: boolean): boolean {
  const names = first.cells.map((cell) => cell?.trim() ?? '');
  const body = withoutRepeats(first, all).slice(0, COMPARED_RECORDS);
  const typed = mostlyTyped(body, names.length);
  if (names.some((name, at) => typed[at] && isWord(name))) return true;
  const ask = (evidence: string) => askHeader(first, evidence);
  // pandas numbers the columns that have no names, after an empty cell above its index.
  const areNumbered = (cells: readonly string[]) =>
    cells.length > 1 && cells.every((cell, at) => cell === String(at));
  if (names[0] === '' && areNumbered(names.slice(1))) return true;
  const isAboveWords = (_: string, at: number) => body.every(({ cells }) => isWord(cells[at]?.trim() ?? ''));
  if (areNumbered(names) && body.length > 0 && names.some(isAboveWords))
    throw ask('it numbers the columns, as pandas does');
  if (isTyped(names[0]) || (names[0] === '' && !names.some(isWord))) return false;

  const numbers = names.filter(isTyped);
  if (numbers.length > 0) {
    if (!numbers.every((name) => /^(19|20)\d\d($|-)/.test(name)) && !USUAL_NAME.test(names[0])) return false;
    if (names[0] === '' || /^id$/i.test(names[0])) return true;
    if (!looksLikeKeys(names, body)) throw ask('it has both words and numbers');
    return false;
  }
  if (looksLikeKeys(names, body)) {
    if (isEdgeList) return false;
    throw ask('its values are like those below it');
  }
  if (isEdgeList && !names.some((name) => USUAL_NAME.test(name))) throw ask('all of its columns are text');
  return true;
}

/** Says how unsure a header is that `hasHeader` found. A usual name, or words above numbers, make it sure. */
export function weighHeader(
  header: CsvRecord,
  body: readonly CsvRecord[],
  file: string,
): UncertainHeader | undefined {
  const names = header.cells.map((cell) => cell?.trim() ?? '');
  const areRoles = names.every((name) => name === '' || wordsOf(name).some((word) => ROLE_WORD.test(word)));
  if (body.length === 0 || names[0] === '' || areRoles || names.some(isUsualName) || isHeaderOf(header, body))
    return undefined;
  // Digits and letters of each case, without regard to how many there are.
  const styleOf = (text: string) =>
    text
      .replace(/\p{Lu}+/gu, 'A')
      .replace(/[\p{Ll}\p{Lo}]+/gu, 'a')
      .replace(/\d+/g, '0');
  const columns = names.map((_, at) => body.flatMap(({ cells }) => cells[at]?.trim() || []));
  const hasStyle = (name: string, at: number) => columns[at].some((text) => styleOf(text) === styleOf(name));
  const hasLength = ({ length }: string, at: number) =>
    columns[at].some((text) => text.length <= length) && columns[at].some((text) => text.length >= length);
  if (body.length > FEW_RECORDS && !names.some(hasStyle)) return undefined;
  const isLikeData = names.every((name, at) => name === '' || (hasStyle(name, at) && hasLength(name, at)));
  const evidence = isLikeData
    ? 'its values are like those below it'
    : 'it is read as the header, though it has no usual name';
  return { error: askHeader(header, evidence, file), isLikeData };
}

/** Whether a later part has a header of its own, though the first has none. */
export function isLateHeader([first, ...body]: readonly CsvRecord[]): boolean {
  const names = first.cells.map((cell) => cell?.trim() ?? '');
  return (
    isHeaderOf(first, body) ||
    (names.length > 1 && names.every((name) => isUsualName(name) && name.length > 1))
  );
}

/** Files that were joined end to end repeat their header. */
export function withoutRepeats(header: CsvRecord, rows: readonly CsvRecord[]): CsvRecord[] {
  const textOf = ({ cells }: CsvRecord) => cells.join().replace(/^[\ufeff,]|"/g, '');
  const names = textOf(header);
  return rows.filter((row) => textOf(row) !== names);
}

function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}]+/u);
}

function isUsualName(name: string): boolean {
  return /^[#:~]|:[a-z]+(\[\])?$/i.test(name) || wordsOf(name).some((word) => HEADER_WORD.test(word));
}

function askHeader({ line, cells }: CsvRecord, evidence: string, file?: string): GraphArError {
  const reason = `the first row may be a header or data: ${evidence}; pass --header or --no-header`;
  const value = cells.map((cell) => cell?.trim() ?? '').join(', ');
  return new GraphArError('AMBIGUOUS_INPUT', reason, { file, line, value });
}

/** Whether one of the first two cells comes again below, or does so with other digits. */
function looksLikeKeys(names: readonly string[], body: readonly CsvRecord[]): boolean {
  const shapeOf = (cell: string | null) =>
    cell
      ?.trim()
      .replace(/^[\da-f-]{16,}$|^https?:\/\/.*|^\S+@\S+$/i, '0')
      .replace(/\d+/g, '0');
  const shapes = new Set(body.flatMap(({ cells }) => cells.slice(0, 2).map(shapeOf)));
  return names.slice(0, 2).some((name) => isWord(name) && shapes.has(shapeOf(name)));
}

/** Whether the record has only words, above a column of numbers or dates. */
export function isHeaderOf({ cells }: CsvRecord, body: readonly CsvRecord[]): boolean {
  const names = cells.map((cell) => cell?.trim() ?? '');
  if (names.some(isTyped)) return false;
  const typed = mostlyTyped(body.slice(0, COMPARED_RECORDS), names.length);
  return names.some((name, at) => typed[at] && isWord(name));
}

/** For each column, whether most of its values are other than text. */
function mostlyTyped(body: readonly CsvRecord[], width: number): boolean[] {
  return Array.from({ length: width }, (_, at) => {
    const values = body
      .map(({ cells }) => cells[at]?.trim() ?? '')
      .filter((text) => text && !NULL_WORD.test(text));
    return 2 * values.filter(isTyped).length > values.length;
  });
}

function withoutTrailingNulls(record: CsvRecord): CsvRecord {
  return { ...record, cells: record.cells.slice(0, record.cells.findLastIndex((cell) => cell?.trim()) + 1) };
}

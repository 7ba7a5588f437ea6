// Lines that give the numbers of vertices and edges, and would otherwise be read as an edge.
import { GraphArError } from '../../errors.js';
import { decodeText, isWhitespace } from '../../text/index.js';
import type { TextDialect } from '../shared/source.js';
import type { Hint } from '../shared/text/hints.js';
import { type Head, splitLines, type TextFile } from '../shared/text/text-file.js';
import { dropLines, type TopLines } from './top-lines.js';

export interface TableStart extends TopLines {
  /** Each row starts with a field that is no column. */
  readonly hasRowMark?: boolean;
  readonly hint?: Hint;
}

const COMPARED_LINES = 2000;
const DIMACS = /^((?:c(?:[ \t].*)?\r?\n|[ \t\r]*\n)*)p[ \t]+[a-z]+[ \t]+\d+[ \t]+(\d+)\s*\n/;

/** Takes off the size line of a Matrix Market or DIMACS file, and refuses other lines that may be one. */
export async function readSizeLine(text: TextFile, top: TopLines, given: TextDialect): Promise<TableStart> {
  if (top.matrixMarket) return readMatrixSize(text, top, given);
  if (given.skipLines !== undefined) return top;
  const start = decodeText(top.head.bytes, 0, top.head.bytes.length);
  const dimacs = DIMACS.exec(start);
  if (dimacs) return readDimacsSize(text, top, dimacs, start.slice(dimacs[0].length));
  if (given.header !== undefined) return top;

  const lines = start.replace(/\r?\n$/, '').split(text.newline, COMPARED_LINES);
  if (!/^\s*[\d#]/.test(lines[0]) && top.comments.length === 0) return top;
  const rows = lines.filter((line) => !/^[#%]/.test(line)).map(fieldsOf);
  if (!given.padShortRows) refuseAdjacencyList(top.head, [...top.comments, ...lines], rows);
  return {
    ...top,
    hint: await checkFirstLine(
      text,
      top.head,
      rows.filter(({ length }) => length > 0),
      given,
    ),
  };
}

/** The Network Repository puts the size in a comment, or leaves it out. */
async function readMatrixSize(text: TextFile, top: TopLines, given: TextDialect): Promise<TableStart> {
  const { head, comments } = top;
  if (/\sarray\s/i.test(comments[0])) {
    const reason = 'this is a dense Matrix Market file; save it in the coordinate format';
    throw new GraphArError('UNSUPPORTED', reason);
  }
  const [line] = decodeText(head.bytes, 0, Math.min(head.bytes.length, 256)).split(text.newline);
  const sizeOf = (one: string) => /^%*\s*(\d+)\s+(\d+)\s+(\d+)\s*$/.exec(one)?.slice(1).map(Number);
  const [inLine, inComment] = [sizeOf(line), comments.map(sizeOf).findLast(Boolean)];
  const count = await countRows(text, head, '%');
  const hasSizeLine = inLine !== undefined && inComment?.[2] !== count;
  const size = hasSizeLine ? inLine : inComment;
  const found = hasSizeLine ? count - 1 : count;
  if (size && size[2] !== found && given.skipLines === undefined) {
    const skip = `--skip-lines ${head.line - (hasSizeLine ? 0 : 1)}`;
    const reason = `the size line announces ${size[2]} entries, but ${found} follow; to read them all the same, pass ${skip}`;
    throw new GraphArError('INVALID_VALUE', reason, { line: head.line });
  }
  return {
    ...top,
    head: dropLines(head, hasSizeLine ? 1 : 0, text.newline),
    matrix: { isSymmetric: /\ssymmetric\b/i.test(comments[0]), isRectangular: size?.[0] !== size?.[1] },
  };
}

/** After the line `p`, each arc is a line `a`, or each edge a line `e`. */
async function readDimacsSize(
  text: TextFile,
  top: TopLines,
  [above, comments, announced]: RegExpExecArray,
  body: string,
): Promise<TableStart> {
  const head = dropLines(top.head, above.split('\n').length - 1, '\n');
  const place = { line: top.head.line + comments.split('\n').length - 1 };
  const other = /^[^\saec].*/m.exec(body)?.[0];
  if (other) {
    const reason = 'of a DIMACS file, only arcs and edges can be read; take out its other lines';
    throw new GraphArError('UNSUPPORTED', reason, { value: other });
  }
  const count = await countRows(text, head, 'c');
  // Files of undirected graphs differ in whether they list and count each edge once or twice.
  if (!(/^e/m.test(body) ? [count, 2 * count, count / 2] : [count]).includes(Number(announced))) {
    const reason = `the size line announces ${announced} edges, but ${count} follow; correct it if none is missing`;
    throw new GraphArError('INVALID_VALUE', reason, place);
  }
  return { ...top, head, delimiter: 'blanks', hasComments: true, comment: 'c', hasRowMark: true };
}

/** Read as a table, a vertex's further neighbors would become properties of its first edge. */
function refuseAdjacencyList(head: Head, lines: readonly string[], rows: readonly string[][]): void {
  const widths = new Set(rows.map(({ length }) => length).filter(Boolean));
  // NetworkX starts such a file with the command and the time.
  const isNetworkX =
    lines[1]?.startsWith('# GMT ') && rows.some((row) => row.length !== 2 || row[1].startsWith('{'));
  const isUsual = (width: number) => rows.filter(({ length }) => length === width).length > 0.8 * rows.length;
  const isRagged = widths.size > 2 && rows.every(areCounts) && ![...widths].some(isUsual);
  const kind = isNetworkX ? "NetworkX's" : head.isWhole && isMetis(rows) ? "METIS's" : isRagged && 'an';
  if (!kind) return;
  const reason =
    `this looks like ${kind} adjacency list, which cannot be read; save it with one edge on each line, ` +
    'or pass --no-header if it is a table';
  throw new GraphArError('UNSUPPORTED', reason, { line: head.line });
}

/** After `vertices edges [format [weights]]`, line N lists the neighbors of vertex N. */
function isMetis([size, ...rows]: readonly string[][]): boolean {
  if (!size || !areCounts(size) || rows.length !== Number(size[0]) || !/^[01]{1,3}$/.test(size[2] ?? '0'))
    return false;
  const [hasSizes, hasWeights, hasEdgeWeights] = [...(size[2] ?? '').padStart(3, '0')].map(Number);
  const leading = hasSizes + hasWeights * Number(size[3] ?? 1);
  const total = 2 * Number(size[1]) * (1 + hasEdgeWeights) + leading * rows.length;
  const first = rows.findIndex(({ length }) => length > leading);
  const isMutual = first >= 0 && rows[Number(rows[first][leading]) - 1]?.includes(String(first + 1));
  return isMutual && rows.flat().length === total;
}

/** A first line of `vertices edges` or `rows columns entries` differs from an edge only in that its counts are right. */
async function checkFirstLine(
  text: TextFile,
  head: Head,
  [size, ...rows]: readonly string[][],
  given: TextDialect,
): Promise<Hint | undefined> {
  if (!size || size.length > 3 || !areCounts(size)) return undefined;
  const place = { line: head.line, value: size.join(' ') };
  const advice = (lines: number) =>
    `this may be a size line; pass --skip-lines ${head.line - 1 + lines} if it is, or --skip-lines ${head.line - 1} if it is a row`;
  if (size.length === 1) {
    const lines = rows[0]?.length === 1 ? 2 : 1;
    const edges = rows.slice(lines - 1);
    const areEdges = edges.length > 0 && edges.every((row) => row.length > 1 && areCounts(row.slice(0, 2)));
    if (areEdges && !given.padShortRows) throw new GraphArError('AMBIGUOUS_INPUT', advice(lines), place);
    return undefined;
  }

  const numbers = size.map(Number);
  const [limits, announced] =
    size.length === 3 ? [numbers, numbers[2]] : [[numbers[0], numbers[0]], numbers[1]];
  const isWithin = (row: string[]) =>
    areCounts(row.slice(0, 2)) && Number(row[0]) <= limits[0] && Number(row[1]) <= limits[1];
  if (rows.length === 0 || limits[0] < 2 || !rows.every(isWithin)) return undefined;
  // The edges of an undirected graph may be listed both ways.
  const count = 2 * announced < rows.length ? Infinity : (await countRows(text, head, '#%')) - 1;
  if (count === announced || count === 2 * announced)
    throw new GraphArError('AMBIGUOUS_INPUT', advice(1), place);
  const exceedsIds = size.length === 2 && announced > limits[0] && rows.length > 2;
  return exceedsIds ? { ...place, reason: `the line is read as a row, but ${advice(1)}` } : undefined;
}

/** The lines from the head to the end of the file that are not blank and start with none of the `comments`. */
async function countRows(text: TextFile, head: Head, comments: string): Promise<number> {
  const newline = text.newline.charCodeAt(0);
  let count = 0;
  for await (const { bytes } of head.isWhole ? [head] : splitLines(text.input(head.at), newline)) {
    for (let at = 0; at < bytes.length; at = bytes.indexOf(newline, at) + 1 || bytes.length) {
      while (at < bytes.length && isWhitespace(bytes[at])) at++;
      if (at < bytes.length && !comments.includes(String.fromCharCode(bytes[at]))) count++;
    }
  }
  return count;
}

function fieldsOf(line: string): string[] {
  return line.trim() === '' ? [] : line.trim().split(/\s*[,;|]\s*|\s+/);
}

function areCounts(fields: readonly string[]): boolean {
  return fields.every((field) => /^\d+$/.test(field));
}

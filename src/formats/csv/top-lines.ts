import { decodeText } from '../../text/index.js';
import type { MatrixShape, TextDialect } from '../shared/source.js';
import type { Head } from '../shared/text/text-file.js';

/** What the lines above a table say. */
export interface TopLines {
  /** The head without them. */
  readonly head: Head;
  /** From Excel's `sep=;`. */
  readonly delimiter?: string;
  /** There were comments among them. */
  readonly hasComments: boolean;
  /** What a comment further down starts with. */
  readonly comment?: string;
  /** The comments and blank lines on top. */
  readonly comments: readonly string[];
  /** The first of them is Matrix Market's banner. */
  readonly matrixMarket?: boolean;
  readonly matrix?: MatrixShape;
}

const NUMBERS = /^\s*\d+[ \t]+\d/;
// The Network Repository writes it with one `%`.
const MATRIX_MARKET = /^%%?MatrixMarket\s/i;

/** Takes off a `sep=` line and leading comments, which would mislead the search for a delimiter. */
export function readTopLines(head: Head, newline: string, given: TextDialect): TopLines {
  const all = decodeText(head.bytes, 0, head.bytes.length).split(newline);
  const delimiter = /^"?sep=(.)"?\r?$/i.exec(all[0])?.[1];
  const start = delimiter ? 1 : 0;
  const matrixMarket = MATRIX_MARKET.test(all[0]);
  const konect = /^% ?(sym|asym|bip) \w+\s*$/.exec(all[0])?.[1];
  const matrix = konect ? { isSymmetric: konect === 'sym', isRectangular: konect === 'bip' } : undefined;
  // The size line of a Matrix Market file is no row, even if the mark of its comments is stated.
  if (given.comment !== undefined && !((matrix || matrixMarket) && given.comment === '%')) {
    return {
      head: dropLines(head, start, newline),
      delimiter,
      hasComments: false,
      comments: [],
      comment: given.comment,
    };
  }
  // A table that was copied from Markdown may still have its code fence.
  if (/^```\w*\s*$/.test(all[0]))
    return { head: dropLines(head, 1, newline), hasComments: false, comments: [], comment: '```' };
  const lines = all.slice(start);
  const mark = lines[0]?.startsWith('%') ? '%' : '#';
  const isRow = (line: string) => line.trim() !== '' && line[0] !== mark;
  const rows = lines.filter(isRow);
  // `#id,name` is a header and `#tag #other` is data; but among lines of numbers, both are comments.
  const isEdgeList = rows.length > 0 && rows.every((line) => NUMBERS.test(line));
  const isProse = (line: string) => line.trim() === '' || (line[0] === mark && /^.([#%! \r]|$)/.test(line));
  const isHeader = isEdgeList && isRow(lines[1] ?? '') && !isProse(lines[0]) && lines[0].includes('\t');
  const end = lines.findIndex((line) => (isEdgeList && !isHeader ? isRow(line) : !isProse(line)));
  const comments = end < 0 ? lines : lines.slice(0, end);
  const hasComments = comments.some((line) => line[0] === mark);
  const isBare = isEdgeList && !isHeader && lines.some((line) => line[0] === mark);
  const comment = isBare ? mark : hasComments ? `${mark} ` : undefined;
  const rest = dropLines(head, start + comments.length, newline);
  return {
    head: rest,
    delimiter,
    hasComments,
    comments,
    comment,
    matrixMarket: matrixMarket && hasComments,
    matrix,
  };
}

export function dropLines(head: Head, count: number, newline: string): Head {
  const { bytes } = head;
  let at = 0;
  for (let line = 0; line < count; line++) at = bytes.indexOf(newline.charCodeAt(0), at) + 1 || bytes.length;
  return { ...head, bytes: bytes.subarray(at), at: head.at + at, line: head.line + count };
}

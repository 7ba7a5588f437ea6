// The input of formats that have a record on each line, and no quoting that could hide a line break.
import type { SourceBatch } from '../../../column/index.js';
import { locate, throwIfAborted } from '../../../errors.js';
import { type Context, defer, type Task } from '../../../runtime/index.js';
import { isWhitespace, type TextBlock } from '../../../text/index.js';
import type { ParsedTable, WholeGraph } from '../format.js';
import type { InputFile } from '../input-file.js';
import { openTextFile, splitLines } from '../text/text-file.js';

/** Whole lines of a file, as plain data that can go to a worker. */
export interface LineBlock extends TextBlock {
  readonly newline: number;
  readonly file: string;
}

/** The files that make one table. It can be read any number of times. */
export class LineFiles {
  /** How much the latest pass has read, from 0 to 1. */
  fraction = 0;

  constructor(
    private readonly files: readonly InputFile[],
    private readonly encoding: string | undefined,
    private readonly context: Context,
  ) {}

  /** The table whose pieces `parse` makes of the blocks. Each is given `shape`, with the table's fields. */
  table<Shape extends Pick<ParsedTable, 'fields'>>(
    parse: Task<Shape & { block: LineBlock }, SourceBatch>,
    shape: Shape,
  ): ParsedTable {
    const blocks = () => this.blocks();
    return {
      fields: shape.fields,
      fraction: () => this.fraction,
      async *pieces() {
        for await (const block of blocks()) yield defer(parse, { ...shape, block }, block.bytes.length);
      },
    };
  }

  async *blocks(): AsyncGenerator<LineBlock> {
    const total = this.files.reduce((sum, { size }) => sum + size, 0);
    let done = 0;
    for (const file of this.files) {
      const { text } = await openTextFile(file, { encoding: this.encoding });
      const newline = text.newline.charCodeAt(0);
      const input = text.input(0, (position) => {
        this.fraction = (done + position) / Math.max(1, total);
      });
      for await (const block of file.within(splitLines(input, newline))) {
        throwIfAborted(this.context.signal);
        yield { ...block, newline, file: file.name };
      }
      await file.checkUnchanged();
      done += file.size;
    }
  }
}

/** These formats name an edge's ends without their types, so all nodes are of one type, and all edges too. */
export function untypedGraph(nodes: ParsedTable, edges: ParsedTable): WholeGraph {
  return {
    vertices: [{ type: 'node', table: nodes }],
    edges: [{ srcType: 'node', edgeType: 'edge', dstType: 'node', table: edges }],
  };
}

/** Visits each line that is not blank, without the blanks at its ends. Errors get the file and the line. */
export function forEachLine(
  { bytes, newline, file, line }: LineBlock,
  visit: (start: number, end: number, line: number) => void,
): void {
  try {
    for (let next = 0; next < bytes.length; line++) {
      let start = next;
      next = bytes.indexOf(newline, start) + 1 || bytes.length;
      let end = next;
      while (start < end && isWhitespace(bytes[start])) start++;
      while (start < end && isWhitespace(bytes[end - 1])) end--;
      if (start < end) visit(start, end, line);
    }
  } catch (error) {
    throw locate(error, { file, line });
  }
}

// The input of formats that have a record on each line, and no quoting that could hide a line break.

import { GraphArError, locate, throwIfAborted } from '../../errors.js';
import type { TablePath } from '../../import/index.js';
import { Context } from '../../runtime/index.js';
import { isWhitespace, splitBlocks } from '../../text/index.js';
import { findFiles } from '../shared/find-files.js';
import type { InputFile } from '../shared/input-file.js';
import { openTextFile } from '../shared/text/text-file.js';
import type { LearningImportOptions } from './options.js';

/** Whole lines of a file, as plain data that can go to a worker. */
export interface LineBlock {
  readonly bytes: Uint8Array;
  readonly newline: number;
  readonly file: string;
  /** The line that it starts on. */
  readonly line: number;
}

/** Files, folders and globs that make one table. It can be read any number of times. */
export class LineFiles {
  /** How much the latest pass has read, from 0 to 1. */
  fraction = 0;

  private constructor(
    readonly files: readonly InputFile[],
    private readonly options: LearningImportOptions,
  ) {}

  static async open(paths: TablePath, options: LearningImportOptions): Promise<LineFiles> {
    const list = [paths].flat();
    if (!list.every((path) => typeof path === 'string' || path instanceof URL))
      throw new GraphArError('INVALID_ARGUMENT', 'input files are a path, a URL, or an array of them');
    return new LineFiles(
      await findFiles(list.map(String), new Context(options), options.sourceStore ?? options.store),
      options,
    );
  }

  async *blocks(): AsyncGenerator<LineBlock> {
    const { encoding, signal } = this.options;
    const total = this.files.reduce((sum, { size }) => sum + size, 0);
    let done = 0;
    for (const file of this.files) {
      const { text } = await openTextFile(file, { encoding });
      const newline = text.newline.charCodeAt(0);
      const cut = (bytes: Uint8Array) => bytes.lastIndexOf(newline) + 1;
      const input = text.input(0, (position) => {
        this.fraction = (done + position) / Math.max(1, total);
      });
      for await (const { bytes, line } of file.within(splitBlocks(input, { newline, cut }))) {
        throwIfAborted(signal);
        yield { bytes, newline, line, file: file.name };
      }
      await file.checkUnchanged();
      done += file.size;
    }
  }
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

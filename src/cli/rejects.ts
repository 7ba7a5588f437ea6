import { type FileHandle, open } from 'node:fs/promises';
import type { BadRow } from '../column/index.js';
import { GraphArError } from '../errors.js';
import { attempt } from '../store/index.js';
import type { RowOptions } from '../writer/index.js';

const HEADER = 'file,line,row,column,value,reason,cells\n';
const BUFFERED_CHARACTERS = 2 ** 16;

/** Runs a write whose bad rows go to a CSV file; without a path, one that fails on them. */
export async function withRejects<Result>(
  path: string | undefined,
  write: (onBadRow: RowOptions['onBadRow']) => Promise<Result>,
): Promise<Result> {
  if (path === undefined) return write(undefined);
  const file = await attempt(path, undefined, () => open(path, 'a+'));
  let text = HEADER;
  const flush = async () => {
    const lines = text;
    text = '';
    await attempt(path, undefined, () => file.appendFile(lines));
  };
  try {
    await attempt(path, undefined, () => empty(file, path));
    return await write(async (row) => {
      text += lineOf(row);
      if (text.length > BUFFERED_CHARACTERS) await flush();
    }).finally(flush);
  } finally {
    await file.close();
  }
}

/** Only an earlier rejects file is replaced, so that a slip of the hand cannot cost an input file. */
async function empty(file: FileHandle, path: string): Promise<void> {
  if ((await file.stat()).size === 0) return;
  const { buffer } = await file.read(Buffer.alloc(HEADER.length), 0, HEADER.length, 0);
  if (buffer.toString() === HEADER) return file.truncate();
  throw new GraphArError('ALREADY_EXISTS', 'this file exists, and is no rejects file', { file: path });
}

function lineOf({ file, line, row, column, value, reason, cells }: BadRow): string {
  return `${[cell(file), line, row, cell(column), cell(value), cell(reason), cell(JSON.stringify(cells))].join(',')}\n`;
}

/** The file is for people, so a spreadsheet must not run what is in it. `cells` has the exact text. */
function cell(text: string | undefined): string {
  return text === undefined ? '' : `"${text.replace(/^(?=[=+\-@\t\r])/, "'").replaceAll('"', '""')}"`;
}

import { getColumn, type Piece } from '../../column/index.js';
import { castColumn } from '../../convert/index.js';
import type { Source, SourceColumn } from '../../formats/index.js';
import { type Context, defineTask, force } from '../../runtime/index.js';
import { sourceName } from '../sources/names.js';
import { scanPieces } from './scan-pieces.js';

/** Reads a column up to its first value that an int64 does not hold exactly. */
export async function holdsIntegers(
  context: Context,
  source: Source,
  column: SourceColumn,
): Promise<boolean> {
  const pieces = scanPieces(context, sourceName(source), source.read([column]), integersOfPiece, {
    name: column.name,
  });
  for await (const { areAll } of pieces) if (!areAll) return false;
  return true;
}

const integersOfPiece = defineTask(
  'integersOfPiece',
  async ({ piece, name }: { piece: Piece; name: string }) => {
    const batch = await force(piece);
    let areAll = true;
    castColumn(getColumn(batch, name), 'int64', () => {
      areAll = false;
    });
    return { length: batch.length, areAll };
  },
);

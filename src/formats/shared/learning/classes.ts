// A label that is text becomes a number, since models take classes as numbers.
import { type Batch, getColumn } from '../../../column/index.js';
import { GraphArError } from '../../../errors.js';
import { textAt } from '../../../text/index.js';

const MAX_CLASSES = 2 ** 16;

/** The number of each text that a property has. The texts are numbered in their sorted order. */
export async function numberClasses(
  rows: AsyncIterable<Batch>,
  place: { readonly file: string; readonly column: string },
): Promise<Map<string, number>> {
  const texts = new Set<string>();
  for await (const batch of rows) {
    const column = getColumn(batch, place.column);
    for (let row = 0; row < batch.length; row++) {
      const text = textAt(column, row);
      if (text === null || texts.add(text).size <= MAX_CLASSES) continue;
      const reason = `a label has at most ${MAX_CLASSES} different texts; name another with --label-property`;
      throw new GraphArError('LIMIT_EXCEEDED', reason, place);
    }
  }
  return new Map([...texts].sort().map((text, number) => [text, number]));
}

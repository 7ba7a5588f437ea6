import type { Column } from '../../column/index.js';
import { batchOf, type Field, isListType, itemType, type SourceBatch } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { defineTask } from '../../runtime/index.js';
import { COLON, COMMA, decodeText, FixedBuilder, isWhitespace } from '../../text/index.js';
import { forEachLine, type LineBlock } from '../shared/learning/line-files.js';

/** A line has a number for each scalar field. The rest fill one list, or two if they are `index:value` pairs. */
export interface Shape {
  readonly fields: readonly Field[];
  /** The numbers on every line. Absent for sparse features. */
  readonly width?: number;
}

export const parseAngel = defineTask('parseAngel', parseAngelBlock);

function parseAngelBlock({ block, shape }: { block: LineBlock; shape: Shape }): SourceBatch {
  const { bytes } = block;
  const columns = shape.fields.map((field) => new Numbers(field, bytes));
  const scalars = shape.fields.filter(({ type }) => !isListType(type)).length;
  const [list, values] = columns.slice(scalars);
  const [lines, offsets, bounds] = [[] as number[], [0], [] as number[]];
  forEachLine(block, (start, end, line) => {
    const count = splitLine(bytes, start, end, bounds);
    if (count !== (shape.width ?? count))
      throw badText(`this line has ${count} fields, but the first has ${shape.width}`, bytes, start, end);
    for (let at = 0; at < count; at++) {
      const from = bounds[2 * at];
      const to = bounds[2 * at + 1];
      if (at < scalars) columns[at].push(from, to);
      else if (!values) list.push(from, to);
      else {
        let colon = from;
        while (colon < to && bytes[colon] !== COLON) colon++;
        if (colon === to) throw badText('not index:value, as on the first line', bytes, from, to);
        list.push(from, colon);
        values.push(colon + 1, to);
      }
    }
    if (list) offsets.push(list.length);
    lines.push(line);
  });
  const finished = columns.map((column) => [column.field.name, column.finish(offsets)] as const);
  return { ...batchOf(lines.length, finished), file: block.file, lines: Float64Array.from(lines) };
}

/** Counts a line's fields, and puts the start and end of each in `bounds`. Blanks or a comma separate them. */
export function splitLine(bytes: Uint8Array, start: number, end: number, bounds: number[]): number {
  let count = 0;
  for (let at = start; at < end; count++) {
    bounds[2 * count] = at;
    while (at < end && bytes[at] !== COMMA && !isWhitespace(bytes[at])) at++;
    bounds[2 * count + 1] = at;
    while (at < end && isWhitespace(bytes[at])) at++;
    if (at < end && bytes[at] === COMMA) at++;
    while (at < end && isWhitespace(bytes[at])) at++;
  }
  return count;
}

export function badText(
  reason: string,
  bytes: Uint8Array,
  start: number,
  end: number,
  column?: string,
): GraphArError {
  return new GraphArError('INVALID_VALUE', reason, { column, value: decodeText(bytes, start, end) });
}

/** A column's values, or the items of its lists. */
class Numbers {
  length = 0;
  readonly #builder: FixedBuilder;

  constructor(
    readonly field: Field,
    private readonly bytes: Uint8Array,
  ) {
    this.#builder = new FixedBuilder(itemType(field.type) as FixedBuilder['kind'], 0, {
      strictness: 'stated',
    });
  }

  push(start: number, end: number): void {
    this.#builder.reserve(this.length + 1);
    const fault = this.#builder.set(this.length++, this.bytes, start, end);
    if (fault) throw badText(fault, this.bytes, start, end, this.field.name);
  }

  finish(offsets: readonly number[]): Column {
    const items = this.#builder.finish(this.length);
    if (!isListType(this.field.type)) return items;
    return { kind: 'list', length: offsets.length - 1, offsets: Int32Array.from(offsets), items };
  }
}

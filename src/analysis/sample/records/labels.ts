import { type FixedColumn, getColumn, isNull } from '../../../column/index.js';
import { GraphArError } from '../../../errors.js';
import { isNumeric, numberClasses } from '../../../formats/index.js';
import { fieldOf } from '../../../info/index.js';
import { takeVertices } from '../../../reader/query/index.js';
import { textAt } from '../../../text/index.js';
import type { SamplePlan } from '../plan.js';

export interface RootLabels {
  readonly name: string;
  /** What the numbers stand for, if the property is text. */
  readonly classes?: readonly string[];
  /** For each root, its class, or those in its list. It has none for a null. */
  read(roots: Int32Array): Promise<number[][]>;
}

export async function openLabels(
  { graph, rootType, options }: SamplePlan,
  name: string,
): Promise<RootLabels> {
  const [vertices, { signal }] = [graph.vertices(rootType), options];
  const field = fieldOf(vertices.info.getProperty(name));
  const place = { file: vertices.info.title, column: name };
  const reason = 'a label is text, a whole number of 32 bits, or a list of such numbers';
  if (field.type !== 'string' && !isNumeric(field)) throw new GraphArError('INVALID_ARGUMENT', reason, place);
  const classes =
    field.type === 'string' ? await numberClasses(vertices.scan([name], { signal }), place) : undefined;
  return {
    name,
    classes: classes && [...classes.keys()],
    async read(roots) {
      const column = getColumn(await takeVertices(vertices, roots, [name], signal), name);
      return Array.from(roots, (id, row) => {
        if (isNull(column, row)) return [];
        if (classes) return [classes.get(textAt(column, row) as string) as number];
        const items = (column.kind === 'list' ? column.items : column) as FixedColumn;
        const [start, end] = column.kind === 'list' ? column.offsets.subarray(row, row + 2) : [row, row + 1];
        return Array.from({ length: end - start }, (_, at) => {
          const value = Number(items.values[start + at]);
          if (value === (value | 0) && !isNull(items, start + at)) return value;
          const fault = { ...place, row: id, value: textAt(column, row) ?? '' };
          throw new GraphArError('INVALID_VALUE', reason, fault);
        });
      });
    },
  };
}

import type { Field } from '../../column/index.js';
import { batchOf, type SourceBatch } from '../../column/index.js';
import { defineTask } from '../../runtime/index.js';
import { createBuilder, JsonCursor } from '../../text/index.js';
import { forEachLine, type LineBlock } from '../shared/learning/line-files.js';
import { badValue, type RowReceiver, walkLine } from './walk-line.js';

interface DeepGnnBlock {
  readonly block: LineBlock;
  readonly kind: 'nodes' | 'edges';
  /** The columns that `findProperties` found. */
  readonly fields: readonly Field[];
}

/** The nodes of some lines, or their edges. */
export const parseDeepGnn = defineTask('parseDeepGnn', parseDeepGnnBlock);

function parseDeepGnnBlock({ block, kind, fields }: DeepGnnBlock): SourceBatch {
  const columns = fields.map(({ name, type }) => ({
    name,
    builder: createBuilder(type, 0, { strictness: 'stated' }),
    lastRow: -1,
  }));
  const byName = new Map(columns.map((column) => [column.name, column]));
  const lines: number[] = [];
  let line = 0;
  const rows: RowReceiver = {
    take(name, _type, value) {
      const column = byName.get(name);
      if (!column) throw badValue('the file changed while it was being read', name);
      column.lastRow = lines.length;
      column.builder.reserve(lines.length + 1);
      const fault = column.builder.set(lines.length, value.text, value.start, value.end);
      if (fault) throw badValue(fault, name, value);
    },
    endRow() {
      for (const { builder, lastRow } of columns) {
        if (lastRow === lines.length) continue;
        builder.reserve(lines.length + 1);
        builder.setNull(lines.length);
      }
      lines.push(line);
    },
  };
  const [cursor, takers] = [new JsonCursor(), { [kind]: rows }];
  forEachLine(block, (start, end, at) => {
    line = at;
    walkLine(cursor.reset(block.bytes, start, end), takers);
  });
  const finished = columns.map(({ name, builder }) => [name, builder.finish(lines.length)] as const);
  return { ...batchOf(lines.length, finished), file: block.file, lines: Float64Array.from(lines) };
}

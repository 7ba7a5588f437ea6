import {
  batchOf,
  type Column,
  concatColumns,
  type Field,
  getColumn,
  isListType,
  itemType,
  nullBatch,
  nullColumn,
  numberAt,
  rowsWhere,
  type SourceBatch,
  takeColumn,
} from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import { addVertexKeys, KeyIndex, lookupKeys } from '../../index/index.js';
import { defineTask, force } from '../../runtime/index.js';
import { COLON, COMMA, decodeText, FixedBuilder, isWhitespace, textAt } from '../../text/index.js';
import type { ParsedTable, ReadGraph } from '../shared/format.js';
import type { InputFile } from '../shared/input-file.js';
import { forEachLine, type LineBlock, LineFiles, untypedGraph } from '../shared/learning/line-files.js';
import { DENSE, ENDS, ID, LABEL, SPARSE, TYPE, WEIGHT } from './fields.js';

/** The tables have no header, so the first line that tells gives the form of all. */
interface TableForm {
  /** The shape of a line of `width` fields, or nothing if the line does not tell. */
  shapeOf(width: number, line: Uint8Array): Shape | undefined;
  /** The fields if no line tells. */
  readonly fields: readonly Field[];
}

const EDGES: TableForm = {
  shapeOf(width, line) {
    if (width !== 2 && width !== 3) throw badText('an edge is "src dst" or "src dst type"', line);
    return { width, fields: [...ENDS, TYPE].slice(0, width) };
  },
  fields: ENDS,
};

const WEIGHTED_EDGES: TableForm = {
  shapeOf(width, line) {
    if (width !== 3) throw badText('a weighted edge is "src dst weight"', line);
    return { width, fields: WEIGHTED_EDGES.fields };
  },
  fields: [...ENDS, WEIGHT],
};

const FEATURES: TableForm = {
  shapeOf(width, line) {
    if (width > 1) return line.includes(COLON) ? { fields: FEATURES.fields } : { width, fields: [ID, DENSE] };
  },
  // Only a sparse table can have lines with just a node.
  fields: [ID, ...SPARSE],
};

const LABELS: TableForm = {
  shapeOf(width, line) {
    if (width < 2) throw badText('a line of labels is "node label"', line);
    return { width, fields: [ID, width === 2 ? LABEL : { ...LABEL, type: 'list<float>' }] };
  },
  fields: [ID, LABEL],
};

const NO_NODES: ParsedTable = { fields: [ID], async *pieces() {} };

export const readAngel: ReadGraph = async (files, { encoding }, context) => {
  const open = async (table: readonly InputFile[], form: TableForm) => {
    const input = new LineFiles(table, encoding, context);
    return input.table(parseAngel, await findShape(input, form));
  };
  if (!files.edges === !files.weightedEdges) {
    const reason =
      "name Angel's edge table, with --angel-edges (edges) or else --angel-weighted-edges (weightedEdges)";
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
  const edges = await (files.edges ? open(files.edges, EDGES) : open(files.weightedEdges, WEIGHTED_EDGES));
  let nodes = files.features ? await open(files.features, FEATURES) : NO_NODES;
  if (files.labels) nodes = withLabels(nodes, await open(files.labels, LABELS), context.budget);
  return {
    ...untypedGraph(nodes, edges),
    onWritten(created) {
      if (files.features && created > 0)
        context.warn(`nodes that are only in the edge table, and so have null features: ${created}`);
    },
  };
};

async function findShape(input: LineFiles, { shapeOf, fields }: TableForm): Promise<Shape> {
  let shape: Shape | undefined;
  for await (const block of input.blocks()) {
    forEachLine(block, (start, end) => {
      shape ??= shapeOf(splitLine(block.bytes, start, end, []), block.bytes.subarray(start, end));
    });
    if (shape) return shape;
  }
  return { fields };
}

/** The nodes, each with its label or null, and then those that have only a label. The labels are held in memory. */
function withLabels(nodes: ParsedTable, labels: ParsedTable, maxBytes: number): ParsedTable {
  return {
    fields: [...nodes.fields, labels.fields[1]],
    fraction: nodes.fraction ?? labels.fraction,
    async *pieces() {
      const { index, values } = await readLabels(labels, maxBytes);
      const unused = new Uint8Array(index.size).fill(1);
      for await (const piece of nodes.pieces()) {
        const batch = await force(piece);
        const found = lookupKeys(index.table, getColumn(batch, ID.name));
        for (const row of found) if (row >= 0) unused[row] = 0;
        const rows = found.map((row) => (row < 0 ? index.size : row));
        yield { ...batch, columns: new Map([...batch.columns, [LABEL.name, takeColumn(values, rows)]]) };
      }
      const rest = rowsWhere(unused);
      if (rest.length === 0) return;
      yield batchOf(rest.length, [
        ...nullBatch(nodes.fields, rest.length).columns,
        [ID.name, takeColumn(index.keys(), rest)],
        [LABEL.name, takeColumn(values, rest)],
      ]);
    },
  };
}

/** The values are in the order of the index, with a null after them. */
async function readLabels(labels: ParsedTable, maxBytes: number) {
  const index = new KeyIndex('int64', { maxBytes });
  const columns: Column[] = [];
  for await (const piece of labels.pieces()) {
    const batch: SourceBatch = await force(piece);
    const keys = getColumn(batch, ID.name);
    addVertexKeys(index, keys, (row, code) => {
      const place = { file: batch.file, line: numberAt(batch.lines, row), value: textAt(keys, row) ?? '' };
      throw new GraphArError(code, 'this node has a label on an earlier line', place);
    });
    columns.push(getColumn(batch, LABEL.name));
  }
  return { index, values: concatColumns([...columns, nullColumn(labels.fields[1].type, 1)]) };
}

/** A line has a number for each scalar field. The rest fill one list, or two if they are `index:value` pairs. */
interface Shape {
  readonly fields: readonly Field[];
  /** The numbers on every line. Absent for sparse features. */
  readonly width?: number;
}

export const parseAngel = defineTask('parseAngel', ({ block, ...shape }: Shape & { block: LineBlock }) => {
  const { bytes } = block;
  const columns = shape.fields.map((field) => new Numbers(field, bytes));
  const scalars = shape.fields.filter(({ type }) => !isListType(type)).length;
  const [list, values] = columns.slice(scalars);
  const [lines, offsets, bounds] = [[] as number[], [0], [] as number[]];
  forEachLine(block, (start, end, line) => {
    const count = splitLine(bytes, start, end, bounds);
    if (count !== (shape.width ?? count))
      throw badText(
        `this line has ${count} fields, but the first has ${shape.width}`,
        bytes.subarray(start, end),
      );
    for (let at = 0; at < count; at++) {
      const from = bounds[2 * at];
      const to = bounds[2 * at + 1];
      if (at < scalars) columns[at].push(from, to);
      else if (!values) list.push(from, to);
      else {
        let colon = from;
        while (colon < to && bytes[colon] !== COLON) colon++;
        if (colon === to) throw badText('not index:value, as on the first line', bytes.subarray(from, to));
        list.push(from, colon);
        values.push(colon + 1, to);
      }
    }
    if (list) offsets.push(list.length);
    lines.push(line);
  });
  const finished = columns.map((column) => [column.field.name, column.finish(offsets)] as const);
  return { ...batchOf(lines.length, finished), file: block.file, lines: Float64Array.from(lines) };
});

/** Counts a line's fields, and puts the start and end of each in `bounds`. Blanks or a comma separate them. */
function splitLine(bytes: Uint8Array, start: number, end: number, bounds: number[]): number {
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

function badText(reason: string, text: Uint8Array, column?: string): GraphArError {
  return new GraphArError('INVALID_VALUE', reason, { column, value: decodeText(text, 0, text.length) });
}

/** A column's values, or the items of its lists. */
class Numbers {
  length = 0;
  readonly #builder: FixedBuilder;

  constructor(
    readonly field: Field,
    private readonly bytes: Uint8Array,
  ) {
    const kind = itemType(field.type) as FixedBuilder['kind'];
    this.#builder = new FixedBuilder(kind, 0, { strictness: 'stated' });
  }

  push(start: number, end: number): void {
    this.#builder.reserve(this.length + 1);
    const fault = this.#builder.set(this.length++, this.bytes, start, end);
    if (!fault) return;
    const hint =
      this.field.name === TYPE.name ? '; for weights, use --angel-weighted-edges (weightedEdges)' : '';
    throw badText(fault + hint, this.bytes.subarray(start, end), this.field.name);
  }

  finish(offsets: readonly number[]): Column {
    const items = this.#builder.finish(this.length);
    if (!isListType(this.field.type)) return items;
    return { kind: 'list', length: offsets.length - 1, offsets: Int32Array.from(offsets), items };
  }
}

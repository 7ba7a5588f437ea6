import type { DataType, Field, SourceBatch } from '../../column/index.js';
import { quote } from '../../errors.js';
import { type Context, defineTask } from '../../runtime/index.js';
import { type ColumnBuilder, checkColumnCount, JsonCursor, RowCollector } from '../../text/index.js';
import type { ReadGraph } from '../shared/format.js';
import { forEachLine, type LineBlock, LineFiles, untypedGraph } from '../shared/learning/line-files.js';
import { EDGE_FIELDS, mayPassInt64, NODE_FIELDS } from './names.js';
import { badValue, type JsonSpan, type RowReceiver, spanText, walkLine } from './walk-line.js';

export const readDeepGnn: ReadGraph = async (files, { encoding }, context) => {
  const input = new LineFiles(files.nodes, encoding, context);
  const fields = await findProperties(input, context);
  const table = (kind: 'nodes' | 'edges') => input.table(parseDeepGnn, { kind, fields: fields[kind] });
  return untypedGraph(table('nodes'), table('edges'));
};

/** A feature may first show on the last line, so a pass of its own finds the columns. It refuses a line of the wrong shape. */
async function findProperties(input: LineFiles, context: Context) {
  const owners = new Set<string>();
  const [nodes, edges] = [new PropertyFinder(NODE_FIELDS, owners), new PropertyFinder(EDGE_FIELDS, owners)];
  const cursor = new JsonCursor();
  let rows = 0;
  for await (const block of input.blocks()) {
    forEachLine(block, (start, end) => {
      owners.clear();
      walkLine(cursor.reset(block.bytes, start, end), { nodes, edges });
      const [own, other] = owners;
      if (other !== undefined)
        throw badValue(`an edge must start at its line's node, but there are ${own} and ${other}`, 'src_id');
      rows++;
    });
    context.report({ stage: 'infer', rows, fraction: input.fraction });
  }
  const ignored = [...new Set([...nodes.ignored, ...edges.ignored])].map(quote);
  if (ignored.length > 0) context.warn(`keys that DeepGNN does not read are left out: ${ignored.join(', ')}`);
  return { nodes: nodes.fields(), edges: edges.fields() };
}

class PropertyFinder implements RowReceiver {
  readonly ignored = new Set<string>();
  readonly #types = new Map<string, DataType>();
  readonly #inRow = new Set<string>();

  /** The first `required` field is the id of the line's node. Its values are collected in `owners`, to check that they agree. */
  constructor(
    private readonly required: readonly Field[],
    private readonly owners: Set<string>,
  ) {}

  take(name: string, type: DataType, value: JsonSpan): void {
    if (this.#inRow.has(name)) throw badValue('it is given twice', name, value);
    this.#inRow.add(name);
    if (name === this.required[0].name) this.owners.add(spanText(value));
    if (!this.#types.has(name)) checkColumnCount(this.#types.set(name, type).size);
    if (type === 'list<int64>' && mayPassInt64(name) && passesInt64(name, value))
      this.#types.set(name, 'list<string>');
  }

  endRow(): void {
    for (const { name } of this.required)
      if (!this.#inRow.has(name)) throw badValue('it is missing or null', name);
    this.#inRow.clear();
  }

  ignore(key: string): void {
    checkColumnCount(this.ignored.add(key).size);
  }

  /** In an order that does not depend on that of the lines or keys. */
  fields(): Field[] {
    const optional = [...this.#types]
      .filter(([name]) => !this.required.some((field) => field.name === name))
      .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }));
    return [...this.required, ...optional.map(([name, type]) => ({ name, type }))];
  }
}

/** Whether an item is too large for int64. It also checks the items, since they will then be kept as unchecked text. */
function passesInt64(name: string, list: JsonSpan): boolean {
  const text = spanText(list);
  const long = text.match(/\d{19,}/g)?.map(BigInt) ?? [];
  if (/[^\d\s,-]/.test(text.slice(1, -1)) || long.some((value) => value >= 2n ** 64n))
    throw badValue('not a list of 64-bit integers', name, list);
  return long.some((value) => value >= 2n ** 63n);
}

interface DeepGnnBlock {
  readonly block: LineBlock;
  readonly kind: 'nodes' | 'edges';
  /** The columns that `findProperties` found. */
  readonly fields: readonly Field[];
}

/** The nodes of some lines, or their edges. */
export const parseDeepGnn = defineTask(
  'parseDeepGnn',
  ({ block, kind, fields }: DeepGnnBlock): SourceBatch => {
    const rows = new RowCollector(block, fields, {}, { file: block.file });
    const builders = rows.builders as ColumnBuilder[];
    const positions = new Map(fields.map(({ name }, at) => [name, at]));
    const lastRows = fields.map(() => -1);
    let line = 0;
    const receiver: RowReceiver = {
      take(name, _type, value) {
        const at = positions.get(name);
        if (at === undefined) throw badValue('the file changed while it was being read', name);
        lastRows[at] = rows.row;
        const fault = builders[at].set(rows.row, value.text, value.start, value.end);
        if (fault) throw badValue(fault, name, value);
      },
      endRow() {
        for (let at = 0; at < builders.length; at++)
          if (lastRows[at] < rows.row) builders[at].setNull(rows.row);
        rows.accept(line);
      },
    };
    const cursor = new JsonCursor();
    forEachLine(block, (start, end, at) => {
      line = at;
      walkLine(cursor.reset(block.bytes, start, end), { [kind]: receiver });
    });
    return rows.finish();
  },
);

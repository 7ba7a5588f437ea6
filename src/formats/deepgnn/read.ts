import { type DataType, type Field, nullBatch, type SourceBatch, zipBatches } from '../../column/index.js';
import { castBatch } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import { defineTask, mapAhead, type Spilled } from '../../runtime/index.js';
import {
  type ColumnBuilder,
  checkColumnCount,
  decodeText,
  JsonCursor,
  RowCollector,
  SPACE,
  TAB,
} from '../../text/index.js';
import { BatchKeeper } from '../shared/batch-keeper.js';
import type { ReadGraph } from '../shared/format.js';
import { forEachLine, type LineBlock, LineFiles, untypedGraph } from '../shared/learning/line-files.js';
import { EDGE_FIELDS, mayPassInt64, NODE_FIELDS } from './names.js';
import { LIST_SEPARATOR, walkEdgeList, walkTsv } from './walk-delimited.js';
import {
  badValue,
  type JsonSpan,
  type Receivers,
  type RowReceiver,
  spanText,
  walkJson,
} from './walk-json.js';

type Dialect = 'json' | 'edge-list' | 'tsv';

const NO_DIALECT =
  "this is none of DeepGNN's formats, whose lines start with { in JSON, with a node's id and a comma in an EdgeList, " +
  'and with the id and a tab in TSV; remove any header and quotes, and use those delimiters';

interface DeepGnnBlock {
  readonly block: LineBlock;
  readonly dialect: Dialect;
}

/**
 * A feature may first show on the last line, so the first pass finds the columns. It also parses the nodes, which
 * wait in memory, or in the spill if they are many. The second pass parses the edges.
 */
export const readDeepGnn: ReadGraph = async (files, { encoding }, context) => {
  const input = new LineFiles(files.nodes, encoding, context);
  let dialect: Dialect | undefined;
  const scan = (block: LineBlock) => {
    dialect ??= dialectOf(block);
    return context.workers.run(scanDeepGnn, { block, dialect: dialect ?? 'json' }, block.bytes.length);
  };
  const [nodeTypes, edgeTypes] = [new Map<string, DataType>(), new Map<string, DataType>()];
  const keeper = new BatchKeeper(context);
  const [ignored, kept] = [new Set<string>(), [] as Spilled<SourceBatch>[]];
  let rows = 0;
  for await (const found of mapAhead(input.blocks(), { count: context.workers.threads }, scan)) {
    addTypes(nodeTypes, found.nodeTypes);
    addTypes(edgeTypes, found.edgeTypes);
    for (const key of found.ignored) checkColumnCount(ignored.add(key).size);
    kept.push(await keeper.keep(found.nodes));
    rows += found.nodes.length;
    context.report({ stage: 'infer', rows, fraction: input.fraction });
  }
  if (ignored.size > 0)
    context.warn(`keys that DeepGNN does not read are left out: ${[...ignored].map(quote).join(', ')}`);

  const fields = fieldsOf(NODE_FIELDS, nodeTypes);
  async function* pieces() {
    for (const load of kept) {
      const batch = await load();
      const absent = nullBatch(
        fields.filter(({ name }) => !batch.columns.has(name)),
        batch.length,
      );
      yield { ...batch, ...castBatch(zipBatches([batch, absent]), fields) };
    }
  }
  const edges = {
    dialect: dialect ?? 'json',
    kind: 'edges',
    fields: fieldsOf(EDGE_FIELDS, edgeTypes),
  } as const;
  return untypedGraph({ fields, rows, pieces }, input.table(parseDeepGnn, edges));
};

/** The first line tells. In TSV a tab follows the node's id, and in an EdgeList a comma. */
function dialectOf(block: LineBlock): Dialect | undefined {
  let dialect: Dialect | undefined;
  forEachLine(block, (start, end) => {
    if (dialect) return;
    const line = decodeText(block.bytes, start, end);
    const after = /^[+-]?\d* *(.?)/s.exec(line)?.[1];
    if (after === ',') dialect = 'edge-list';
    else if (after === '\t' || after === '') dialect = 'tsv';
    else if (/^[{[]/.test(line)) dialect = 'json';
    else throw new GraphArError('INVALID_VALUE', NO_DIALECT, { value: line });
  });
  return dialect;
}

/** Calls `onLine` before each line is walked. */
function walkBlock(
  { block, dialect }: DeepGnnBlock,
  receivers: Receivers,
  onLine: (line: number) => void,
): void {
  const { bytes } = block;
  const cursor = new JsonCursor();
  forEachLine(block, (start, end, line) => {
    onLine(line);
    if (dialect === 'json') return walkJson(cursor.reset(bytes, start, end), receivers);
    // A tab at the start ends an empty cell, and spaces at the end may belong to a text.
    while (bytes[start - 1] === TAB) start--;
    while (bytes[end] === SPACE) end++;
    (dialect === 'tsv' ? walkTsv : walkEdgeList)(decodeText(bytes, start, end), receivers);
  });
}

/** Finds the properties of some lines, refuses a line of the wrong shape, and parses the nodes. */
const scanDeepGnn = defineTask('scanDeepGnn', (input: DeepGnnBlock) => {
  const owners = new Set<string>();
  const [nodes, edges] = [new PropertyFinder(NODE_FIELDS, owners), new PropertyFinder(EDGE_FIELDS, owners)];
  walkBlock(input, { nodes, edges }, () => owners.clear());
  return {
    nodeTypes: nodes.types,
    edgeTypes: edges.types,
    ignored: [...nodes.ignored, ...edges.ignored],
    nodes: parseRows({ ...input, kind: 'nodes', fields: fieldsOf(NODE_FIELDS, nodes.types) }),
  };
});

function addTypes(types: Map<string, DataType>, more: ReadonlyMap<string, DataType>): void {
  for (const [name, type] of more) {
    if (!types.has(name) || type === 'list<string>') checkColumnCount(types.set(name, type).size);
  }
}

/** In an order that does not depend on that of the lines or keys. */
function fieldsOf(required: readonly Field[], types: ReadonlyMap<string, DataType>): Field[] {
  const optional = [...types]
    .filter(([name]) => !required.some((field) => field.name === name))
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }));
  return [...required, ...optional.map(([name, type]) => ({ name, type }))];
}

class PropertyFinder implements RowReceiver {
  readonly ignored = new Set<string>();
  readonly types = new Map<string, DataType>();
  readonly #inRow = new Set<string>();

  /** The first `required` field is the id of the line's node. Its values are collected in `owners`, to check that they agree. */
  constructor(
    private readonly required: readonly Field[],
    private readonly owners: Set<string>,
  ) {}

  take(name: string, type: DataType, value: JsonSpan): void {
    if (this.#inRow.has(name)) throw badValue('it is given twice', name, value);
    this.#inRow.add(name);
    if (name === this.required[0].name && this.owners.add(spanText(value)).size > 1) {
      const ids = [...this.owners].join(' and ');
      throw badValue(`an edge must start at its line's node, but there are ${ids}`, 'src_id');
    }
    if (!this.types.has(name)) checkColumnCount(this.types.set(name, type).size);
    if (type === 'list<int64>' && mayPassInt64(name) && passesInt64(name, value))
      this.types.set(name, 'list<string>');
  }

  endRow(): void {
    for (const { name } of this.required)
      if (!this.#inRow.has(name)) throw badValue('it is missing or null', name);
    this.#inRow.clear();
  }

  ignore(key: string): void {
    checkColumnCount(this.ignored.add(key).size);
  }
}

/** Whether an item is too large for int64. It also checks the items, since they will then be kept as unchecked text. */
function passesInt64(name: string, list: JsonSpan): boolean {
  const text = spanText(list);
  const long = text.match(/\d{19,}/g)?.map(BigInt) ?? [];
  if (!/^\[?[\d\s,-]*\]?$/.test(text) || long.some((value) => value >= 2n ** 64n))
    throw badValue('not a list of 64-bit integers', name, list);
  return long.some((value) => value >= 2n ** 63n);
}

interface DeepGnnRows extends DeepGnnBlock {
  readonly kind: keyof Receivers;
  /** The columns that the first pass found. */
  readonly fields: readonly Field[];
}

export const parseDeepGnn = defineTask('parseDeepGnn', (input: DeepGnnRows) => parseRows(input));

/** The nodes of some lines, or their edges. */
function parseRows(input: DeepGnnRows): SourceBatch {
  const { block, dialect, kind, fields } = input;
  const spelling = dialect === 'json' ? {} : { listSeparator: LIST_SEPARATOR };
  const rows = new RowCollector(block, fields, spelling, { file: block.file });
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
  walkBlock(input, { [kind]: receiver }, (at) => {
    line = at;
  });
  return rows.finish();
}

import { type Batch, type DataType, getColumn, isListType } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import { type Context, defineTask } from '../../runtime/index.js';
import { ByteSink, decodeText, encodeText, textAt } from '../../text/index.js';
import { EDGE_TYPE, SCHEMA_ATTRIBUTE, VERTEX_TYPE } from '../shared/graph-file/stated-schema.js';
import {
  type ElementLayout,
  type ElementTable,
  encodeElements,
  planGraphFile,
} from '../shared/graph-file/write.js';
import type { PlanOutput } from '../shared/output.js';

interface GraphmlLayout extends ElementLayout {
  readonly tag: 'node' | 'edge';
  /** The id of each field's `<key>`. */
  readonly keys: readonly string[];
}

/** Dates and times are strings in ISO 8601. */
const TYPE_NAMES: Partial<Record<DataType, string>> = {
  bool: 'boolean',
  int32: 'int',
  int64: 'long',
  float: 'float',
  double: 'double',
};
/** What XML 1.0 cannot hold, not even as a reference. */
const NOT_XML = /[^\t\n\r -\ufffd]/;
const WAY_OUT = 'use --format node-link, or leave the property out with graphar transform --drop';

export const planGraphml: PlanOutput = async (graph, _, context) => {
  const { vertices, edges, directed, schema } = await planGraphFile(graph, 'GraphML', context);
  for (const table of [...vertices, ...edges]) await refuseUnwritable(table, context);

  const types = { node: declaredTypes(vertices, context), edge: declaredTypes(edges, context) };
  const keys = new Map<string, string>();
  const layoutOf = ({ table, ...layout }: ElementTable, tag: GraphmlLayout['tag']): GraphmlLayout => {
    const ids = layout.fields.map(({ name, type }) => {
      const declaration = keyAttributes(tag, name, types[tag].get(name) ?? TYPE_NAMES[type]);
      if (!keys.has(declaration)) keys.set(declaration, `d${keys.size}`);
      return keys.get(declaration) as string;
    });
    return { ...layout, tag, keys: ids };
  };
  const tables = [
    ...vertices.map((table) => ({ table, layout: layoutOf(table, 'node') })),
    ...edges.map((table) => ({ table, layout: layoutOf(table, 'edge') })),
  ];
  // TinkerPop finds the types by the ids of these keys.
  const own = [
    ['graph', SCHEMA_ATTRIBUTE],
    ['node', VERTEX_TYPE],
    ['edge', EDGE_TYPE],
  ];
  const declared = [...own.map(([domain, name]) => [keyAttributes(domain, name), name]), ...keys];
  const head = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ...declared.map(([declaration, id]) => `<key id="${id}" ${declaration}/>`),
    `<graph id="G" edgedefault="${directed ? 'directed' : 'undirected'}">`,
    `<data key="${SCHEMA_ATTRIBUTE}">${escapeXml(schema, /[&<>]/g)}</data>\n`,
  ];
  async function* bytes() {
    yield encodeText(head.join('\n'));
    for (const { table, layout } of tables) yield* encodeElements(table, encodeGraphml, layout, context);
    yield encodeText('</graph>\n</graphml>\n');
  }
  return { extension: 'graphml', tables: [], files: [{ path: 'graph.graphml', bytes }] };
};

const encodeGraphml = defineTask(
  'encodeGraphml',
  ({ layout, batch }: { layout: GraphmlLayout; batch: Batch }) => {
    const { tag, ids, type, fields, keys } = layout;
    const names = tag === 'node' ? ['id'] : ['source', 'target'];
    const idColumns = ids.map(({ name }) => getColumn(batch, name));
    const columns = fields.map(({ name }) => getColumn(batch, name));
    const typeData = `><data key="${type[0]}">${escapeXml(type[1])}</data>`;
    const sink = new ByteSink();
    for (let row = 0; row < batch.length; row++) {
      sink.text(`<${tag}`);
      for (const [at, column] of idColumns.entries())
        sink.text(` ${names[at]}="${escapeXml(ids[at].prefix + textAt(column, row))}"`);
      sink.text(typeData);
      for (const [at, column] of columns.entries()) {
        const text = textAt(column, row);
        if (text !== null) sink.text(`<data key="${keys[at]}">${escapeXml(text)}</data>`);
      }
      sink.text(`</${tag}>\n`);
    }
    return sink.finish();
  },
);

/**
 * A name should be declared once, though several types have it. This gives the one type of each name for which
 * there is one. The other names are declared once for each type, so that their numbers stay numbers.
 */
function declaredTypes(tables: readonly ElementTable[], context: Context): Map<string, string> {
  const found = new Map<string, Set<string>>();
  for (const { name, type } of tables.flatMap(({ fields }) => fields))
    found.set(name, (found.get(name) ?? new Set<string>()).add(TYPE_NAMES[type] ?? 'string'));
  const declared = new Map<string, string>();
  for (const [name, types] of found) {
    if (types.has('long')) types.delete('int');
    if (types.has('double')) types.delete('float');
    if (types.size === 1) declared.set(name, [...types][0]);
    else
      context.warn(
        `${quote(name)} is declared as ${[...types].join(' and as ')}, which igraph refuses; for igraph, rename one with graphar transform --rename`,
      );
  }
  return declared;
}

/** Only the rows show a character that XML lacks, so a table with text is read once before anything is written. */
async function refuseUnwritable({ table, type, fields }: ElementTable, context: Context): Promise<void> {
  const refuse = (what: string, column?: string, row?: number) =>
    new GraphArError('UNSUPPORTED', `GraphML cannot hold ${what}; ${WAY_OUT}`, {
      file: table.subject,
      column,
      row,
    });
  const list = fields.find((field) => isListType(field.type));
  if (list) throw refuse('a list', list.name);
  const name = [type[1], ...fields.map((field) => field.name)].find((one) => NOT_XML.test(one));
  if (name !== undefined) throw refuse(`the control character in the name ${quote(name)}`);

  const texts = fields.filter((field) => field.type === 'string');
  let done = 0;
  for await (const batch of texts.length > 0 ? table.rows() : []) {
    for (const field of texts) {
      const column = getColumn(batch, field.name);
      const cells = column.kind === 'list' ? column.items : column;
      if (!('bytes' in cells) || !NOT_XML.test(decodeText(cells.bytes, 0, cells.bytes.length))) continue;
      let row = 0;
      while (row < batch.length - 1 && !NOT_XML.test(textAt(column, row) ?? '')) row++;
      throw refuse('a control character, as no XML can', field.name, done + row);
    }
    done += batch.length;
    context.report({ stage: 'check', subject: table.subject, rows: done, fraction: done / table.count });
  }
}

function keyAttributes(domain: string, name: string, type = 'string'): string {
  return `for="${domain}" attr.name="${escapeXml(name)}" attr.type="${type}"`;
}

/** Tabs and line breaks are escaped too, since a parser changes them in an attribute. */
function escapeXml(text: string, special = /[&<>"\t\n\r]/g): string {
  return text.replace(special, (character) => `&#${character.charCodeAt(0)};`);
}

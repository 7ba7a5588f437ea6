import { type Batch, type Column, getColumn, isNull } from '../../column/index.js';
import { defineTask } from '../../runtime/index.js';
import { ByteSink, encodeText, textAt } from '../../text/index.js';
import { SCHEMA_ATTRIBUTE } from '../shared/graph-file/stated-schema.js';
import {
  type ElementLayout,
  type ElementTable,
  encodeElements,
  planGraphFile,
  refuseNames,
} from '../shared/graph-file/write.js';
import type { PlanOutput } from '../shared/output.js';

export interface NodeLinkOptions {
  /** For `node-link`: who will read the file. `d3` differs from the default, `networkx`, in calling the edges `links`. */
  readonly nodeLinkStyle?: 'networkx' | 'd3' | 'graphology';
}

interface NodeLinkLayout extends ElementLayout {
  /** The members that hold the ids. */
  readonly members: readonly string[];
  /** graphology has the attributes in an object of their own, and only text as ids. */
  readonly isNested: boolean;
}

const FORMAT = 'node-link JSON';
const ENDS = ['source', 'target'];

export const planNodeLink: PlanOutput<NodeLinkOptions> = async (graph, { nodeLinkStyle }, context) => {
  const { vertices, edges, directed, schema } = await planGraphFile(graph, FORMAT, context);
  const isNested = nodeLinkStyle === 'graphology';
  // A key that is called `id` needs no second member of that name.
  const nodes = vertices.map((one) =>
    isNested || one.ids[0].name !== 'id'
      ? one
      : { ...one, fields: one.fields.filter(({ name }) => name !== 'id') },
  );
  if (!isNested) {
    for (const one of nodes) refuseNames(one, ['id'], FORMAT);
    for (const one of edges) refuseNames(one, ENDS, FORMAT);
  }

  async function* array(name: string, tables: readonly ElementTable[], members: readonly string[]) {
    yield encodeText(`,\n"${name}":[`);
    let isFirst = true;
    for (const one of tables) {
      const { table, ...layout } = one;
      for await (const bytes of encodeElements(
        one,
        encodeNodeLink,
        { ...layout, members, isNested },
        context,
      )) {
        yield isFirst ? bytes.subarray(1) : bytes;
        isFirst = false;
      }
    }
    yield encodeText('\n]');
  }
  const attributes = { [SCHEMA_ATTRIBUTE]: schema };
  const head = isNested
    ? {
        options: { type: directed ? 'directed' : 'undirected', multi: true, allowSelfLoops: true },
        attributes,
      }
    : { directed, multigraph: true, graph: attributes };
  async function* bytes() {
    yield encodeText(JSON.stringify(head).slice(0, -1));
    yield* array('nodes', nodes, [isNested ? 'key' : 'id']);
    yield* array(nodeLinkStyle === 'd3' ? 'links' : 'edges', edges, ENDS);
    yield encodeText('}\n');
  }
  return { extension: 'json', tables: [], files: [{ path: 'graph.json', bytes }] };
};

/** Each element has a comma before it. */
const encodeNodeLink = defineTask(
  'encodeNodeLink',
  ({ layout, batch }: { layout: NodeLinkLayout; batch: Batch }) => {
    const { ids, members, type, fields, isNested } = layout;
    const idColumns = ids.map(({ name }) => getColumn(batch, name));
    const columns = fields.map(({ name }) => getColumn(batch, name));
    const names = fields.map(({ name }) => `,${JSON.stringify(name)}:`);
    const typeMember = `${isNested ? '"attributes":{' : ''}"${type[0]}":${JSON.stringify(type[1])}`;
    const sink = new ByteSink();
    for (let row = 0; row < batch.length; row++) {
      sink.text(',\n{');
      for (const [at, column] of idColumns.entries())
        sink.text(`"${members[at]}":${idJson(column, row, ids[at].prefix, isNested)},`);
      sink.text(typeMember);
      for (const [at, column] of columns.entries())
        if (!isNull(column, row)) sink.text(names[at] + valueJson(column, row));
      sink.text(isNested ? '}}' : '}');
    }
    return sink.finish();
  },
);

/** An id that JavaScript would round is text, so that two vertices never become one. */
function idJson(column: Column, row: number, prefix: string, isText: boolean): string {
  const text = prefix + textAt(column, row);
  const isNumber = !isText && column.kind.startsWith('int') && Number.isSafeInteger(Number(text));
  return isNumber ? text : JSON.stringify(text);
}

function valueJson(column: Column, row: number): string {
  if (isNull(column, row)) return 'null';
  if (column.kind === 'list') {
    const { offsets, items } = column;
    const length = offsets[row + 1] - offsets[row];
    return `[${Array.from({ length }, (_, at) => valueJson(items, offsets[row] + at))}]`;
  }
  const text = textAt(column, row) as string;
  // Python would read a whole number without a fraction as an integer.
  if (column.kind === 'float' || column.kind === 'double') return /^-?\d+$/.test(text) ? `${text}.0` : text;
  return column.kind === 'bool' || column.kind.startsWith('int') ? text : JSON.stringify(text);
}

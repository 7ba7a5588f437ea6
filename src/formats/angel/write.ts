import type { Field, Int64Column } from '../../column/index.js';
import { getColumn, readInt64, words } from '../../column/index.js';
import { quote } from '../../errors.js';
import { DST_INDEX, SRC_INDEX } from '../../info/index.js';
import type { Context } from '../../runtime/index.js';
import type { PlanOutput } from '../shared/format.js';
import {
  isInteger,
  type NumberedEdges,
  type NumberedVertices,
  nodeId,
  numberedGraph,
} from '../shared/learning/numbered-graph.js';
import { type LineTable, linePlan, linesOf, numbersAt, unfit } from '../shared/learning/write-lines.js';
import { type AngelOutputOptions, type NodeValues, planNodeValues } from './node-values.js';
import { TYPE } from './shapes.js';

/** For each vertex of a type, the tables that name it, as bits. */
type Mentions = (type: NumberedVertices) => Uint8Array;
const BITS = { edges: 1, features: 2, labels: 4 };

/** `edges.txt`, and `features.txt` and `labels.txt` if there are properties for them. */
export const planAngel: PlanOutput<AngelOutputOptions> = async (keyed, options, context) => {
  const { nodes, links, firstNodeIds } = await numberedGraph(keyed, context);
  const values = planNodeValues(nodes, options);
  const isType = (field: Field) => links.length === 1 && field.name === TYPE.name && isInteger(field);
  const leaveOut = (title: string, fields: readonly Field[]) => {
    const names = fields.map(({ name }) => quote(name)).join(', ');
    if (names) context.warn(`${title}: Angel's tables have no place for these, which are left out: ${names}`);
  };
  for (const one of nodes) {
    const used = values.flatMap(({ types, properties }) => (types.includes(one) ? properties : []));
    leaveOut(
      one.table.info.title,
      one.fields.filter(({ name }) => !used.includes(name)),
    );
  }
  for (const { table } of links)
    leaveOut(
      table.info.title,
      table.properties.filter((field) => !isType(field)),
    );

  const bits = nodes.map(({ ids }) => new Uint8Array(ids.length));
  const mentions: Mentions = (type) => bits[nodes.indexOf(type)];
  const tables = [
    edgeTable(
      links,
      links.flatMap(({ table }) => table.properties.filter(isType)),
      mentions,
    ),
    ...values.map((one) => valueTable(one, mentions)),
  ];
  const legend = {
    firstNodeIds,
    edgeTypes: links.length > 1 ? links.map(({ table }) => table.subject) : undefined,
    ...Object.fromEntries(values.map(({ name, properties }) => [name, properties])),
  };
  return { ...linePlan('txt', tables, legend, context), onWritten: () => warnOfGaps(bits, context) };
};

function warnOfGaps(bits: readonly Uint8Array[], context: Context): void {
  const count = (test: (mask: number) => boolean) =>
    bits.reduce((sum, masks) => masks.reduce((sum, mask) => sum + Number(test(mask)), sum), 0);
  const unnamed = count((mask) => mask === 0);
  const featureless = count((mask) => (mask & (BITS.edges | BITS.features)) === BITS.edges);
  if (unnamed > 0)
    context.warn(
      `vertices without edges, features or a label are left out, as no table names them: ${unnamed}`,
    );
  if (featureless > 0)
    context.warn(
      `nodes with edges but no features, which Angel needs (see --feature-properties): ${featureless}`,
    );
}

/** The third number is the property in `ownType` if there is one, or with several edge types, the type's position. */
function edgeTable(
  links: readonly NumberedEdges[],
  ownType: readonly Field[],
  mentions: Mentions,
): LineTable {
  const names = [SRC_INDEX, DST_INDEX];
  async function* rows() {
    for (const [position, { table, src, dst }] of links.entries()) {
      let first = 0;
      for await (const batch of table.idRows(ownType)) {
        const [srcAt, dstAt] = [src, dst].map((end, side) => {
          const [ids, masks] = [words((getColumn(batch, names[side]) as Int64Column).values), mentions(end)];
          return (row: number) => {
            const vertex = readInt64(ids, row);
            masks[vertex] |= BITS.edges;
            return nodeId(end, vertex);
          };
        });
        yield linesOf({ subject: table.subject, first, count: batch.length }, (row) => {
          const ends = `${srcAt(row)} ${dstAt(row)}`;
          if (ownType.length === 0) return links.length > 1 ? `${ends} ${position}` : ends;
          const type = numbersAt(batch, TYPE.name, row)?.[0];
          if (type !== String(Number(type) | 0))
            throw unfit('an edge needs a 32-bit type', TYPE.name, type ?? 'null');
          return `${ends} ${type}`;
        });
        first += batch.length;
      }
    }
  }
  return { name: 'edges', count: links.reduce((sum, { table }) => sum + table.count, 0), rows };
}

function valueTable({ name, types, textAt }: NodeValues, mentions: Mentions): LineTable {
  async function* rows() {
    for (const type of types) {
      const masks = mentions(type);
      let first = 0;
      for await (const batch of type.table.rows()) {
        yield linesOf({ subject: type.table.subject, first, count: batch.length }, (row) => {
          const text = textAt(batch, row);
          if (text === undefined) return undefined;
          masks[first + row] |= BITS[name];
          return `${type.ids[first + row]}${text}`;
        });
        first += batch.length;
      }
    }
  }
  return { name, count: types.reduce((sum, { ids }) => sum + ids.length, 0), rows };
}

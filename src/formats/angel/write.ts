import { type Batch, type Field, getColumn, type Int64Column, readInt64, words } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import { DST_INDEX, SRC_INDEX } from '../../info/index.js';
import type { Context } from '../../runtime/index.js';
import { isNumeric } from '../shared/learning/feature-matrix.js';
import type { FeatureOutputOptions } from '../shared/learning/options.js';
import {
  isInteger,
  type LineTable,
  linePlan,
  linesOf,
  type NumberedEdges,
  type NumberedVertices,
  nodeId,
  numberedGraph,
  numbersAt,
  unfit,
} from '../shared/learning/output.js';
import type { PlanOutput } from '../shared/output.js';
import { DENSE, LABEL, SPARSE, TYPE } from './fields.js';

/** For each vertex of a type, the tables that name it, as bits. */
type Mentions = (type: NumberedVertices) => Uint8Array;
const WAY_OUT = 'change the value, or choose others with --feature-properties or --label-property';
const BITS = { edges: 1, features: 2, labels: 4 };

/** `edges.txt`, and `features.txt` and `labels.txt` if there are properties for them. */
export const planAngel: PlanOutput<FeatureOutputOptions> = async (keyed, options, context) => {
  const { nodes, links, firstNodeIds } = await numberedGraph(keyed, context);
  const values = planNodeValues(nodes, options);
  const isType = (field: Field) => field.name === TYPE.name && isInteger(field);
  const ownType = links.length === 1 ? links[0].table.properties.filter(isType) : [];
  const warnOfRest = (title: string, fields: readonly Field[], used: readonly string[]) => {
    const names = fields.flatMap(({ name }) => (used.includes(name) ? [] : quote(name))).join(', ');
    if (names) context.warn(`${title}: Angel's tables have no place for these, which are left out: ${names}`);
  };
  for (const one of nodes) {
    const used = values.flatMap(({ types, properties }) => (types.includes(one) ? properties : []));
    warnOfRest(one.table.info.title, one.fields, used);
  }
  for (const { table } of links)
    warnOfRest(table.info.title, table.properties, ownType.length > 0 ? [TYPE.name] : []);

  const bits = nodes.map(({ ids }) => new Uint8Array(ids.length));
  const mentions: Mentions = (type) => bits[nodes.indexOf(type)];
  const tables = [edgeTable(links, ownType, mentions), ...values.map((one) => valueTable(one, mentions))];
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
  const warn = (what: string, count: number) => count > 0 && context.warn(`${what}: ${count}`);
  const unnamed = count((mask) => mask === 0);
  const featureless = count((mask) => (mask & (BITS.edges | BITS.features)) === BITS.edges);
  warn('vertices without edges, features or a label are left out, as no table names them', unnamed);
  warn('nodes with edges but no features, which Angel needs (see --feature-properties)', featureless);
}

/** The third number is the property in `ownType` if there is one, or with several edge types, the type's position. */
function edgeTable(links: readonly NumberedEdges[], ownType: Field[], mentions: Mentions): LineTable {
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
  return { subject: 'edges', count: links.reduce((sum, { table }) => sum + table.count, 0), rows };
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
  return { subject: name, count: types.reduce((sum, { ids }) => sum + ids.length, 0), rows };
}

/** A table with a line for each node that has a value. */
interface NodeValues {
  readonly name: 'features' | 'labels';
  readonly properties: readonly string[];
  /** The vertex types that have all of the properties. */
  readonly types: readonly NumberedVertices[];
  /** What follows the node's id on its line; nothing for a node without one. */
  textAt(batch: Batch, row: number): string | undefined;
}

/** Plans the tables of features and labels. A table is left out if no vertex type has its properties. */
function planNodeValues(nodes: readonly NumberedVertices[], options: FeatureOutputOptions): NodeValues[] {
  const { featureProperties, labelProperty } = options;
  const sparseNames = SPARSE.map(({ name }) => name);
  const features = dense('features', '\t', featureProperties ?? [DENSE.name], nodes);
  const labels = dense('labels', ' ', [labelProperty ?? LABEL.name], nodes);
  if (featureProperties) checkFound(features, '--feature-properties');
  if (labelProperty !== undefined) checkFound(labels, '--label-property');
  const sparse: NodeValues = {
    name: 'features',
    properties: sparseNames,
    types: typesWith(sparseNames, nodes),
    textAt(batch, row) {
      const [indices, values] = sparseNames.map((name) => numbersAt(batch, name, row));
      if (indices?.length !== values?.length)
        throw unfit('there must be one value for each index', sparseNames[1]);
      return indices && `\t${indices.map((index, at) => `${index}:${values?.[at]}`).join(' ')}`;
    },
  };
  return [features.types.length > 0 ? features : sparse, labels].filter(({ types }) => types.length > 0);
}

function dense(
  name: NodeValues['name'],
  lead: string,
  properties: readonly string[],
  nodes: readonly NumberedVertices[],
): NodeValues {
  let width: number | undefined;
  return {
    name,
    properties,
    types: typesWith(properties, nodes),
    textAt(batch, row) {
      const values = properties.map((property) => numbersAt(batch, property, row));
      if (values.every((value) => value === undefined)) return undefined;
      const absent = values.indexOf(undefined);
      if (absent >= 0)
        throw unfit(`it is null, but the node's other features are not; ${WAY_OUT}`, properties[absent]);
      const numbers = values.flat();
      width ??= numbers.length;
      if (numbers.length === width && width > 0) return lead + numbers.join(' ');
      const found =
        width > 0 ? `this node has ${numbers.length} and the first ${width}` : 'this node has none';
      throw unfit(
        `Angel needs as many ${name} for each node, but ${found}; ${WAY_OUT}`,
        properties.join(', '),
      );
    },
  };
}

function typesWith(properties: readonly string[], nodes: readonly NumberedVertices[]): NumberedVertices[] {
  return nodes.filter(({ table }) =>
    properties.every((name) => table.properties.some((field) => field.name === name && isNumeric(field))),
  );
}

function checkFound({ properties, types }: NodeValues, flag: string): void {
  if (types.length > 0 && properties.length > 0) return;
  const reason = `${flag}: no vertex type has ${properties.map(quote).join(' and ')} as numbers or lists of numbers`;
  throw new GraphArError('INVALID_ARGUMENT', reason);
}

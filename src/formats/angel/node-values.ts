// Which properties make a node's features and its label, and their text.
import type { Batch } from '../../column/index.js';
import { type Field, itemType } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { NumberedVertices } from '../shared/learning/numbered-graph.js';
import { numbersAt, unfit } from '../shared/learning/write-lines.js';
import { DENSE, LABEL, SPARSE } from './shapes.js';

export interface AngelOutputOptions {
  /** For `angel`: the properties whose numbers, end to end, are a node's features. Default: `features`. */
  readonly featureProperties?: readonly string[];
  /** For `angel`: the property that is a node's label. Default: `label`. */
  readonly labelProperty?: string;
}

/** A table with a line for each node that has a value. */
export interface NodeValues {
  readonly name: 'features' | 'labels';
  readonly properties: readonly string[];
  /** The vertex types that have all of the properties. */
  readonly types: readonly NumberedVertices[];
  /** What follows the node's id on its line; nothing for a node without one. */
  textAt(batch: Batch, row: number): string | undefined;
}

/** Plans the tables of features and labels. A table is left out if no vertex type has its properties. */
export function planNodeValues(
  nodes: readonly NumberedVertices[],
  options: AngelOutputOptions,
): NodeValues[] {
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
      if (absent >= 0) throw unfit("it is null, but the node's other features are not", properties[absent]);
      const numbers = values.flat();
      width ??= numbers.length;
      if (numbers.length === width && width > 0) return lead + numbers.join(' ');
      const found =
        width > 0 ? `this node has ${numbers.length} and the first ${width}` : 'this node has none';
      throw unfit(`Angel needs as many ${name} for each node, but ${found}`, properties.join(', '));
    },
  };
}

function typesWith(properties: readonly string[], nodes: readonly NumberedVertices[]): NumberedVertices[] {
  const isNumeric = ({ type }: Field) =>
    ['bool', 'int32', 'int64', 'float', 'double'].includes(itemType(type));
  return nodes.filter(({ table }) =>
    properties.every((name) => table.properties.some((field) => field.name === name && isNumeric(field))),
  );
}

function checkFound({ properties, types }: NodeValues, flag: string): void {
  if (types.length > 0 && properties.length > 0) return;
  const reason = `${flag}: no vertex type has ${properties.map(quote).join(' and ')} as numbers or lists of numbers`;
  throw new GraphArError('INVALID_ARGUMENT', reason);
}

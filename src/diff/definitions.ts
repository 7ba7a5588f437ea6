// Compares what two graphs say of one type. `before` or `after` is absent if only one graph has it.
import { quote } from '../errors.js';
import { isKeyType } from '../index/index.js';
import { type EdgeInfo, fieldOf, type Property, type TypeInfo, type VertexInfo } from '../info/index.js';
import type { DefinitionDifference } from './summary.js';

export type Difference = Omit<DefinitionDifference, 'type'>;

/** Why the vertices of a type cannot be matched by their keys, if they cannot. */
export function whyUnmatched(
  before: VertexInfo | undefined,
  after: VertexInfo | undefined,
): string | undefined {
  const keys = [before, after].flatMap((info) =>
    info ? [info.properties.filter(({ isPrimary }) => isPrimary)] : [],
  );
  if (keys.some(({ length }) => length === 0)) return 'it has no primary key';
  if (keys.some(({ length }) => length > 1)) return 'it has several primary properties';
  const [first, second = first] = keys.flat();
  if (first.name !== second.name)
    return `its primary key is ${quote(first.name)} in one graph and ${quote(second.name)} in the other`;
  const odd = [first, second].map(fieldOf).find(({ type }) => !isKeyType(type));
  return odd && `its primary key is of type ${odd.type}`;
}

export function vertexDifferences(
  before: VertexInfo | undefined,
  after: VertexInfo | undefined,
): Difference[] {
  if (!before || !after) return [loneType(before)];
  const lacking = (one: VertexInfo, other: VertexInfo) =>
    one.labels.filter((label) => !other.labels.includes(label));
  return [
    ...propertyDifferences(before, after),
    ...lacking(after, before).map((label) => updatable(`the label ${quote(label)} is new`)),
    ...lacking(before, after).map((label) =>
      lasting(`the label ${quote(label)} is dropped; an update only takes it from every vertex`),
    ),
  ];
}

export function edgeDifferences(before: EdgeInfo | undefined, after: EdgeInfo | undefined): Difference[] {
  if (!before || !after) return [loneType(before)];
  const direction = lasting(
    `it becomes ${after.directed ? 'directed' : 'undirected'}; an update cannot change that`,
  );
  return [...(before.directed === after.directed ? [] : [direction]), ...propertyDifferences(before, after)];
}

export function notCompared(reason: string): Difference {
  return lasting(`it was not compared, because ${reason}`);
}

function loneType(before: TypeInfo | undefined): Difference {
  return before ? lasting('the type is dropped; an update only empties it') : updatable('the type is new');
}

function propertyDifferences(before: TypeInfo, after: TypeInfo): Difference[] {
  const added = after.properties.filter(({ name }) => !before.containProperty(name));
  return [
    ...added.map(({ name }) => updatable(`the property ${quote(name)} is new`)),
    ...before.properties.flatMap((old) => {
      const subject = `the property ${quote(old.name)}`;
      if (!after.containProperty(old.name))
        return lasting(
          `${subject} is dropped; an update ${old.isNullable ? 'only sets it to null' : 'keeps it'}`,
        );
      const [was, is] = [old, after.getProperty(old.name)].map(describeType);
      return was === is ? [] : lasting(`${subject} changes from ${was} to ${is}; an update keeps it ${was}`);
    }),
  ];
}

function describeType(property: Property): string {
  const { type, untyped } = fieldOf(property);
  return `${untyped ? 'list' : type}${property.isNullable || property.isPrimary ? '' : ' not null'}`;
}

function updatable(description: string): Difference {
  return { description, isUpdatable: true };
}

function lasting(description: string): Difference {
  return { description, isUpdatable: false };
}

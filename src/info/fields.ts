import { type Field, isDataType, itemType } from '../column/index.js';
import { GraphArError, quote } from '../errors.js';
import { type Property, UNTYPED_LIST } from './property-group.js';

export interface PropertyField extends Field {
  /** The definition says only "a list": a reader may keep the item type that the chunks have. */
  readonly untyped?: true;
}

/** The column that stores a property. */
export function fieldOf({ name, dataType, isNullable: nullable, cardinality }: Property): PropertyField {
  if (dataType === UNTYPED_LIST) return { name, type: 'list<string>', nullable, untyped: true };
  if (!isDataType(dataType))
    throw new GraphArError(
      'UNSUPPORTED',
      `the property has the user type ${quote(dataType)}, which cannot be read or written; leave it out`,
      { column: name },
    );
  return { name, type: cardinality === 'single' ? dataType : `list<${itemType(dataType)}>`, nullable };
}

/** The columns of a group, or of a whole vertex or edge type. */
export function fieldsOf({ properties }: { readonly properties: readonly Property[] }): PropertyField[] {
  return properties.map(fieldOf);
}

/** `SRC:EDGE:DST`, as messages and the command line spell an edge type. */
export function edgeName(edge: { srcType: string; edgeType: string; dstType: string }): string {
  return `${edge.srcType}:${edge.edgeType}:${edge.dstType}`;
}

type EdgeNames = Parameters<typeof edgeName>[0];

export function isSameEdge(one: EdgeNames, other: EdgeNames): boolean {
  return one.srcType === other.srcType && one.edgeType === other.edgeType && one.dstType === other.dstType;
}

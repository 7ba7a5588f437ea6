import {
  type Batch,
  type DataType,
  type Field,
  getColumn,
  isDataType,
  itemType,
  typeName,
} from '../column/index.js';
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

/** An old definition says only that a property is a list, so the type of its items is taken from the data. */
export function fieldsAsRead(fields: readonly PropertyField[], batch?: Batch): PropertyField[] {
  return fields.map((field) =>
    field.untyped && batch ? { ...field, type: typeName(getColumn(batch, field.name)) as DataType } : field,
  );
}

/** `SRC:EDGE:DST`, as messages and the command line spell an edge type. */
export function edgeName(edge: { srcType: string; edgeType: string; dstType: string }): string {
  return `${edge.srcType}:${edge.edgeType}:${edge.dstType}`;
}

type EdgeNames = Parameters<typeof edgeName>[0];

/** Checks an edge type as a caller gives it. */
export function edgeNamesOf(type: readonly string[]): EdgeNames {
  if (Array.isArray(type) && type.length === 3)
    return { srcType: type[0], edgeType: type[1], dstType: type[2] };
  const reason = "an edge type is three names, as in ['person', 'knows', 'person']";
  throw new GraphArError('INVALID_ARGUMENT', reason);
}

export function isSameEdge(one: EdgeNames, other: EdgeNames): boolean {
  return one.srcType === other.srcType && one.edgeType === other.edgeType && one.dstType === other.dstType;
}

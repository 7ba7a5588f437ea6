import { type Field, isListType, itemType, type ScalarType } from '../../column/index.js';
import { addsMeaning, sparkMeaning } from '../../convert/index.js';
import { decodeText, encodeText } from '../../text/index.js';
import type { FileColumn } from '../codec.js';
import { damaged, MAX_LIST_DEPTH } from './limits.js';
import { type Footer, TYPE_KINDS, type TypeKind, type TypeMessage } from './messages.js';

/** A node of a file's type tree. Streams and statistics name it by its `id`. */
export interface OrcType {
  readonly id: number;
  readonly kind: TypeKind;
  /** As Hive spells it, for messages. */
  readonly name: string;
  readonly readable: boolean;
  /** The least digits after the point, of a decimal. */
  readonly scale: number;
  readonly item?: OrcType;
  /** The type that Spark notes for an integer that stands for something else. */
  readonly sparkType?: string;
}

export interface OrcColumn {
  readonly name: string;
  readonly type: OrcType;
}

const READ_AS: Partial<Record<TypeKind, ScalarType>> = {
  boolean: 'bool',
  tinyint: 'int32',
  smallint: 'int32',
  int: 'int32',
  bigint: 'int64',
  float: 'float',
  double: 'double',
  string: 'string',
  varchar: 'string',
  char: 'string',
  binary: 'string',
  decimal: 'string',
  date: 'date',
  timestamp: 'timestamp',
  'timestamp with local time zone': 'timestamp',
};

const WRITE_AS: Record<ScalarType, TypeKind> = {
  bool: 'boolean',
  int32: 'int',
  int64: 'bigint',
  float: 'float',
  double: 'double',
  string: 'string',
  date: 'date',
  timestamp: 'timestamp',
  time: 'int',
};

/** Hive's name for a first column that has none. */
const UNNAMED = '_col0';

/** The fields of the root struct; a root of any other type is the only column. */
export function readOrcColumns(footer: Footer): OrcColumn[] {
  const { types = [] } = footer;
  if (types.length === 0) throw damaged('the footer has no types');
  const encrypted = new Set(footer.encryption?.variants?.map(({ root }) => root));

  const describe = (id: number, depth: number): OrcType => {
    const { kind: number = 0, subtypes = [], precision, scale = 0, attributes } = types[id];
    const kind = TYPE_KINDS[number];
    const sparkType = textOf(attributes?.find(({ key }) => textOf(key) === 'spark.sql.catalyst.type')?.value);
    const type = { id, kind, name: kind ?? `number ${number}`, readable: kind in READ_AS, scale, sparkType };
    // Without the key, an encrypted column would read as the placeholder values that its writer left.
    if (encrypted.has(id) || encrypted.has(0)) return { ...type, name: `encrypted ${kind}`, readable: false };
    if (kind === 'decimal' && precision) return { ...type, name: `decimal(${precision},${scale})` };
    if (kind !== 'array' || depth === MAX_LIST_DEPTH) return type;
    const item = describe(checkChild(subtypes[0], id, types), depth + 1);
    return { ...type, name: `array<${item.name}>`, readable: item.readable, item };
  };

  const { kind = 0, subtypes = [], fieldNames = [] } = types[0];
  if (TYPE_KINDS[kind] !== 'struct') return [{ name: UNNAMED, type: describe(0, 0) }];
  if (subtypes.length !== fieldNames.length) throw damaged('the columns and their names differ in number');
  return subtypes.map((id, i) => ({
    name: textOf(fieldNames[i]),
    type: describe(checkChild(id, subtypes[i - 1] ?? 0, types), 0),
  }));
}

export function describeOrcColumn({ name, type }: OrcColumn): FileColumn {
  const { kind, sparkType = '' } = type.item ?? type;
  const column = { name, fileType: type.name };
  const scalar = type.readable ? READ_AS[kind] : undefined;
  if (!scalar) return column;
  const meaning = sparkMeaning(sparkType);
  return {
    ...column,
    type: type.item ? `list<${scalar}>` : scalar,
    ...(meaning && addsMeaning(meaning, scalar) && { meaning }),
    ...((kind === 'binary' || scalar === 'timestamp') && { dependsOnValues: true }),
  };
}

/** The ids of a type and of the types within it. */
export function columnIds({ id, item }: OrcType): number[] {
  return item ? [id, ...columnIds(item)] : [id];
}

/** The type tree of a file with these fields, in the order of its ids. */
export function writeTypes(fields: readonly Field[]): TypeMessage[] {
  const fieldNames = fields.map(({ name }) => encodeText(name));
  const subtypes: number[] = [];
  const types: TypeMessage[] = [{ kind: TYPE_KINDS.indexOf('struct'), subtypes, fieldNames }];
  for (const { type } of fields) {
    subtypes.push(types.length);
    if (isListType(type)) types.push({ kind: TYPE_KINDS.indexOf('array'), subtypes: [types.length + 1] });
    types.push({ kind: TYPE_KINDS.indexOf(WRITE_AS[itemType(type)]) });
  }
  return types;
}

function textOf(bytes: Uint8Array | undefined): string {
  return bytes ? decodeText(bytes, 0, bytes.length) : '';
}

/** Ids rise through the tree, which rules out cycles. */
function checkChild(id: number, after: number, types: readonly TypeMessage[]): number {
  if (id > after && id < types.length) return id;
  throw damaged('the types do not form a tree');
}

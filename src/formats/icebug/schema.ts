// The tables of an icebug graph as Ladybug names and types them, and the Cypher that mounts them.
import { type Field, isListType, itemType, type ScalarType } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import { distinctNames, Names } from '../../info/index.js';
import type { Context } from '../../runtime/index.js';
import type { KeyedEdges, KeyedEnd, KeyedGraph, KeyedVertices } from '../shared/output.js';

/** A column of a file, and the name that it has in the graph. */
export interface IcebugColumn extends Field {
  readonly from: string;
}

interface IcebugTable<Table> {
  readonly table: Table;
  readonly name: string;
  readonly columns: readonly IcebugColumn[];
}

interface IcebugSchema {
  readonly nodes: readonly IcebugTable<KeyedVertices>[];
  readonly rels: readonly IcebugTable<KeyedEdges>[];
}

const TYPES: Record<ScalarType, string> = {
  bool: 'BOOL',
  int32: 'INT32',
  int64: 'INT64',
  float: 'FLOAT',
  double: 'DOUBLE',
  string: 'STRING',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  time: 'STRING',
};

/** Ladybug refuses a property of one of these names, or gives a value of its own for it. */
const RESERVED =
  '_id _label _src _dst _direction _length _nodes _rels _place_holder _row_offset _src_offset _dst_offset rowid *'.split(
    ' ',
  );

export function icebugSchema({ vertices, edges }: KeyedGraph, context: Context): IcebugSchema {
  // A table's name is part of its files' names, and nodes and relationships cannot share one.
  const names = new Names();
  const nodes = vertices.map((table) => {
    const name = names.take('', [table.info.type], '');
    if (name !== table.info.type) context.warn(`${table.info.title} is the table ${quote(name)}`);
    return { table, name, columns: columnsOf(table, table.fields, context) };
  });
  const wanted = [...vertices.map(({ info }) => info.type), ...edges.map(({ info }) => info.edgeType)];
  const rels = edges.map((table) => {
    const { srcType, edgeType, dstType, title } = table.info;
    if (!table.src.vertices || !table.dst.vertices)
      throw new GraphArError('UNSUPPORTED', `Ladybug cannot hold ${title} without the vertices at its ends`);
    const isShared = wanted.filter((one) => one.toLowerCase() === edgeType.toLowerCase()).length > 1;
    const name = names.take('', isShared ? [srcType, edgeType, dstType] : [edgeType], '');
    if (name !== edgeType) context.warn(`${title} is the table ${quote(name)}`);
    return { table, name, columns: columnsOf(table, table.properties, context) };
  });
  return { nodes, rels };
}

/** One statement a line. `location` is the folder of the files. */
export function schemaText({ nodes, rels }: IcebugSchema, location: string): string {
  const storage = `WITH (storage = '${location.replace(/[\\']/g, '\\$&')}', format = 'icebug-disk')`;
  const statement = (kind: string, name: string, items: string[]) =>
    `CREATE ${kind} TABLE ${escaped(name)}(${items.join(', ')}) ${storage};\n`;
  const tableAt = ({ vertices }: KeyedEnd) =>
    escaped(nodes.find(({ table }) => table === vertices)?.name as string);
  return [
    ...nodes.map(({ name, columns }) =>
      statement('NODE', name, [...columns.map(definition), `PRIMARY KEY(${escaped(columns[0].name)})`]),
    ),
    ...rels.map(({ name, columns, table: { src, dst } }) =>
      statement('REL', name, [`FROM ${tableAt(src)} TO ${tableAt(dst)}`, ...columns.map(definition)]),
    ),
  ].join('');
}

function columnsOf(
  { info }: KeyedVertices | KeyedEdges,
  fields: readonly Field[],
  context: Context,
): IcebugColumn[] {
  // The first column of a relationship's file is `target`. A control character could break a statement's line.
  const reserved = 'edgeType' in info ? [...RESERVED, 'target'] : RESERVED;
  const names = distinctNames(
    fields.map(({ name }) => name.replace(/\p{Cc}/gu, '_')),
    reserved,
  );
  return fields.map(({ name: from, type }, at) => {
    const name = names[at];
    if (name !== from)
      context.warn(`${info.title}: Ladybug cannot have the name ${quote(from)}, so it is ${quote(name)}`);
    if (itemType(type) !== 'time') return { from, name, type };
    context.warn(`${info.title}: Ladybug has no time of day, so ${quote(name)} is text`);
    return { from, name, type: isListType(type) ? 'list<string>' : 'string' };
  });
}

function definition({ name, type }: Field): string {
  return `${escaped(name)} ${TYPES[itemType(type)]}${isListType(type) ? '[]' : ''}`;
}

function escaped(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

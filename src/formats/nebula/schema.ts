// The nGQL that creates the space, its tags and its edge types.
import { type Field, isListType } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import type { KeyedGraph, KeyedTable } from '../shared/output.js';
import { TYPES } from './cells.js';

const RENAME = 'rename it with `graphar transform --rename`';

/** The statements after the one that creates the space. It refuses a name or a type that NebulaGraph lacks. */
export function typeStatements({ vertices, edges }: KeyedGraph): string[] {
  const [tags, edgeTypes] = [new Map<string, Map<string, string>>(), new Map<string, Map<string, string>>()];
  for (const table of vertices) addProperties(tags, table.info.type, table);
  for (const label of vertices.flatMap(({ info }) => info.labels))
    if (!tags.has(label)) tags.set(label, new Map());
  // An edge type of NebulaGraph joins any vertices, so those of one name become one.
  for (const table of edges) addProperties(edgeTypes, table.info.edgeType, table);
  const shared = [...edgeTypes.keys()].find((name) => tags.has(name));
  if (shared !== undefined)
    throw new GraphArError(
      'UNSUPPORTED',
      `a tag and an edge type cannot both be called ${quote(shared)}; ${RENAME}`,
    );

  const create = (kind: string, types: typeof tags) =>
    [...types].map(([name, properties]) => {
      const columns = [...properties].map(([property, type]) => `${ngqlName(property)} ${type}`);
      return `CREATE ${kind} IF NOT EXISTS ${ngqlName(name)}(${columns.join(', ')});`;
    });
  return [...create('TAG', tags), ...create('EDGE', edgeTypes)];
}

/** A name in backticks, escaped as nebula-importer escapes it. */
export function ngqlName(name: string): string {
  if (!/[.\p{Cc}]/u.test(name)) return `\`${name.replace(/[\\`]/g, '\\$&')}\``;
  const reason = `a name in NebulaGraph has no dot or control character, but ${quote(name)} does; ${RENAME}`;
  throw new GraphArError('UNSUPPORTED', reason);
}

function addProperties(
  types: Map<string, Map<string, string>>,
  name: string,
  { subject, properties }: KeyedTable,
) {
  const columns = types.get(name) ?? new Map<string, string>();
  types.set(name, columns);
  for (const field of properties) {
    const [type] = typesOf(field, subject);
    if ((columns.get(field.name) ?? type) !== type) {
      const reason = `another edge type called ${quote(name)} has this property as ${columns.get(field.name)}; ${RENAME}`;
      throw new GraphArError('UNSUPPORTED', reason, { file: subject, column: field.name });
    }
    columns.set(field.name, type);
  }
}

export function typesOf({ name, type }: Field, subject: string): readonly [schema: string, importer: string] {
  if (!isListType(type)) return TYPES[type];
  const reason = 'nebula-importer takes no list; leave the property out with `graphar transform --drop`';
  throw new GraphArError('UNSUPPORTED', reason, { file: subject, column: name });
}

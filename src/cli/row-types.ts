// The TypeScript source of a graph's row types. A name from the graph appears in it only as a literal or in ASCII letters.
import { isListType, itemType, type ScalarType } from '../column/index.js';
import type { PlainOptions } from '../convert/index.js';
import {
  type EdgeInfo,
  fieldOf,
  type GraphInfo,
  isUserType,
  LABEL,
  type Property,
  type TypeInfo,
} from '../info/index.js';
import { endRowNames, readableNames } from '../reader/query/index.js';

const SCALARS: Record<ScalarType, string> = {
  bool: 'boolean',
  int32: 'number',
  int64: 'Int64',
  float: 'Float',
  double: 'Float',
  string: 'string',
  date: 'string',
  timestamp: 'string',
  time: 'string',
};

export function rowTypes(graph: GraphInfo, { bigint }: PlainOptions): string {
  const taken = new Set(['Int64', 'Float']);
  const vertexNames = new Map(graph.vertices.map(({ type }) => [type, takeName([type], 'Vertex', taken)]));
  const vertices = graph.vertices.map((info) => {
    const name = vertexNames.get(info.type) as string;
    const labels =
      info.labels.length > 0 ? [member(LABEL, `(${info.labels.map(stringSource).join(' | ')})[]`)] : [];
    return declaration(name, `vertices<${name}>(${stringSource(info.type)})`, [...members(info), ...labels]);
  });
  const edges = graph.edges.map((info) => {
    const names = [info.srcType, info.edgeType, info.dstType];
    const name = takeName(names, 'Edge', taken);
    const ends = [info.srcType, info.dstType].map((type) => vertexNames.get(type) ?? 'object');
    const call = `edges<${[name, ...ends].join(', ')}>(${names.map(stringSource).join(', ')})`;
    return declaration(name, call, [...endMembers(graph, info), ...members(info)]);
  });
  const int64 = bigint
    ? 'export type Int64 = bigint;'
    : `// An integer past 2^53 is text. If the graph has none, this can be just number.\nexport type Int64 = number | \`\${bigint}\`;`;
  const float =
    '// What JSON has no number for is text. If the graph has none, this can be just number.\n' +
    'export type Float = number | "NaN" | "Infinity" | "-Infinity";';
  return [int64, float, ...vertices, ...edges].join('\n\n');
}

function declaration(name: string, call: string, lines: readonly string[]): string {
  return [`// graph.${call}`, `export interface ${name} {`, ...lines, '}'].join('\n');
}

function members(info: TypeInfo): string[] {
  return readableNames(info).map((name) => member(name, typeOfProperty(info.getProperty(name))));
}

/** An end whose type has no key has no place in a row. */
function endMembers(graph: GraphInfo, info: EdgeInfo): string[] {
  return endRowNames(info).flatMap((name, side) => {
    const vertex = graph.getVertexInfos().get([info.srcType, info.dstType][side]);
    const key = vertex?.properties.find(({ isPrimary }) => isPrimary);
    return key && !isUserType(key.dataType) ? member(name, typeOfProperty(key)) : [];
  });
}

function member(name: string, type: string): string {
  return `  ${/^[a-z_$][\w$]*$/i.test(name) ? name : stringSource(name)}: ${type};`;
}

function typeOfProperty(property: Property): string {
  const { type, untyped, nullable } = fieldOf(property);
  const item = SCALARS[itemType(type)];
  const value = untyped ? 'unknown[]' : isListType(type) ? `(${item} | null)[]` : item;
  return nullable ? `${value} | null` : value;
}

/** JSON leaves two characters as they are that end a line, and so a comment. */
function stringSource(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16)}`);
}

/** A capital first letter keeps a name from being a keyword. */
function takeName(parts: readonly string[], kind: string, taken: Set<string>): string {
  const words =
    parts
      .join(' ')
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .match(/[A-Za-z\d]+/g) ?? [];
  const joined = words.map((word) => word[0].toUpperCase() + word.slice(1)).join('');
  const stem = /^[A-Z]/.test(joined) ? joined : kind + joined;
  let name = stem;
  for (let count = 2; taken.has(name); count++) name = `${stem}${count}`;
  taken.add(name);
  return name;
}

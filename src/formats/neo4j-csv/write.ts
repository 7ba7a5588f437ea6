// The files of `neo4j-admin database import`: a vertex type is an id space and a label.

import type { Column } from '../../column/index.js';
import { type Field, isListType, itemType, type ScalarType } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import { LABEL } from '../../info/index.js';
import { CR, LF } from '../../text/index.js';
import type { PlanOutput } from '../shared/format.js';
import { checkJoinable } from '../shared/joined-lists.js';
import type { KeyedEdges, KeyedEnd, KeyedVertices } from '../shared/keyed-graph.js';
import { outputTable, type WrittenTable } from '../shared/output.js';
import { encodeNeo4jRows, type Neo4jColumn } from './rows.js';

const TYPES: Record<ScalarType, string> = {
  bool: 'boolean',
  int32: 'int',
  int64: 'long',
  float: 'float',
  double: 'double',
  string: 'string',
  date: 'date',
  timestamp: 'datetime',
  time: 'localtime',
};

/** A header has no way to escape the characters of its own syntax. */
const HEADER_SYNTAX = /[:(){}\p{Cc}]|^\s|[\s\\]$/u;

/** A table for each type, and `import.args`, which names them to `neo4j-admin`. */
export const planNeo4jCsv: PlanOutput = async ({ vertices, edges }, _, { workers }) => {
  const columns = [...vertices.map(nodeColumns), ...edges.map(relationshipColumns)];
  let isMultiline = [...vertices, ...edges].some(({ info }) =>
    /[\r\n]/.test(('labels' in info ? info.labels : [info.edgeType]).join()),
  );
  const tables = [...vertices, ...edges].map((table, at) => ({
    ...outputTable(table, (rows) =>
      workers.run(encodeNeo4jRows, { ...rows, subject: table.info.title, columns: columns[at] }, rows.bytes),
    ),
    async *rows() {
      for await (const batch of table.rows()) {
        isMultiline ||= [...batch.columns.values()].some(hasLineBreak);
        yield batch;
      }
    },
  }));
  const text = (written: readonly WrittenTable[]) => {
    const flags = written.flatMap(({ files }, at) =>
      files.map((file) => `--${at < vertices.length ? 'nodes' : 'relationships'}=${file}\n`),
    );
    // The flag for line breaks in values slows the import, so it is passed only where a value has one.
    return (isMultiline ? '--multiline-fields=true\n' : '') + flags.join('');
  };
  return { extension: 'csv', tables, guide: { name: 'import.args', text } };
};

function nodeColumns({ info, key, properties }: KeyedVertices): Neo4jColumn[] {
  checkJoinable([info.type, ...info.labels], info.title, "Neo4j's CSV");
  const space = `:ID(${checkName(info.type, 'the vertex type')})`;
  const options = key.type === 'int32' || key.type === 'int64' ? `{id-type:${TYPES[key.type]}}` : '';
  // Neo4j's ids are integers or text. A key of another type keeps its type in a second column.
  const isStored = properties.includes(key) && (options !== '' || key.type === 'string');
  const name = isStored ? checkName(key.name, 'the property') : '';
  return [
    { header: name + space + options, from: key.name },
    ...properties.filter((field) => !isStored || field !== key).map(propertyColumn),
    { header: LABEL, constant: info.type, from: info.labels.length > 0 ? LABEL : undefined },
  ];
}

function relationshipColumns({ info, src, dst, properties }: KeyedEdges): Neo4jColumn[] {
  const end = (role: string, { field, vertices }: KeyedEnd): Neo4jColumn => {
    if (vertices) return { header: `:${role}(${vertices.info.type})`, from: field.name };
    throw new GraphArError('UNSUPPORTED', `Neo4j cannot hold ${info.title} without the vertices at its ends`);
  };
  return [
    end('START_ID', src),
    end('END_ID', dst),
    ...properties.map(propertyColumn),
    { header: ':TYPE', constant: info.edgeType },
  ];
}

function propertyColumn({ name, type }: Field): Neo4jColumn {
  const header = `${checkName(name, 'the property')}:${TYPES[itemType(type)]}${isListType(type) ? '[]' : ''}`;
  return { header, from: name };
}

function checkName(name: string, what: string): string {
  if (!HEADER_SYNTAX.test(name)) return name;
  const reason = `a Neo4j CSV header cannot hold ${what} ${quote(name)}`;
  throw new GraphArError(
    'UNSUPPORTED',
    `${reason}: a name may have none of : ( ) { }, no control character, no blank at either end, and no final backslash`,
  );
}

function hasLineBreak(column: Column): boolean {
  if (column.kind === 'list') return hasLineBreak(column.items);
  return 'bytes' in column && (column.bytes.includes(LF) || column.bytes.includes(CR));
}

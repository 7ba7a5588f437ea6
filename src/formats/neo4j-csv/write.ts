// The files of `neo4j-admin database import`: a vertex type is an id space and a label.
import { encodeCsv } from '../../codec/index.js';
import {
  type Batch,
  batchOf,
  type Column,
  type Field,
  getColumn,
  isListType,
  itemType,
  type ListColumn,
  type ScalarType,
  takeColumn,
} from '../../column/index.js';
import { textColumn } from '../../convert/index.js';
import { GraphArError, quote } from '../../errors.js';
import { LABEL } from '../../info/index.js';
import { defineTask } from '../../runtime/index.js';
import { CR, LF, textAt } from '../../text/index.js';
import { checkJoinable, joinItems, SEPARATOR } from '../shared/joined-lists.js';
import {
  type FileRows,
  type KeyedEdges,
  type KeyedEnd,
  type KeyedVertices,
  outputTable,
  type PlanOutput,
  type WrittenTable,
} from '../shared/output.js';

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
    ...outputTable(table, {
      header: async () => encodeCsv([], headingsOf(columns[at])),
      encodeSegment: (rows, owned) =>
        workers.run(
          encodeNeo4jRows,
          { ...rows, subject: table.info.title, columns: columns[at] },
          rows.bytes,
          owned,
        ),
    }),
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
  const rule = 'none of : ( ) { }, no control character, no blank at either end, and no final backslash';
  throw new GraphArError('UNSUPPORTED', `${reason}: a name may have ${rule}`);
}

function hasLineBreak(column: Column): boolean {
  if (column.kind === 'list') return hasLineBreak(column.items);
  return 'bytes' in column && (column.bytes.includes(LF) || column.bytes.includes(CR));
}

/** A column of the file. It holds the column `from`, or the `constant`. With both, it holds labels: the constant and then the row's own. */
interface Neo4jColumn {
  readonly header: string;
  readonly from?: string;
  readonly constant?: string;
}

interface Neo4jRows extends FileRows {
  /** The type, for messages. */
  readonly subject: string;
  readonly columns: readonly Neo4jColumn[];
}

type Refuse = (reason: string, row: number) => GraphArError;

export const encodeNeo4jRows = defineTask('encodeNeo4jRows', (rows: Neo4jRows) => {
  const { subject, columns } = rows;
  let start = rows.firstRow;
  const batches = rows.batches.map((batch) => {
    const cells = columns.map((column) => {
      const refuse: Refuse = (reason, row) =>
        new GraphArError('UNSUPPORTED', `Neo4j's CSV cannot hold ${reason}; use another format`, {
          file: subject,
          row: start + row,
          column: column.from,
          value: textAt(getColumn(batch, column.from as string), row) ?? undefined,
        });
      return [column.header, cellsOf(batch, column, refuse)] as const;
    });
    start += batch.length;
    return batchOf(batch.length, cells);
  });
  return { bytes: encodeCsv(batches, headingsOf(columns), { header: false }) };
});

function headingsOf(columns: readonly Neo4jColumn[]): Field[] {
  return columns.map(({ header }) => ({ name: header, type: 'string' }));
}

function cellsOf(batch: Batch, { from, constant }: Neo4jColumn, refuse: Refuse): Column {
  if (from === undefined) {
    const one = textColumn({ length: 1 }, () => constant as string);
    return takeColumn(one, new Int32Array(batch.length));
  }
  const column = getColumn(batch, from);
  if (constant !== undefined)
    return joinItems(column as ListColumn, (labels) => [...new Set([constant, ...labels])].join(SEPARATOR));
  if (column.kind === 'list') return joinItems(column, (items, row) => arrayText(items, row, refuse));
  // The CSV codec spells timestamps and NaN as Arrow does, which Neo4j does not read.
  const isFloat = column.kind === 'float' || column.kind === 'double';
  const needsText = column.kind === 'timestamp' || (isFloat && column.values.includes(Number.NaN));
  return needsText ? textColumn(column, (row) => textAt(column, row) as string) : column;
}

function arrayText(items: readonly (string | null)[], row: number, refuse: Refuse): string {
  if (items.includes(null)) throw refuse('a null in a list', row);
  if (items.some((item) => item?.includes(SEPARATOR))) throw refuse(`a list item with "${SEPARATOR}"`, row);
  const text = items.join(SEPARATOR);
  if (text === '')
    throw refuse('an empty list, or one of just an empty text, which it would read as null', row);
  return text;
}

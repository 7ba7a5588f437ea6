// Inputs that state their own types: Parquet and ORC files, and the cluster's tables and queries.
import { type DataType, itemType, NUMBER_TYPES, type ScalarType } from '../../column/index.js';
import { type ErrorPlace, GraphArError, quote } from '../../errors.js';
import type { Source, SourceColumn } from '../../formats/index.js';
import { once } from '../../runtime/index.js';
import { identifier, sqlType } from '../../sql/index.js';
import { NOT_UTF8 } from '../../text/index.js';
import type { Cluster } from '../job/cluster.js';
import { SEQUENCE } from '../job/numbering.js';
import { invalid, wholeMillis } from '../job/row-checker.js';
import type { Check, SparkTable, SqlColumn, SqlRows } from '../job/rows.js';
import { filesName, rowAt, scanFiles, unseen } from './file-scan.js';

interface SparkColumn {
  readonly col_name: string;
  readonly data_type: string;
}

/** The GraphAr type for each of Spark's. A decimal is kept as text, as in a local run. */
const SCALARS: [RegExp, ScalarType][] = [
  [/^boolean$/, 'bool'],
  [/^(tiny|small|)int$/, 'int32'],
  [/^bigint$/, 'int64'],
  [/^float$/, 'float'],
  [/^double$/, 'double'],
  [/^(string\b.*|(var)?char\(\d+\)|binary|decimal\(.*\)|void)$/, 'string'],
  [/^date$/, 'date'],
  [/^timestamp(_[nl]tz)?$/, 'timestamp'],
];

/** The rows of a query, in the order in which Spark gives them. `description` is what messages call it. */
export async function queryTable(cluster: Cluster, query: string, description: string): Promise<SparkTable> {
  const schema = await describeQuery(cluster, query, description);
  const source: Source = {
    files: [],
    format: 'arrow',
    dialect: {},
    description,
    header: schema.map(({ col_name }) => col_name),
    inferTypes: async () => schema.map(({ data_type }) => ({ type: dataType(data_type) ?? 'string' })),
    read() {
      throw new GraphArError('UNSUPPORTED', 'only the cluster can read these rows', { file: description });
    },
  };
  // The columns are renamed by position, because a query may give two of them one name.
  const renamed = `(\n${query}\n) AS given(${schema.map((_, at) => `column${at}`).join(', ')})`;
  const read = async (columns: readonly SourceColumn[]) => {
    const { values, ...rows } = castColumnsOf(
      columns,
      ({ at }) => [`column${at}`, schema[at]],
      () => ({ file: description }),
    );
    const named = Object.entries(values).map(([name, value]) => `, ${value} AS ${name}`);
    return {
      ...rows,
      select: `SELECT spark_partition_id() AS piece, ${SEQUENCE} AS position${named.join('')} FROM ${renamed}`,
    };
  };
  return { source, read };
}

/** Parquet or ORC files. Their types come from their footers, which `local` has read. */
export function columnarTable(cluster: Cluster, local: Source): SparkTable {
  const { files, format, dialect, description, header } = local;
  const filled = files.flatMap((file, number) => (file.size > 0 ? [{ ...file, number, skip: 0 }] : []));
  const from = `${format}.${filesName(filled)}`;
  const open = once(async () => {
    const scan = await scanFiles(cluster, filled, from);
    if (scan.rows !== local.read([]).rows) throw unseen(files[0].location);
    return { scan, schema: await describeQuery(cluster, `SELECT * FROM ${from}`, description) };
  });
  const read = async (columns: readonly SourceColumn[]) => {
    const { scan, schema } = await open();
    const types = await local.inferTypes();
    const find = ({ at, type }: SourceColumn): [string, SparkColumn] => {
      const column = schema.find(
        ({ col_name }) => col_name.trim().toLowerCase() === header[at].toLowerCase(),
      );
      const place = { file: rowAt(files, 0n).file, column: header[at] };
      if (!column) throw new GraphArError('UNSUPPORTED', 'Spark does not find this column', place);
      const { meaning } = types[at];
      // Spark knows nothing of Arrow's types, and would give the bare numbers or bytes that hold them.
      if (meaning && !column.data_type.includes('timestamp') && !NUMBER_TYPES.includes(itemType(type))) {
        const reason = `only a local import converts ${quote(meaning)}; state a number type for the values as they are stored, or leave the column out`;
        throw new GraphArError('UNSUPPORTED', reason, place);
      }
      return [identifier(column.col_name), column];
    };
    const { values, ...rows } = castColumnsOf(columns, find, (position) => rowAt(files, position));
    return { ...rows, select: scan.select(values) };
  };
  // The types come from the footers alone, because a pass over the values is for the cluster to make.
  const footers = { inferTypes: () => local.inferTypes(), read: local.read.bind(local) };
  const source: Source = { files, format, dialect, description, header, ...footers };
  return { source, local, read };
}

function describeQuery(cluster: Cluster, query: string, subject: string): Promise<SparkColumn[]> {
  return cluster.ask({ stage: 'infer', subject }, `DESCRIBE QUERY SELECT * FROM (\n${query}\n)`);
}

function castColumnsOf(
  asked: readonly SourceColumn[],
  find: (column: SourceColumn) => [value: string, SparkColumn],
  place: (position: bigint) => ErrorPlace,
): Omit<SqlRows, 'select'> & { values: Record<string, string> } {
  const values: Record<string, string> = {};
  const columns = new Map<string, SqlColumn>();
  const checks: Check[] = [];
  for (const [at, one] of asked.entries()) {
    const [value, { col_name: name, data_type: sparkType }] = find(one);
    const type = dataType(sparkType);
    if (!type) {
      const reason = `no GraphAr type holds ${sparkType}; cast the column in a query, or leave it out`;
      throw new GraphArError('UNSUPPORTED', reason, { file: place(0n).file, column: name });
    }
    const column = { value: `in_${at}`, type };
    values[column.value] = `CAST(${value} AS ${sqlType({ name, type })})`;
    columns.set(one.name, column);
    checks.push(...wholeMillis(name, column));
    if (!sparkType.includes('binary')) continue;
    const text = type === 'string' ? column.value : `array_join(${column.value}, ' ')`;
    checks.push({ when: `NOT is_valid_utf8(${text})`, column: name, fault: invalid(NOT_UTF8) });
  }
  return { values, columns, checks, place };
}

function dataType(sparkType: string): DataType | undefined {
  const item = /^array<(.*)>$/.exec(sparkType)?.[1];
  const scalar = SCALARS.find(([pattern]) => pattern.test(item ?? sparkType))?.[1];
  return scalar && item ? `list<${scalar}>` : scalar;
}

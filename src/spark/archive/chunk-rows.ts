// How each engine reads chunk files: a query for `file`, `file_row` and each field as it is stored, in `v<j>`.
import { GraphArError, quote } from '../../errors.js';
import type { ChunkSet } from '../../info/index.js';
import { identifier, literal, pathPattern, raise } from '../../sql/index.js';
import type { Folder } from '../../store/index.js';
import { sparkFiles } from '../files.js';

const FILE = '_graphArFile';

export function sparkRows(folder: Folder, paths: readonly string[], { fileType, fields }: ChunkSet): string {
  const files = sparkFiles(folder, paths);
  const values = (of: (name: string) => string) =>
    fields.map(({ name }, j) => `${of(name)} AS v${j}`).join(', ');
  // A large file is read in blocks, perhaps by several tasks. Within a block, the id rises with the rows.
  const place = (metadata: string) =>
    `${metadata}.file_path AS file, ${metadata}.file_block_start AS block, monotonically_increasing_id() AS seen`;
  const inOrder = 'OVER (PARTITION BY file ORDER BY block, seen)';
  const lines = `SELECT ${place('_metadata')}, value FROM text.${files} WITH ('lineSep' = '\\n')`;

  if (fileType === 'csv') return sparkCsvRows(lines, inOrder, values, folder);
  if (fileType === 'json') {
    const objects = `SELECT *, from_json(value, 'map<string, string>', map('mode', 'FAILFAST')) AS object FROM (${lines}) WHERE value RLIKE '[^ \\t\\r]'`;
    const members = values((name) => `try_element_at(object, ${literal(name)})`);
    return `SELECT file, row_number() ${inOrder} - 1 AS file_row, ${members} FROM (${objects})`;
  }
  if (fileType === 'orc' && fields.some(({ name }) => name.includes('`')))
    throw unsupported('Spark cannot read an ORC column whose name has a backtick', folder);
  let metadata = '_metadata';
  while (fields.some(({ name }) => name.toLowerCase() === metadata)) metadata = `_${metadata}`;
  const columns = `${values((name) => identifier(name))} FROM ${fileType}.${files}`;
  return fileType === 'parquet'
    ? `SELECT ${metadata}.file_path AS file, ${metadata}.row_index AS file_row, ${columns}`
    : `SELECT *, row_number() ${inOrder} - 1 AS file_row FROM (SELECT ${place(metadata)}, ${columns})`;
}

/**
 * Spark's CSV source drops the blank line that is a lone null, and changes line breaks inside quotes.
 * So this puts records together from lines: one begins wherever the quotes before it are even in number.
 */
function sparkCsvRows(
  lines: string,
  inOrder: string,
  values: (of: (name: string) => string) => string,
  folder: Folder,
): string {
  const fail = (why: string) => raise(`${folder.display('')}: ${why}`, 'spark');
  const byRecord = 'OVER (PARTITION BY file ORDER BY record_no)';
  const cellPattern = literal(',("[^"]*+(?:""[^"]*+)*+"|[^,"]*+)');
  const unquoted = `CASE WHEN startswith(cell, '"') THEN replace(substring(cell, 2, length(cell) - 2), '""', '"') ELSE nullif(cell, '') END`;
  const cell = (name: string) =>
    `cells[CAST(coalesce(nullif(array_position(header, ${literal(name)}), 0), ${fail(`a chunk has no column ${quote(name)}`)}) AS INT) - 1]`;
  const steps = [
    `SELECT *, length(value) - length(replace(value, '"', '')) AS quotes`,
    `SELECT *, (sum(quotes) ${inOrder} - quotes) % 2 = 0 AS begins`,
    `SELECT *, count_if(begins) ${inOrder} AS record_no`,
  ];
  const numbered = steps.reduce((from, step) => `${step} FROM (${from})`, lines);
  const joined = "array_join(sort_array(collect_list(struct(block, seen, value))).value, '\\n')";
  const records = `SELECT file, record_no, regexp_replace(${joined}, ${literal('\\r\\z')}, '') AS record FROM (${numbered}) GROUP BY file, record_no`;
  const split = `SELECT *, regexp_extract_all(',' || record, ${cellPattern}, 1) AS raw FROM (${records})`;
  const cells = `SELECT *, transform(raw, cell -> ${unquoted}) AS cells FROM (${split})`;
  const headed = `SELECT *, first_value(cells) ${byRecord} AS header FROM (${cells})`;
  const isRow = `CASE WHEN record_no = 1 OR (record = '' AND size(header) > 1) THEN false WHEN size(raw) = size(header) AND array_join(raw, ',') = record THEN true ELSE ${fail('a CSV record has stray quotes, or not as many values as its header')} END`;
  return `SELECT file, row_number() ${byRecord} - 1 AS file_row, ${values(cell)} FROM (${headed}) WHERE ${isRow}`;
}

export function duckdbRows(folder: Folder, paths: readonly string[], { fileType, fields }: ChunkSet): string {
  if (fileType === 'orc') throw unsupported('DuckDB cannot read ORC; transform the graph to Parquet', folder);
  const files = paths.map((path) => literal(pathPattern(folder.locate(path), 'duckdb'), 'duckdb')).join(', ');
  const values = fields.map(({ name }, j) => `t.${identifier(name, 'duckdb')} AS v${j}`).join(', ');
  const options = {
    parquet: '',
    csv: `, header = true, all_varchar = true, delim = ',', quote = '"', escape = '"', skip = 0, comment = '', allow_quoted_nulls = false`,
    json: `, format = 'newline_delimited', columns = {${fields.map(({ name }) => `${identifier(name, 'duckdb')}: 'VARCHAR'`).join(', ')}}`,
  }[fileType];
  const read = `read_${fileType}([${files}], filename = '${FILE}', hive_partitioning = false${options})`;
  const has = (column: string) => fields.some(({ name }) => name.toLowerCase() === column);
  if (fileType === 'parquet' && !has('file_row_number'))
    return `SELECT ${FILE} AS file, file_row_number AS file_row, ${values} FROM ${read} AS t`;
  // A window without an order numbers the rows as the files have them.
  const numbered = `SELECT ${FILE} AS file, row_number() OVER () AS seen, ${values} FROM ${read} AS t`;
  return `SELECT *, seen - min(seen) OVER (PARTITION BY file) AS file_row FROM (${numbered})`;
}

function unsupported(reason: string, folder: Folder): GraphArError {
  return new GraphArError('UNSUPPORTED', reason, { file: folder.display('') });
}

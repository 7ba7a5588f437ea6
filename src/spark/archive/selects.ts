// Queries for the rows of an archive's types, with their groups joined by position.
import { GraphArError } from '../../errors.js';
import {
  adjListChunkSet,
  type ChunkSet,
  edgeGroupChunkSet,
  LABEL,
  labelChunkSet,
  type PropertyField,
  VERTEX_INDEX,
  vertexGroupChunkSet,
} from '../../info/index.js';
import type { StoredList, StoredVertices } from '../../reader/table/index.js';
import { indexes } from '../../runtime/index.js';
import {
  checkDistinct,
  type Dialect,
  fromStored,
  fromText,
  identifier,
  literal,
  raise,
  sqlType,
} from '../../sql/index.js';
import type { Folder } from '../../store/index.js';
import { duckdbRows, sparkRows } from './chunk-rows.js';

/** The columns of `edgeSelect` that say where an edge is stored, each counted from 0. */
export const [PART, CHUNK, ROW] = ['_graphArPart', '_graphArChunk', '_graphArRow'];

/** How the rows of a vertex type or of an adjacency list are cut up. A vertex type has one part. */
interface TableLayout {
  readonly root: Folder;
  readonly dialect: Dialect;
  readonly chunkSize: number;
  readonly partSizes: readonly number[];
}

type SelectItem = readonly [expression: string, name: string];

const POSITION = 'part_no, chunk_no, row_no';
/** A view lists its files, and the engines fail on a much longer list. */
const MOST_CHUNKS = 1_000_000;

/** A query for the vertex index, the properties (all, or those in `only`) and, if the type has any, the labels. */
export async function vertexSelect(
  vertices: StoredVertices,
  dialect: Dialect,
  only?: readonly string[],
): Promise<string> {
  const { info } = vertices;
  const root = vertices.files.folder();
  const count = await vertices.count();
  const layout = { root, dialect, chunkSize: info.chunkSize, partSizes: [count] };
  const groups = info.propertyGroups.map((group) => vertexGroupChunkSet(info, group));
  const chunkSets = withOnlyFields(groups, only);
  const outputs: SelectItem[] = [
    [`chunk_no * ${info.chunkSize} + row_no`, VERTEX_INDEX],
    ...selectItemsOf(chunkSets),
  ];
  if (info.labels.length > 0) {
    // The official importer declares labels and writes no chunks for them.
    const stored = count > 0 && (await vertices.files.stat(info.getLabelFilePath(0))) !== undefined;
    outputs.push([labelsExpression(stored ? info.labels : [], `g${chunkSets.length}`, dialect), LABEL]);
    if (stored) chunkSets.push(labelChunkSet(info));
  }
  return joinChunkSets(chunkSets, outputs, layout);
}

/** A query for PART, CHUNK, ROW, the source and destination index, and the properties (all, or those in `only`). */
export async function edgeSelect(
  list: StoredList,
  dialect: Dialect,
  only?: readonly string[],
): Promise<string> {
  const { info, type } = list;
  const root = list.files.folder();
  const partSizes = await list.edgeCounts();
  const groups = info.getPropertyGroups(type).map((group) => edgeGroupChunkSet(info, type, group));
  const chunkSets = [adjListChunkSet(info, type), ...withOnlyFields(groups, only)];
  const outputs: SelectItem[] = [
    ['part_no', PART],
    ['chunk_no', CHUNK],
    ['row_no', ROW],
    ...selectItemsOf(chunkSets),
  ];
  return joinChunkSets(chunkSets, outputs, { root, dialect, chunkSize: info.chunkSize, partSizes });
}

function withOnlyFields(groups: ChunkSet[], only: readonly string[] | undefined): ChunkSet[] {
  if (!only) return groups;
  return groups
    .map((chunkSet) => ({ ...chunkSet, fields: chunkSet.fields.filter(({ name }) => only.includes(name)) }))
    .filter(({ fields }) => fields.length > 0);
}

/** Within a query, chunk set `i` is `g<i>` and its field `j` is `c<j>`, so users' names clash with none of ours. */
function selectItemsOf(chunkSets: readonly ChunkSet[]): SelectItem[] {
  return chunkSets.flatMap(({ fields }, i) => fields.map(({ name }, j): SelectItem => [`g${i}.c${j}`, name]));
}

function labelsExpression(labels: readonly string[], table: string, dialect: Dialect): string {
  const items = labels
    .map((label, j) => `CASE WHEN ${table}.c${j} THEN ${literal(label, dialect)} END`)
    .join(', ');
  return dialect === 'spark'
    ? `filter(CAST(array(${items}) AS ARRAY<STRING>), label -> label IS NOT NULL)`
    : `list_filter(CAST([${items}] AS VARCHAR[]), lambda label: label IS NOT NULL)`;
}

/** Joins rows that have the same position, once every chunk is known to have the rows that it should. */
function joinChunkSets(
  chunkSets: readonly ChunkSet[],
  outputs: readonly SelectItem[],
  layout: TableLayout,
): string {
  const { dialect, chunkSize, partSizes } = layout;
  checkDistinct(
    outputs.map(([, name]) => name),
    'columns',
  );
  const select = `SELECT ${outputs.map(([value, name]) => `${value} AS ${identifier(name, dialect)}`).join(', ')}`;
  if (chunkSets.length === 0)
    return `${select} FROM (SELECT 0 AS chunk_no, row_no FROM range(${partSizes[0]}) AS t(row_no)) AS vertices`;

  const total = partSizes.reduce((sum, size) => sum + Math.ceil(size / chunkSize), 0);
  if (total > MOST_CHUNKS) {
    const reason = `a view can list ${MOST_CHUNKS} chunks of a group, not ${total}`;
    throw new GraphArError('LIMIT_EXCEEDED', reason, { file: layout.root.display(chunkSets[0].folder) });
  }
  const as = dialect === 'spark' ? 'AS' : 'AS NOT MATERIALIZED';
  const tables = chunkSets.map((each, i) => `g${i} ${as} (\n  ${chunkSetRows(each, layout)}\n)`);
  const joins = chunkSets.slice(1).map((_, i) => ` JOIN g${i + 1} USING (${POSITION})`);
  const checks = total > 0 ? chunkSets.map((each, i) => sizeCheck(`g${i}`, each, total, layout)) : ['false'];
  return `WITH ${tables.join(', ')}\n${select}\nFROM g0${joins.join('')}\nWHERE ${checks.join('\n  AND ')}`;
}

/** A condition that fails the query if a chunk is missing or short, which a join would not notice. */
function sizeCheck(table: string, chunkSet: ChunkSet, total: number, layout: TableLayout): string {
  const { root, dialect, chunkSize, partSizes } = layout;
  const partSize =
    dialect === 'spark'
      ? `array(${partSizes.join(', ')})[CAST(part_no AS INT)]`
      : `[${partSizes.join(', ')}][part_no + 1]`;
  const right = `SELECT 1 FROM ${table} GROUP BY part_no, chunk_no HAVING count(*) = least(${chunkSize}, ${partSize} - chunk_no * ${chunkSize})`;
  const message = `${root.display(chunkSet.folder)}: a chunk is missing, or its rows are at odds with the counts; run graphar check`;
  return `(SELECT CASE WHEN count(*) = ${total} THEN true ELSE ${raise(message, dialect)} END FROM (${right}) AS chunks)`;
}

/** A query for the POSITION and the typed fields of every row of a chunk set. */
function chunkSetRows(chunkSet: ChunkSet, { root, dialect, chunkSize, partSizes }: TableLayout): string {
  const { fileType, folder } = chunkSet;
  const fields = chunkSet.kind === 'labels' ? chunkSet.fileFields : chunkSet.fields;
  const paths = partSizes.flatMap((size, part) =>
    Array.from(indexes(Math.ceil(size / chunkSize)), (chunk) =>
      chunkSet.path(chunk, part).slice(folder.length),
    ),
  );
  if (paths.length === 0) {
    const nulls = fields.map((field, j) => `CAST(NULL AS ${sqlType(field, dialect)}) AS c${j}`);
    const zeros = POSITION.split(', ').map((name) => `CAST(0 AS BIGINT) AS ${name}`);
    return `SELECT ${[...zeros, ...nulls].join(', ')}`;
  }
  const readRows = dialect === 'spark' ? sparkRows : duckdbRows;
  const rows = readRows(root.child(folder), paths, { ...chunkSet, fields });
  const isText = fileType === 'csv' || fileType === 'json';
  const typed = (field: PropertyField, value: string) => {
    if (isText) return fromText(value, field, dialect);
    return field.untyped ? value : fromStored(value, field, dialect);
  };
  const part = paths[0].startsWith('part') ? "split_part(split_part(file, '/part', -1), '/', 1)" : '0';
  const columns = [
    `CAST(${part} AS BIGINT) AS part_no`,
    "CAST(split_part(file, '/chunk', -1) AS BIGINT) AS chunk_no",
    'CAST(file_row AS BIGINT) AS row_no',
    ...fields.map((field, j) => `${typed(field, `v${j}`)} AS c${j}`),
  ];
  return `SELECT ${columns.join(', ')}\n  FROM (${rows}) AS files`;
}

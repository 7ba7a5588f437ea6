// The official tool's import config. Keys marked "Ours" are optional additions, which that tool ignores or refuses.
import { FILE_TYPES } from '../codec/index.js';
import { SCALAR_TYPES } from '../column/index.js';
import { INPUT_FORMATS } from '../formats/index.js';
import { ADJ_LIST_TYPES, CARDINALITIES } from '../info/index.js';
import {
  type Accepted,
  COUNT,
  FLAG,
  listOf,
  NAME,
  objectOf,
  oneOf,
  optional,
  POSITIVE,
  recordOf,
  TEXT,
} from '../runtime/index.js';

const name = NAME;
const names = listOf(name);
const text = optional(TEXT);
const flag = optional(FLAG);
const size = optional(POSITIVE);
const fileType = optional(oneOf(FILE_TYPES));
/** It is accepted and has no effect, because every value is always checked. */
const validateLevel = optional(oneOf(['no', 'weak', 'strong']));

const property = objectOf('a property', {
  name,
  /** Ours: `time` and the lists. */
  data_type: oneOf([...SCALAR_TYPES, ...SCALAR_TYPES.map((type) => `list<${type}>` as const)]),
  is_primary: flag,
  nullable: flag,
  // Ours:
  cardinality: optional(oneOf(CARDINALITIES)),
});

const group = objectOf('a property group', {
  properties: listOf(property),
  file_type: fileType,
  // Ours:
  prefix: text,
});

const sourceKeys = {
  path: name,
  /** From a column of the file to a property, `src_prop`, `dst_prop` or (ours) `:LABEL`. */
  columns: recordOf(name),
  file_type: optional(oneOf(INPUT_FORMATS)),
  delimiter: text,
  // Ours, as in SourceOptions:
  quote: text,
  escape: optional(oneOf(['doubled', 'backslash'])),
  header: flag,
  repeated_header: optional(oneOf(['skip', 'keep'])),
  pad_short_rows: flag,
  json_rows: text,
  partitions: flag,
  skip_lines: optional(COUNT),
  comment: text,
  encoding: text,
  null_values: optional(listOf(TEXT)),
  decimal_comma: flag,
  thousands: text,
  trim: flag,
  date_format: text,
  list_separator: text,
};

const typeKeys = { chunk_size: size, prefix: text, validate_level: validateLevel };

const vertex = objectOf('a vertex type', {
  type: name,
  /** Each vertex has those in its `:LABEL` column; without such a column, all of them. */
  labels: optional(names),
  ...typeKeys,
  property_groups: listOf(group),
  sources: listOf(objectOf('a source', sourceKeys)),
});

const adjList = objectOf('an adjacency list', {
  ordered: FLAG,
  aligned_by: oneOf(['src', 'dst']),
  file_type: fileType,
  // Ours:
  prefix: text,
});

const edgeSource = objectOf('a source', {
  ...sourceKeys,
  // Ours: the file's columns for the two ends, which then need no place in `columns`.
  src_column: optional(name),
  dst_column: optional(name),
});

const edge = objectOf('an edge type', {
  edge_type: name,
  src_type: name,
  /** Ours: `_graphArVertexIndex` names a vertex by its row number, from 0. */
  src_prop: name,
  dst_type: name,
  dst_prop: name,
  ...typeKeys,
  adj_lists: optional(listOf(adjList)),
  property_groups: optional(listOf(group)),
  sources: listOf(edgeSource),
  // Ours:
  directed: flag,
});

export const CONFIG_SCHEMA = objectOf('an import config', {
  graphar: objectOf('graphar', {
    /** Where the graph is written, unless the caller says. */
    path: optional(name),
    name,
    vertex_chunk_size: size,
    edge_chunk_size: size,
    file_type: fileType,
    adj_list_type: optional(oneOf(ADJ_LIST_TYPES)),
    validate_level: validateLevel,
    version: text,
    // Ours:
    /** What relative paths start from. Default: `cwd`, the working directory. */
    relative_to: optional(oneOf(['cwd', 'config'])),
    labels: optional(names),
    extra_info: optional(recordOf(TEXT)),
  }),
  import_schema: objectOf('import_schema', { vertices: listOf(vertex), edges: optional(listOf(edge)) }),
});

export type ImportConfig = Accepted<typeof CONFIG_SCHEMA>;
export type VertexConfig = Accepted<typeof vertex>;
export type EdgeConfig = Accepted<typeof edge>;
export type GroupConfig = Accepted<typeof group>;
export type SourceConfig = Accepted<typeof edgeSource>;

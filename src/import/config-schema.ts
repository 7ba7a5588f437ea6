// The official tool's import config. What is marked as ours is optional, and that tool ignores or refuses it.
import * as v from 'valibot';
import { FILE_TYPES } from '../codec/index.js';
import { SCALAR_TYPES } from '../column/index.js';
import { INPUT_FORMATS } from '../formats/index.js';
import { ADJ_LIST_TYPES, CARDINALITIES } from '../info/index.js';

const name = v.pipe(v.string(), v.nonEmpty('cannot be empty'));
const names = v.array(name);
const text = v.optional(v.string());
const flag = v.optional(v.boolean());
const size = v.optional(v.pipe(v.number(), v.minValue(1, 'must be above 0')));
const fileType = v.optional(v.picklist(FILE_TYPES));
/** Accepted and without effect: every value is always checked. */
const validateLevel = v.optional(v.picklist(['no', 'weak', 'strong']));

const property = v.object({
  name,
  /** Ours: `time` and the lists. */
  data_type: v.picklist([...SCALAR_TYPES, ...SCALAR_TYPES.map((type) => `list<${type}>` as const)]),
  is_primary: flag,
  nullable: flag,
  // Ours:
  cardinality: v.optional(v.picklist(CARDINALITIES)),
});

const group = v.object({
  properties: v.array(property),
  file_type: fileType,
  // Ours:
  prefix: text,
});

const source = v.object({
  path: name,
  /** From a column of the file to a property, `src_prop`, `dst_prop` or (ours) `:LABEL`. */
  columns: v.record(v.string(), name),
  file_type: v.optional(v.picklist(INPUT_FORMATS)),
  delimiter: text,
  // Ours, as in SourceOptions:
  quote: text,
  escape: v.optional(v.picklist(['doubled', 'backslash'])),
  header: flag,
  skip_lines: v.optional(v.number()),
  comment: text,
  encoding: text,
  null_values: v.optional(v.array(v.string())),
  decimal_comma: flag,
  thousands: text,
  trim: flag,
  date_format: text,
  list_separator: text,
});

const typeKeys = { chunk_size: size, prefix: text, validate_level: validateLevel };

const vertex = v.object({
  type: name,
  /** Each vertex has those in its `:LABEL` column; without such a column, all of them. */
  labels: v.optional(names),
  ...typeKeys,
  property_groups: v.array(group),
  sources: v.array(source),
});

const adjList = v.object({
  ordered: v.boolean(),
  aligned_by: v.picklist(['src', 'dst']),
  file_type: fileType,
  // Ours:
  prefix: text,
});

const edgeSource = v.object({
  ...source.entries,
  // Ours: the file's columns for the two ends, which then need no place in `columns`.
  src_column: v.optional(name),
  dst_column: v.optional(name),
});

const edge = v.object({
  edge_type: name,
  src_type: name,
  /** Ours: `_graphArVertexIndex` names a vertex by its row number, from 0. */
  src_prop: name,
  dst_type: name,
  dst_prop: name,
  ...typeKeys,
  adj_lists: v.optional(v.array(adjList)),
  property_groups: v.optional(v.array(group)),
  sources: v.array(edgeSource),
  // Ours:
  directed: flag,
});

export const CONFIG_SCHEMA = v.object({
  graphar: v.object({
    /** Where the graph is written, unless the caller says. */
    path: v.optional(name),
    name,
    vertex_chunk_size: size,
    edge_chunk_size: size,
    file_type: fileType,
    adj_list_type: v.optional(v.picklist(ADJ_LIST_TYPES)),
    validate_level: validateLevel,
    version: text,
    // Ours:
    /** What relative paths start from. Default: `cwd`, the working directory. */
    relative_to: v.optional(v.picklist(['cwd', 'config'])),
    labels: v.optional(names),
    extra_info: v.optional(v.record(v.string(), v.string())),
  }),
  import_schema: v.object({ vertices: v.array(vertex), edges: v.optional(v.array(edge)) }),
});

export type ImportConfig = v.InferOutput<typeof CONFIG_SCHEMA>;
export type VertexConfig = v.InferOutput<typeof vertex>;
export type EdgeConfig = v.InferOutput<typeof edge>;
export type GroupConfig = v.InferOutput<typeof group>;
export type SourceConfig = v.InferOutput<typeof edgeSource>;

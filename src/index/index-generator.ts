import type { Table } from 'apache-arrow';
import { batchOf, sequence } from '../column/index.js';
import { GraphArError } from '../errors.js';
import { DST_INDEX, EDGE_INDEX, PRIMARY, SRC_INDEX, VERTEX_INDEX } from '../info/index.js';
import { CALLBACK, checkOptions, oneOf, TEXT, warn } from '../runtime/index.js';
import { chooseEnds, findEndChoice, pairOf, SAMPLED_EDGES } from './choose-ends.js';
import { type EndpointOptions, indexEndpoints, type KeyColumn } from './endpoints.js';
import { ENDPOINT_POLICIES } from './faults.js';
import { KeyIndex } from './key-index.js';
import type { KeyType } from './key-table.js';
import { indexRows, statedIds, VertexIndexMapping } from './mapping.js';
import {
  arrowTableOf,
  checkVacant,
  columnNames,
  type IndexInput,
  isTable,
  keyTypeOf,
  prependIndexes,
  slicesOf,
} from './tables.js';

/** How both ends of edges are matched with their mappings. */
export interface EndpointPairOptions extends EndpointOptions {
  /** The column of source keys; by default one named like `source` or `from`, or else the first. */
  readonly srcColumnName?: string;
  /** The column of destination keys; by default one named like `target` or `to`, or else the second. */
  readonly dstColumnName?: string;
}

/** How endpoints are numbered when there is no table of vertices. */
export interface NumberingOptions {
  /** Receives the numbering, when the call succeeds. */
  readonly onMapping?: (mapping: VertexIndexMapping) => void;
}

const OWNER = 'IndexGenerator';
const ENDPOINT_RULES = { onMissingEndpoint: oneOf(ENDPOINT_POLICIES), onReport: CALLBACK };

/**
 * Gives vertices and edges GraphAr's internal ids. Each method returns a new table with int64 index columns in
 * front; the other columns keep their Arrow types, and the rows their order. Keys are integers or strings.
 *
 * A mapping is a `VertexIndexMapping`, or a table with `_graphArVertexIndex` and `_graphArPrimary`.
 */
export const IndexGenerator = Object.freeze({
  /** Maps each row's key to the row's number. A null or repeated key is an error. */
  constructVertexIndexMapping(vertices: IndexInput, primaryKey: string): VertexIndexMapping {
    return VertexIndexMapping.of(indexRows(arrowTableOf(vertices), primaryKey, 'the vertices'));
  },

  /** Adds `_graphArVertexIndex`: the row numbers, from 0. */
  generateVertexIndexColumn(vertices: IndexInput): Table {
    return withRowNumbers(arrowTableOf(vertices), VERTEX_INDEX);
  },

  /** Adds `_graphArVertexIndex` and maps the keys to it. The key is the first column unless one is named. */
  generateVertexIndexColumnAndIndexMapping(
    vertices: IndexInput,
    primaryKey?: string,
  ): [vertices: Table, mapping: VertexIndexMapping] {
    const table = arrowTableOf(vertices);
    return [
      withRowNumbers(table, VERTEX_INDEX),
      IndexGenerator.constructVertexIndexMapping(table, primaryKey ?? nameAt(table, 0)),
    ];
  },

  /** Adds `_graphArEdgeIndex`: the row numbers, from 0. */
  generateEdgeIndexColumn(edges: IndexInput): Table {
    return withRowNumbers(arrowTableOf(edges), EDGE_INDEX);
  },

  /** Replaces the column of source keys with `_graphArSrcIndex`. */
  generateSrcIndexForEdgesFromMapping(
    edges: IndexInput,
    srcColumnName: string,
    srcIndexMapping: VertexIndexMapping | Table,
    options: EndpointOptions = {},
  ): Table {
    checkOptions(OWNER, options, ENDPOINT_RULES);
    const side = { keyName: srcColumnName, indexName: SRC_INDEX, ...openMapping(srcIndexMapping, options) };
    return indexEndpoints(arrowTableOf(edges), [side], options);
  },

  /** Replaces the column of destination keys with `_graphArDstIndex`. */
  generateDstIndexForEdgesFromMapping(
    edges: IndexInput,
    dstColumnName: string,
    dstIndexMapping: VertexIndexMapping | Table,
    options: EndpointOptions = {},
  ): Table {
    checkOptions(OWNER, options, ENDPOINT_RULES);
    const side = { keyName: dstColumnName, indexName: DST_INDEX, ...openMapping(dstIndexMapping, options) };
    return indexEndpoints(arrowTableOf(edges), [side], options);
  },

  /** Replaces both key columns. As in Spark, the result starts with `_graphArDstIndex`, then `_graphArSrcIndex`. */
  generateSrcAndDstIndexForEdgesFromMapping(
    edges: IndexInput,
    srcIndexMapping: VertexIndexMapping | Table,
    dstIndexMapping: VertexIndexMapping | Table,
    options: EndpointPairOptions = {},
  ): Table {
    if (typeof srcIndexMapping === 'string') {
      const reason =
        'the mappings follow the edges; name the key columns in { srcColumnName, dstColumnName }';
      throw new GraphArError('INVALID_ARGUMENT', reason);
    }
    checkOptions(OWNER, options, { ...ENDPOINT_RULES, srcColumnName: TEXT, dstColumnName: TEXT });
    const table = arrowTableOf(edges);
    const src = openMapping(srcIndexMapping, options);
    const dst = dstIndexMapping === srcIndexMapping ? src : openMapping(dstIndexMapping, options);
    const [from, to] = defaultEnds(table, options, [src.index, dst.index]);
    const { srcColumnName = from ?? nameAt(table, 0), dstColumnName = to ?? nameAt(table, 1) } = options;
    if (srcColumnName === dstColumnName && !(options.srcColumnName && options.dstColumnName)) {
      const reason =
        'the other endpoint has this column by default; give both srcColumnName and dstColumnName';
      throw new GraphArError('INVALID_ARGUMENT', reason, { column: srcColumnName });
    }
    const sides = [
      { keyName: srcColumnName, indexName: SRC_INDEX, ...src },
      { keyName: dstColumnName, indexName: DST_INDEX, ...dst },
    ];
    return indexEndpoints(table, sides, options);
  },

  /** Replaces the source keys with `_graphArSrcIndex`, numbering them in order of first appearance. */
  generateSrcIndexForEdges(edges: IndexInput, srcColumnName: string, options: NumberingOptions = {}): Table {
    return numberKeys(arrowTableOf(edges), [{ keyName: srcColumnName, indexName: SRC_INDEX }], options);
  },

  /** Replaces the destination keys with `_graphArDstIndex`, numbering them in order of first appearance. */
  generateDstIndexForEdges(edges: IndexInput, dstColumnName: string, options: NumberingOptions = {}): Table {
    return numberKeys(arrowTableOf(edges), [{ keyName: dstColumnName, indexName: DST_INDEX }], options);
  },

  /**
   * Replaces both key columns under one numbering, in order of first appearance: row by row, the source before
   * the destination. As in Spark, the result starts with `_graphArDstIndex`, then `_graphArSrcIndex`.
   */
  generateSrcAndDstIndexUnitedlyForEdges(
    edges: IndexInput,
    srcColumnName: string,
    dstColumnName: string,
    options: NumberingOptions = {},
  ): Table {
    const sides = [
      { keyName: srcColumnName, indexName: SRC_INDEX },
      { keyName: dstColumnName, indexName: DST_INDEX },
    ];
    return numberKeys(arrowTableOf(edges), sides, options);
  },
});

/** The columns that their names mark as the ends, if any. */
function defaultEnds(edges: Table, options: EndpointPairOptions, indexes: KeyIndex[]): readonly string[] {
  const { srcColumnName, dstColumnName } = options;
  const names = columnNames(edges);
  if (srcColumnName !== undefined || dstColumnName !== undefined)
    return pairOf(names, srcColumnName, dstColumnName);
  const choice = findEndChoice(names);
  if (!choice) return [];
  const { named, first } = choice;
  const head = edges.slice(0, SAMPLED_EDGES);
  if (head.numRows === 0) return [named.src, named.dst];
  const columns = [named.src, named.dst, ...first].map(
    (name) => [name, slicesOf(head, name)[0].column] as const,
  );
  const keys = indexes.map(({ table }) => ({ table, isWhole: true }));
  return chooseEnds(choice, batchOf(columns[0][1].length, columns), keys, (message) => warn({}, message));
}

function withRowNumbers(table: Table, name: string): Table {
  checkVacant(table, name);
  return prependIndexes(table, new Map([[name, sequence(0, table.numRows)]]));
}

function numberKeys(
  edges: Table,
  sides: readonly Omit<KeyColumn, 'index'>[],
  options: NumberingOptions,
): Table {
  checkOptions(OWNER, options, { onMapping: CALLBACK });
  const index = new KeyIndex(sides.map(({ keyName }) => keyTypeOf(edges, keyName)).reduce(commonKeyType));
  const indexed = sides.map((side) => ({ ...side, index }));
  const table = indexEndpoints(edges, indexed, { onMissingEndpoint: 'create' });
  options.onMapping?.(VertexIndexMapping.of(index));
  return table;
}

function commonKeyType(src: KeyType, dst: KeyType): KeyType {
  if (src === dst) return src;
  if (src.startsWith('int') && dst.startsWith('int')) return 'int64';
  const reason = `the source keys are ${src} and the destination keys ${dst}; give both columns one type`;
  throw new GraphArError('SCHEMA_MISMATCH', reason);
}

function openMapping(
  mapping: VertexIndexMapping | Table,
  { onMissingEndpoint }: EndpointOptions,
): Pick<KeyColumn, 'index' | 'statedIds'> {
  if (mapping instanceof VertexIndexMapping) return { index: mapping.index };
  if (!isTable(mapping)) {
    const reason = `a mapping is a VertexIndexMapping, or an Arrow table with ${VERTEX_INDEX} and ${PRIMARY}`;
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
  if (onMissingEndpoint === 'create') {
    const reason = 'vertices cannot be added to a table; pass the result of constructVertexIndexMapping';
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
  return { index: indexRows(mapping, PRIMARY, 'the mapping'), statedIds: statedIds(mapping) };
}

function nameAt(table: Table, position: number): string {
  const names = columnNames(table);
  if (position < names.length) return names[position];
  const reason = `column ${position + 1} is taken for keys, but the table has ${names.length}`;
  throw new GraphArError('SCHEMA_MISMATCH', reason);
}

import type { ReadOptions } from '../archive/index.js';
import { GraphArError } from '../errors.js';
import { type AdjListType, DST_INDEX, type EdgeInfo, type GraphSource, SRC_INDEX } from '../info/index.js';
import { StoredGraph } from '../reader/table/index.js';
import { CALLBACK, checkOptions, OBJECT, oneOf } from '../runtime/index.js';
import { DIALECTS, type Dialect, identifier, viewNames, viewStatement } from '../sql/index.js';
import type { Store } from '../store/index.js';
import { edgeSelect, vertexSelect } from './archive/selects.js';

export interface SqlViewOptions {
  readonly dialect: Dialect;
  /** Where to read the YAML and the counts. The engine reads the chunks by itself, at the same location. */
  readonly store?: Store;
  /** Told of what is odd in the graph's definition but can be read. */
  readonly onWarning?: ReadOptions['onWarning'];
}

/**
 * The statements that define a graph's types as temporary views, for Spark 4 or DuckDB.
 * A vertex view is named after its type and has `_graphArVertexIndex`, the properties and, if the type has
 * labels, `:LABEL`. An edge view is named `<source>_<edge>_<destination>` and has `_graphArSrcIndex`,
 * `_graphArDstIndex` and the properties. A name that is taken gets a number.
 * The views hold today's list of chunks: define them again after a write.
 */
export async function sqlViews(graph: GraphSource, options: SqlViewOptions): Promise<string[]> {
  checkOptions('sqlViews', options, { dialect: oneOf(DIALECTS), store: OBJECT, onWarning: CALLBACK });
  const { dialect, store, onWarning } = options;
  if (dialect === undefined)
    throw new GraphArError('INVALID_ARGUMENT', `the option "dialect" must be ${DIALECTS.join(' or ')}`);
  const stored = await StoredGraph.open(graph, { store, onWarning });
  await stored.files.assertInPlace();

  const statements: string[] = [];
  for (const [type, name] of viewNames(stored.info)) {
    const select =
      'edgeType' in type
        ? await edgeViewSelect(stored, type, dialect)
        : await vertexSelect(stored.vertices(type.type), dialect);
    statements.push(viewStatement(name, select, dialect));
  }
  return statements;
}

async function edgeViewSelect(stored: StoredGraph, edge: EdgeInfo, dialect: Dialect): Promise<string> {
  const columns = [SRC_INDEX, DST_INDEX, ...edge.properties.map(({ name }) => name)];
  const names = columns.map((name) => identifier(name, dialect)).join(', ');
  const select = await edgeSelect(stored.list(edge, readableList(edge, dialect)), dialect);
  return `SELECT ${names} FROM (\n${select}\n) AS edges`;
}

function readableList(edge: EdgeInfo, dialect: Dialect): AdjListType {
  const readable = edge.adjLists.find((list) =>
    [list, ...edge.getPropertyGroups(list.type)].every(
      ({ fileType }) => dialect === 'spark' || fileType !== 'orc',
    ),
  );
  return (readable ?? edge.adjLists[0]).type;
}

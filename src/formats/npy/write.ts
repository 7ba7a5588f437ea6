import { type Batch, type Field, getInt64s, int64Bounds, isListType } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import { DST_INDEX, Names, SRC_INDEX } from '../../info/index.js';
import type { Context } from '../../runtime/index.js';
import {
  isNumeric,
  type MatrixColumns,
  type MatrixRequest,
  matrixRows,
  matrixWidth,
  planMatrix,
} from '../shared/learning/feature-matrix.js';
import type { FeatureOutputOptions } from '../shared/learning/options.js';
import { endVertices, legendFile, strayEnd, warnIfUndirected } from '../shared/learning/output.js';
import type { KeyedEdges, KeyedGraph, KeyedVertices, OutputFile, PlanOutput } from '../shared/output.js';
import { convertRows, type NpyArray, npyBytes } from './array.js';
import { keysArray, labelsArray, maskArray, targetArray } from './vertex-arrays.js';

export interface NpyOutputOptions extends FeatureOutputOptions {
  /** For `npy`: stands for a null among the features, and pads lists that are too short. */
  readonly fill?: number;
}

/** The arrays of one type, by the names that PyG gives them, and what the legend says of them. */
interface TypeArrays {
  readonly words: readonly string[];
  readonly arrays: Record<string, NpyArray | undefined>;
  readonly legend: object;
}

/** `TYPE.NAME.npy` for each array, and a `legend.json` that lists them. */
export const planNpy: PlanOutput<NpyOutputOptions> = async (graph, options, context) => {
  checkNames(graph, options);
  const [names, files] = [new Names(), [] as OutputFile[]];
  const add = ({ words, arrays, legend }: TypeArrays) => {
    // Dots are taken out of names, so that one type's file cannot be named like another's.
    const stem = names.take(
      '',
      words.map((word) => word.replaceAll('.', ' ')),
      '',
    );
    const paths: Record<string, string> = {};
    for (const [name, array] of Object.entries(arrays)) {
      if (!array) continue;
      paths[name] = `${stem}.${name}.npy`;
      files.push({ path: paths[name], bytes: () => npyBytes(array) });
    }
    return { ...legend, files: paths };
  };
  const legend = { vertices: [] as object[], edges: [] as object[] };
  for (const table of graph.vertices) legend.vertices.push(add(await vertexArrays(table, options, context)));
  for (const table of graph.edges) legend.edges.push(add(await edgeArrays(table, options, context)));
  return { extension: 'npy', tables: [], files, guide: legendFile(legend) };
};

function checkNames(
  { vertices, edges }: KeyedGraph,
  { featureProperties = [], labelProperty }: NpyOutputOptions,
) {
  const refuse = (reason: string) => new GraphArError('INVALID_ARGUMENT', reason);
  for (const name of featureProperties) {
    if (![...vertices, ...edges].some((table) => propertyNamed(table, name)))
      throw refuse(`--feature-properties: no type has the property ${quote(name)}`);
  }
  if (labelProperty !== undefined && !vertices.some((table) => labelOf(table, labelProperty)))
    throw refuse(`--label-property: no vertex type has ${quote(labelProperty)} as text, a number or numbers`);
}

/** A name is `PROPERTY`, for every type that has it, or `TYPE.PROPERTY`. */
function propertyNamed(
  { info, subject, properties }: KeyedVertices | KeyedEdges,
  name: string,
): Field | undefined {
  const prefixes = ['', `${subject}.`, ...('edgeType' in info ? [`${info.edgeType}.`] : [])];
  return properties.find((field) => prefixes.some((prefix) => prefix + field.name === name));
}

function labelOf(table: KeyedVertices, name = 'label'): Field | undefined {
  const field = propertyNamed(table, name);
  return field && (isNumeric(field) || field.type === 'string') ? field : undefined;
}

async function vertexArrays(
  table: KeyedVertices,
  options: NpyOutputOptions,
  context: Context,
): Promise<TypeArrays> {
  const { info, key, count, properties } = table;
  const label = labelOf(table, options.labelProperty);
  const others = properties.filter(({ name }) => name !== key.name && name !== label?.name);
  const x = await featureArray(table, others, options, context);
  const y = label && (await labelArray(table, label, options, context));
  const labels = info.labels.length > 0 ? info.labels : undefined;
  return {
    words: [info.type],
    arrays: {
      keys: await keysArray(table),
      x: x.array,
      y: y?.array,
      y_mask: label && maskArray(table, label),
      labels: labels && labelsArray(table),
    },
    legend: {
      type: info.type,
      count,
      key: key.name,
      features: x.columns,
      label: label?.name,
      classes: y?.classes,
      labels,
    },
  };
}

/** A label that is a list is a matrix, as features are. */
function labelArray(
  table: KeyedVertices,
  label: Field,
  { fill }: NpyOutputOptions,
  context: Context,
): Promise<{ array?: NpyArray; classes?: string[] }> {
  if (!isListType(label.type)) return targetArray(table, label);
  return matrixArray(table, { fields: [label], fill: fill ?? Number.NaN }, context);
}

async function edgeArrays(
  table: KeyedEdges,
  options: NpyOutputOptions,
  context: Context,
): Promise<TypeArrays> {
  const { srcType, edgeType, dstType, directed } = table.info;
  warnIfUndirected(table, context);
  const type = [srcType, edgeType, dstType];
  const features = await featureArray(table, table.properties, options, context);
  return {
    words: type,
    arrays: { edge_index: edgeIndexArray(table), edge_attr: features.array },
    legend: { type, count: table.count, directed, features: features.columns },
  };
}

/** All sources come before all destinations, so the edges are read twice. */
function edgeIndexArray(table: KeyedEdges): NpyArray {
  const [src, dst] = endVertices(table);
  async function* idsOf(column: string, vertices: KeyedVertices) {
    for await (const batch of table.idRows([])) {
      const ids = getInt64s(batch, column);
      for (const id of ids.length > 0 ? int64Bounds(ids, 0, ids.length) : [])
        if (id < 0 || id >= vertices.count) throw strayEnd(vertices, id);
      yield ids;
    }
  }
  async function* values() {
    yield* idsOf(SRC_INDEX, src);
    yield* idsOf(DST_INDEX, dst);
  }
  return { dtype: '<i8', shape: [2, table.count], values };
}

/** A property that the user named must fit. Of the `candidates`, one that does not is left out. */
function featureArray(
  table: KeyedVertices | KeyedEdges,
  candidates: readonly Field[],
  { featureProperties, fill }: NpyOutputOptions,
  context: Context,
) {
  if (featureProperties) {
    const named = featureProperties.flatMap((name) => propertyNamed(table, name) ?? []);
    return matrixArray(table, { fields: [...new Set(named)], fill }, context);
  }
  const others = candidates.filter((field) => !isNumeric(field)).map(({ name }) => quote(name));
  if (others.length > 0)
    context.warn(`${table.info.title}: these are not numbers, and are left out: ${others.join(', ')}`);
  const onUnfit = ({ message }: GraphArError) => context.warn(`left out of the features: ${message}`);
  return matrixArray(table, { fields: candidates.filter(isNumeric), fill, onUnfit }, context);
}

async function matrixArray(
  table: KeyedVertices | KeyedEdges,
  request: Omit<MatrixRequest, 'title' | 'rows'>,
  context: Context,
): Promise<{ array?: NpyArray; columns?: MatrixColumns[] }> {
  const rows = 'idRows' in table ? table.idRows : table.propertyRows;
  const columns = await planMatrix({ ...request, title: table.info.title, rows }, context);
  if (columns.length === 0) return {};
  const fields = request.fields.filter(({ name }) => columns.some((column) => column.name === name));
  const width = matrixWidth(columns);
  const convert = (batch: Batch) => matrixRows(batch, columns, request.fill);
  const values = () => convertRows(rows(fields), 4 * width, convert);
  return { columns, array: { dtype: '<f4', shape: [table.count, width], values } };
}

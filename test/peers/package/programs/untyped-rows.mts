// It is only compiled. It uses the readers and their options as the first release allowed, without row types.
import {
  type ColumnOptions,
  type Condition,
  type EdgeDataOptions,
  type EdgeReader,
  GraphReader,
  GraphWriter,
  type ScanOptions,
  type VertexDataOptions,
  VertexReader,
} from 'graphar-ts';

declare const [columns, column]: [string[], string];
declare const [vertexOptions, edgeOptions]: [VertexDataOptions, EdgeDataOptions];
const where: Condition = { and: [{ column, eq: 1 }, { label: column }] };
const scan: ScanOptions = { columns, where };
const some: ColumnOptions = scan;

const graph = await GraphReader.open('g');
const vertices: VertexReader = graph.vertices('v');
const edges: EdgeReader = graph.edges('v', 'e', 'v');
declare const inferred: [ReturnType<GraphReader['vertices']>, ReturnType<GraphReader['edges']>];
declare const instances: [InstanceType<typeof VertexReader>, InstanceType<typeof EdgeReader>];
for (const reader of [vertices, edges, ...inferred, ...instances]) reader.scan(scan);
inferred[0].readByIds(0, some);
inferred[1].readEdgesOf(0, { columns: ['src'] });
export const readers: [VertexReader, EdgeReader][] = [inferred, instances];
export const back: typeof inferred = [vertices, edges];
export const all: VertexReader[] = columns.map(graph.vertices, graph);
export const given: Parameters<VertexReader['scan']>[0] = scan;

export class Logged extends VertexReader {
  override scan(options?: ScanOptions) {
    return super.scan(options);
  }
}

export const names: (string | undefined)[] = [vertexOptions.primaryKey, edgeOptions.src, edgeOptions.dst];
new GraphWriter().putVertexData('v', [], vertexOptions).putEdgeData(['v', 'e', 'v'], [], edgeOptions);

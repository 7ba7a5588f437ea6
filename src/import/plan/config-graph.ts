// The definition that a config describes, with the official tool's defaults.
import { quote } from '../../errors.js';
import type { AdjListInit, LayoutOptions } from '../../info/index.js';
import { EdgeInfo, GraphInfo, PropertyGroup, toProperty, VertexInfo } from '../../info/index.js';
import { suggest } from '../../runtime/index.js';
import type { ConfigFile } from '../config-file.js';
import type { EdgeConfig, GroupConfig, VertexConfig } from '../config-schema.js';

/** `layout` overrides the `graphar` block, but not what a type or a group states for itself. */
export function graphOfConfig({ values, nodeOf }: ConfigFile, layout: LayoutOptions): GraphInfo {
  const { graphar: defaults, import_schema: schema } = values;
  const { version } = defaults;
  const {
    name = defaults.name,
    fileType = defaults.file_type ?? 'parquet',
    vertexChunkSize = defaults.vertex_chunk_size ?? 100,
    edgeChunkSize = defaults.edge_chunk_size ?? 1024,
    adjLists = [defaults.adj_list_type ?? 'ordered_by_source'],
  } = layout;

  const groupOf = (group: GroupConfig) => {
    const properties = group.properties.map((property) => {
      const {
        name,
        data_type: dataType,
        is_primary: isPrimary,
        nullable: isNullable,
        cardinality,
      } = property;
      if (isPrimary && isNullable)
        throw nodeOf(property).error(`the primary key ${quote(name)} cannot be nullable`);
      return nodeOf(property).build(() => toProperty({ name, dataType, isPrimary, isNullable, cardinality }));
    });
    const init = { properties, fileType: group.file_type ?? fileType, prefix: group.prefix || undefined };
    return nodeOf(group).build(() => new PropertyGroup(init));
  };
  const common = (type: VertexConfig | EdgeConfig) => ({
    propertyGroups: type.property_groups?.map(groupOf),
    prefix: type.prefix || undefined,
    version,
  });

  const vertices = schema.vertices.map((vertex) => {
    const { type, labels, chunk_size: chunkSize = vertexChunkSize } = vertex;
    return nodeOf(vertex).build(() => new VertexInfo({ type, labels, chunkSize, ...common(vertex) }));
  });
  const edges = (schema.edges ?? []).map((edge) => {
    const { src_type: srcType, edge_type: edgeType, dst_type: dstType, directed } = edge;
    const [srcChunkSize, dstChunkSize] = [srcType, dstType].map((wanted) => {
      const types = vertices.map(({ type }) => type);
      if (types.includes(wanted)) return vertices[types.indexOf(wanted)].chunkSize;
      throw nodeOf(edge).error(`there is no vertex type ${quote(wanted)}; ${suggest(wanted, types)}`);
    });
    const lists: AdjListInit[] = edge.adj_lists?.length
      ? edge.adj_lists.map(({ ordered, aligned_by, file_type, prefix }) => ({
          type: `${ordered ? 'ordered' : 'unordered'}_by_${aligned_by === 'src' ? 'source' : 'dest'}`,
          fileType: file_type ?? fileType,
          prefix: prefix || undefined,
        }))
      : adjLists.map((type) => ({ type, fileType }));
    const sizes = { chunkSize: edge.chunk_size ?? edgeChunkSize, srcChunkSize, dstChunkSize };
    return nodeOf(edge).build(
      () =>
        new EdgeInfo({ srcType, edgeType, dstType, directed, adjLists: lists, ...sizes, ...common(edge) }),
    );
  });
  const { labels, extra_info: extraInfo } = defaults;
  return nodeOf(schema).build(() => new GraphInfo({ name, version, labels, extraInfo, vertices, edges }));
}

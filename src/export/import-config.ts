import { dump } from 'js-yaml';
import { type Field, itemType } from '../column/index.js';
import type { KeyedEdges, KeyedGraph, KeyedTable, KeyedVertices, WrittenTable } from '../formats/index.js';
import { type GraphInfo, type TypeInfo, VERTEX_INDEX } from '../info/index.js';

/** A table's entries under `sources`, given the columns to read and those of an edge's ends. */
type SourcesOf = (columns: readonly Field[], ends?: object) => object[];

/** The config that imports the tables as the same graph in the same layout. Vertex tables come first. */
export function importConfigText(
  info: GraphInfo,
  { vertices, edges }: KeyedGraph,
  settingsOf: (table: KeyedTable) => object | undefined,
  written: readonly WrittenTable[],
): string {
  const sourcesOf =
    (table: KeyedTable, { pattern }: WrittenTable): SourcesOf =>
    (fields, ends) => {
      const settings = settingsOf(table);
      const columns = Object.fromEntries(fields.map(({ name }) => [name, name]));
      return settings ? [{ path: pattern, ...settings, columns, ...ends }] : [];
    };
  const config = {
    graphar: {
      name: info.name,
      relative_to: 'config',
      version: info.version,
      labels: info.labels.length > 0 ? [...info.labels] : undefined,
      extra_info: Object.keys(info.extraInfo).length > 0 ? info.extraInfo : undefined,
    },
    import_schema: {
      vertices: vertices.map((table, at) => vertexConfig(table, sourcesOf(table, written[at]))),
      edges: edges.map((table, at) => edgeConfig(table, sourcesOf(table, written[vertices.length + at]))),
    },
  };
  const yaml = dump(config, { noRefs: true, skipInvalid: true, lineWidth: -1 });
  return `# graphar import --config import.yml --out FOLDER\n${yaml}`;
}

function vertexConfig({ info, fields, properties, key }: KeyedVertices, sourcesOf: SourcesOf) {
  return {
    type: info.type,
    labels: info.labels.length > 0 ? [...info.labels] : undefined,
    chunk_size: info.chunkSize,
    prefix: info.prefix,
    property_groups: groupConfigs(info, properties, key),
    sources: sourcesOf(fields.filter(({ name }) => name !== VERTEX_INDEX)),
  };
}

function edgeConfig({ info, properties, src, dst }: KeyedEdges, sourcesOf: SourcesOf) {
  return {
    edge_type: info.edgeType,
    src_type: info.srcType,
    src_prop: src.vertices?.key.name ?? VERTEX_INDEX,
    dst_type: info.dstType,
    dst_prop: dst.vertices?.key.name ?? VERTEX_INDEX,
    directed: info.directed,
    chunk_size: info.chunkSize,
    prefix: info.prefix,
    adj_lists: info.adjLists.map(({ ordered, alignedBy, fileType, prefix }) => ({
      ordered,
      aligned_by: alignedBy,
      file_type: fileType,
      prefix,
    })),
    property_groups: groupConfigs(info, properties),
    sources: sourcesOf(properties, { src_column: src.field.name, dst_column: dst.field.name }),
  };
}

/** A property that is declared primary but cannot serve as `key` comes back as an ordinary one. */
function groupConfigs(info: TypeInfo, fields: readonly Field[], key?: Field) {
  const types = new Map(fields.map(({ name, type }) => [name, type]));
  return info.propertyGroups.map(({ properties, fileType, prefix }) => ({
    file_type: fileType,
    prefix,
    properties: properties.map(({ name, isPrimary, isNullable, cardinality }) => {
      const type = types.get(name) as Field['type'];
      const staysPrimary = isPrimary && (key === undefined || key.name === name);
      return {
        name,
        data_type: cardinality === 'single' ? type : itemType(type),
        is_primary: staysPrimary || undefined,
        nullable: isNullable || isPrimary ? undefined : false,
        cardinality: cardinality === 'single' ? undefined : cardinality,
      };
    }),
  }));
}

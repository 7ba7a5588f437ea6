import { GraphArError, locate, quote } from '../../errors.js';
import {
  EdgeInfo,
  type GraphInfo,
  isSameEdge,
  type PropertyGroupInit,
  requireTypes,
  type TypeInfo,
  typesCalled,
  type VertexInfo,
} from '../../info/index.js';
import type { CarveOptions } from './options.js';

/** What `TYPE` or `TYPE.PROPERTY` names in one type. */
interface Target {
  readonly type: TypeInfo;
  readonly property?: string;
}

/** The source's definition after `only`, `drop` and `rename`, and the way back to the source's names. */
export class CarvedDefinition {
  readonly graph: GraphInfo;
  readonly #dropped: readonly Target[];
  readonly #renamed: readonly (Target & { readonly name: string })[];
  /** The source's types that are kept, in the order of those of `graph`. */
  readonly #kept: { readonly vertices: VertexInfo[]; readonly edges: EdgeInfo[] };

  constructor(
    private readonly source: GraphInfo,
    { only = [], drop = [], rename = {} }: CarveOptions,
  ) {
    this.#dropped = drop.flatMap((name) => findTargets(source, name));
    this.#renamed = Object.entries(rename).flatMap(([old, name]) =>
      findTargets(source, old).map((target) => ({ ...target, name: withoutType(name, old, target) })),
    );
    this.#kept = this.#keptTypes(only.flatMap((name) => requireTypes(source, name)));
    const isWhole = only.length + drop.length + this.#renamed.length === 0;
    this.graph = isWhole ? source : this.#define();
  }

  /** The source's type that became this one. */
  vertexOrigin({ type }: VertexInfo): VertexInfo {
    return this.#kept.vertices[this.graph.vertices.findIndex((vertex) => vertex.type === type)];
  }

  edgeOrigin(info: EdgeInfo): EdgeInfo {
    return this.#kept.edges[this.graph.edges.findIndex((edge) => isSameEdge(edge, info))];
  }

  /** The name that a column has in the source's type `origin`. */
  columnOrigin(origin: TypeInfo, column: string): string {
    const isMeant = ({ type, property, name }: Target & { name: string }) =>
      type === origin && property !== undefined && name === column && !this.#isDropped(type, property);
    return this.#renamed.find(isMeant)?.property ?? column;
  }

  #keptTypes(named: readonly TypeInfo[]) {
    const namedEdges = named.filter((type) => type instanceof EdgeInfo);
    const isNamed = (vertex: VertexInfo) =>
      named.includes(vertex) || namedEdges.some((edge) => endsAt(edge, vertex));
    const vertices = this.source.vertices.filter(
      (vertex) => (named.length === 0 || isNamed(vertex)) && !this.#isDropped(vertex),
    );
    const gone = this.source.vertices.filter((vertex) => !vertices.includes(vertex));
    const edges = this.source.edges.filter(
      (edge) =>
        (namedEdges.length === 0 || namedEdges.includes(edge)) &&
        !this.#isDropped(edge) &&
        !gone.some((vertex) => endsAt(edge, vertex)),
    );
    if (gone.length > 0 && vertices.length + edges.length === 0)
      throw new GraphArError('INVALID_ARGUMENT', 'every type is dropped, so there is nothing to write');
    return { vertices, edges };
  }

  #define(): GraphInfo {
    try {
      return this.source.with({
        vertices: this.#kept.vertices.map((vertex) => this.#carveVertex(vertex)),
        edges: this.#kept.edges.map((edge) => this.#carveEdge(edge)),
      });
    } catch (error) {
      const reason = `the new names do not fit: ${locate(error, {}).reason}`;
      throw new GraphArError('INVALID_ARGUMENT', reason, { cause: error });
    }
  }

  #carveVertex(vertex: VertexInfo): VertexInfo {
    const type = this.#newName(vertex) ?? vertex.type;
    const prefix = type === vertex.type ? vertex.prefix : undefined;
    return vertex.with({ type, prefix, propertyGroups: this.#carveGroups(vertex) });
  }

  #carveEdge(edge: EdgeInfo): EdgeInfo {
    const [srcType, dstType] = [edge.srcType, edge.dstType].map((end) => {
      const vertex = this.source.vertices.find(({ type }) => type === end);
      return (vertex && this.#newName(vertex)) ?? end;
    });
    const names = { srcType, edgeType: this.#newName(edge) ?? edge.edgeType, dstType };
    const prefix = isSameEdge(edge, names) ? edge.prefix : undefined;
    return edge.with({ ...names, prefix, propertyGroups: this.#carveGroups(edge) });
  }

  /** A group that changes gets a new folder, so that no path keeps an old name. */
  #carveGroups(type: TypeInfo): PropertyGroupInit[] {
    return type.propertyGroups.flatMap((group) => {
      const isTouched = group.properties.some(
        ({ name }) => this.#isDropped(type, name) || this.#newName(type, name),
      );
      const properties = group.properties
        .filter(({ name }) => !this.#isDropped(type, name))
        .map((property) => ({ ...property, name: this.#newName(type, property.name) ?? property.name }));
      if (properties.length === 0) return [];
      return isTouched ? { properties, fileType: group.fileType } : group;
    });
  }

  #isDropped(type: TypeInfo, property?: string): boolean {
    return this.#dropped.some((target) => target.type === type && target.property === property);
  }

  #newName(type: TypeInfo, property?: string): string | undefined {
    const [first, second] = this.#renamed.filter((one) => one.type === type && one.property === property);
    if (!second) return first?.name;
    const subject = property === undefined ? type.title : `${quote(property)} of ${type.title}`;
    throw new GraphArError('INVALID_ARGUMENT', `${subject} is renamed twice`);
  }
}

/** A type's name may have dots too, so each dot is tried as the one before the property. */
function findTargets(graph: GraphInfo, name: string): Target[] {
  const dots = [...name.matchAll(/\./g)].map(({ index }) => index).reverse();
  const end = [name.length, ...dots].find((at) => typesCalled(graph, name.slice(0, at)).length > 0);
  const types = requireTypes(graph, name.slice(0, end ?? dots[0]));
  if (end === name.length) return types.map((type) => ({ type }));
  const wanted = name.slice((end ?? 0) + 1);
  const owners = types.filter((type) => type.containProperty(wanted));
  // If no type has the property, the look-up throws and names the nearest.
  return (owners.length > 0 ? owners : types).map((type) => ({
    type,
    property: type.getProperty(wanted).name,
  }));
}

/** A property's new name may repeat its type, as in `person.name=person.fullName`. */
function withoutType(name: string, old: string, { property }: Target): string {
  const type = property === undefined ? '' : old.slice(0, -property.length);
  return name.startsWith(type) ? name.slice(type.length) : name;
}

function endsAt({ srcType, dstType }: EdgeInfo, { type }: VertexInfo): boolean {
  return srcType === type || dstType === type;
}

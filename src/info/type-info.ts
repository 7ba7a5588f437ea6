import { SCALAR_TYPES } from '../column/index.js';
import { GraphArError, quote } from '../errors.js';
import { POSITIVE, suggest } from '../runtime/index.js';
import type { AdjListInit, AdjListType } from './adj-list.js';
import { checkPrefix, type Names, safeName } from './paths.js';
import {
  describeGroup,
  isUserType,
  namesOf,
  type Property,
  PropertyGroup,
  type PropertyGroupInit,
} from './property-group.js';
import { checkField, checkVersion, invalidInfo, unknownName, userTypesOf, VERSION } from './rules.js';

/** What vertex and edge types are both built from. */
export interface TypeInit {
  /** Rows in a chunk. */
  readonly chunkSize: number;
  readonly propertyGroups?: readonly PropertyGroupInit[];
  /** Default: `vertex/<type>/` or `edge/<src>_<edge>_<dst>/`, made safe as a folder name. */
  readonly prefix?: string;
  /** Default: `gar/v1`. `gar/v1 (a,b)` declares the user types `a` and `b`. */
  readonly version?: string;
}

/** What a `VertexInfo` is built from. */
export interface VertexInfoInit extends TypeInit {
  readonly type: string;
  /** The labels that a vertex of this type may carry. */
  readonly labels?: readonly string[];
}

/** What an `EdgeInfo` is built from. */
export interface EdgeInfoInit extends TypeInit {
  readonly srcType: string;
  readonly edgeType: string;
  readonly dstType: string;
  /** Source vertices in one part of a list that is aligned by source. */
  readonly srcChunkSize: number;
  /** Destination vertices in one part of a list that is aligned by destination. */
  readonly dstChunkSize: number;
  /** Default: true. Either way, each edge is stored once in each list. */
  readonly directed?: boolean;
  /** At least one, and each type once. */
  readonly adjLists: readonly (AdjListInit | AdjListType)[];
}

/** What vertex and edge types have in common: a folder, a chunk size and groups of properties. */
export abstract class TypeInfo {
  /** Rows in a chunk. */
  readonly chunkSize: number;
  readonly propertyGroups: readonly PropertyGroup[];
  /** The properties of all groups, in order. */
  readonly properties: readonly Property[];
  /** The type's folder within the graph's. Ends in `/`. */
  readonly prefix: string;
  readonly version: string;
  readonly #kind: 'vertex' | 'edge';
  readonly #nameParts: readonly string[];
  readonly #statesPrefix: boolean;
  readonly #byName: ReadonlyMap<string, { property: Property; group: PropertyGroup }>;

  /** @internal */
  constructor(kind: 'vertex' | 'edge', nameParts: readonly string[], init: TypeInit) {
    const { chunkSize, propertyGroups = [], prefix, version = VERSION } = init;
    this.#kind = kind;
    this.#nameParts = nameParts;
    this.#statesPrefix = prefix !== undefined;
    this.chunkSize = checkField(chunkSize, POSITIVE, `the chunk size of ${this.title}`);
    this.propertyGroups = PropertyGroup.siblings(propertyGroups);
    this.properties = Object.freeze(this.propertyGroups.flatMap((group) => group.properties));
    this.prefix = checkPrefix(prefix ?? `${kind}/${safeName(nameParts)}`);
    this.version = checkVersion(version);
    this.#byName = new Map(
      this.propertyGroups.flatMap((group) =>
        group.properties.map((property) => [property.name, { property, group }]),
      ),
    );
    this.#checkUserTypes();
  }

  /** Whether a group has a property of this name. */
  containProperty(name: string): boolean {
    return this.#byName.has(name);
  }

  /** Whether the type has this group. */
  containPropertyGroup(group: PropertyGroup): boolean {
    return this.#memberFor(group) !== undefined;
  }

  /** The property of this name. Like the other look-ups, throws if there is none. */
  getProperty(name: string): Property {
    return this.#find(name).property;
  }

  /** The group that holds a property. */
  getPropertyGroup(name: string): PropertyGroup {
    return this.#find(name).group;
  }

  /** A property's `dataType`. */
  getPropertyType(name: string): string {
    return this.getProperty(name).dataType;
  }

  /** Whether a property is a primary key. */
  isPrimaryKey(name: string): boolean {
    return this.getProperty(name).isPrimary;
  }

  /** Whether a property may be null. */
  isNullableKey(name: string): boolean {
    return this.getProperty(name).isNullable;
  }

  /** The name of the first primary property, if there is one. */
  getPrimaryKey(): string | undefined {
    return this.properties.find((property) => property.isPrimary)?.name;
  }

  /** Always true: an invalid definition cannot be built. */
  isValidated(): boolean {
    return true;
  }

  /**
   * The type as messages call it.
   * @internal
   */
  get title(): string {
    return `${this.#kind} type ${quote(this.#nameParts.join(':'))}`;
  }

  /** @internal */
  get statesPrefix(): boolean {
    return this.#statesPrefix;
  }

  /**
   * The default prefix, or one like it that is still free.
   * @internal
   */
  takePrefix(folders: Names): string {
    return folders.take(`${this.#kind}/`, this.#nameParts, '/');
  }

  /** @internal */
  protected member(group: PropertyGroup): PropertyGroup {
    const member = this.#memberFor(group);
    if (member) return member;
    const what = group instanceof PropertyGroup ? describeGroup(group) : 'what was given as a group';
    throw new GraphArError('INVALID_ARGUMENT', `${what} is not one of the propertyGroups of ${this.title}`);
  }

  #memberFor(group: PropertyGroup): PropertyGroup | undefined {
    if (!(group instanceof PropertyGroup)) return undefined;
    const member = this.#byName.get(group.properties[0].name)?.group;
    return member && group.became(member) ? member : undefined;
  }

  #find(name: string): { property: Property; group: PropertyGroup } {
    const found = this.#byName.get(name);
    if (!found) throw unknownName(this.title, 'property', name, namesOf(this));
    return found;
  }

  #checkUserTypes(): void {
    const declared = new Set(userTypesOf(this.version));
    const stray = this.properties.find(({ dataType }) => isUserType(dataType) && !declared.has(dataType));
    if (stray) throw invalidInfo(describeUnknownType(stray));
  }
}

export function describeUnknownType({ name, dataType }: Property): string {
  const types = [...SCALAR_TYPES, ...SCALAR_TYPES.map((type) => `list<${type}>`)];
  return `property ${quote(name)} has the unknown type ${quote(dataType)}; ${suggest(dataType, types)}`;
}

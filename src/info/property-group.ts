import { FILE_TYPES, type FileType } from '../codec/index.js';
import { isDataType } from '../column/index.js';
import { quote } from '../errors.js';
import { checkOptionNames, FLAG, NAME, oneOf } from '../runtime/index.js';
import { RESERVED_COLUMNS } from './names.js';
import { checkPrefix, Names, safeName } from './paths.js';
import { checkField, checkList, checkUnique, invalidInfo } from './rules.js';

export const CARDINALITIES = ['single', 'list', 'set'] as const;

/** Spark's name for a list whose item type only the chunks know. */
export const UNTYPED_LIST = 'list';

/** One named, typed value of a vertex or an edge. */
export interface Property {
  readonly name: string;
  /** A type of the specification, such as `int64` or `list<float>`, or a user type that `version` declares. */
  readonly dataType: string;
  readonly isPrimary: boolean;
  /** Never true of a primary key. */
  readonly isNullable: boolean;
  /** With `list` or `set`, a vertex has several values of `dataType`. */
  readonly cardinality: 'single' | 'list' | 'set';
}

/** A property that is, unless it says otherwise, single, nullable and not the primary key. */
export type PropertyInit = Pick<Property, 'name' | 'dataType'> & Partial<Property>;

/** What a {@link PropertyGroup} is built from. */
export interface PropertyGroupInit {
  readonly properties: readonly PropertyInit[];
  /** Default: `parquet`. */
  readonly fileType?: FileType;
  /** Default: a safe folder name made of the properties' names. */
  readonly prefix?: string;
}

/** The format uses these names beside the groups' folders, so no group's default folder may have one. */
const FORMAT_NAMES = /^(labels|offset|adj_list|vertex_count|edge_count\d+)$/i;

/** Properties that are stored together, one chunk file for all of them. */
export class PropertyGroup {
  readonly properties: readonly Property[];
  readonly fileType: FileType;
  /** The group's folder within its type's or adjacency list's. Ends in `/`. */
  readonly prefix: string;
  readonly #statesPrefix: boolean;

  constructor(init: PropertyGroupInit) {
    checkOptionNames('a property group', init, ['properties', 'fileType', 'prefix']);
    const { properties, fileType = 'parquet', prefix } = init;
    this.properties = Object.freeze(checkList(properties, "a group's properties").map(toProperty));
    if (this.properties.length === 0) throw invalidInfo('a property group needs at least one property');
    checkUnique(namesOf(this), 'the property');
    this.fileType = checkField(fileType, oneOf(FILE_TYPES), 'the file type');
    this.#statesPrefix = prefix !== undefined;
    this.prefix = checkPrefix(prefix ?? safeName(namesOf(this), (name) => FORMAT_NAMES.test(name)));
    Object.freeze(this);
  }

  /** Whether both have the same properties in the same order, file type and prefix. */
  equals(other: PropertyGroup): boolean {
    return this === other || (this.prefix === other?.prefix && this.#holdsSameAs(other));
  }

  /** A copy with some fields changed. */
  with(changes: Partial<PropertyGroupInit>): PropertyGroup {
    return new PropertyGroup({ ...this, ...changes });
  }

  /**
   * Whether `member` is a type's copy of this group. The type may have changed a default prefix.
   * @internal
   */
  became(member: PropertyGroup): boolean {
    return this.#statesPrefix ? this.equals(member) : this.#holdsSameAs(member);
  }

  /**
   * The groups of one type, each default prefix fixed to a folder that no sibling has.
   * @internal
   */
  static siblings(inits: readonly PropertyGroupInit[]): readonly PropertyGroup[] {
    const groups = checkList(inits, 'the property groups').map((init) =>
      init instanceof PropertyGroup ? init : new PropertyGroup(init),
    );
    checkUnique(groups.flatMap(namesOf), 'the property');
    const folders = new Names(groups.filter((group) => group.#statesPrefix).map((group) => group.prefix));
    return Object.freeze(
      groups.map((group) =>
        group.#statesPrefix
          ? group
          : group.with({ prefix: folders.take('', [group.prefix.slice(0, -1)], '/') }),
      ),
    );
  }

  #holdsSameAs(other: PropertyGroup): boolean {
    return (
      this.fileType === other.fileType && JSON.stringify(this.properties) === JSON.stringify(other.properties)
    );
  }
}

export function namesOf({ properties }: { readonly properties: readonly { name: string }[] }): string[] {
  return properties.map((property) => property.name);
}

export function describeGroup(group: PropertyGroup): string {
  return `the group of ${quote(namesOf(group).join(', '))}`;
}

export function isUserType(dataType: string): boolean {
  return !isDataType(dataType) && dataType !== UNTYPED_LIST;
}

export function toProperty(init: PropertyInit): Property {
  checkOptionNames('a property', init, ['name', 'dataType', 'isPrimary', 'isNullable', 'cardinality']);
  const name = checkField(init.name, NAME, "a property's name");
  if (RESERVED_COLUMNS.includes(name))
    throw invalidInfo(
      `a property cannot be called ${quote(name)}: the format keeps that name for its own column`,
    );
  const of = `of property ${quote(name)}`;
  const dataType = checkField(init.dataType, NAME, `the data type ${of}`);
  const isPrimary = checkField(init.isPrimary ?? false, FLAG, `isPrimary ${of}`);
  const isNullable = checkField(init.isNullable ?? true, FLAG, `isNullable ${of}`) && !isPrimary;
  const cardinality = checkField(init.cardinality ?? 'single', oneOf(CARDINALITIES), `the cardinality ${of}`);
  if (cardinality !== 'single' && /^list(<|$)/.test(dataType))
    throw invalidInfo(`the type ${of} is a list already, so its cardinality cannot be ${cardinality}`);
  return Object.freeze({ name, dataType, isPrimary, isNullable, cardinality });
}

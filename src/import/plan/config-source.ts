import { type Field, isListType } from '../../column/index.js';
import { type ErrorCode, quote } from '../../errors.js';
import { SOURCE_RULES, type Source, type SourceColumn, type SourceOptions } from '../../formats/index.js';
import { LABEL } from '../../info/index.js';
import { force, suggest } from '../../runtime/index.js';
import type { ConfigFile } from '../config-file.js';
import type { SourceConfig } from '../config-schema.js';
import { withSeparator } from '../sources/lists.js';
import { matchName, matchParts, noColumn, refuseKeyOnSpark, sourceName } from '../sources/names.js';
import type { SourceSet } from '../sources/source-set.js';
import type { PlannedColumn, SourceMapping } from './plan.js';

/** A property, with those that it is joined from if it is a key of several columns. */
export type KeyField = Field & { readonly parts?: readonly Field[] };

/** A column of the file by name, or those of a key, and what it is read as. */
type ColumnUse = readonly [column: string | readonly string[], field: KeyField];

/** One item of a config's `sources`, opened. Each `take` method uses up some entries of its `columns`. */
export class ConfigSource {
  readonly #pairs: [column: string, target: string][];

  constructor(
    private readonly source: Source,
    private readonly entry: SourceConfig,
    private readonly config: ConfigFile,
    private readonly sources: SourceSet,
  ) {
    this.#pairs = Object.entries(entry.columns);
  }

  /** The column that is mapped to `target`. */
  take(target: string): string | undefined {
    const at = this.#pairs.findIndex((pair) => pair[1] === target);
    return at < 0 ? undefined : this.#pairs.splice(at, 1)[0][0];
  }

  /** The columns of the two ends, which hold these keys. */
  async takeEnds(keys: readonly Field[]): Promise<string[]> {
    const { entry } = this;
    const columns = (['src_column', 'dst_column'] as const).map((key, side) => {
      const column = entry[key] ?? this.take(keys[side].name);
      if (column !== undefined) return column;
      const end = side === 0 ? 'source' : 'destination';
      throw this.error(
        `no column is left for the ${end}; map one to ${quote(keys[side].name)}, or give ${key}`,
      );
    });
    // If both ends map to one name, only their order tells them apart, and a YAML writer may have sorted the keys.
    const isByOrder = keys[0].name === keys[1].name && (entry.src_column ?? entry.dst_column) === undefined;
    const placeOf = (column: string) => this.#find(this.#partsOf(column)?.[0] ?? column);
    if (!isByOrder || (await placeOf(columns[0])) <= (await placeOf(columns[1]))) return columns;
    const reason = `${columns.map(quote).join(' and ')} are in the other order in the file; say which is the source with src_column and dst_column`;
    throw this.error(reason, 'AMBIGUOUS_INPUT');
  }

  /** The remaining columns, each of which must map to one of these properties. */
  takeProperties(fields: readonly Field[]): ColumnUse[] {
    const names = fields.map(({ name }) => name);
    const node = this.config.nodeOf(this.entry.columns);
    return this.#pairs.map(([column, name], at) => {
      if (!names.includes(name))
        throw node.error(`there is no property ${quote(name)}; ${suggest(name, names)}`);
      if (this.#pairs.findIndex(([, other]) => other === name) < at)
        throw node.error(`two columns map to the property ${quote(name)}`);
      return [column, fields[names.indexOf(name)]];
    });
  }

  /** A key of several columns needs no column of its own, if `uses` has those that make it. */
  joinedKey(key: KeyField, uses: readonly ColumnUse[]): ColumnUse[] {
    const columnOf = ({ name }: Field) => uses.find(([, field]) => field.name === name)?.[0];
    const columns = key.parts?.map(columnOf);
    return columnOf(key) === undefined && columns?.every((one) => typeof one === 'string')
      ? [[columns, key]]
      : [];
  }

  /** The column of labels is the one that is mapped, or else one that is called `:LABEL`. */
  async labels(mapped: string | undefined): Promise<ColumnUse[]> {
    const { source, sources } = this;
    const column = mapped ?? matchName(LABEL, source.header);
    if (column === undefined) return [];
    const at = await this.#find(column);
    const isList = source.format === 'csv' || isListType((await sources.types(source))[at]?.type ?? 'string');
    return [[column, { name: LABEL, type: isList ? 'list<string>' : 'string' }]];
  }

  async mapping(uses: readonly ColumnUse[]): Promise<SourceMapping> {
    const { source } = this;
    const columns: PlannedColumn[] = [];
    for (const [column, field] of uses) {
      const names = typeof column === 'string' ? (this.#partsOf(column) ?? column) : column;
      columns.push(
        typeof names === 'string' ? await this.#column(names, field) : await this.#key(names, field),
      );
    }
    return { source, columns };
  }

  async #column(column: string, { name, type }: Field): Promise<SourceColumn> {
    return withSeparator(this.source, { at: await this.#find(column), name, type, stated: true });
  }

  async #key(columns: readonly string[], key: KeyField): Promise<PlannedColumn> {
    refuseKeyOnSpark(key.name, this.sources.engine.isLocal);
    if (key.parts && key.parts.length !== columns.length)
      throw this.error(`the key ${quote(key.name)} needs ${key.parts.length} columns, not ${columns.length}`);
    const parts: SourceColumn[] = [];
    for (const [nth, name] of columns.entries())
      parts.push(await this.#column(name, { name, type: key.parts?.[nth].type ?? 'string' }));
    return { at: -1, name: key.name, type: 'string', parts };
  }

  #partsOf(column: string): string[] | undefined {
    const { header } = this.source;
    return matchName(column, header) === undefined ? matchParts(column, header) : undefined;
  }

  error(reason: string, code?: ErrorCode) {
    return this.config.nodeOf(this.entry).error(reason, code);
  }

  async #find(column: string): Promise<number> {
    const { source } = this;
    if (source.format.startsWith('json') && matchName(column, source.header) === undefined)
      await this.sources.types(source, true);
    const name = matchName(column, source.header);
    if (name === undefined) throw noColumn(sourceName(source), column, source.header);
    return source.header.indexOf(name);
  }
}

/** Opens a type's sources one by one. JSON without rows is left out, because it has no column names to map. */
export async function* openEntries(entries: readonly SourceConfig[], config: ConfigFile, sources: SourceSet) {
  for (const entry of entries) {
    const source = await sources.open([config.locate(entry.path)], {
      ...dialectOfEntry(entry),
      // To the official tool `json` is JSON Lines; the content tells the two apart.
      inputFormat: entry.file_type === 'json' ? undefined : entry.file_type,
      header: entry.header ?? sources.options.header ?? true,
    });
    // A JSON key that appears late would restart the import, and bad rows would then be reported twice.
    if (sources.options.onBadRow && source.format.startsWith('json')) await sources.types(source, true);
    if (source.header.length > 0 || (await hasRows(source)))
      yield new ConfigSource(source, entry, config, sources);
  }
}

/** A config spells the option `skipLines` as `skip_lines`, and likewise the others. */
function dialectOfEntry(entry: Readonly<Record<string, unknown>>): SourceOptions {
  const inConfig = (name: string) => name.replace(/[A-Z]/g, '_$&').toLowerCase();
  return Object.fromEntries(Object.keys(SOURCE_RULES).map((name) => [name, entry[inConfig(name)]]));
}

async function hasRows(source: Source): Promise<boolean> {
  for await (const piece of source.read([]).pieces()) if ((await force(piece)).length > 0) return true;
  return false;
}

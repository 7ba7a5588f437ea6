import { type Field, isListType } from '../../column/index.js';
import { type ErrorCode, quote } from '../../errors.js';
import { SOURCE_RULES, type Source, type SourceColumn, type SourceOptions } from '../../formats/index.js';
import { LABEL } from '../../info/index.js';
import { force, suggest } from '../../runtime/index.js';
import type { ConfigFile } from '../config-file.js';
import type { SourceConfig } from '../config-schema.js';
import { withSeparator } from '../sources/lists.js';
import { matchName, noColumn, sourceName } from '../sources/names.js';
import type { SourceSet } from '../sources/source-set.js';
import type { SourceMapping } from './plan.js';

/** A column of the file, by name, and what it is read as. */
type ColumnUse = readonly [column: string, field: Field];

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
    if (!isByOrder || (await this.#find(columns[0])) <= (await this.#find(columns[1]))) return columns;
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
    const columns: SourceColumn[] = [];
    for (const [column, { name, type }] of uses)
      columns.push(await withSeparator(source, { at: await this.#find(column), name, type, stated: true }));
    return { source, columns };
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

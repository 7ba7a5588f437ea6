import { type Field, isListType } from '../../column/index.js';
import type { Source, SourceColumn } from '../../formats/index.js';
import { LABEL } from '../../info/index.js';
import { force } from '../../runtime/index.js';
import type { ConfigFile } from '../config-file.js';
import type { SourceConfig } from '../config-schema.js';
import { withSeparator } from '../sources/lists.js';
import { matchName, noColumn, sourceName } from '../sources/names.js';
import type { SourceSet } from '../sources/source-set.js';
import type { SourceMapping } from './plan.js';

/** A column of the file, by name, and what it is read as. */
type ColumnUse = readonly [column: string, field: Field];

/** One item of a config's `sources`, opened. */
export class ConfigSource {
  private constructor(
    private readonly source: Source,
    private readonly sources: SourceSet,
  ) {}

  static async open(entry: SourceConfig, config: ConfigFile, sources: SourceSet): Promise<ConfigSource> {
    const source = await sources.open([config.locate(entry.path)], {
      // To the official tool `json` is JSON Lines; the content tells the two apart.
      inputFormat: entry.file_type === 'json' ? undefined : entry.file_type,
      delimiter: entry.delimiter,
      quote: entry.quote,
      escape: entry.escape,
      header: entry.header ?? sources.options.header ?? true,
      skipLines: entry.skip_lines,
      comment: entry.comment,
      encoding: entry.encoding,
      nullValues: entry.null_values,
      decimalComma: entry.decimal_comma,
      thousands: entry.thousands,
      trim: entry.trim,
      dateFormat: entry.date_format,
      listSeparator: entry.list_separator,
    });
    // A JSON key that appears late would restart the import, and bad rows would then be reported twice.
    if (sources.options.onBadRow && source.format.startsWith('json')) await sources.types(source, true);
    return new ConfigSource(source, sources);
  }

  /** Whether this is JSON without rows. Such a file has no column names, so it cannot be mapped. */
  async isBlank(): Promise<boolean> {
    if (this.source.header.length > 0) return false;
    for await (const piece of this.source.read([]).pieces())
      if ((await force(piece)).length > 0) return false;
    return true;
  }

  /** The column of labels: the one that is mapped, or else one that is called `:LABEL`. */
  async labels(mapped: string | undefined): Promise<ColumnUse[]> {
    const column = mapped ?? matchName(LABEL, this.source.header);
    if (column === undefined) return [];
    const at = await this.find(column);
    const isList =
      this.source.format === 'csv' ||
      isListType((await this.sources.types(this.source))[at]?.type ?? 'string');
    return [[column, { name: LABEL, type: isList ? 'list<string>' : 'string' }]];
  }

  async mapping(uses: readonly ColumnUse[]): Promise<SourceMapping> {
    const columns: SourceColumn[] = [];
    for (const [column, { name, type }] of uses)
      columns.push(
        await withSeparator(this.source, { at: await this.find(column), name, type, stated: true }),
      );
    return { source: this.source, columns };
  }

  async find(column: string): Promise<number> {
    const { source } = this;
    if (source.format.startsWith('json') && matchName(column, source.header) === undefined)
      await this.sources.types(source, true);
    const name = matchName(column, source.header);
    if (name === undefined) throw noColumn(sourceName(source), column, source.header);
    return source.header.indexOf(name);
  }
}

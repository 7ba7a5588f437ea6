import { type Field, isListType } from '../../column/index.js';
import type { Source, SourceColumn } from '../../formats/index.js';
import { LABEL } from '../../info/index.js';
import { force } from '../../runtime/index.js';
import type { ConfigFile } from '../config-file.js';
import type { SourceConfig } from '../config-schema.js';
import { withSeparator } from '../sources/lists.js';
import { matchName, nameOf, noColumn } from '../sources/names.js';
import type { Planner } from '../sources/source-set.js';
import type { Feed } from './plan.js';

/** A column of the file, by name, and what it is read as. */
type Mapping = readonly [column: string, field: Field];

/** One item of a config's `sources`, opened. */
export class ConfigSource {
  private constructor(
    private readonly source: Source,
    private readonly planner: Planner,
  ) {}

  static async open(entry: SourceConfig, config: ConfigFile, planner: Planner): Promise<ConfigSource> {
    const source = await planner.open([config.locate(entry.path)], {
      // To the official tool `json` is JSON Lines; the content tells the two apart.
      inputFormat: entry.file_type === 'json' ? undefined : entry.file_type,
      delimiter: entry.delimiter,
      quote: entry.quote,
      escape: entry.escape,
      header: entry.header ?? planner.options.header ?? true,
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
    // Bad rows are reported once, so a JSON key that appears late must not cause a second start.
    if (planner.options.onBadRow && source.format.startsWith('json')) await planner.types(source, true);
    return new ConfigSource(source, planner);
  }

  /** JSON without rows has no column names either. */
  async isBlank(): Promise<boolean> {
    if (this.source.header.length > 0) return false;
    for await (const piece of this.source.read([]).pieces())
      if ((await force(piece)).length > 0) return false;
    return true;
  }

  /** The column of labels: the one that is mapped, or else one that is called `:LABEL`. */
  async labels(mapped: string | undefined): Promise<Mapping[]> {
    const column = mapped ?? matchName(LABEL, this.source.header);
    if (column === undefined) return [];
    const at = await this.find(column);
    const isList =
      this.source.format === 'csv' ||
      isListType((await this.planner.types(this.source))[at]?.type ?? 'string');
    return [[column, { name: LABEL, type: isList ? 'list<string>' : 'string' }]];
  }

  async feed(mappings: readonly Mapping[]): Promise<Feed> {
    const columns: SourceColumn[] = [];
    for (const [column, { name, type }] of mappings)
      columns.push(
        await withSeparator(this.source, { at: await this.find(column), name, type, stated: true }),
      );
    return { source: this.source, columns };
  }

  async find(column: string): Promise<number> {
    const { source } = this;
    if (source.format.startsWith('json') && matchName(column, source.header) === undefined)
      await this.planner.types(source, true);
    const name = matchName(column, source.header);
    if (name === undefined) throw noColumn(nameOf(source), column, source.header);
    return source.header.indexOf(name);
  }
}

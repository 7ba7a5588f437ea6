import { GraphArError } from '../../errors.js';
import {
  type CsvGrammar,
  type InputFile,
  type JsonGrammar,
  type SniffedFile,
  type SourceOptions,
  sniffFile,
  TextSource,
} from '../../formats/index.js';
import { mapAll, once } from '../../runtime/index.js';
import { literal } from '../../sql/index.js';
import { blockOf, encodeText, type TextBlock } from '../../text/index.js';
import { pathOfLocation } from '../files.js';
import type { Cluster } from '../job/cluster.js';
import { csvSyntax } from './csv-syntax.js';
import { exampleRecords } from './example-records.js';
import { filesName, rowAt, type ScannedFile, scanFiles, unseen } from './file-scan.js';
import { jsonSyntax } from './json-syntax.js';
import type { TextGroup } from './syntax.js';

const HEAD_BYTES = 2 ** 16;

/** The text files of one table. Node reads the top of each, to learn how it is written, as a local run does. */
export class TextFiles {
  readonly groups = once(() => this.#scan());
  readonly #examples = once(() => this.#findExamples());

  private constructor(
    private readonly cluster: Cluster,
    private readonly files: readonly InputFile[],
    /** How each file is written. A blank file has no entry. */
    private readonly sniffed: readonly (SniffedFile | undefined)[],
  ) {}

  static async open(cluster: Cluster, local: TextSource, options: SourceOptions): Promise<TextFiles> {
    const { files, format } = local;
    const sniffed: (SniffedFile | undefined)[] = [];
    let first: SniffedFile | undefined;
    const open = (file: InputFile) => sniffForSpark(file, format, options, first);
    while (!first && sniffed.length < files.length) {
      first = await open(files[sniffed.length]);
      sniffed.push(first);
    }
    return new TextFiles(cluster, files, [...sniffed, ...(await mapAll(files.slice(sniffed.length), open))]);
  }

  async source(): Promise<TextSource> {
    const examplesOf = (one: SniffedFile) => this.#examplesOf(one);
    /** The local rules of inference see a few examples that Spark finds, and reading sees only a file's head. */
    class ExampleSource extends TextSource {
      protected override blocksOf(one: SniffedFile, purpose: 'infer' | 'read') {
        return purpose === 'infer' ? examplesOf(one) : headOf(one);
      }
    }
    const { files, sniffed } = this;
    const byFile = new Map(files.map((file, at) => [file, sniffed[at]]));
    const first = sniffed.findIndex(Boolean);
    const open = async (file: InputFile) => byFile.get(file);
    const source = new ExampleSource(files, first, sniffed[first] as SniffedFile, open, this.cluster.context);
    await source.sample();
    return source;
  }

  async *#examplesOf({ file }: SniffedFile): AsyncGenerator<TextBlock> {
    for (const { record, position } of await this.#examples()) {
      const place = rowAt(this.files, position);
      if (place.file === file.name) yield blockOf(encodeText(record), place.row + 1);
    }
  }

  async #findExamples() {
    const step = { stage: 'infer', subject: this.files[0].name };
    const find = (group: TextGroup) => exampleRecords(this.cluster, step, group);
    const found = await mapAll(await this.groups(), find, { count: 1 });
    return found.flat();
  }

  async #scan(): Promise<TextGroup[]> {
    const groups = new Map<string, { one: SniffedFile; files: ScannedFile[] }>();
    const skips = await mapAll(this.sniffed, async (one) => one && (await linesAbove(one)));
    for (const [number, one] of this.sniffed.entries()) {
      if (!one) continue;
      const key = JSON.stringify(one.grammar);
      const group = groups.get(key) ?? { one, files: [] };
      const { location, size, isGzipped } = one.file;
      group.files.push({ location, size, isGzipped, number, skip: skips[number] ?? 0 });
      groups.set(key, group);
    }
    return mapAll(groups.values(), ({ one, files }) => this.#scanGroup(one, files), { count: 1 });
  }

  async #scanGroup(one: SniffedFile, files: readonly ScannedFile[]): Promise<TextGroup> {
    const grammar = one.grammar as CsvGrammar | JsonGrammar;
    const syntax = (header: readonly string[]) =>
      'dialect' in grammar
        ? csvSyntax(grammar.dialect, grammar.positions)
        : jsonSyntax(header, grammar.notation);
    const { newline, isOpen, records } = syntax([]);
    const from = `text.${filesName(files)} WITH ('lineSep' = ${literal(newline)})`;
    const scan = await scanFiles(this.cluster, files, from, isOpen);
    const missing = files.find(({ location }) => !scan.found.has(pathOfLocation(location)));
    if (missing) throw unseen(missing.location);
    return {
      records: records(scan.select({ line: 'value' }), scan.isMarked),
      isShuffled: scan.isMarked,
      syntax,
    };
  }
}

async function sniffForSpark(file: InputFile, format: string, options: SourceOptions, first?: SniffedFile) {
  const one = await sniffFile(file, options, first);
  const { encoding, dateFormat, thousands } = one?.options ?? {};
  const lack = [
    one && one.options.inputFormat !== format && `${one.title} among the parts of a table`,
    encoding && !/^utf-?8$/i.test(encoding) && `text in ${encoding}; save it as UTF-8`,
    file.isGzipped !== file.location.endsWith('.gz') &&
      'a file that is gzipped unless its name ends in .gz, or the reverse',
    dateFormat &&
      `dates like ${dateFormat}; pass --date-format '' to keep them as text, or convert them in a query`,
    thousands && 'numbers with a mark between thousands; convert them in a query',
  ].find(Boolean);
  if (lack) throw new GraphArError('UNSUPPORTED', `Spark cannot read ${lack}`, { file: file.name });
  return one;
}

async function* headOf(one: SniffedFile): AsyncGenerator<TextBlock> {
  for await (const block of one.blocks(HEAD_BYTES)) return yield block;
}

/** The number of lines before a file's first record. In a file without records, all lines are skipped. */
async function linesAbove(one: SniffedFile): Promise<number> {
  for await (const { line } of headOf(one)) return line - 1;
  return 2 ** 32;
}

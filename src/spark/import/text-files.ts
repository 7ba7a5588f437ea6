import { GraphArError, locate } from '../../errors.js';
import type { InputFile, SourceOptions } from '../../formats/index.js';
import { type SniffedFile, sniffFile, TextSource } from '../../formats/index.js';
import { type Context, mapAll, once } from '../../runtime/index.js';
import { blockOf, encodeText, type TextBlock } from '../../text/index.js';
import { pathOfLocation } from '../files.js';
import type { Cluster } from '../job/cluster.js';
import { literal } from '../sql.js';
import { csvSyntax } from './csv-syntax.js';
import { specimens } from './example-records.js';
import { FileScan, filesName, rowAt, type ScannedFile, unseen } from './file-scan.js';
import { jsonSyntax } from './json-syntax.js';
import type { Syntax } from './syntax.js';

/** Files that are written alike, and so are read by one scan. */
export interface TextGroup {
  /** A query for `piece`, `position` and `in_record`. */
  readonly records: string;
  readonly isShuffled: boolean;
  syntax(header: readonly string[]): Syntax;
}

const HEAD_BYTES = 2 ** 16;

/** The text files of one table. Node reads the top of each, to learn how it is written, as a local run does. */
export class TextFiles {
  /** The types come from all rows, so no guess can be wrong. */
  isInferred = false;
  readonly groups = once(() => this.#scan());
  readonly #specimens = once(() => this.#findSpecimens());

  private constructor(
    private readonly cluster: Cluster,
    private readonly files: readonly InputFile[],
    /** By file; none for one that is blank. */
    private readonly parts: readonly (SniffedFile | undefined)[],
  ) {}

  static async open(cluster: Cluster, local: TextSource, options: SourceOptions): Promise<TextFiles> {
    const { files, format } = local;
    const parts: (SniffedFile | undefined)[] = [];
    let first: SniffedFile | undefined;
    const open = (file: InputFile) =>
      openPart(file, format, options, first).catch((error) =>
        Promise.reject(locate(error, { file: file.name })),
      );
    while (!first && parts.length < files.length) {
      first = await open(files[parts.length]);
      parts.push(first);
    }
    return new TextFiles(cluster, files, [...parts, ...(await mapAll(files.slice(parts.length), open))]);
  }

  /**
   * The local source, with the local rules of inference, but blind past the first rows. A whole pass gives it
   * just a specimen of each kind of value that Spark finds in each column.
   */
  async source(context: Context): Promise<TextSource> {
    const parts = new Map(this.files.map((file, at) => [file, this.parts[at]]));
    let pass: 'sample' | 'read' | 'infer' = 'sample';
    const blinded = (part: SniffedFile): SniffedFile => ({
      ...part,
      blocks: (bytes) =>
        pass === 'sample' ? part.blocks(bytes) : pass === 'read' ? head(part) : this.#specimensOf(part),
    });
    const first = this.parts.findIndex(Boolean);
    const open = async (file: InputFile) => {
      const part = parts.get(file);
      return part && blinded(part);
    };
    const source = new TextSource(
      this.files,
      first,
      blinded(this.parts[first] as SniffedFile),
      open,
      context,
    );
    await source.sample();
    pass = 'read';
    const infer = source.inferTypes.bind(source);
    source.inferTypes = async (options) => {
      pass = 'infer';
      const types = await infer({ whole: options?.whole });
      pass = 'read';
      this.isInferred ||= options?.whole === true;
      return types;
    };
    return source;
  }

  async *#specimensOf({ file }: SniffedFile): AsyncGenerator<TextBlock> {
    for (const { record, position } of await this.#specimens()) {
      const place = rowAt(this.files, position);
      if (place.file === file.name) yield blockOf(encodeText(record), place.row + 1);
    }
  }

  async #findSpecimens() {
    const step = { stage: 'infer', subject: this.files[0].name };
    const found = await mapAll(await this.groups(), (group) => specimens(this.cluster, step, group), {
      count: 1,
    });
    this.isInferred = true;
    return found.flat();
  }

  async #scan(): Promise<TextGroup[]> {
    const groups = new Map<string, { part: SniffedFile; files: ScannedFile[] }>();
    const skips = await mapAll(this.parts, async (part) => part && (await linesAbove(part)));
    for (const [number, part] of this.parts.entries()) {
      if (!part) continue;
      const key = JSON.stringify(part.grammar);
      const group = groups.get(key) ?? { part, files: [] };
      const { location, size, isGzipped } = part.file;
      group.files.push({ location, size, isGzipped, number, skip: skips[number] ?? 0 });
      groups.set(key, group);
    }
    return mapAll(groups.values(), ({ part, files }) => this.#scanGroup(part, files), { count: 1 });
  }

  async #scanGroup({ grammar }: SniffedFile, files: readonly ScannedFile[]): Promise<TextGroup> {
    const syntax = (header: readonly string[]) =>
      'dialect' in grammar
        ? csvSyntax(grammar.dialect, grammar.positions)
        : jsonSyntax(header, grammar.notation);
    const { newline, isOpen, records } = syntax([]);
    const from = `text.${filesName(files)} WITH ('lineSep' = ${literal(newline, 'spark')})`;
    const scan = await FileScan.open(this.cluster, files, from, isOpen);
    const missing = files.find(({ location }) => !scan.found.has(pathOfLocation(location)));
    if (missing) throw unseen(missing.location);
    return {
      records: records(scan.select({ line: 'value' }), scan.isMarked),
      isShuffled: scan.isMarked,
      syntax,
    };
  }
}

async function openPart(file: InputFile, format: string, options: SourceOptions, first?: SniffedFile) {
  const part = await sniffFile(file, { ...options, inputFormat: format === 'csv' ? 'csv' : 'jsonl' }, first);
  const { encoding, dateFormat, thousands } = part?.options ?? {};
  const lack = [
    encoding && !/^utf-?8$/i.test(encoding) && `text in ${encoding}; save it as UTF-8`,
    file.isGzipped !== file.location.endsWith('.gz') &&
      'a file that is gzipped unless its name ends in .gz, or the reverse',
    dateFormat &&
      `dates like ${dateFormat}; pass --date-format '' to keep them as text, or convert them in a query`,
    thousands && 'numbers with a mark between thousands; convert them in a query',
  ].find(Boolean);
  if (lack) throw new GraphArError('UNSUPPORTED', `Spark cannot read ${lack}`);
  return part;
}

async function* head(part: SniffedFile): AsyncGenerator<TextBlock> {
  for await (const block of part.blocks(HEAD_BYTES)) return yield block;
}

/** The lines of a file before its first record. */
async function linesAbove(part: SniffedFile): Promise<number> {
  for await (const { line } of head(part)) return line - 1;
  return 2 ** 32;
}

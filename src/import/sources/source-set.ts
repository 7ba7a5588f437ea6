import { GraphArError } from '../../errors.js';
import type { Source, SourceFile, SourceOptions } from '../../formats/index.js';
import { type InferredType, isWrongGuess, SOURCE_RULES } from '../../formats/index.js';
import type { Context } from '../../runtime/index.js';
import { displayLocation } from '../../store/index.js';
import { identify } from '../../writer/index.js';
import type { ImportEngine } from '../engine.js';
import type { ImportOptions } from '../options.js';
import type { Heading } from './header.js';
import { sourceName } from './names.js';
import { mergeRepeatedIds } from './repeated-ids.js';

/** The sources of one import. Each is opened once, and its column types are kept if the import starts again. */
export class SourceSet {
  readonly #sources = new Map<string, Source>();
  readonly #merged = new Map<Source, Source>();
  readonly #types = new Map<Source, { types: InferredType[]; isWhole: boolean }>();

  constructor(
    readonly context: Context,
    readonly engine: ImportEngine,
    readonly options: ImportOptions,
  ) {}

  /** The files that have been opened. */
  get files(): SourceFile[] {
    return [...this.#sources.values()].flatMap(({ files }) => files);
  }

  /** `own` overrides the call's options. */
  async open(paths: readonly string[], own: SourceOptions): Promise<Source> {
    const store = this.options.sourceStore ?? this.options.store;
    const names = Object.keys(SOURCE_RULES) as (keyof SourceOptions)[];
    const stated = names.map((name) => [name, own[name] ?? this.options[name]]);
    const options = Object.fromEntries(stated.filter(([, value]) => value !== undefined));
    const key = JSON.stringify([paths, options]);
    const source = this.#sources.get(key) ?? (await this.engine.open(paths, options, this.context, store));
    if (!this.#sources.has(key)) for (const { size } of source.files) this.context.workers.expect(size);
    this.#sources.set(key, source);
    return source;
  }

  /** The table with one row for each Gremlin `~id`. It is the source itself if no id is repeated. */
  async merged(source: Source, headings: readonly Heading[]): Promise<Source> {
    const merged =
      this.#merged.get(source) ?? (await mergeRepeatedIds(source, headings, this.context)) ?? source;
    this.#merged.set(source, merged);
    return merged;
  }

  /** The types come from the first rows, unless `whole` is asked for now or was before. */
  async types(source: Source, whole = false): Promise<InferredType[]> {
    const known = this.#types.get(source);
    if (known && (known.isWhole || !whole)) return known.types;
    if (whole) this.context.report({ stage: 'infer', subject: sourceName(source), rows: 0 });
    const types = await source.inferTypes({ whole });
    this.#types.set(source, { types, isWhole: whole });
    return types;
  }

  /** Runs `attempt`. If a value does not fit a type from the first rows, it infers from all rows and runs it again. */
  async retryOnWrongGuess<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (let isFirst = true; ; isFirst = false) {
      try {
        return await attempt();
      } catch (error) {
        const guessed = [...this.#sources.values()].filter((source) => !this.#types.get(source)?.isWhole);
        if (!(error instanceof GraphArError && isWrongGuess(error)) || guessed.length === 0) throw error;
        // The first time, only the source at fault is read whole. The second time all are, to make it the last.
        const blamed = guessed.filter(({ files }) =>
          files.some(({ location }) => isFirst && displayLocation(location) === error.file),
        );
        for (const source of blamed.length > 0 ? blamed : guessed) await this.types(source, true);
      }
    }
  }

  /** A digest of `facts` and the sources opened so far. There is none if a file could change unnoticed. */
  async identity(...facts: unknown[]): Promise<string | undefined> {
    if (this.files.some(({ version }) => version === undefined)) return undefined;
    return identify(...facts, [...this.#sources.keys()], this.files);
  }
}

import type { Column } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import {
  type InferredType,
  isWrongGuess,
  openSource,
  type Source,
  type SourceFile,
  type SourceOptions,
} from '../../formats/index.js';
import type { KeyTable } from '../../index/index.js';
import { Context, threadCount, Workers, warn } from '../../runtime/index.js';
import { displayLocation } from '../../store/index.js';
import { identify } from '../../writer/index.js';
import { type ImportOptions, SOURCE_RULES } from '../options.js';
import type { Feed } from '../plan/plan.js';
import { type Finding, readKeys, runSurvey, type Survey } from '../rows/find-kinds.js';
import { nameOf } from './names.js';

export type OpenSource = typeof openSource;

/**
 * What planning needs of the world: it opens sources, looks into them, and remembers what it has learnt.
 * `types`, `survey` and `keys` are the only steps that may read a whole source; another engine overrides them.
 */
export class Planner {
  /** The caller's, but with each warning given once, however often the import starts again. */
  readonly options: ImportOptions;
  readonly #sources = new Map<string, Source>();
  readonly #types = new Map<Source, { types: InferredType[]; isWhole: boolean }>();
  #workers?: Workers;
  readonly #context: Context;

  constructor(
    options: ImportOptions,
    private readonly openTable: OpenSource = openSource,
  ) {
    const given = new Set<string>();
    const onWarning = (message: string) => {
      if (!given.has(message)) warn(options, message);
      given.add(message);
    };
    this.options = { ...options, onWarning };
    this.#context = new Context({ ...this.options, threads: 1 });
  }

  /** The files that have been opened. */
  get files(): SourceFile[] {
    return [...this.#sources.values()].flatMap(({ files }) => files);
  }

  /** `own` overrides the call's options. */
  async open(paths: readonly string[], own: SourceOptions): Promise<Source> {
    const { sourceStore } = this.options;
    const store = sourceStore ?? this.options.store;
    const names = Object.keys(SOURCE_RULES) as (keyof SourceOptions)[];
    const stated = names.map((name) => [name, own[name] ?? this.options[name]]);
    const options = Object.fromEntries(stated.filter(([, value]) => value !== undefined));
    const key = JSON.stringify([paths, options]);
    const source = this.#sources.get(key) ?? (await this.openTable(paths, options, this.#context, store));
    this.#sources.set(key, source);
    return source;
  }

  /** From the first rows, unless `whole` is asked for now or was before. */
  async types(source: Source, whole = false): Promise<InferredType[]> {
    const known = this.#types.get(source);
    if (known && (known.isWhole || !whole)) return known.types;
    if (whole) this.options.onProgress?.({ stage: 'infer', subject: nameOf(source), rows: 0 });
    const types = await source.inferTypes({ whole });
    this.#types.set(source, { types, isWhole: whole });
    return types;
  }

  survey(survey: Survey): Promise<Finding[]> {
    return runSurvey(survey, { ...this.options, workers: this.#threads() });
  }

  keys(type: string, feeds: readonly Feed[], existing: AsyncIterable<Column>): Promise<KeyTable> {
    return readKeys(type, feeds, existing, { ...this.options, workers: this.#threads() });
  }

  /** Plans, and then frees the threads that it took. */
  async plan<Plan>(make: () => Promise<Plan>): Promise<Plan> {
    try {
      return await make();
    } finally {
      await this.#workers?.close();
      this.#workers = undefined;
    }
  }

  /** Runs an import; where the first rows of a file misled it, infers from all rows and runs it again. */
  async retrying<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (let isFirst = true; ; isFirst = false) {
      try {
        return await attempt();
      } catch (error) {
        const guessed = [...this.#sources.values()].filter((source) => !this.#types.get(source)?.isWhole);
        if (!(error instanceof GraphArError && isWrongGuess(error)) || guessed.length === 0) throw error;
        // One odd file need not cost a pass over the others; a second one does, so that there is no third start.
        const blamed = guessed.filter(({ files }) =>
          files.some(({ location }) => isFirst && displayLocation(location) === error.file),
        );
        await this.plan(async () => {
          for (const source of blamed.length > 0 ? blamed : guessed) await this.types(source, true);
        });
      }
    }
  }

  /** Of the sources opened so far and `facts`. None if a change to a file could go unnoticed. */
  async identity(...facts: unknown[]): Promise<string | undefined> {
    if (this.files.some(({ version }) => version === undefined)) return undefined;
    return identify(...facts, [...this.#sources.keys()], this.files);
  }

  #threads(): Workers {
    this.#workers ??= new Workers(threadCount(this.options));
    return this.#workers;
  }
}

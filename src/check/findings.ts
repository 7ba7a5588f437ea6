import { type ErrorCode, type ErrorPlace, GraphArError, knownDetails, LoadError } from '../errors.js';

/** One thing that is wrong with an archive. */
export interface Fault extends ErrorPlace {
  readonly code: ErrorCode;
  /** The place, then the reason. */
  readonly message: string;
  readonly reason: string;
  /** How many rows of the file share the fault, where all were counted. The place is that of the first. */
  readonly count?: number;
}

/** Failures that say nothing about one file, so that the check cannot go on past them. */
const FATAL: readonly ErrorCode[] = ['ABORTED', 'INVALID_ARGUMENT', 'INCOMPLETE_WRITE'];

/** What a check has found so far. */
export class Findings {
  readonly #faults = new Map<string, Fault>();
  readonly #warnings = new Set<string>();
  readonly #notes = new Map<string, { first: string; more: number }>();

  get faults(): Fault[] {
    return [...this.#faults.values()];
  }

  get warnings(): string[] {
    const notes = [...this.#notes].map(
      ([problem, { first, more }]) => `${problem}: ${first}${more > 0 ? ` and ${more} more` : ''}`,
    );
    return [...this.#warnings, ...notes];
  }

  add(error: GraphArError): void {
    const { code, message, reason } = error;
    this.#faults.set(message, { code, message, reason, ...knownDetails(error) });
  }

  fault(code: ErrorCode, reason: string, place: ErrorPlace & { count?: number }): void {
    const more = (place.count ?? 1) > 1 ? ` (${place.count} such rows in this file)` : '';
    this.add(new GraphArError(code, reason + more, place));
  }

  warn(message: string): void {
    this.#warnings.add(message);
  }

  /** A warning that many files may share. It is given once, with the first of them. */
  note(problem: string, subject: string): void {
    const known = this.#notes.get(problem);
    if (known) known.more++;
    else this.#notes.set(problem, { first: subject, more: 0 });
  }

  /** Runs a step. If it fails with a fault, the fault is recorded and there is no result. */
  async attempt<Result>(step: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof GraphArError) || error instanceof LoadError || FATAL.includes(error.code))
        throw error;
      this.add(error);
      return undefined;
    }
  }
}

/** Counts the rows of a file that break one rule, and keeps the first. */
export class FaultyRows {
  #first?: { row: number; value?: string };
  #count = 0;

  add(row: number, value?: () => string): void {
    this.#first ??= { row, value: value?.() };
    this.#count++;
  }

  /** Records one fault for all the rows, and returns whether there were any. */
  report(findings: Findings, code: ErrorCode, reason: string, place: ErrorPlace): boolean {
    if (this.#first) findings.fault(code, reason, { ...place, ...this.#first, count: this.#count });
    return this.#count > 0;
  }
}

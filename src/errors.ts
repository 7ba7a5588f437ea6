/** What went wrong, for programs that react differently to different failures. */
export type ErrorCode =
  /** The call itself is wrong: an unknown option, type, property or chunk. */
  | 'INVALID_ARGUMENT'
  /** A graph, vertex or edge definition, or an import config, breaks the format's rules. */
  | 'INVALID_INFO'
  /** A value does not fit its type, or a row is malformed. */
  | 'INVALID_VALUE'
  /** The data lacks a type or column that the definition asks for, or has one that it cannot place. */
  | 'SCHEMA_MISMATCH'
  /** A file can be read in more than one way; the message names the option that settles it. */
  | 'AMBIGUOUS_INPUT'
  /** Two vertices of one type have the same primary key. */
  | 'DUPLICATE_KEY'
  /** A key is null. */
  | 'NULL_KEY'
  /** An edge's key matches no vertex. */
  | 'MISSING_ENDPOINT'
  /** A file or folder is missing. */
  | 'NOT_FOUND'
  /** The destination is taken, and `overwrite` is not set. */
  | 'ALREADY_EXISTS'
  /** A file is truncated, damaged, or at odds with the archive's counts. */
  | 'CORRUPT'
  /** A format, type or feature is one that this package does not handle. */
  | 'UNSUPPORTED'
  /** The data is past a documented limit, or the memory budget. */
  | 'LIMIT_EXCEEDED'
  /** Another writer is at work on the archive. */
  | 'LOCKED'
  /** The archive is between two versions; the message says how to go on. */
  | 'INCOMPLETE_WRITE'
  /** A disk, a network or a server failed, or a part of this package did not load. */
  | 'IO'
  /** The call's `signal` was aborted. */
  | 'ABORTED';

/** Where a failure lies. Each field is present when it is known. */
export interface ErrorPlace {
  /** A path or URL; for data in memory, the vertex or edge type. */
  readonly file?: string;
  /** Line of a text file, from 1. */
  readonly line?: number;
  /** Row of a table, from 0. */
  readonly row?: number;
  readonly column?: string;
  /** The offending value, as text. */
  readonly value?: string;
}

/** What a {@link GraphArError} is built from, beside its code and reason. */
export interface ErrorDetails extends ErrorPlace {
  readonly count?: number;
  /** @internal */
  readonly wrongGuess?: boolean;
  readonly cause?: unknown;
}

const SHOWN_VALUE_LENGTH = 80;

/** The one error class of this package. Its message is the place, then the reason. */
export class GraphArError extends Error implements ErrorPlace {
  override readonly name = 'GraphArError';
  readonly code: ErrorCode;
  /** The message without the place. */
  readonly reason: string;
  declare readonly file?: string;
  declare readonly line?: number;
  declare readonly row?: number;
  declare readonly column?: string;
  declare readonly value?: string;
  /** How many rows share the fault, where all of them were counted. */
  declare readonly count?: number;
  /** @internal A type that was inferred from a file's first rows does not hold a later value. */
  declare readonly wrongGuess?: boolean;

  constructor(code: ErrorCode, reason: string, { cause, ...details }: ErrorDetails = {}) {
    const place = describePlace(details);
    super(place ? `${place}: ${reason}` : reason, cause === undefined ? undefined : { cause });
    this.code = code;
    this.reason = reason;
    Object.assign(this, knownDetails(details));
  }
}

/** A failure of this package's own code to load, or of a thread to run it. It has no place, since it says nothing about the data. */
export class LoadError extends GraphArError {
  constructor(reason: string, cause?: unknown) {
    super('IO', reason, { cause });
  }
}

export function describePlace({ file, line, row, column, value }: ErrorPlace): string {
  const position = line !== undefined ? `line ${line}` : row !== undefined && `row ${row}`;
  return [
    file,
    position,
    column !== undefined && `column ${quote(column)}`,
    value !== undefined && `value ${quote(value)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** A user's text as it appears in a message: quoted, escaped and of bounded length. */
export function quote(text: string): string {
  return JSON.stringify(text.length > SHOWN_VALUE_LENGTH ? `${text.slice(0, SHOWN_VALUE_LENGTH)}…` : text);
}

/** Any thrown value as a GraphArError, with `place` filling in what it does not know yet. */
export function locate(error: unknown, place: ErrorPlace, otherwise: ErrorCode = 'CORRUPT'): GraphArError {
  if (error instanceof LoadError) return error;
  if (error instanceof GraphArError) {
    return new GraphArError(error.code, error.reason, {
      ...place,
      ...knownDetails(error),
      cause: error.cause,
    });
  }
  // Under Jest, Node's own errors are not instances of `Error`.
  const reason = String((error as Error | undefined)?.message ?? error);
  return new GraphArError(otherwise, reason, { ...place, cause: error });
}

/** The build adds this to every `import()` in the source. */
export function failedToLoad(cause: unknown): never {
  if (cause instanceof GraphArError) throw cause;
  throw new LoadError(`a part of graphar-ts did not load: ${locate(cause, {}).reason}`, cause);
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted)
    throw new GraphArError('ABORTED', 'the operation was aborted', { cause: signal.reason });
}

export function knownDetails({
  file,
  line,
  row,
  column,
  value,
  count,
  wrongGuess,
}: ErrorDetails): ErrorDetails {
  const entries = Object.entries({ file, line, row, column, value, count, wrongGuess });
  return Object.fromEntries(entries.filter(([, detail]) => detail !== undefined));
}

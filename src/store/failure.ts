import { GraphArError, locate, throwIfAborted } from '../errors.js';
import { displayLocation } from './location.js';

/** Runs an operation on a location; whatever it throws becomes a GraphArError that names the location. */
export async function attempt<Result>(
  location: string,
  signal: AbortSignal | undefined,
  operation: () => Result | Promise<Result>,
): Promise<Result> {
  throwIfAborted(signal);
  try {
    return await operation();
  } catch (error) {
    throwIfAborted(signal);
    // A user's store reports a lost exclusive write by its code alone.
    const code = codeOf(error) === 'ALREADY_EXISTS' ? 'ALREADY_EXISTS' : 'IO';
    throw locate(error, { file: displayLocation(location) }, code);
  }
}

export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | null | undefined)?.code);
}

export function notFound(location: string): GraphArError {
  return new GraphArError('NOT_FOUND', 'there is no such file', { file: displayLocation(location) });
}

export function alreadyExists(location: string): GraphArError {
  return new GraphArError('ALREADY_EXISTS', 'the file exists already', { file: displayLocation(location) });
}

/** The answer 400, 401 or 403, which many servers also give for a file that is not there. */
export function denied(status: number, advice: string, cause?: unknown): GraphArError {
  const reason = `${status === 400 ? 'the request is refused' : 'access is denied'} (HTTP ${status}); ${advice}`;
  return new GraphArError('IO', reason, {
    cause: Object.assign(new Error(reason, { cause }), { code: 'DENIED' }),
  });
}

/** For callers that look for an optional file, to whom a refusal means "not there". */
export function isDenied(error: unknown): boolean {
  return error instanceof GraphArError && codeOf(error.cause) === 'DENIED';
}

import type { ServiceError } from '@grpc/grpc-js';
import { type ErrorCode, GraphArError } from '../../errors.js';
import type { SparkAddress } from './address.js';
import { readErrorInfo } from './messages.js';

/** The `cause` of a GraphArError that came from a Spark server, or from the way to it. */
export class SparkFailure extends Error {
  override readonly name = 'SparkFailure';

  /** Spark's name for the error, such as `CAST_INVALID_INPUT`. */
  readonly errorClass?: string;
  /** Finds the error's causes on the server. */
  readonly errorId?: string;
  /** The call broke off before Spark answered, so it is worth another try. */
  readonly disconnected?: boolean;

  constructor(message: string, facts: Pick<SparkFailure, 'errorClass' | 'errorId' | 'disconnected'>) {
    super(message);
    Object.assign(this, facts);
  }
}

const STATUS = {
  cancelled: 1,
  denied: 7,
  exhausted: 8,
  unimplemented: 12,
  internal: 13,
  unavailable: 14,
  unauthenticated: 16,
};
const SHOWN_LINES = 5;
const SHOWN_CHARACTERS = 1000;

/** The first pattern that matches the error class decides; without one, the cluster failed. */
const CODES: [RegExp, ErrorCode][] = [
  [/^OPERATION_CANCELED|^SPARK_JOB_CANCELLED/, 'ABORTED'],
  [/^INVALID_HANDLE|^INVALID_CURSOR/, 'IO'],
  [/^(PATH|TABLE_OR_VIEW|SCHEMA)_NOT_FOUND|FILE_NOT_EXIST/, 'NOT_FOUND'],
  [/ALREADY_EXISTS/, 'ALREADY_EXISTS'],
  [/^UNRESOLVED_COLUMN|^DATATYPE_MISMATCH|DATA_TYPE_MISMATCH|^AMBIGUOUS_REFERENCE/, 'SCHEMA_MISMATCH'],
  [/^CAST_|OVERFLOW|OUT_OF_RANGE|^DIVIDE_BY|^MALFORMED_|^CANNOT_PARSE_|^USER_RAISED/, 'INVALID_VALUE'],
  [/^FAILED_READ_FILE|^CANNOT_READ_FILE_FOOTER/, 'CORRUPT'],
  [/^UNSUPPORTED_|^DATA_SOURCE_NOT_FOUND|^PARQUET_TYPE_/, 'UNSUPPORTED'],
  [/^PARSE_|^INVALID_|^UNRESOLVED_|^CANNOT_MODIFY_/, 'INVALID_ARGUMENT'],
];

/** The gRPC error is not kept as the cause, because a proxy may echo the credentials in it. */
export function toGraphArError(error: ServiceError, address: SparkAddress): GraphArError {
  const text = withoutSecrets(error.details ?? error.message, address);
  const [status] = error.metadata?.get('grpc-status-details-bin') ?? [];
  const info = readErrorInfo(status instanceof Uint8Array ? status : undefined);
  const errorClass = info.errorClass ?? /^\[([A-Z][A-Z\d_.]+)\]/.exec(text)?.[1];
  const fail = (code: ErrorCode, reason: string) =>
    new GraphArError(code, `${reason}: ${firstLines(text)}`, {
      file: `sc://${address.endpoint}`,
      cause: new SparkFailure(text, { errorClass, errorId: info.errorId }),
    });

  // A gateway answers this way when it is busy, or while its cluster starts.
  if (info.asksRetry) return unreachable(text, address);
  if (errorClass ? errorClass === 'INVALID_CURSOR.DISCONNECTED' : isBrokenCall(error.code, text))
    return unreachable(text, address);
  if (error.code === STATUS.unauthenticated || error.code === STATUS.denied)
    return fail('IO', 'access was refused; check the token in the connection string');
  if (error.code === STATUS.unimplemented)
    return fail('UNSUPPORTED', 'this is not a Spark Connect server of version 4 or later');
  if (error.code === STATUS.exhausted && text.includes('larger than max'))
    return fail('LIMIT_EXCEEDED', 'a message is too large; see grpc_max_message_size');
  const code = CODES.find(([pattern]) => pattern.test(errorClass ?? ''))?.[1] ?? 'IO';
  return fail(
    code,
    errorClass && !text.includes(errorClass) ? `Spark failed (${errorClass})` : 'Spark failed',
  );
}

export function unreachable(why: string, { endpoint }: SparkAddress): GraphArError {
  return new GraphArError('IO', `cannot reach Spark: ${firstLines(why)}`, {
    file: `sc://${endpoint}`,
    cause: new SparkFailure(why, { disconnected: true }),
  });
}

/** Spark's outer message often says only that a file or a task failed, and not why. */
export function withRootCause(error: GraphArError, rootCause: string, address: SparkAddress): GraphArError {
  const lines = firstLines(withoutSecrets(rootCause, address));
  if (error.reason.includes(lines.split('\n')[0])) return error;
  return new GraphArError(error.code, `${error.reason}\nCaused by: ${lines}`, {
    file: error.file,
    cause: error.cause,
  });
}

export function failureOf(error: unknown): SparkFailure | undefined {
  return error instanceof GraphArError && error.cause instanceof SparkFailure ? error.cause : undefined;
}

function isBrokenCall(status: number, text: string): boolean {
  if (status === STATUS.internal) return text.includes('RST_STREAM');
  return status === STATUS.unavailable || status === STATUS.cancelled;
}

function withoutSecrets(text: string, { secrets }: SparkAddress): string {
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
}

function firstLines(text: string): string {
  const lines = text.split('\n').filter((line) => line.trim() && !/^\s+at /.test(line));
  return lines.slice(0, SHOWN_LINES).join('\n').slice(0, SHOWN_CHARACTERS);
}

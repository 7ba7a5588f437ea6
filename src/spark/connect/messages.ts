// The few messages of `spark.connect.SparkConnectService` that we use, by the field numbers of Spark's
// base.proto, commands.proto and relations.proto.
import { PbfReader, PbfWriter } from 'pbf';

/** A message as its fields by number; an array is a repeated field. */
interface ProtoMessage {
  readonly [field: number]: ProtoValue | readonly ProtoValue[] | undefined;
}
type ProtoValue = string | number | ProtoMessage;

/** Who is calling. */
export interface Caller {
  readonly sessionId: string;
  readonly userId?: string;
  readonly userAgent: string;
  /** Makes a server that restarted refuse the call, where it would open a blank session. */
  serverSessionId?: string;
}

export interface SparkRequest {
  readonly method: string;
  readonly bytes: Uint8Array;
}

/** How far one stage of a Spark job has come. */
export interface StageProgress {
  readonly id: number;
  readonly tasks: number;
  readonly completedTasks: number;
  readonly bytesRead: number;
}

/** How far a statement has come. Spark adds stages as it plans them. */
export interface SparkProgress {
  readonly stages: readonly StageProgress[];
  readonly runningTasks: number;
}

export interface ExecuteResponse {
  readonly id: string;
  readonly complete: boolean;
  /** A whole Arrow IPC stream. */
  readonly arrow?: Uint8Array;
  readonly progress?: SparkProgress;
}

/** Where a query's rows are written. SQL can only write partitioned files to a table of the catalog. */
export interface SparkOutput {
  /** A folder that is not there yet. */
  readonly location: string;
  readonly format: string;
  /** Each set of values of these columns gets a subfolder. */
  readonly partitionBy?: readonly string[];
  readonly options?: Readonly<Record<string, string>>;
}

export interface SparkStatement {
  readonly sql: string;
  readonly output?: SparkOutput;
}

const INTERRUPT_BY_OPERATION_ID = 3;
const ERROR_IF_EXISTS = 3;

export function executeRequest(
  caller: Caller,
  operationId: string,
  { sql, output }: SparkStatement,
): SparkRequest {
  const relation = { 10: { 1: sql } }; // sql.query
  const plan = output ? { 2: { 2: writeOperation(relation, output) } } : { 1: relation };
  const reattachable = { 1: { 1: 1 } };
  return request('ExecutePlan', caller, {
    3: plan,
    4: caller.userAgent,
    5: reattachable,
    6: operationId,
    8: caller.serverSessionId,
  });
}

export function reattachRequest(caller: Caller, operationId: string, lastResponseId?: string): SparkRequest {
  return request('ReattachExecute', caller, {
    3: operationId,
    4: caller.userAgent,
    5: lastResponseId,
    6: caller.serverSessionId,
  });
}

export function releaseExecuteRequest(caller: Caller, operationId: string): SparkRequest {
  const releaseAll = {};
  return request('ReleaseExecute', caller, { 3: operationId, 4: caller.userAgent, 5: releaseAll });
}

export function interruptRequest(caller: Caller, operationId: string): SparkRequest {
  return request('Interrupt', caller, { 3: caller.userAgent, 4: INTERRUPT_BY_OPERATION_ID, 6: operationId });
}

export function errorDetailsRequest(caller: Caller, errorId: string): SparkRequest {
  return request('FetchErrorDetails', caller, { 3: errorId, 4: caller.userAgent });
}

export function releaseSessionRequest(caller: Caller): SparkRequest {
  return request('ReleaseSession', caller, { 3: caller.userAgent });
}

export function setConfigRequest(caller: Caller, settings: [key: string, value: string][]): SparkRequest {
  return settingsRequest(caller, { 1: { 1: settings.map(([key, value]) => ({ 1: key, 2: value })) } });
}

export function getConfigRequest(caller: Caller, key: string): SparkRequest {
  return settingsRequest(caller, { 4: { 1: key } }); // get_option.keys
}

export function readConfigResponse(bytes: Uint8Array): { serverSessionId?: string; value?: string } {
  const response = new ReceivedFields(bytes);
  return { serverSessionId: response.text(4), value: response.messages(2)[0]?.text(2) };
}

export function readExecuteResponse(bytes: Uint8Array): ExecuteResponse {
  const response = new ReceivedFields(bytes);
  const [progress] = response.messages(18);
  return {
    id: response.text(13) ?? '',
    complete: response.bytes(14) !== undefined,
    arrow: response.messages(2)[0]?.bytes(2),
    progress: progress && {
      stages: progress.messages(1).map((stage) => ({
        id: stage.number(1),
        tasks: stage.number(2),
        completedTasks: stage.number(3),
        bytesRead: stage.number(4),
      })),
      runningTasks: progress.number(2),
    },
  };
}

export function readInterruptedCount(bytes: Uint8Array): number {
  return new ReceivedFields(bytes).all(2).length;
}

/** What Spark adds to a `google.rpc.Status`: details, then ErrorInfo, then its metadata map. */
export function readErrorInfo(status: Uint8Array): {
  errorClass?: string;
  errorId?: string;
  asksRetry?: boolean;
} {
  const details = (type: string) =>
    new ReceivedFields(status)
      .messages(3)
      .filter((detail) => detail.text(1)?.endsWith(`/google.rpc.${type}`));
  const entries = details('ErrorInfo')
    .flatMap((detail) => detail.messages(2))
    .flatMap((info) => info.messages(3));
  const get = (key: string) => entries.find((entry) => entry.text(1) === key)?.text(2);
  return {
    errorClass: get('errorClass'),
    errorId: get('errorId'),
    asksRetry: details('RetryInfo').length > 0,
  };
}

/** The message of the last exception in a chain of causes, which Spark lists from the outside in. */
export function readRootCause(bytes: Uint8Array): string | undefined {
  return new ReceivedFields(bytes).messages(2).slice(1).at(-1)?.text(2);
}

function writeOperation(
  input: ProtoMessage,
  { location, format, partitionBy, options = {} }: SparkOutput,
): ProtoMessage {
  const entries = Object.entries(options).map(([key, value]) => ({ 1: key, 2: value }));
  return { 1: input, 2: format, 3: location, 5: ERROR_IF_EXISTS, 7: partitionBy, 9: entries };
}

function settingsRequest(caller: Caller, operation: ProtoMessage): SparkRequest {
  return request('Config', caller, { 3: operation, 4: caller.userAgent, 8: caller.serverSessionId });
}

function request(method: string, { sessionId, userId }: Caller, fields: ProtoMessage): SparkRequest {
  const writer = new PbfWriter();
  writeProtoFields({ 1: sessionId, 2: { 1: userId }, ...fields }, writer);
  return { method, bytes: writer.finish() };
}

function writeProtoFields(message: ProtoMessage, writer: PbfWriter): void {
  for (const [key, values] of Object.entries(message)) {
    const field = Number(key);
    for (const value of [values ?? []].flat()) {
      if (typeof value === 'string') writer.writeStringField(field, value);
      else if (typeof value === 'number') writer.writeVarintField(field, value);
      else writer.writeMessage(field, writeProtoFields, value);
    }
  }
}

const VARINT = 0;
const LENGTH_DELIMITED = 2;
const UTF8 = new TextDecoder();

/** A received message, one level deep. */
class ReceivedFields {
  readonly #numbers = new Map<number, number>();
  readonly #parts: [field: number, bytes: Uint8Array][] = [];

  constructor(bytes: Uint8Array) {
    const reader = new PbfReader(bytes);
    while (reader.pos < reader.length) {
      const tag = reader.readVarint();
      if ((tag & 7) === VARINT) this.#numbers.set(tag >> 3, reader.readVarint(true));
      else if ((tag & 7) === LENGTH_DELIMITED) this.#parts.push([tag >> 3, reader.readBytes()]);
      else reader.skip(tag);
    }
  }

  number(field: number): number {
    return this.#numbers.get(field) ?? 0;
  }

  all(field: number): Uint8Array[] {
    return this.#parts.filter(([found]) => found === field).map(([, bytes]) => bytes);
  }

  bytes(field: number): Uint8Array | undefined {
    return this.all(field).at(-1);
  }

  text(field: number): string | undefined {
    const bytes = this.bytes(field);
    return bytes && UTF8.decode(bytes);
  }

  messages(field: number): ReceivedFields[] {
    return this.all(field).map((bytes) => new ReceivedFields(bytes));
  }
}

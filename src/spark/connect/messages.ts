// The few messages of `spark.connect.SparkConnectService` that we use, by the field numbers of Spark's
// base.proto, commands.proto and relations.proto.
import { PbfReader, PbfWriter } from 'pbf';

/** A message as its fields by number; an array is a repeated field. */
interface ProtoMessage {
  readonly [field: number]: ProtoValue | readonly ProtoValue[] | undefined;
}
type ProtoValue = string | number | ProtoMessage;

export type Settings = Readonly<Record<string, string | number | boolean>>;

export interface SparkRequest {
  readonly method: string;
  readonly bytes: Uint8Array;
}

/** How far a statement has come. Spark adds stages as it plans them. */
export interface SparkProgress {
  readonly stages: readonly { readonly tasks: number; readonly completedTasks: number }[];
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
  readonly options?: Settings;
}

export interface SparkStatement {
  readonly sql: string;
  readonly output?: SparkOutput;
}

const INTERRUPT_BY_OPERATION_ID = 3;
const ERROR_IF_EXISTS = 3;

/** Builds the requests of one session. Each says who is calling. */
export class SessionRequests {
  /** Makes a server that restarted refuse the call, where it would open a blank session. */
  serverSessionId?: string;

  constructor(
    private readonly sessionId: string,
    private readonly userId: string | undefined,
    private readonly userAgent: string,
  ) {}

  execute(operationId: string, { sql, output }: SparkStatement): SparkRequest {
    const relation = { 10: { 1: sql } }; // sql.query
    const plan = output ? { 2: { 2: writeOperation(relation, output) } } : { 1: relation };
    const reattachable = { 1: { 1: 1 } };
    const fields = { 3: plan, 4: this.userAgent, 5: reattachable, 6: operationId, 8: this.serverSessionId };
    return this.#request('ExecutePlan', fields);
  }

  reattach(operationId: string, lastResponseId?: string): SparkRequest {
    const fields = { 3: operationId, 4: this.userAgent, 5: lastResponseId, 6: this.serverSessionId };
    return this.#request('ReattachExecute', fields);
  }

  releaseExecute(operationId: string): SparkRequest {
    const releaseAll = {};
    return this.#request('ReleaseExecute', { 3: operationId, 4: this.userAgent, 5: releaseAll });
  }

  interrupt(operationId: string): SparkRequest {
    return this.#request('Interrupt', { 3: this.userAgent, 4: INTERRUPT_BY_OPERATION_ID, 6: operationId });
  }

  errorDetails(errorId: string): SparkRequest {
    return this.#request('FetchErrorDetails', { 3: errorId, 4: this.userAgent });
  }

  releaseSession(): SparkRequest {
    return this.#request('ReleaseSession', { 3: this.userAgent });
  }

  setConfig(settings: Settings): SparkRequest {
    return this.#config({ 1: { 1: keyValuePairs(settings) } });
  }

  getConfig(key: string): SparkRequest {
    return this.#config({ 4: { 1: key } }); // get_option.keys
  }

  #config(operation: ProtoMessage): SparkRequest {
    return this.#request('Config', { 3: operation, 4: this.userAgent, 8: this.serverSessionId });
  }

  #request(method: string, fields: ProtoMessage): SparkRequest {
    const writer = new PbfWriter();
    writeProtoFields({ 1: this.sessionId, 2: { 1: this.userId }, ...fields }, writer);
    return { method, bytes: writer.finish() };
  }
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
      stages: progress.messages(1).map((one) => ({ tasks: one.number(2), completedTasks: one.number(3) })),
      runningTasks: progress.number(2),
    },
  };
}

export function readInterruptedCount(bytes: Uint8Array): number {
  return new ReceivedFields(bytes).all(2).length;
}

/** What Spark adds to a `google.rpc.Status`: details, then ErrorInfo, then its metadata map. */
export function readErrorInfo(status: Uint8Array = new Uint8Array()) {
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

function writeOperation(input: ProtoMessage, output: SparkOutput): ProtoMessage {
  const { location, format, partitionBy, options = {} } = output;
  return { 1: input, 2: format, 3: location, 5: ERROR_IF_EXISTS, 7: partitionBy, 9: keyValuePairs(options) };
}

function keyValuePairs(settings: Settings): ProtoMessage[] {
  return Object.entries(settings).map(([key, value]) => ({ 1: key, 2: String(value) }));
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

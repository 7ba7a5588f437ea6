import { randomUUID } from 'node:crypto';
import type { Client, Metadata, ServiceError } from '@grpc/grpc-js';
import { GraphArError, throwIfAborted } from '../../errors.js';
import type { SparkAddress } from './address.js';
import { toGraphArError, unreachable } from './failure.js';
import { SessionRequests, type SparkRequest } from './messages.js';

const SERVICE = '/spark.connect.SparkConnectService/';
/** gRPC numbers a channel's states from 0: idle, connecting, ready and failed. */
const CONNECTING = 1;
const CONNECT_LIMIT_MS = 5000;
const TIDY_LIMIT_MS = 5000;

const asBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** gRPC calls to one server, as bytes in and bytes out. Every failure is a GraphArError. */
export class SparkChannel {
  static async open(address: SparkAddress): Promise<SparkChannel> {
    const grpc = await import('@grpc/grpc-js').catch((cause) => {
      const reason = 'Spark needs the package @grpc/grpc-js; run `npm install @grpc/grpc-js`';
      throw new GraphArError('UNSUPPORTED', reason, { cause });
    });
    const credentials = address.secure ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
    const client = new grpc.Client(`dns:${address.endpoint}`, credentials, {
      ...address.channelOptions,
      'grpc.initial_reconnect_backoff_ms': 100,
      'grpc.max_reconnect_backoff_ms': 2000,
      'grpc.service_config_disable_resolution': 1,
      'grpc.use_local_subchannel_pool': 1,
    });
    const headers = new grpc.Metadata();
    for (const [name, value] of address.headers) headers.set(name, value);
    return new SparkChannel(address, client, headers);
  }

  readonly requests: SessionRequests;

  private constructor(
    readonly address: SparkAddress,
    private readonly client: Client,
    private readonly headers: Metadata,
  ) {
    this.requests = new SessionRequests(address.sessionId ?? randomUUID(), address.userId, address.userAgent);
  }

  /** A call that only tidies up. It gives nothing if it fails, since Spark later does the same by itself. */
  tidy(request: SparkRequest): Promise<Uint8Array | undefined> {
    return this.call(request, TIDY_LIMIT_MS).catch(() => undefined);
  }

  /** A call with one response. */
  async call(request: SparkRequest, limitMs: number, signal?: AbortSignal): Promise<Uint8Array> {
    let only: Uint8Array = new Uint8Array();
    for await (const response of this.stream(request, signal, Date.now() + limitMs)) only = response;
    return only;
  }

  async *stream(
    { method, bytes }: SparkRequest,
    signal?: AbortSignal,
    deadline = Infinity,
  ): AsyncGenerator<Uint8Array> {
    await this.#connected(signal);
    throwIfAborted(signal);
    const call = this.client.makeServerStreamRequest(
      SERVICE + method,
      asBuffer,
      (response) => response,
      bytes,
      this.headers,
      { deadline },
    );
    const cancel = () => call.cancel();
    signal?.addEventListener('abort', cancel);
    // Cancelling emits an error after the last listener of the loop below is gone.
    call.on('error', () => {});
    try {
      yield* call;
    } catch (error) {
      throwIfAborted(signal);
      throw toGraphArError(error as ServiceError, this.address);
    } finally {
      signal?.removeEventListener('abort', cancel);
      cancel();
    }
  }

  close(): void {
    this.client.close();
  }

  /** gRPC would let a call wait for ever on a port that accepts and stays silent. */
  async #connected(signal?: AbortSignal): Promise<void> {
    const channel = this.client.getChannel();
    const deadline = Date.now() + CONNECT_LIMIT_MS;
    for (;;) {
      throwIfAborted(signal);
      const state = channel.getConnectivityState(true);
      if (state > CONNECTING) return;
      if (Date.now() > deadline)
        throw unreachable(
          `no answer in ${CONNECT_LIMIT_MS / 1000} s; check the port and use_ssl`,
          this.address,
        );
      await new Promise((resolve) => channel.watchConnectivityState(state, Date.now() + 100, resolve));
    }
  }
}

import { GraphArError } from '../../errors.js';

/** A parsed connection string. Only `endpoint` may be shown: the rest can hold secrets. */
export interface SparkAddress {
  /** `host:port` */
  readonly endpoint: string;
  readonly secure: boolean;
  readonly headers: ReadonlyMap<string, string>;
  /** Secrets to remove from the messages of a server or proxy. */
  readonly secrets: readonly string[];
  readonly userId?: string;
  readonly userAgent: string;
  readonly sessionId?: string;
  readonly channelOptions: Readonly<Record<string, number>>;
}

const SHAPE = /^sc:\/\/([\w.-]+|\[[\da-fA-F:.]+\])(?::(\d{1,5}))?(?:\/(;.*)?)?$/;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const DEFAULT_PORT = 15002;
/** A shorter header value, such as `1`, would match innocent parts of a message. */
const SHORTEST_SECRET_HEADER = 8;

/** Reads `sc://host:port/;name=value;…`. A parameter that Spark does not define is sent as a header. */
export function parseAddress(url: string): SparkAddress {
  const [, host, port = DEFAULT_PORT, parameterText = ''] = SHAPE.exec(url) ?? [];
  if (!host || Number(port) < 1 || Number(port) > 65535)
    throw badAddress('must look like sc://host:port or sc://host:port/;name=value;name=value');

  const parameters = new Map(parameterText.split(';').filter(Boolean).map(parseParameter));
  const take = (name: string, pattern = /^/, expected = '') => {
    const value = parameters.get(name);
    parameters.delete(name);
    if (value !== undefined && !pattern.test(value)) throw badAddress(`needs ${expected} for ${name}`);
    return value;
  };
  const flag = (name: string, otherwise: boolean) =>
    (take(name, /^(true|false)$/i, 'true or false') ?? `${otherwise}`).toLowerCase() === 'true';
  const amount = (name: string, otherwise: number) =>
    Number(take(name, /^[1-9]\d{0,9}$/, 'a whole number above 0') ?? otherwise);

  const token = take('token', /^[!-~]+$/, 'printable ASCII without blanks');
  const keepalive = {
    'grpc.keepalive_time_ms': amount('grpc_keepalive_time_ms', 60_000),
    'grpc.keepalive_timeout_ms': amount('grpc_keepalive_timeout_ms', 20_000),
    'grpc.keepalive_permit_without_calls': Number(flag('grpc_keepalive_without_calls', true)),
  };
  const settings = {
    endpoint: `${host}:${Number(port)}`,
    secure: flag('use_ssl', false) || token !== undefined,
    // A session is known by its user too, so joining one of PySpark's needs PySpark's default.
    userId: take('user_id') ?? process.env.SPARK_USER ?? process.env.USER,
    userAgent: take('user_agent') ?? 'graphar-ts',
    sessionId: take('session_id', UUID, 'a UUID'),
    channelOptions: {
      'grpc.max_receive_message_length': amount('grpc_max_message_size', 128 * 2 ** 20),
      ...(flag('grpc_keepalive_enabled', true) ? keepalive : {}),
    },
  };

  const headers = new Map([...parameters].map(toHeader));
  const secrets = [...headers.values()].filter(({ length }) => length >= SHORTEST_SECRET_HEADER);
  if (token !== undefined) {
    headers.set('authorization', `Bearer ${token}`);
    secrets.push(token);
  }
  return { ...settings, headers, secrets };
}

function parseParameter(text: string, index: number): [string, string] {
  const equals = text.indexOf('=');
  if (equals < 1) throw badAddress(`needs name=value as parameter ${index + 1}`);
  try {
    return [text.slice(0, equals), decodeURIComponent(text.slice(equals + 1))];
  } catch {
    throw badAddress(`has a bad percent escape in parameter ${index + 1}; write % as %25`);
  }
}

function toHeader([name, value]: [string, string]): [string, string] {
  if (!/^[\w.-]+$/.test(name) || /-bin$/i.test(name) || !/^[ -~]*$/.test(value))
    throw badAddress('has a parameter that cannot be sent as a text header; use printable ASCII');
  return [name.toLowerCase(), value];
}

/** The message leaves out the string, because a mistyped token could be anywhere in it. */
function badAddress(reason: string): GraphArError {
  return new GraphArError('INVALID_ARGUMENT', `the Spark connection string ${reason}`);
}

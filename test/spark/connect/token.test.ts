// A token is handled as by `DefaultChannelBuilder` in PySpark 4.
import { inspect } from 'node:util';
import { status } from '@grpc/grpc-js';
import { afterEach, expect, test, vi } from 'vitest';
import { parseAddress } from '../../../src/spark/connect/address.js';
import { SparkSession } from '../../../src/spark/connect/session.js';
import { startServer } from '../server.js';

const VARIABLE = 'SPARK_CONNECT_AUTHENTICATE_TOKEN';

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['the string', '/;token=stated', undefined, 'Bearer stated'],
  ['the environment', '', 'inherited', 'Bearer inherited'],
  ['the string before the environment', '/;token=stated', 'inherited', 'Bearer stated'],
  ['nowhere', '', '', undefined],
])('localhost gets, without TLS, the token from %s', async (_, parameters, variable, header) => {
  vi.stubEnv(VARIABLE, variable);
  const { port, calls } = await startServer();
  await (await SparkSession.connect(`sc://localhost:${port}${parameters}`)).close();
  expect(calls.map(({ headers }) => headers.authorization)).toEqual([header, header]);
});

test('a token in the clear goes through no proxy', async () => {
  const [server, proxy] = [await startServer(), await startServer()];
  vi.stubEnv('grpc_proxy', `http://127.0.0.1:${proxy.port}`);
  vi.stubEnv('no_grpc_proxy', 'example.invalid');
  await (await SparkSession.connect(`sc://localhost:${server.port}/;token=stated`)).close();
  expect(server.methods()).toEqual(['Config', 'ReleaseSession']);
});

test('any other host gets the token of the environment through TLS only', async () => {
  vi.stubEnv(VARIABLE, 'inherited');
  const { url, calls } = await startServer();
  await expect(SparkSession.connect(url)).rejects.toThrow('cannot reach Spark');
  expect(calls).toEqual([]);
});

test('the token of the environment is in no error', async () => {
  vi.stubEnv(VARIABLE, 'SECRET');
  const echo = (call) =>
    call.emit('error', {
      code: status.UNAUTHENTICATED,
      details: `bad ${call.metadata.get('authorization')}`,
    });
  const { port } = await startServer({ Config: echo });
  const error = await SparkSession.connect(`sc://localhost:${port}`).catch((error) => error);
  expect(error.message).toMatch(/access was refused.*bad Bearer \*\*\*/);
  expect(inspect(error, { depth: null })).not.toContain('SECRET');

  vi.stubEnv(VARIABLE, 'SECRET\n');
  expect(() => parseAddress('sc://localhost')).toThrow(`${VARIABLE} must be printable ASCII without blanks`);
});

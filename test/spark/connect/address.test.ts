import { expect, onTestFinished, test, vi } from 'vitest';
import { parseAddress } from '../../../src/spark/connect/address.js';

test.each([
  ['sc://spark.example', 'spark.example:15002', false],
  ['sc://spark.example/', 'spark.example:15002', false],
  ['sc://[::1]:443/;use_ssl=true', '[::1]:443', true],
  ['sc://a:1/;use_ssl=false;token=t', 'a:1', true],
])('%s', (url, endpoint, secure) => {
  expect(parseAddress(url)).toMatchObject({ endpoint, secure });
});

test('decodes values, and sends unknown parameters as headers', () => {
  const address = parseAddress(
    'sc://a/;token=a+b==;user_id=J%C3%BC%3B;X-Cluster=7;grpc_keepalive_enabled=false',
  );
  expect(address.userId).toBe('Jü;');
  expect(Object.fromEntries(address.headers)).toEqual({ authorization: 'Bearer a+b==', 'x-cluster': '7' });
  expect(address.channelOptions).toEqual({ 'grpc.max_receive_message_length': 134217728 });
});

test("the user is PySpark's by default", () => {
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv('USER', 'ada');
  vi.stubEnv('SPARK_USER', undefined);
  expect(parseAddress('sc://a').userId).toBe('ada');
  vi.stubEnv('SPARK_USER', 'etl');
  expect(['sc://a', 'sc://a/;user_id=bo'].map((url) => parseAddress(url).userId)).toEqual(['etl', 'bo']);
});

test.each([
  'http://a/;token=SECRET',
  'sc://a/path/;token=SECRET',
  'sc://a;token=SECRET',
  'sc://u:SECRET@a',
  'sc://a:70000/;token=SECRET',
  'sc://a/;SECRET',
  'sc://a/;token=SECRET%',
  'sc://a/;token=SECRET%0A',
  'sc://a/;token:SECRET=',
  'sc://a/;key=SECRET%0D%0Ax',
  'sc://a/;use_ssl=SECRET',
  'sc://a/;session_id=SECRET',
  'sc://a/;grpc_max_message_size=SECRET',
])('refuses %s without repeating it', (url) => {
  expect(() => parseAddress(url)).toThrow(
    expect.objectContaining({ code: 'INVALID_ARGUMENT', message: expect.not.stringContaining('SECRET') }),
  );
});

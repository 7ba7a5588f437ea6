import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SparkSession } from '../../../src/spark/connect/session.js';
import { describeUnless } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';

function makeCertificate(folder, name) {
  const [key, certificate] = [join(folder, `${name}.key`), join(folder, `${name}.pem`)];
  const request =
    'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', certificate], { stdio: 'pipe' });
  return { private_key: readFileSync(key), cert_chain: readFileSync(certificate) };
}

describeUnless(spawnSync('openssl', ['version']).error && 'openssl is not installed', 'TLS', () => {
  test('the token goes to a trusted server only, and into no error', async () => {
    const folder = tempFolder();
    const [trusted, unknown] = ['trusted', 'unknown'].map((name) => makeCertificate(folder, name));
    // gRPC reads this when it is loaded.
    writeFileSync(join(folder, 'roots.pem'), trusted.cert_chain);
    vi.stubEnv('GRPC_DEFAULT_SSL_ROOTS_FILE_PATH', join(folder, 'roots.pem'));
    onTestFinished(() => vi.unstubAllEnvs());
    const { ServerCredentials, status } = await import('@grpc/grpc-js');
    const { startServer } = await import('../../spark/server.js');
    const secure = (keys) => ServerCredentials.createSsl(null, [keys]);
    const connect = ({ port }, parameters) => SparkSession.connect(`sc://localhost:${port}/;${parameters}`);

    const server = await startServer({}, secure(trusted));
    for (const parameters of ['token=s3cr%3Dt', 'use_ssl=true'])
      await (await connect(server, parameters)).close();
    const sent = server.calls.map(({ headers }) => headers.authorization);
    expect(sent).toEqual(['Bearer s3cr=t', 'Bearer s3cr=t', undefined, undefined]);

    const echo = (call) =>
      call.emit('error', {
        code: status.UNAUTHENTICATED,
        details: `bad ${call.metadata.get('authorization')}`,
      });
    for (const [other, words, calls] of [
      [await startServer({ Config: echo }, secure(trusted)), /access was refused.*bad Bearer \*\*\*/, 1],
      [await startServer({}, secure(unknown)), /cannot reach Spark.*certificate/, 0],
      [await startServer(), /cannot reach Spark/, 0],
    ]) {
      const error = await connect(other, 'token=s3cret').catch((error) => error);
      expect(error.message).toMatch(words);
      expect(inspect(error, { depth: null })).not.toContain('s3cret');
      expect(other.calls).toHaveLength(calls);
    }
  });
});

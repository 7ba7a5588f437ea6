// SeaweedFS, a real S3 server, from conda-forge.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { CreateBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, vi } from 'vitest';
import { installedOnce } from '../../support/cache.js';
import { describeUnless } from '../../support/needs.js';

const VERSION = '4.18';
const CREDENTIALS = { accessKeyId: 'test', secretAccessKey: 'test' };
const PARTS = ['s3', 'master', 'volume', 'filer'];
const PORTS = PARTS.flatMap((part) => [`${part}.port`, `${part}.port.grpc`]);
/** The server ends with the shell's input, so it cannot outlive the tests. */
const SUPERVISOR = '"$@" >log 2>&1 & read line; kill -KILL $!; wait';

/**
 * A suite with an S3 server on loopback, at which the AWS variables point, also for child processes.
 * Within its tests, the argument of `body` has `options` for a store, a `client`, and `newBucket()`,
 * which gives an `s3://` location.
 */
export function describeWithS3(name, body) {
  const { program, missing } = install();
  describeUnless(missing, name, () => {
    let server: Awaited<ReturnType<typeof start>>;
    let buckets = 0;
    const s3 = {
      options: undefined,
      client: undefined,
      async newBucket() {
        const Bucket = `bucket-${++buckets}`;
        await s3.client.send(new CreateBucketCommand({ Bucket }));
        return `s3://${Bucket}`;
      },
    };

    beforeAll(async () => {
      for (const variable of Object.keys(process.env))
        if (variable.startsWith('AWS_')) vi.stubEnv(variable, undefined);
      vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');
      vi.stubEnv('AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED', 'true');
      vi.stubEnv('AWS_ACCESS_KEY_ID', CREDENTIALS.accessKeyId);
      vi.stubEnv('AWS_SECRET_ACCESS_KEY', CREDENTIALS.secretAccessKey);
      vi.stubEnv('AWS_CONFIG_FILE', devNull);
      vi.stubEnv('AWS_SHARED_CREDENTIALS_FILE', devNull);
      server = await start(program);
      const { endpoint } = server;
      vi.stubEnv('AWS_ENDPOINT_URL', endpoint);
      s3.options = { endpoint, region: 'us-east-1', forcePathStyle: true, credentials: CREDENTIALS };
      s3.client = new S3Client(s3.options);
      const storeObject = async () => {
        const Bucket = (await s3.newBucket()).slice('s3://'.length);
        await s3.client.send(new PutObjectCommand({ Bucket, Key: 'ready', Body: 'x' }));
      };
      await vi.waitFor(storeObject, { timeout: 120_000, interval: 250 }).catch((cause) => {
        throw new Error(`SeaweedFS did not start:\n${server.log()}`, { cause });
      });
    });

    afterAll(async () => {
      s3.client?.destroy();
      await server?.stop();
      vi.unstubAllEnvs();
    });

    body(s3);
  });
}

function install() {
  try {
    const home = installedOnce(`seaweedfs-${VERSION}`, (folder) => {
      const source = ['--override-channels', '--channel', 'conda-forge', `seaweedfs==${VERSION}`];
      execFileSync('micromamba', ['create', '--yes', '--prefix', join(folder, 'env'), ...source], {
        stdio: 'pipe',
      });
    });
    return { program: join(home, 'env/bin/weed') };
  } catch (error) {
    return { missing: `micromamba could not install SeaweedFS ${VERSION}: ${error.stderr ?? error.message}` };
  }
}

/** The server takes its only user's keys from the AWS variables, and checks signatures against them. */
async function start(program) {
  const folder = mkdtempSync(join(tmpdir(), 'seaweedfs-'));
  const ports = await freePorts(PORTS.length);
  const flags = {
    ...Object.fromEntries(PORTS.map((name, at) => [name, ports[at]])),
    dir: folder,
    ip: '127.0.0.1',
    'ip.bind': '127.0.0.1',
    s3: true,
    's3.port.iceberg': 0,
    's3.localSocket': join(folder, 's3.sock'),
    'filer.localSocket': join(folder, 'filer.sock'),
    'master.peers': 'none',
    'master.telemetry': false,
    // Each bucket takes a volume.
    'volume.max': 1000,
    'volume.minFreeSpace': 0,
  };
  const args = Object.entries(flags).map(([name, value]) => `-${name}=${value}`);
  const shell = spawn('sh', ['-c', SUPERVISOR, 'sh', program, 'server', ...args], {
    cwd: folder,
    env: { ...process.env, WEED_MASTER_VOLUME_GROWTH_COPY_1: '1' },
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const ended = once(shell, 'exit');
  return {
    endpoint: `http://127.0.0.1:${flags['s3.port']}`,
    log: () => readFileSync(join(folder, 'log'), 'utf8'),
    async stop() {
      shell.stdin.end();
      await ended;
      rmSync(folder, { recursive: true });
      // No flag moves these sockets.
      for (const part of PARTS)
        rmSync(`/tmp/seaweedfs-${part}-grpc-${flags[`${part}.port.grpc`]}.sock`, { force: true });
    },
  };
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

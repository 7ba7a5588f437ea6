// All that the library asks of Node beyond the stores. Bundlers swap in platform.browser.ts.
import { existsSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { mkdir, open, unlink } from 'node:fs/promises';
import { availableParallelism, hostname, tmpdir, totalmem } from 'node:os';
import { join, sep } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { crc32 } from 'node:zlib';
import { type CgroupLimits, cgroupLimits } from './cgroup.js';
import { inThisRealm } from './plain-data.js';
import type { Heap, Platform, ScratchFile, Thread } from './platform-types.js';

// The path holds from src/runtime/, dist/runtime/ and dist/cjs/. It is in a variable, so that a bundler leaves it alone.
const WORKER_SCRIPT = '../../dist/graphar-worker.js';

let limits: CgroupLimits | undefined;
let closedPort: MessagePort | undefined;

const v8Heap: Heap = {
  usage() {
    const { external_memory: buffers = 0, used_heap_size: objects } = getHeapStatistics();
    return { buffers, objects };
  },
  collectYoung() {
    // The buffers that a collection finds dead are freed in the background, which the next one waits for.
    for (let round = 0; round < 2; round++) globalThis.gc?.(true);
  },
  async collectAll() {
    if (!globalThis.gc) return collectByInspector();
    globalThis.gc();
    globalThis.gc(true);
  },
};

export const platform: Platform = {
  cores: () => Math.min(availableParallelism(), containerLimits().cores),
  memory: () =>
    Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY, containerLimits().memory),
  crc32: (bytes, before = 0) => crc32(bytes, before),
  startThread,
  // Bun visits every object to tell the heap's size, so watching it would stall a program that holds many.
  get heap() {
    return process.versions.bun ? undefined : v8Heap;
  },
  free,
  openScratchFile,
  realPath(location) {
    return existsSync(location) ? realpathSync.native(location).replaceAll(sep, '/') : location;
  },
  thisProcess: () => ({
    host: hostname(),
    namespace: processNamespace(),
    pid: process.pid,
    started: startTime(process.pid),
  }),
  isRunning({ pid, started }) {
    if (started !== undefined) return startTime(pid) === started;
    try {
      return process.kill(pid, 0);
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'EPERM';
    }
  },
};

function containerLimits(): CgroupLimits {
  limits ??= cgroupLimits();
  return limits;
}

function startThread(onMessage: (message: unknown) => void, onFailure: (error: Error) => void): Thread {
  // A bundle in CommonJS has no `import.meta.url`.
  const script = import.meta.url && new URL(/* webpackIgnore: true */ WORKER_SCRIPT, import.meta.url);
  if (!script || !existsSync(script))
    throw new Error('its worker script is missing, as happens in a bundle; mark the package as external');
  // The parent's flags, such as --input-type, can be illegal in a worker.
  const worker = new Worker(script, { execArgv: [] });
  // Under Jest, this code runs in a realm of its own, and messages arrive in Node's.
  worker.on('message', (message) => onMessage(message instanceof Object ? message : inThisRealm(message)));
  worker.on('error', onFailure);
  worker.on('exit', (code) => onFailure(new Error(`it exited with code ${code}`)));
  return {
    post: (message, transfer) => worker.postMessage(message, transfer),
    stop: async () => void (await worker.terminate()),
  };
}

/** This is slower than `gc`, but needs no flag for the whole process. The session opens no port. */
async function collectByInspector(): Promise<void> {
  // A pending request does not keep the thread alive.
  const alive = setInterval(() => {}, 1000);
  try {
    const session = new (await import('node:inspector/promises')).Session();
    session.connect();
    await session.post('HeapProfiler.collectGarbage').finally(() => session.disconnect());
  } catch {
    // A runtime without an inspector collects in its own time.
  } finally {
    clearInterval(alive);
  }
}

/** Node 20 has no call for this. A message to a closed port takes its buffers along, and is dropped at once. */
function free(buffers: ArrayBuffer[]): void {
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(undefined, buffers);
}

async function openScratchFile(folder = tmpdir()): Promise<ScratchFile> {
  await mkdir(folder, { recursive: true });
  const path = join(folder, `graphar-${crypto.randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  // The system frees a file without a name when the process ends, however it ends.
  await unlink(path);
  return {
    async write(bytes, position) {
      for (let at = 0; at < bytes.length; ) {
        at += (await file.write(bytes, at, bytes.length - at, position + at)).bytesWritten;
      }
    },
    async read(bytes, position) {
      for (let at = 0; at < bytes.length; ) {
        const { bytesRead } = await file.read(bytes, at, bytes.length - at, position + at);
        if (bytesRead === 0) throw new Error('the temporary file is shorter than what was written to it');
        at += bytesRead;
      }
    },
    close: () => file.close(),
  };
}

/** On Linux, tells a process from a later one with the same id, and from its own zombie. */
function startTime(pid: number): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? undefined : fields[19];
  } catch {
    return undefined;
  }
}

function processNamespace(): string | undefined {
  try {
    return `${readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim()} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return undefined;
  }
}

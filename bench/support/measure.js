import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** How often each job runs; its median counts. */
export const RUNS = Number(process.env.BENCH_RUNS ?? 5);

// Node cannot tell a child's peak memory; the system does, to whoever waits for it. Until the child is
// reaped, Linux also tells how long its main thread ran.
const WAITER = `
import json, os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.PIPE, text=True)
output = child.stdout.read()
main = None
if os.path.exists('/proc/self/schedstat'):
    os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
    main = int(open(f'/proc/{child.pid}/schedstat').read().split()[0]) / 1e9
_, status, usage = os.wait4(child.pid, 0)
seconds = time.perf_counter() - start
peak = usage.ru_maxrss * (1 if sys.platform == 'darwin' else 1024)
cpu = usage.ru_utime + usage.ru_stime
status = os.waitstatus_to_exitcode(status)
print(json.dumps(dict(status=status, seconds=seconds, cpuSeconds=cpu, mainSeconds=main, peakBytes=peak, output=output)))
`;

/** Runs a whole process. Gives `{ status, seconds, cpuSeconds, peakBytes, output }`. */
export function measure(command, { mayFail = false } = {}) {
  const result = JSON.parse(run(['python3', '-c', WAITER, ...command]));
  if (result.status !== 0 && !mayFail) throw new Error(`${command.join(' ')} ended with ${result.status}`);
  return result;
}

/** Runs a program to its end, and gives what it printed. */
export function run([program, ...args]) {
  return execFileSync(program, args, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    maxBuffer: 2 ** 28,
  });
}

export function runCli(args) {
  return run([process.execPath, CLI, ...args]);
}

export function median(numbers) {
  const sorted = [...numbers].sort((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

/** An empty folder that is removed when the process ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'graphar-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Prints rows of cells as a Markdown table; the first row is its head. */
export function printTable([head, ...rows]) {
  for (const row of [head, head.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
}

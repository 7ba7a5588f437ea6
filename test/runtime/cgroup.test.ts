import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cgroupLimits } from '../../src/runtime/cgroup.js';
import { platform } from '../../src/runtime/platform.js';
import { memoryBudget, threadCount } from '../../src/runtime/resources.js';
import { tempFolder } from '../support/temp.js';

const MB = 2 ** 20;
const NONE = Number.POSITIVE_INFINITY;

function limitsOf(groups, files) {
  const root = tempFolder();
  const paths = Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]);
  for (const [path, text] of [['proc/self/cgroup', groups], ...paths]) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  return cgroupLimits(root);
}

test.each([
  ['version 2', '0::/', { 'cpu.max': '150000 100000', 'memory.max': 512 * MB }, 2, 512 * MB],
  ['version 2, less than a core', '0::/', { 'cpu.max': '25000 100000', 'memory.high': 64 * MB }, 1, 64 * MB],
  ['version 2, no limits', '0::/', { 'cpu.max': 'max 100000', 'memory.max': 'max' }, NONE, NONE],
  [
    'version 2, an outer group that is tighter',
    '0::/pod/app',
    {
      'pod/cpu.max': '300000 100000',
      'pod/app/cpu.max': '800000 100000',
      'pod/memory.max': MB,
      'pod/app/memory.max': 'max',
    },
    3,
    MB,
  ],
  [
    'version 1, the group mounted at the top',
    '5:memory:/docker/a\n4:cpuset:/docker/a\n3:cpu,cpuacct:/docker/a\n0::/',
    {
      'cpu,cpuacct/cpu.cfs_quota_us': 200000,
      'cpu,cpuacct/cpu.cfs_period_us': 50000,
      'memory/memory.limit_in_bytes': MB,
    },
    4,
    MB,
  ],
  [
    'version 1, no quota',
    '2:memory:/a\n1:cpu:/a',
    { 'cpu/a/cpu.cfs_quota_us': -1, 'cpu/a/cpu.cfs_period_us': 100000, 'memory/a/memory.limit_in_bytes': MB },
    NONE,
    MB,
  ],
])('reads the limits of %s', (_, groups, files, cores, memory) => {
  expect(limitsOf(groups, files)).toEqual({ cores, memory });
});

test('a system without control groups has no limits', () => {
  expect(cgroupLimits(tempFolder())).toEqual({ cores: NONE, memory: NONE });
});

test.each([
  [3, 8192, 3, 2048],
  [64, 2048, 2, 512],
  [64, 256, 1, 64],
])('%i cores and %i MB give %i threads and a budget of %i MB', (cores, memory, threads, budget) => {
  onTestFinished(() => vi.restoreAllMocks());
  vi.spyOn(platform, 'cores').mockReturnValue(cores);
  vi.spyOn(platform, 'memory').mockReturnValue(memory * MB);
  expect([threadCount({}), memoryBudget({})]).toEqual([threads, budget * MB]);
});

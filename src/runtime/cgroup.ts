// A container's limits on Linux. Node 20 ignores the CPU quota, and misses a memory limit set on an outer group.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** Each is `Infinity` where there is no limit. */
export interface CgroupLimits {
  readonly cores: number;
  readonly memory: number;
}

/** The tightest limits of this process's control groups, in version 1 or 2. `root` stands for `/`. */
export function cgroupLimits(root = '/'): CgroupLimits {
  const read = (...path: string[]) => {
    try {
      return readFileSync(posix.join(root, ...path), 'utf8').trim();
    } catch {
      return '';
    }
  };
  const [cores, memory]: number[][] = [[], []];
  for (const [, controllers, group] of read('proc/self/cgroup').matchAll(/^\d+:([^:]*):(.*)$/gm)) {
    // A container may see its own group at the top of the mount, so every level up to there is read.
    const levels = group.split('/').map((_, at, names) => names.slice(0, at + 1).join('/'));
    for (const level of new Set(levels)) {
      const file = (name: string) => read('sys/fs/cgroup', controllers, level, name);
      if (controllers === '') {
        const [quota, period] = file('cpu.max').split(' ');
        cores.push(Number(quota) / Number(period));
        memory.push(Number(file('memory.max')), Number(file('memory.high')));
      }
      if (controllers.split(',').includes('cpu'))
        cores.push(Number(file('cpu.cfs_quota_us')) / Number(file('cpu.cfs_period_us')));
      if (controllers.split(',').includes('memory')) memory.push(Number(file('memory.limit_in_bytes')));
    }
  }
  // "No limit" is spelled `max`, `-1` or a missing file, none of which gives a positive number.
  const least = (limits: number[]) => Math.min(...limits.filter((limit) => limit > 0));
  return { cores: Math.ceil(least(cores)), memory: least(memory) };
}

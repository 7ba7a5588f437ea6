import type { Command } from 'commander';
import type { OrderOptions } from '../../transform/index.js';
import { GraphTransformer } from '../../transform/index.js';
import { printReport, runCall } from '../call.js';
import { addCarveFlags, type CarveFlags, carveOptionsOf } from '../carve-flags.js';
import {
  type AtFlag,
  addAtFlag,
  addLayoutFlags,
  addWriteFlags,
  type LayoutFlags,
  layoutOptionsOf,
  type WriteFlags,
  writeOptionsOf,
} from '../flags.js';
import { addOrderFlag } from '../order-flag.js';
import { addSparkFlag, type SparkFlags, sparkOptionsOf } from '../spark-flags.js';

export function define(command: Command): void {
  command
    .description(
      "write a graph's data, or a part of it, in the layout of another definition, or of the flags",
    )
    .argument('<source>', 'a graph file, its folder or a URL')
    .argument('[dest]', 'the graph file that defines the result')
    .option('--out <folder>', 'write the graph here, YAML included, changing only what the flags say');
  addSparkFlag(addWriteFlags(addOrderFlag(addLayoutFlags(addAtFlag(command))))).option(
    '--dry-run',
    'with --spark, print the SQL and write nothing',
  );
  addCarveFlags(command).action(transform);
}

async function transform(
  source: string,
  dest: string | undefined,
  flags: AtFlag & CarveFlags & LayoutFlags & OrderOptions & WriteFlags & SparkFlags & { out?: string },
  command: Command,
): Promise<void> {
  const layout = layoutOptionsOf(flags);
  const target = dest ?? flags.out;
  if (target === undefined || (dest !== undefined && flags.out !== undefined)) {
    command.error('error: give either a destination graph file or --out');
  }
  if (dest !== undefined && Object.values(layout).some((value) => value !== undefined)) {
    command.error('error: the destination graph file sets the layout; layout flags go with --out');
  }
  const method = dest === undefined ? 'relayout' : 'transform';
  const { at, order } = flags;
  const spark = sparkOptionsOf(flags);
  if (flags.dryRun && !spark) command.error('error: --dry-run goes with --spark');
  const report = await runCall(async (call) => {
    const options = { ...layout, ...carveOptionsOf(flags), ...writeOptionsOf(flags), ...call, at, order };
    if (!spark) return GraphTransformer[method](source, target, options);
    const onSpark = await import('../../spark.js');
    return onSpark.GraphTransformer[method](source, target, { ...options, ...spark });
  });
  if (!flags.dryRun) printReport(report);
}

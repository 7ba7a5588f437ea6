import { randomUUID } from 'node:crypto';
import { GraphArError } from '../../errors.js';
import type { CallOptions, Context, Progress, ResourceOptions } from '../../runtime/index.js';
import { CALLBACK, COUNT, FLAG, type Rules, TEXT, withContext } from '../../runtime/index.js';
import { literal } from '../../sql/index.js';
import { parseAddress } from '../connect/address.js';
import type { SparkOutput, SparkProgress, SparkStatement } from '../connect/messages.js';
import { type ConnectOptions, SparkSession } from '../connect/session.js';

/** Where a job runs. */
export interface SparkOptions extends Pick<ConnectOptions, 'reconnectTimeout'> {
  /** A Spark Connect string, such as `sc://host:15002` or `sc://host:443/;use_ssl=true;token=…`. */
  readonly spark: string;
  /** Writes nothing, and gives an empty report; `onSql` hears what would be run. */
  readonly dryRun?: boolean;
  /** Hears each statement before it is run. */
  readonly onSql?: (statement: string) => void;
}

export const SPARK_RULES: Rules<SparkOptions> = {
  spark: TEXT,
  reconnectTimeout: COUNT,
  dryRun: FLAG,
  onSql: CALLBACK,
};

/** What a statement is for. Progress reports and the comments in printed SQL show it. */
export type Step = Pick<Progress, 'stage' | 'subject'>;

/** The statements give the right result only with these settings, so they replace the cluster's own. */
const SETTINGS = {
  'spark.sql.ansi.enabled': 'true',
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.parser.escapedStringLiterals': 'false',
  'spark.sql.files.ignoreCorruptFiles': 'false',
  'spark.sql.files.ignoreMissingFiles': 'false',
  'spark.sql.files.maxRecordsPerFile': '0',
  'spark.sql.optimizer.plannedWrite.enabled': 'true',
  'spark.sql.parquet.outputTimestampType': 'TIMESTAMP_MILLIS',
  'spark.sql.parquet.writeLegacyFormat': 'false',
  'spark.sql.parquet.datetimeRebaseModeInWrite': 'CORRECTED',
};

/** One job's use of a cluster. It connects on first need, and leaves a joined session as it found it. */
export class Cluster {
  /** Tells this job's views and files from those of any other. */
  readonly id = randomUUID().slice(0, 8);
  readonly #views: string[] = [];
  readonly #formerSettings: Record<string, string> = {};
  #session?: SparkSession;

  private constructor(
    readonly options: SparkOptions & CallOptions,
    readonly context: Context,
  ) {}

  /** Runs one public call, and makes its context. */
  static async use<Result>(
    options: SparkOptions & CallOptions & ResourceOptions,
    work: (cluster: Cluster) => Promise<Result>,
  ): Promise<Result> {
    if (options.spark === undefined)
      throw new GraphArError(
        'INVALID_ARGUMENT',
        'the option "spark" must be a string such as sc://host:15002',
      );
    parseAddress(options.spark);
    // The cluster does the work that threads would do.
    return withContext({ ...options, threads: 1 }, async (context) => {
      const cluster = new Cluster(options, context);
      try {
        return await work(cluster);
      } finally {
        const session = cluster.#session;
        if (session && !session.isOwn) await cluster.#restore(session).catch(() => {});
        await session?.close();
      }
    });
  }

  /** Runs a query that changes nothing and that planning needs, even in a dry run. */
  async ask<Row>(step: Step, sql: string): Promise<Row[]> {
    this.#show(step, { sql });
    return this.#execute(step, { sql });
  }

  /** Runs a statement and gives its few rows; in a dry run, none. */
  async run<Row>(step: Step, sql: string, output?: SparkOutput): Promise<Row[]> {
    this.#show(step, { sql, output });
    return this.options.dryRun ? [] : this.#execute(step, { sql, output });
  }

  /** Defines a view, and gives its name. */
  async define(step: Step, name: string, select: string): Promise<string> {
    const view = `graphar_${this.id}_${name}_${this.#views.length}`;
    this.#views.push(view);
    await this.run(step, `CREATE TEMPORARY VIEW ${view} AS ${select}`);
    return view;
  }

  #show({ stage, subject }: Step, { sql, output }: SparkStatement): void {
    const comments = [subject === undefined ? stage : `${stage} ${JSON.stringify(subject)}`];
    if (output) {
      const by = output.partitionBy ? `, a folder for each ${output.partitionBy.join(' and ')}` : '';
      comments.push(`saved as ${output.format} in ${literal(output.location)}${by}`);
    }
    this.options.onSql?.(`${comments.map((comment) => `-- ${comment}\n`).join('')}${sql};`);
  }

  async #execute<Row>(step: Step, { sql, output }: SparkStatement): Promise<Row[]> {
    const session = await this.#connect();
    const { signal, onProgress } = this.options;
    onProgress?.({ ...step, rows: 0 });
    const table = await session.sql(sql, {
      output,
      signal,
      onProgress: (progress) => onProgress?.({ ...step, rows: 0, fraction: fractionDone(progress) }),
    });
    return table.toArray().map((row) => row.toJSON());
  }

  async #connect(): Promise<SparkSession> {
    if (this.#session) return this.#session;
    const session = await SparkSession.connect(this.options.spark, this.options);
    this.#session = session;
    // Left to itself, Spark cuts files by the number of live executors, so two queries could cut them differently.
    const cuts = 'spark.sql.files.minPartitionNum';
    const partitions =
      (await session.getConfig(cuts)) ?? (await session.getConfig('spark.sql.shuffle.partitions'));
    const settings = { ...SETTINGS, [cuts]: Number(partitions) > 0 ? Number(partitions) : 200 };
    for (const key of Object.keys(settings)) this.#formerSettings[key] = (await session.getConfig(key)) ?? '';
    await session.setConfig(settings);
    return session;
  }

  async #restore(session: SparkSession): Promise<void> {
    for (const view of this.options.dryRun ? [] : this.#views)
      await session.sql(`DROP VIEW IF EXISTS ${view}`);
    for (const [key, value] of Object.entries(this.#formerSettings))
      await (value === '' ? session.sql(`RESET ${key}`) : session.setConfig({ [key]: value }));
  }
}

/** A query for a few rows that Node has worked out. `columns` is their schema, as in `piece BIGINT, shift BIGINT`. */
export function inlineRows(
  columns: string,
  rows: readonly Record<string, string | number | bigint>[],
): string {
  const valueText = (value: unknown) => (typeof value === 'string' ? JSON.stringify(value) : value);
  const objects = rows.map(
    (row) => `{${Object.entries(row).map(([key, value]) => `"${key}":${valueText(value)}`)}}`,
  );
  return `SELECT inline(from_json(${literal(`[${objects}]`)}, 'ARRAY<STRUCT<${columns}>>'))`;
}

function fractionDone({ stages }: SparkProgress): number | undefined {
  const tasks = stages.reduce((sum, stage) => sum + stage.tasks, 0);
  return tasks > 0 ? stages.reduce((sum, stage) => sum + stage.completedTasks, 0) / tasks : undefined;
}

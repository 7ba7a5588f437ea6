import { type ErrorCode, GraphArError } from '../../errors.js';
import { isKeyFault, KeyFaultLog } from '../../index/index.js';
import type { WriteJob } from '../job.js';
import type { RowFaults } from './row-checker.js';

/** What a step that only reports faults needs of a log. */
export type RowLog = Pick<FaultLog, 'add' | 'wantsEveryRow'>;

/** Deals with the bad rows of one vertex or edge type as the options say. */
export class FaultLog {
  /** A bad key fails the write only at the end of its table, so that the error can count them all. */
  readonly keys: KeyFaultLog;
  /** The rows with these codes are only counted. */
  readonly #skip: readonly ErrorCode[];

  /** Without `job`, its options do not apply, and every bad row fails the write. */
  constructor(
    subject: string,
    private readonly job?: WriteJob,
    { hasEnds = false } = {},
  ) {
    this.keys = new KeyFaultLog(subject);
    this.#skip = hasEnds && job?.options.onMissingEndpoint === 'skip' ? ['MISSING_ENDPOINT', 'NULL_KEY'] : [];
  }

  get wantsEveryRow(): boolean {
    return this.job?.options.onBadRow !== undefined;
  }

  async add({ rows, undescribed }: RowFaults): Promise<void> {
    const { job, keys } = this;
    for (const row of rows) {
      if (job && this.#skip.includes(row.code)) job.tally.skippedEdges++;
      else if (job?.options.onBadRow) {
        job.tally.badRows++;
        await job.options.onBadRow(row);
      } else if (isKeyFault(row.code)) keys.add(row.code, () => row);
      else throw new GraphArError(row.code, row.reason, row);
    }
    for (const [code, count] of Object.entries(undescribed) as [ErrorCode, number][]) {
      if (job && this.#skip.includes(code)) job.tally.skippedEdges += count;
      else if (isKeyFault(code)) keys.addUnlisted(code, count);
    }
  }
}

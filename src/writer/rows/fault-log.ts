import { type ErrorCode, GraphArError } from '../../errors.js';
import { KeyFaultLog } from '../../index/index.js';
import type { RowOptions } from '../options.js';
import type { RowFaults } from './row-checker.js';

/** Deals with the bad rows of one vertex or edge type as the options say. */
export class FaultLog {
  skipped = 0;
  setAside = 0;
  /** A bad key fails the write only at the end of its table, so that the error can count them all. */
  readonly keys: KeyFaultLog;
  /** The rows with these codes are only counted. */
  readonly #skip: readonly ErrorCode[];
  readonly #onBadRow: RowOptions['onBadRow'];

  constructor(subject: string, { onBadRow, onMissingEndpoint }: RowOptions = {}) {
    this.keys = new KeyFaultLog(subject);
    this.#skip = onMissingEndpoint === 'skip' ? ['MISSING_ENDPOINT', 'NULL_KEY'] : [];
    this.#onBadRow = onBadRow;
  }

  get wantsEveryRow(): boolean {
    return this.#onBadRow !== undefined;
  }

  async add({ rows, undescribed }: RowFaults): Promise<void> {
    for (const row of rows) {
      const keyFaults = this.keys.of(row.code);
      if (this.#skip.includes(row.code)) this.skipped++;
      else if (this.#onBadRow) {
        this.setAside++;
        await this.#onBadRow(row);
      } else if (keyFaults) keyFaults.add(row);
      else throw new GraphArError(row.code, row.reason, row);
    }
    for (const [code, count] of Object.entries(undescribed) as [ErrorCode, number][]) {
      if (this.#skip.includes(code)) this.skipped += count;
      else this.keys.of(code)?.addUnlisted(count);
    }
  }
}

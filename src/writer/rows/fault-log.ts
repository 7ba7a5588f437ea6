import { type ErrorCode, GraphArError } from '../../errors.js';
import { KeyFaults } from '../../index/index.js';
import type { RowOptions } from '../options.js';
import type { Faults } from './sieve.js';

const KEY_CODES = ['NULL_KEY', 'DUPLICATE_KEY', 'MISSING_ENDPOINT'] as const;

/** Deals with the bad rows of one vertex or edge type as the options say. */
export class FaultLog {
  skipped = 0;
  setAside = 0;
  /** The codes whose rows are only counted. */
  readonly #skip: readonly ErrorCode[];
  readonly #keyFaults: ReadonlyMap<ErrorCode, KeyFaults>;

  constructor(
    subject: string,
    private readonly onBadRow: RowOptions['onBadRow'],
    onMissingEndpoint?: RowOptions['onMissingEndpoint'],
  ) {
    this.#skip = onMissingEndpoint === 'skip' ? ['MISSING_ENDPOINT', 'NULL_KEY'] : [];
    this.#keyFaults = new Map(KEY_CODES.map((code) => [code, new KeyFaults(code, subject)]));
  }

  /** The write will fail; the rest of the input is read only to count its faults. */
  get isDoomed(): boolean {
    return [...this.#keyFaults.values()].some(({ count }) => count > 0);
  }

  async add({ rows, undescribed }: Faults): Promise<void> {
    for (const row of rows) {
      const keyFaults = this.#keyFaults.get(row.code);
      if (this.#skip.includes(row.code)) this.skipped++;
      else if (this.onBadRow) {
        this.setAside++;
        await this.onBadRow(row);
      } else if (keyFaults) keyFaults.add(row);
      else throw new GraphArError(row.code, row.reason, row);
    }
    for (const [code, count] of Object.entries(undescribed) as [ErrorCode, number][]) {
      if (this.#skip.includes(code)) this.skipped += count;
      else this.#keyFaults.get(code)?.addUnlisted(count);
    }
  }

  throwIfDoomed(): void {
    for (const faults of this.#keyFaults.values()) faults.throwIfAny();
  }
}

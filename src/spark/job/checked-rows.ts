import type { ErrorPlace } from '../../errors.js';
import { KeyFaultLog } from '../../index/index.js';
import type { Cluster, Step } from './cluster.js';
import type { SqlRowChecker } from './row-checker.js';
import type { Check, KeyCode } from './rows.js';

/** A row that an error may name. */
export interface FoundRow {
  readonly piece: bigint;
  readonly position: bigint;
  readonly value: string | null;
}

/** Source `i` numbers its pieces from `i` times this, so a piece's number tells its source. */
const PIECES = 2n ** 40n;
export const LISTED_ROWS = 5;

/** A type's rows from all of its sources, each with the first check that it fails. */
export class CheckedRows {
  /** A query for `piece`, `position`, the checkers' outputs, `fault` (null in a good row) and `bad`, its value. */
  readonly select: string;
  readonly #checks: Check[] = [];

  /** `subject` says whose rows these are. */
  constructor(
    private readonly subject: string,
    private readonly checkers: readonly SqlRowChecker[],
  ) {
    const selects = checkers.map((checker, at) => {
      const first = this.#checks.length;
      this.#checks.push(...checker.checks);
      const faults = checker.checks.map(({ when }, i) => `WHEN ${when} THEN ${first + i}`);
      const values = checker.checks.flatMap(({ value }, i) =>
        value ? [`WHEN fault = ${first + i} THEN ${value}`] : [],
      );
      const columns = [
        `CAST(piece AS BIGINT) + ${BigInt(at) * PIECES} AS piece`,
        'position',
        ...checker.outputs,
        'fault',
        `${firstOf(values, 'STRING')} AS bad`,
      ];
      const judged = `SELECT *, ${firstOf(faults, 'INT')} AS fault\nFROM ${checker.from}`;
      return `SELECT ${columns.join(', ')} FROM (${judged})`;
    });
    this.select = selects.join('\nUNION ALL\n');
  }

  /** Throws what a local run would for the saved rows. With `skip`, gives the number of rows with bad keys instead. */
  async check(cluster: Cluster, step: Step, view: string, skip = false): Promise<number> {
    if (this.#checks.length === 0) return 0;
    const counts = await cluster.run<{ fault: number; n: bigint }>(
      step,
      `SELECT fault, count(*) AS n FROM ${view} WHERE fault IS NOT NULL GROUP BY fault`,
    );
    for (const code of skip ? [undefined] : ([undefined, 'NULL_KEY', 'MISSING_ENDPOINT'] as const)) {
      const found = counts.filter(({ fault }) => this.#keyCode(fault) === code);
      if (found.length === 0) continue;
      const rows = await cluster.run<FoundRow & { fault: number }>(
        step,
        `SELECT piece, position, fault, bad AS value FROM ${view} WHERE fault IN (${found.map(({ fault }) => fault)}) ORDER BY piece, position LIMIT ${LISTED_ROWS}`,
      );
      const places = rows.map((row) => this.place(row, this.#checks[row.fault].column));
      const { fault } = this.#checks[rows[0].fault];
      if (typeof fault === 'function') throw fault(places[0]);
      this.throwKeyFaults(fault, places, total(found));
    }
    return total(counts);
  }

  place({ piece, position, value }: FoundRow, column?: string): ErrorPlace {
    return {
      ...this.checkers[Number(piece / PIECES)].rows.place(position),
      column,
      value: value ?? undefined,
    };
  }

  throwKeyFaults(code: KeyCode | 'DUPLICATE_KEY', first: readonly ErrorPlace[], count: number): void {
    const faults = new KeyFaultLog(this.subject);
    for (const place of first) faults.add(code, () => place);
    faults.addUnlisted(code, count - first.length);
    faults.throwIfAny();
  }

  #keyCode(at: number): KeyCode | undefined {
    const { fault } = this.#checks[at];
    return typeof fault === 'string' ? fault : undefined;
  }
}

function firstOf(branches: readonly string[], type: string): string {
  return branches.length > 0 ? `CASE ${branches.join('\n  ')} END` : `CAST(NULL AS ${type})`;
}

function total(counts: readonly { n: bigint }[]): number {
  return counts.reduce((sum, { n }) => sum + Number(n), 0);
}

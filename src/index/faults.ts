import type { Column } from '../column/index.js';
import { describePlace, type ErrorPlace, GraphArError } from '../errors.js';
import { textAt } from '../text/index.js';
import type { KeyFaultCode } from './resolver.js';

/** What may be done about an endpoint that matches no vertex. */
export const ENDPOINT_POLICIES = ['error', 'skip', 'create'] as const;

/** For an edge whose key matches no vertex: fail, leave the edge out, or add the vertex. */
export type EndpointPolicy = (typeof ENDPOINT_POLICIES)[number];

const LISTED_FAULTS = 5;

const WORDING = {
  DUPLICATE_KEY: {
    one: 'row repeats an earlier key',
    many: 'rows repeat an earlier key',
    advice: 'Remove the repeats, or choose a key column whose values are unique',
  },
  NULL_KEY: {
    one: 'key is null',
    many: 'keys are null',
    advice: 'Give each of these rows a key, or leave them out',
  },
  MISSING_ENDPOINT: {
    one: 'endpoint matches no vertex',
    many: 'endpoints match no vertex',
    advice:
      "If the keys and ends are the right columns, set onMissingEndpoint (--on-missing-endpoint) to 'skip' to leave such edges out, or to 'create' to add their vertices",
  },
};

/** Counts one kind of bad key over a whole input, so that one error tells how much there is to mend. */
export class KeyFaults {
  readonly #listed: ErrorPlace[] = [];
  #count = 0;

  /** `subject` says whose rows these are, as in `vertex type "person"`. */
  constructor(
    private readonly code: KeyFaultCode,
    private readonly subject: string,
  ) {}

  get count(): number {
    return this.#count;
  }

  /** Whether further places would go unlisted, so that the caller need not work them out. */
  get isFull(): boolean {
    return this.#listed.length === LISTED_FAULTS;
  }

  add(place: ErrorPlace): void {
    if (!this.isFull) this.#listed.push(place);
    this.#count++;
  }

  addUnlisted(count: number): void {
    this.#count += count;
  }

  throwIfAny(): void {
    const count = this.#count;
    if (count === 0) return;
    const { one, many, advice } = WORDING[this.code];
    const reason = `in ${this.subject}, ${count} ${count === 1 ? one : many}${this.#list()}. ${advice}`;
    throw new GraphArError(this.code, reason, { ...this.#listed[0], count });
  }

  /** The error's own place is the first fault's, so the list leaves out the file and column that repeat it. */
  #list(): string {
    const [first] = this.#listed;
    if (!first || this.#count === 1) return '';
    const places = this.#listed.map(({ file, column, ...position }) =>
      describePlace({
        ...position,
        file: file === first.file ? undefined : file,
        column: column === first.column ? undefined : column,
      }),
    );
    const unlisted = this.#count - places.length;
    return `: ${places.join('; ')}${unlisted > 0 ? `; and ${unlisted} more` : ''}`;
  }
}

/** Counts every kind of bad key in one input. Its error is about the nulls, or else the repeats, or else the ends. */
export class KeyFaultLog {
  readonly #kinds: ReadonlyMap<string, KeyFaults>;

  constructor(subject: string) {
    const codes = ['NULL_KEY', 'DUPLICATE_KEY', 'MISSING_ENDPOINT'] as const;
    this.#kinds = new Map(codes.map((code) => [code, new KeyFaults(code, subject)]));
  }

  get hasFaults(): boolean {
    return [...this.#kinds.values()].some(({ count }) => count > 0);
  }

  /** The faults with this code, if it is one for keys. */
  of(code: string): KeyFaults | undefined {
    return this.#kinds.get(code);
  }

  /** Adds row `row` of `keys`, which holds the rows from `firstRow` on of a table's column `name`. */
  addRow(code: KeyFaultCode, keys: Column, row: number, firstRow: number, name: string): void {
    const faults = this.of(code);
    if (faults?.isFull) faults.addUnlisted(1);
    else faults?.add({ row: firstRow + row, column: name, value: textAt(keys, row) ?? undefined });
  }

  throwIfAny(): void {
    for (const faults of this.#kinds.values()) faults.throwIfAny();
  }
}

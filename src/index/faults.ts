import { describePlace, type ErrorPlace, GraphArError } from '../errors.js';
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

export function isKeyFault(code: string): code is KeyFaultCode {
  return code in WORDING;
}

/** Counts the bad keys of a whole input, so that one error tells how much there is to mend. */
export class KeyFaultLog {
  readonly #kinds = new Map<KeyFaultCode, { count: number; listed: ErrorPlace[] }>();

  /** `subject` says whose rows these are, as in `vertex type "person"`. */
  constructor(private readonly subject: string) {}

  get hasFaults(): boolean {
    return this.#kinds.size > 0;
  }

  /** `place` is called only for the first few faults of each kind. */
  add(code: KeyFaultCode, place: () => ErrorPlace): void {
    this.addUnlisted(code, 1);
    const listed = this.#kinds.get(code)?.listed;
    if (listed && listed.length < LISTED_FAULTS) listed.push(place());
  }

  addUnlisted(code: KeyFaultCode, count: number): void {
    const kind = this.#kinds.get(code);
    if (kind) kind.count += count;
    else if (count > 0) this.#kinds.set(code, { count, listed: [] });
  }

  /** The error is about the null keys, or else the repeated ones, or else the missing ends. */
  throwIfAny(): void {
    for (const code of ['NULL_KEY', 'DUPLICATE_KEY', 'MISSING_ENDPOINT'] as const) {
      const { count = 0, listed = [] } = this.#kinds.get(code) ?? {};
      if (count === 0) continue;
      const { one, many, advice } = WORDING[code];
      const faults = count === 1 ? one : many + listPlaces(listed, count);
      throw new GraphArError(code, `in ${this.subject}, ${count} ${faults}. ${advice}`, {
        ...listed[0],
        count,
      });
    }
  }
}

/** The error's own place is the first fault's, so the list leaves out the file and column that repeat it. */
function listPlaces(listed: readonly ErrorPlace[], count: number): string {
  const [first] = listed;
  if (!first) return '';
  const places = listed.map(({ file, column, ...position }) =>
    describePlace({
      ...position,
      file: file === first.file ? undefined : file,
      column: column === first.column ? undefined : column,
    }),
  );
  const unlisted = count - places.length;
  return `: ${places.join('; ')}${unlisted > 0 ? `; and ${unlisted} more` : ''}`;
}

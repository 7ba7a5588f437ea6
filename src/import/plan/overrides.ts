import { type DataType, isDataType, SCALAR_TYPES } from '../../column/index.js';
import { GraphArError, quote } from '../../errors.js';
import { suggest } from '../../runtime/index.js';
import type { GraphFiles } from '../files.js';
import { matchName } from '../sources/names.js';

const ANY = '*';

/** What the caller stated, in place of what would be inferred. A name that matches nothing is an error. */
export class Overrides {
  readonly keys: Override<string>;
  readonly endpoints: Override<readonly [string, string]>;
  readonly types: Override<DataType>;
  readonly ignored: Override<boolean>;
  readonly undirected: Override<boolean>;

  constructor(files: GraphFiles) {
    const { keys = {}, endpoints = {}, types = {}, ignore = [], undirected = false } = files;
    for (const [column, type] of Object.entries(types)) {
      if (isDataType(type)) continue;
      const reason = `${quote(String(type))} is no data type; ${suggest(String(type), [...SCALAR_TYPES, 'list<string>'])}`;
      throw new GraphArError('INVALID_ARGUMENT', reason, { column });
    }
    const edges = undirected === true ? [ANY] : undirected || [];
    const marked = (names: readonly string[]) => Object.fromEntries(names.map((name) => [name, true]));
    this.keys = new Override('keys (--key)', 'vertex type', keys);
    this.endpoints = new Override('endpoints (--endpoints)', 'edge type', endpoints);
    this.types = new Override('types (--type)', 'property', types);
    this.ignored = new Override('ignore (--ignore)', 'property', marked(ignore));
    this.undirected = new Override('undirected (--undirected)', 'edge type', marked(edges));
  }

  checkAllUsed(): void {
    for (const override of [this.keys, this.endpoints, this.types, this.ignored, this.undirected])
      override.checkAllUsed();
  }
}

class Override<Value> {
  readonly #values: ReadonlyMap<string, Value>;
  readonly #used = new Set([ANY]);
  readonly #asked = new Set<string>();

  constructor(
    private readonly what: string,
    private readonly kind: string,
    values: Readonly<Record<string, Value>>,
  ) {
    this.#values = new Map(Object.entries(values));
  }

  /** The value for the first of these names that has one, or else the value for `*`. */
  get(...names: string[]): Value | undefined {
    const matches = names.flatMap((name) => matchName(name, [...this.#values.keys()]) ?? []);
    for (const name of names) this.#asked.add(name);
    for (const match of matches) this.#used.add(match);
    return this.#values.get(matches[0] ?? ANY);
  }

  /** Like `get` for one name, but the statement does not count as used. */
  peek(name: string): Value | undefined {
    return this.#values.get(matchName(name, [...this.#values.keys()]) ?? ANY);
  }

  /** The value for `TYPE.COLUMN` or `COLUMN`. `owners` are the names for `TYPE`. */
  ofColumn(name: string, owners: readonly string[]): Value | undefined {
    return this.get(...owners.map((owner) => `${owner}.${name}`), name);
  }

  checkAllUsed(): void {
    const name = [...this.#values.keys()].find((each) => !this.#used.has(each));
    if (name === undefined) return;
    const reason = `there is no ${this.kind} ${quote(name)} for ${this.what}; ${suggest(name, [...this.#asked])}`;
    throw new GraphArError('INVALID_ARGUMENT', reason);
  }
}

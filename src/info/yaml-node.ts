import { describePlace, type ErrorCode, GraphArError, locate, quote } from '../errors.js';
import { checkValue, closest, type Rule } from '../runtime/index.js';

export type Warn = (message: string) => void;

/** The node that each list or object which `read` gave came from. */
const SOURCES = new WeakMap<object, YamlNode>();

/** A value of a YAML file. Each reading method takes the value's name, for its error. */
export class YamlNode {
  constructor(
    private readonly value: string | YamlNode[] | Map<string, YamlNode>,
    readonly place: { readonly file: string; readonly line: number },
    private readonly isPlain = false,
  ) {}

  /** Whether it is empty, `~` or `null`. Where a name is needed, the last two are still text. */
  get isNull(): boolean {
    return this.isPlain && /^(|~|null|Null|NULL)$/.test(String(this.value));
  }

  get isList(): boolean {
    return Array.isArray(this.value);
  }

  /** The same value, placed on the line of its key. */
  under(key: YamlNode): YamlNode {
    return new YamlNode(this.value, key.place, this.isPlain);
  }

  text(what: string): string {
    if (typeof this.value !== 'string') throw this.#mismatch(what, 'one value');
    return this.value;
  }

  /** An empty value counts as a list of no items. */
  items(what: string): readonly YamlNode[] {
    if (Array.isArray(this.value)) return this.value;
    if (this.isNull) return [];
    throw this.#mismatch(what, 'a list, with "- " before each item');
  }

  entries(what: string): ReadonlyMap<string, YamlNode> {
    if (!(this.value instanceof Map)) throw this.#mismatch(what, '"key: value" lines');
    return this.value;
  }

  /** The value in the type that the rule asks for. A scalar stays text otherwise, so a name `007` is not respelled. */
  read<Value>(rule: Rule<Value>, warn: Warn, what = rule[0]): Value {
    const value = this.#convert(rule, warn, what);
    if (typeof value !== 'object') return this.build(() => checkValue(value, rule, what, 'INVALID_INFO'));
    SOURCES.set(value, this);
    return value as Value;
  }

  /** The node of a list or object that `read` gave, or of one of its keys. An error takes its line from it. */
  nodeOf(value: object, key?: string): YamlNode {
    const node = SOURCES.get(value) ?? this;
    return key === undefined ? node : (node.entries(key).get(key) ?? node);
  }

  error(reason: string, code: ErrorCode = 'INVALID_INFO'): GraphArError {
    return new GraphArError(code, reason, this.place);
  }

  message(text: string): string {
    return `${describePlace(this.place)}: ${text}`;
  }

  /** Runs `make`, and adds this value's file and line to any error that it throws. */
  build<Result>(make: () => Result): Result {
    try {
      return make();
    } catch (error) {
      throw locate(error, this.place, 'INVALID_INFO');
    }
  }

  #convert([title, , form = {}]: Rule, warn: Warn, what: string): object | string | number | boolean {
    const { item, entry, keys, choices, scalar } = form;
    if (item) return this.items(what).map((node) => node.read(item, warn, `an item of ${what}`));
    if (keys) return this.#object(title, keys, warn);
    if (entry) {
      const pairs = this.isNull ? [] : [...this.entries(what)];
      return Object.fromEntries(pairs.map(([key, node]) => [key, node.read(entry, warn, key)]));
    }
    const text = this.text(what);
    if (scalar === 'integer') return this.#integer(text, what);
    if (scalar === 'flag' && /^(true|yes|on|1)$/i.test(text)) return true;
    if (scalar === 'flag' && /^(false|no|off|0)$/i.test(text)) return false;
    return choices?.find((choice) => choice === text.toLowerCase()) ?? text;
  }

  /** An unknown key is an error if it looks like a misspelling of an absent one, and a warning otherwise. */
  #object(title: string, keys: Readonly<Record<string, Rule>>, warn: Warn): object {
    const entries = this.entries(title);
    const absent = Object.keys(keys).filter((key) => !entries.has(key));
    for (const [key, node] of entries) {
      if (Object.hasOwn(keys, key)) continue;
      const meant = closest(key, absent);
      if (meant) throw node.error(`${title} has no key ${quote(key)}; did you mean ${quote(meant)}?`);
      warn(node.message(`${title} has no key ${quote(key)}, so it is ignored`));
    }
    const pairs = Object.entries(keys).flatMap(([key, rule]) => {
      const node = entries.get(key);
      if (rule[2]?.isOptional && (!node || node.isNull)) return [];
      if (!node) throw this.error(`${title} needs the key ${quote(key)}`);
      return [[key, node.read(rule, warn, key)]];
    });
    return Object.fromEntries(pairs);
  }

  #integer(text: string, what: string): number {
    // A leading zero is octal to Spark and decimal to C++.
    if (!/^\+?(0|[1-9](_?\d)*)$/.test(text)) throw this.#mismatch(what, 'a whole number in plain digits');
    const number = Number(text.replaceAll('_', ''));
    if (!Number.isSafeInteger(number)) throw this.#mismatch(what, `at most ${Number.MAX_SAFE_INTEGER}`);
    return number;
  }

  #mismatch(what: string, expected: string): GraphArError {
    const value = this.value;
    const found = typeof value === 'string' ? quote(value) : this.isList ? 'a list' : '"key: value" lines';
    return this.error(`${what} must be ${expected}, not ${found}`);
  }
}

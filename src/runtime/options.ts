// The one way to say what shape a value must have, whether it is an option, an argument or part of a YAML file.
import { type ErrorCode, GraphArError, quote } from '../errors.js';
import { closest } from './suggest.js';

/** What a value must be: the words for it, and its test. The form lets YAML be read by the rule. */
export type Rule<Value = unknown> = readonly [
  expected: string,
  test: (value: unknown) => boolean,
  form?: ValueForm & { /** Never set; it only carries the type. */ readonly value?: Value },
];

/** What a rule is made of. A message shows the value only if `scalar` or `choices` is set. */
interface ValueForm {
  readonly scalar?: 'text' | 'integer' | 'flag';
  readonly choices?: readonly string[];
  /** The rule for each item of a list. */
  readonly item?: Rule;
  /** The rule for each value of an object with any keys. */
  readonly entry?: Rule;
  /** The rule for each key of an object with fixed keys. */
  readonly keys?: Readonly<Record<string, Rule>>;
  readonly isOptional?: boolean;
  /** The option's name on the command line. */
  readonly flag?: string;
}

/** A rule for every option of a call; the compiler keeps the two in step. */
export type Rules<Options> = Readonly<Record<keyof Options, Rule>>;

/** The type of the values that a rule accepts. */
export type Accepted<Of> = Of extends Rule<infer Value> ? Value : never;

type OptionalKeys<Keys> = {
  [Key in keyof Keys]: undefined extends Accepted<Keys[Key]> ? Key : never;
}[keyof Keys];
type ObjectOf<Keys> = { [Key in Exclude<keyof Keys, OptionalKeys<Keys>>]: Accepted<Keys[Key]> } & {
  [Key in OptionalKeys<Keys>]?: Accepted<Keys[Key]>;
};

export const FLAG: Rule<boolean> = [
  'true or false',
  (value) => typeof value === 'boolean',
  { scalar: 'flag' },
];
/** It has no form, because the value may be a password. */
export const TEXT: Rule<string> = ['a string', (value) => typeof value === 'string'];
export const TEXTS = listOf(TEXT, 'an array of strings');
export const NAME: Rule<string> = [
  'a name of one or more Unicode characters',
  (value) => typeof value === 'string' && value !== '' && value.isWellFormed(),
  { scalar: 'text' },
];
export const COUNT = wholeFrom(0);
export const POSITIVE = wholeFrom(1, 'a whole number above 0');
export const CALLBACK: Rule = ['a function', (value) => typeof value === 'function'];
export const OBJECT: Rule = ['an object', isObject];
/** For an option that is checked where it is used, with a message of its own. */
export const ANYTHING: Rule = ['', () => true];

export function oneOf<const Choice extends string>(choices: readonly Choice[]): Rule<Choice> {
  return [`one of ${choices.join(', ')}`, (value) => choices.includes(value as Choice), { choices }];
}

export function listOf<Item>(item: Rule<Item>, expected = 'a list'): Rule<Item[]> {
  return [expected, (value) => Array.isArray(value) && value.every(item[1]), { item }];
}

export function recordOf<Value>(entry: Rule<Value>, expected = 'an object'): Rule<Record<string, Value>> {
  return [expected, (value) => isRecord(value) && Object.values(value).every(entry[1]), { entry }];
}

/** An object with these keys. `title` is what messages call it, as in `a property group`. */
export function objectOf<Keys extends Record<string, Rule>>(title: string, keys: Keys): Rule<ObjectOf<Keys>> {
  const rules = Object.entries(keys);
  return [title, (value) => isRecord(value) && rules.every(([key, [, test]]) => test(value[key])), { keys }];
}

export function optional<Value>([expected, test, form]: Rule<Value>): Rule<Value | undefined> {
  return [expected, (value) => value === undefined || test(value), { ...form, isOptional: true }];
}

/** The first step of a public call, because a misspelt option would silently take its default. */
export function checkOptions<Options>(owner: string, options: Options, rules: Rules<Options>): void {
  checkOptionNames(owner, options, Object.keys(rules));
  checkOptionValues(owner, options, rules);
}

export function checkOptionNames(owner: string, options: unknown, keys: readonly string[]): void {
  if (!isRecord(options)) throw new GraphArError('INVALID_ARGUMENT', `${owner} takes an object of options`);
  const name = Object.keys(options).find((key) => options[key] !== undefined && !keys.includes(key));
  if (name === undefined) return;
  const reason = `${owner} has no option ${quote(name)}; it has ${keys.join(', ')}${hint(name, keys)}`;
  throw new GraphArError('INVALID_ARGUMENT', reason);
}

/** Checks the options that have a rule, and lets any others pass. */
export function checkOptionValues<Options>(owner: string, options: Options, rules: Rules<Options>): void {
  for (const [name, rule] of Object.entries<Rule>(rules)) {
    const value = options[name as keyof Options];
    const flag = rule[2]?.flag ? ` (--${rule[2].flag})` : '';
    if (value !== undefined) checkValue(value, rule, `the option "${name}"${flag} of ${owner}`);
  }
}

/** Gives the value back, or throws an error that calls it `what`. */
export function checkValue<Value>(
  value: unknown,
  [expected, test, form]: Rule<Value>,
  what: string,
  code: ErrorCode = 'INVALID_ARGUMENT',
): Value {
  if (test(value)) return value as Value;
  if (form?.item && Array.isArray(value))
    for (const item of value) checkValue(item, form.item, `an item of ${what}`, code);
  const found = form?.scalar || form?.choices ? `, not ${describeArgument(value)}` : '';
  throw new GraphArError(
    code,
    `${what} must be ${expected}${found}${form?.choices ? hint(String(value), form.choices) : ''}`,
  );
}

export function describeArgument(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (Array.isArray(value)) return 'a list';
  return isObject(value) ? 'an object' : String(value);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function hint(name: string, choices: readonly string[]): string {
  const likely = closest(name, choices);
  return likely === undefined ? '' : `; did you mean ${quote(likely)}?`;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return isObject(value) && !Array.isArray(value);
}

export function wholeFrom(least: number, expected = `a whole number from ${least}`): Rule<number> {
  return [expected, (value) => Number.isSafeInteger(value) && Number(value) >= least, { scalar: 'integer' }];
}

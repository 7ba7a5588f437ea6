import { GraphArError, quote } from '../errors.js';
import { COUNT, checkValue, describeArgument, NAME, type Rule, suggest } from '../runtime/index.js';

export const VERSION = 'gar/v1';

export function invalidInfo(reason: string): GraphArError {
  return new GraphArError('INVALID_INFO', reason);
}

/** The error for asking a definition about something that it does not have. */
export function unknownName(
  owner: string,
  kind: string,
  name: string,
  known: readonly string[],
): GraphArError {
  const reason = `${owner} has no ${kind} ${describeArgument(name)}; ${suggest(String(name), known)}`;
  return new GraphArError('INVALID_ARGUMENT', reason);
}

/** Checks one field of a definition. */
export function checkField<Value>(value: unknown, rule: Rule<Value>, what: string): Value {
  return checkValue(value, rule, what, 'INVALID_INFO');
}

export function checkList<Item>(list: readonly Item[], what: string): Item[] {
  return [...checkField<Item[]>(list, ['a list', Array.isArray], what)];
}

export function checkUnique(names: readonly string[], what: string): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) throw invalidInfo(`${what} ${quote(name)} appears twice`);
    seen.add(name);
  }
}

export function checkLabels(labels: readonly string[]): readonly string[] {
  const checked = checkList(labels, 'labels').map((label) => checkField(label, NAME, 'a label'));
  checkUnique(checked, 'the label');
  return Object.freeze(checked);
}

export function checkChunkIndex(index: number): number {
  return checkValue(index, COUNT, 'a chunk index');
}

/** The version in its one spelling: `gar/v1`, or `gar/v1 (a,b)` with user types. */
export function checkVersion(version: string): string {
  return versionWith(userTypesOf(version));
}

export function versionWith(userTypes: readonly string[]): string {
  return userTypes.length === 0 ? VERSION : `${VERSION} (${[...new Set(userTypes)].join(',')})`;
}

export function userTypesOf(version: string): string[] {
  const match = /^(?:gar\/)?v?1\s*(?:\(([^()]*)\))?$/i.exec(version);
  if (!match)
    throw new GraphArError(
      'UNSUPPORTED',
      `the format version is ${quote(String(version))}, not "${VERSION}"`,
    );
  return (match[1] ?? '')
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
}

// The address holds all that the page shows, so that a reload, Back and another tab show the same.
import { suggest } from '../src/runtime/suggest.js';
import { quoted } from './format.js';
import type { Vertex } from './worker/vertices.js';

export type Params = Record<string, string> | string[][];

export function addressOf(view: string, params: Params = {}): string {
  return `#${view}?${new URLSearchParams(params)}`.replace(/\?$/, '');
}

/** The key finds a vertex after an update has changed its id, and the id tells apart those that share a key. */
export function paramsOf({ type, id, key, hasKey }: Vertex): string[][] {
  return [['type', type], ...(hasKey ? [['key', key ?? '']] : []), ['id', String(id)]];
}

/** Shows an address, even the one that is showing. With `replace`, Back skips the present one. */
export function go(address: string, { replace = false } = {}): void {
  record(address, { replace: replace || address === location.hash });
  dispatchEvent(new Event('hashchange'));
}

/** Puts into the address what the view has already done. */
export function record(address: string, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', address);
  dispatchEvent(new Event('recorded'));
}

/** The choice that the address names. A name that none has is an error, and never stands for another. */
export function named<Choice extends { name: string }>(
  what: string,
  name: string,
  choices: readonly Choice[],
): Choice {
  const choice = choices.find((each) => each.name === name);
  if (choice) return choice;
  throw new Error(
    `There is no ${what} ${quoted(name)}; ${suggest(
      name,
      choices.map((each) => each.name),
    )}`,
  );
}

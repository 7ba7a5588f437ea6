import { quote } from '../errors.js';

const SHOWN_CHOICES = 12;

/** The end of a message about an unknown name: the likely one, or else the choices. */
export function suggest(name: string, choices: readonly string[]): string {
  const likely = closest(name, choices);
  if (likely !== undefined) return `did you mean ${quote(likely)}?`;
  if (choices.length === 0) return 'there are none';
  const more = choices.length > SHOWN_CHOICES ? ', …' : '';
  return `the choices are ${choices.slice(0, SHOWN_CHOICES).map(quote).join(', ')}${more}`;
}

/** The choice that `name` looks like a misspelling of, ignoring case and punctuation. */
export function closest(name: string, choices: readonly string[]): string | undefined {
  const typed = letters(name);
  let best: string | undefined;
  let limit = typed.length < 3 ? 0 : typed.length < 7 ? 1 : 2;
  for (const choice of choices) {
    if (!withinEdits(typed, letters(choice), limit)) continue;
    best = choice;
    while (limit >= 0 && withinEdits(typed, letters(choice), limit)) limit--;
  }
  return best;
}

function letters(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

function withinEdits(a: string, b: string, edits: number): boolean {
  if (edits < 0 || Math.abs(a.length - b.length) > edits) return false;
  if (a === b) return true;
  let at = 0;
  while (a[at] === b[at]) at++;
  const rest = (skipA: number, skipB: number) =>
    withinEdits(a.slice(at + skipA), b.slice(at + skipB), edits - 1);
  const swapped = a[at] === b[at + 1] && a[at + 1] === b[at];
  return rest(1, 1) || rest(1, 0) || rest(0, 1) || (swapped && rest(2, 2));
}
